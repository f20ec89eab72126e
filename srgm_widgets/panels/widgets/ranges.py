"""Each setting's label, and a slider range that suits the data."""

from __future__ import annotations

from ...state.analysis import Analysis
from ...state.settings import round_off
from ...views import words
from .controls import Range


def setting_range(analysis: Analysis, name: str) -> tuple[float, Range]:
    """The setting's value and range. A range depends on the data alone, so it holds still."""
    data, first = analysis.data, analysis._suggestions
    unit, each = words.unit(data), words.one_unit(data)

    def around(label: str, centre: float, factor: float) -> Range:
        return Range(label, round_off(centre / factor), round_off(centre * factor))

    def count(label: str, low: int, typical: int) -> Range:
        return Range(label, low, max(3 * typical, 15), "whole")

    ranges = {
        "ahead": around(f"Further test time ({unit})", first["ahead"], 25),
        "at_most": count("At most this many failures", 0, first["at_most"]),
        "target": around(f"Target rate (per {each})", first["target"], 30),
        "probability": Range("How sure (%)", 0.5, 0.99, "percent"),
        "mission": around(f"Time to run without a failure ({unit})", first["mission"], 30),
        "confidence": Range("Confidence level (%)", 0.5, 0.99, "percent"),
        "second_ratio": around("Its faults, as a multiple of the first's", 1, 10),
        "second_until": around(f"Its test time ({unit})", first["second_until"], 20),
        "second_at_most": count("At most this many failures", 0, data.n),
        "second_number": count("Failure number", 1, data.n // 2),
        "second_total": count("Its total failures in that time", 1, data.n),
        "test_cost": around(f"Cost of testing, per {each}", 250 * first["target"], 100),
        "fix_cost": around("Cost of a fix in test", 100, 100),
        "field_cost": around("Cost of a failure in the field", 1000, 100),
        "life": around(f"Life in the field ({unit})", first["life"], 30),
        "required_reliability": Range("Required reliability (%)", 0.5, 0.99, "percent"),
    }
    return analysis._costs.get(name, getattr(analysis, name)), ranges[name]
