"""Software reliability growth: from a failure log to predictions with honest uncertainty."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING, Any

from . import datasets
from ._version import __version__
from .core.data import FailureCounts, FailureTimes
from .core.errors import (
    DataError,
    ImproperPosteriorWarning,
    NoEstimateError,
    PriorConflictWarning,
    ReliabilityWarning,
)
from .core.forecasters.choice import posterior
from .core.mle.fitting import fit
from .core.models import Model, Parameter, model_names
from .core.nhpp.process import Process
from .core.nhpp.simulation import simulate
from .core.priors import Flat, Gamma, LogNormal, Normal, Reciprocal
from .core.trend import laplace_test
from .core.validation.backtest import backtest
from .core.validation.comparison import compare
from .core.validation.coverage import coverage_study

if TYPE_CHECKING:
    from .io import read, write_csv
    from .panels import (
        BacktestPanel,
        ComparisonPanel,
        CoveragePanel,
        Dashboard,
        DataLoader,
        ExportPanel,
        FitPanel,
        PredictionPanel,
        PriorPanel,
        ReleasePanel,
        SamplerPanel,
        SecondSystemPanel,
    )
    from .state.analysis import Analysis

# These and the panels bring in heavy libraries, so they are imported when first used.
_LAZY = {"Analysis": ".state.analysis", "read": ".io", "write_csv": ".io"}

__all__ = [
    "Analysis",
    "BacktestPanel",
    "ComparisonPanel",
    "CoveragePanel",
    "Dashboard",
    "DataError",
    "DataLoader",
    "ExportPanel",
    "FailureCounts",
    "FailureTimes",
    "FitPanel",
    "Flat",
    "Gamma",
    "ImproperPosteriorWarning",
    "LogNormal",
    "Model",
    "NoEstimateError",
    "Normal",
    "Parameter",
    "PredictionPanel",
    "PriorConflictWarning",
    "PriorPanel",
    "Process",
    "Reciprocal",
    "ReleasePanel",
    "ReliabilityWarning",
    "SamplerPanel",
    "SecondSystemPanel",
    "__version__",
    "backtest",
    "compare",
    "coverage_study",
    "datasets",
    "fit",
    "laplace_test",
    "model_names",
    "posterior",
    "read",
    "simulate",
    "write_csv",
]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(_import_module(_LAZY.get(name, ".panels"), __name__), name)


def __dir__() -> list[str]:
    return __all__
