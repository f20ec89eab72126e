"""What views and panels draw on, beyond the public results of an analysis."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import TYPE_CHECKING, TypeVar

from ..core.base.arrays import lower_median_upper
from ..core.failures.data import FailureData
from ..core.forecasters.averaging import AveragedPosterior
from ..core.models import Model, get_model
from .cache import Identity
from .scale import Scale, scale_of
from .store import cached, spec_of, window_of

if TYPE_CHECKING:
    from .analysis import Analysis

T = TypeVar("T")


def visible_data(analysis: Analysis) -> FailureData:
    """Return the data that charts, sliders and suggestions may draw on.

    These are the observed data and, if `reveal` is on, the later data that a rewind leaves out.
    """
    if analysis.until is None or not analysis.reveal:
        return analysis.observed
    window = window_of(analysis)
    return cached(
        analysis, "future", (Identity(analysis.data), window), lambda: window.with_future(analysis.data)
    )


def forecaster_key(analysis: Analysis) -> Hashable:
    """Return a key that changes exactly when `analysis.posterior` does."""
    return Identity(analysis.observed), spec_of(analysis)


def leading_model(analysis: Analysis) -> Model:
    """Return the chosen model or, if no single one is chosen, the most probable."""
    if model := spec_of(analysis).single:
        return model
    average, data = analysis.posterior, analysis.observed
    if not isinstance(average, AveragedPosterior):
        average = cached(analysis, "average", Identity(data), lambda: AveragedPosterior(data, None, {}))
    return get_model(max(average.weights, key=average.weights.__getitem__))


def data_scale(analysis: Analysis) -> Scale:
    """Return the size of the visible data, from which sliders take their ranges."""
    data = visible_data(analysis)
    return cached(analysis, "scale", Identity(data), lambda: scale_of(data))


def count_range(analysis: Analysis) -> list[float]:
    """Return the lower limit, the median and the upper limit of the further failures."""
    then, sure = analysis.observed.end + analysis.ahead, analysis.probability
    return cached(
        analysis,
        "count",
        (forecaster_key(analysis), then, sure),
        lambda: analysis.posterior.failures(then).ppf(lower_median_upper(sure)).tolist(),
    )


def of_observed(analysis: Analysis, compute: Callable[[FailureData], T]) -> T:
    """Return what `compute` gives for the observed data, reused for as long as they stay the same."""
    data = analysis.observed
    return cached(analysis, compute.__qualname__, Identity(data), lambda: compute(data))
