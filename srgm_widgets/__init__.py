"""Software reliability growth: from a failure log to predictions with honest uncertainty."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING, Any

from . import datasets
from ._version import __version__
from .core.backlog.backlog import Backlog, backlog
from .core.base.errors import (
    DataError,
    ImproperPosteriorWarning,
    NoEstimateError,
    PriorConflictWarning,
    ReliabilityWarning,
)
from .core.bayes.sampler import Samples
from .core.covariates.fitting import CovariateFit
from .core.covariates.planning import PlannedForecast
from .core.decision.demonstration import Demonstration, demonstration
from .core.decision.verdict import Verdict
from .core.failures.data import FailureCounts, FailureData, FailureTimes
from .core.fits.choice import fit
from .core.forecasters.averaging import AveragedPosterior
from .core.forecasters.choice import posterior
from .core.forecasters.posterior import Posterior
from .core.forecasters.recommended import Forecast, forecast
from .core.gaps.fitting import GapFit
from .core.mle.estimate import Estimate
from .core.mle.fitting import Fit
from .core.mle.goodness import GoodnessOfFit
from .core.models import Model, Parameter, model_names
from .core.nhpp.process import Process
from .core.nhpp.simulation import simulate
from .core.predict.answers.distribution import Distribution
from .core.predict.release import Release
from .core.predict.second_system import SecondSystem
from .core.priors.families import Flat, Gamma, LogNormal, Normal, Reciprocal
from .core.released.modules import register_old_names as _register_old_names
from .core.releases.history import Releases, releases
from .core.trends.laplace import TrendTest, laplace_test
from .core.validation.backtest import Backtest, backtest
from .core.validation.comparison import Comparison, compare
from .core.validation.coverage import CoverageStudy, coverage_study
from .course.exercise import Exercise

if TYPE_CHECKING:
    from .io import read, write_csv
    from .panels import (
        BacklogPanel,
        BacktestPanel,
        BreakdownPanel,
        Chart,
        ComparisonPanel,
        CoveragePanel,
        Dashboard,
        DataLoader,
        DataPicker,
        DecidePanel,
        DemonstrationPanel,
        EffortPanel,
        ExportPanel,
        FitPanel,
        LiveSection,
        MttfPanel,
        PredictionPanel,
        PriorPanel,
        PriorSlider,
        ReleasePanel,
        ReleasesPanel,
        SamplerPanel,
        SecondSystemPanel,
        SettingControl,
    )
    from .report import Section
    from .report.plotting import plot
    from .state.analysis import Analysis

_register_old_names()

# These and the panels bring in heavy libraries, so they are imported when first used.
_LAZY = {
    "Analysis": ".state.analysis",
    "Section": ".report",
    "plot": ".report.plotting",
    "read": ".io",
    "write_csv": ".io",
}

__all__ = [
    "Analysis",
    "AveragedPosterior",
    "Backlog",
    "BacklogPanel",
    "Backtest",
    "BacktestPanel",
    "BreakdownPanel",
    "Chart",
    "Comparison",
    "ComparisonPanel",
    "CovariateFit",
    "CoveragePanel",
    "CoverageStudy",
    "Dashboard",
    "DataError",
    "DataLoader",
    "DataPicker",
    "DecidePanel",
    "Demonstration",
    "DemonstrationPanel",
    "Distribution",
    "EffortPanel",
    "Estimate",
    "Exercise",
    "ExportPanel",
    "FailureCounts",
    "FailureData",
    "FailureTimes",
    "Fit",
    "FitPanel",
    "Flat",
    "Forecast",
    "Gamma",
    "GapFit",
    "GoodnessOfFit",
    "ImproperPosteriorWarning",
    "LiveSection",
    "LogNormal",
    "Model",
    "MttfPanel",
    "NoEstimateError",
    "Normal",
    "Parameter",
    "PlannedForecast",
    "Posterior",
    "PredictionPanel",
    "PriorConflictWarning",
    "PriorPanel",
    "PriorSlider",
    "Process",
    "Reciprocal",
    "Release",
    "ReleasePanel",
    "Releases",
    "ReleasesPanel",
    "ReliabilityWarning",
    "SamplerPanel",
    "Samples",
    "SecondSystem",
    "SecondSystemPanel",
    "Section",
    "SettingControl",
    "TrendTest",
    "Verdict",
    "__version__",
    "backlog",
    "backtest",
    "compare",
    "coverage_study",
    "datasets",
    "demonstration",
    "fit",
    "forecast",
    "laplace_test",
    "model_names",
    "plot",
    "posterior",
    "read",
    "releases",
    "simulate",
    "write_csv",
]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(_import_module(_LAZY.get(name, ".panels"), __name__), name)


def __dir__() -> list[str]:
    return __all__
