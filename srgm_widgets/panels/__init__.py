"""The public widgets. They take input and show results; the statistics are computed elsewhere."""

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
from .parts.chart import Chart
from .parts.data_picker import DataPicker
from .parts.live_section import LiveSection
from .parts.prior_slider import PriorSlider
from .parts.setting_control import SettingControl
from .prediction import PredictionPanel
from .prior import PriorPanel
from .release import ReleasePanel
from .releases import ReleasesPanel
from .sampler import SamplerPanel
from .second_system import SecondSystemPanel

__all__ = [
    "BacklogPanel",
    "BacktestPanel",
    "BreakdownPanel",
    "Chart",
    "ComparisonPanel",
    "CoveragePanel",
    "Dashboard",
    "DataLoader",
    "DataPicker",
    "DecidePanel",
    "DemonstrationPanel",
    "EffortPanel",
    "ExportPanel",
    "FitPanel",
    "LiveSection",
    "MttfPanel",
    "PredictionPanel",
    "PriorPanel",
    "PriorSlider",
    "ReleasePanel",
    "ReleasesPanel",
    "SamplerPanel",
    "SecondSystemPanel",
    "SettingControl",
]
