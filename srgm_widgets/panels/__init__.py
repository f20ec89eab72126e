"""The widgets. Controls go in and marks come out; the statistics are elsewhere."""

from .backlog import BacklogPanel, BreakdownPanel
from .backtest import BacktestPanel
from .comparison import ComparisonPanel
from .coverage import CoveragePanel
from .dashboard import Dashboard
from .decide import DecidePanel
from .demonstration import DemonstrationPanel
from .effort import EffortPanel
from .export import ExportPanel
from .fit import FitPanel
from .loader import DataLoader
from .mttf import MttfPanel
from .prediction import PredictionPanel
from .prior import PriorPanel
from .release import ReleasePanel
from .sampler import SamplerPanel
from .second_system import SecondSystemPanel

__all__ = [
    "BacklogPanel",
    "BacktestPanel",
    "BreakdownPanel",
    "ComparisonPanel",
    "CoveragePanel",
    "Dashboard",
    "DataLoader",
    "DecidePanel",
    "DemonstrationPanel",
    "EffortPanel",
    "ExportPanel",
    "FitPanel",
    "MttfPanel",
    "PredictionPanel",
    "PriorPanel",
    "ReleasePanel",
    "SamplerPanel",
    "SecondSystemPanel",
]
