"""What views and panels draw on, beyond the public results of an analysis."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING

from ..core.failures.data import FailureData
from ..core.forecasters.averaging import AveragedPosterior
from ..core.models import Model, get_model
from .cache import Identity
from .scale import Scale, scale_of
from .store import cached, spec_of, window_of

if TYPE_CHECKING:
    from .analysis import Analysis


def visible_data(analysis: Analysis) -> FailureData:
    """What charts, sliders and suggestions may draw on: the observed data and, unless hidden, what came next."""
    if analysis.until is None or not analysis.reveal:
        return analysis.observed
    window = window_of(analysis)
    return cached(
        analysis, "future", (Identity(analysis.data), window), lambda: window.with_future(analysis.data)
    )


def forecaster_key(analysis: Analysis) -> Hashable:
    """It changes just when `analysis.posterior` does."""
    return Identity(analysis.observed), spec_of(analysis)


def leading_model(analysis: Analysis) -> Model:
    """The chosen model or, if no single one is chosen, the most probable."""
    if model := spec_of(analysis).single:
        return model
    post, data = analysis.posterior, analysis.observed
    if not isinstance(post, AveragedPosterior):
        post = cached(analysis, "average", Identity(data), lambda: AveragedPosterior(data, None, {}))
    return get_model(max(post.weights, key=post.weights.__getitem__))


def data_scale(analysis: Analysis) -> Scale:
    return scale_of(visible_data(analysis))
