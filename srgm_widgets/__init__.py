"""Software reliability growth: from a failure log to predictions with honest uncertainty."""

from ._version import __version__
from .core.data import FailureCounts, FailureTimes
from .core.errors import DataError, NoEstimateError

__all__ = ["DataError", "FailureCounts", "FailureTimes", "NoEstimateError", "__version__"]
