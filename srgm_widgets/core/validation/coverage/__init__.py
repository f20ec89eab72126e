"""How often interval methods catch the truth, and how wide they are, in simulated tests."""

from .result import CoverageStudy
from .study import coverage_study, design_of, run_study

__all__ = ["CoverageStudy", "coverage_study", "design_of", "run_study"]
