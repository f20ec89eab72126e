"""The entry point to the Bayesian analysis."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias, overload

from ..data import FailureData
from ..models import ModelLike
from .averaging import AVERAGE, AveragedPosterior
from .posterior import Posterior
from .recommended import NO_PRIORS, RECOMMENDED, Forecast

ModelChoice: TypeAlias = ModelLike | Sequence[ModelLike] | None


@overload
def posterior(data: FailureData, model: ModelLike, *, robust: bool = False, **priors: Any) -> Posterior: ...
@overload
def posterior(
    data: FailureData, model: Sequence[ModelLike] | None = None, *, robust: bool = False, **priors: Any
) -> AveragedPosterior: ...
def posterior(
    data: FailureData, model: ModelChoice = None, *, robust: bool = False, **priors: Any
) -> Posterior | AveragedPosterior:
    """The Bayesian posterior of one model, or averaged over several.

    Parameters
    ----------
    data : FailureTimes or FailureCounts
        The failures seen so far.
    model : str, Model or list of them, optional
        One model, or those to average over; by default, all that are built in.
    robust : bool
        Allow for failures that cluster, as far as the data show them.
    **priors
        Each keyword names a parameter and gives its prior: `Gamma`, `Reciprocal`, `Flat`, a number
        for a known value or, except for alpha, `LogNormal` or a frozen scipy.stats distribution. A
        parameter left out gets a weak default that does not depend on the time unit.

    Returns
    -------
    Posterior or AveragedPosterior
        Ask it for `failures`, `intensity`, `time_to_target`, `release` and more.

    Examples
    --------
    >>> data = srgm.datasets.load("xie")
    >>> post = srgm.posterior(data, "goel-okumoto", beta=0.003962)
    >>> round(post.failures(1034.15).cdf(2), 3)
    0.882
    """
    result = posterior_in_silence(data, model, priors, robust)
    for doubt in result.warnings:
        warnings.warn(doubt, stacklevel=2)
    return result


def posterior_in_silence(
    data: FailureData, model: ModelChoice, priors: Mapping[str, Any], robust: bool
) -> Posterior | AveragedPosterior:
    """For callers that show the result's `warnings` themselves."""
    if model == RECOMMENDED:
        raise ValueError("The recommended forecast is no posterior of a model: use srgm.forecast(data).")
    if model is None or model == AVERAGE:
        return AveragedPosterior(data, None, priors, robust)
    if isinstance(model, Sequence) and not isinstance(model, str):
        return AveragedPosterior(data, model, priors, robust)
    return Posterior(data, model, priors, robust)


def forecaster_for(
    data: FailureData, model: ModelChoice, priors: Mapping[str, Any], robust: bool
) -> Posterior | AveragedPosterior | Forecast:
    """The same, where `model` may also name the recommended forecast, to which `robust` adds nothing."""
    if model != RECOMMENDED:
        return posterior_in_silence(data, model, priors, robust)
    if any(prior is not None for prior in priors.values()):
        raise ValueError(NO_PRIORS)
    return Forecast(data)
