"""How much more irregular the failures are than a Poisson process allows."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..data import FailureCounts, FailureData, FailureTimes
from ..mle.maximum import Maximum, maximize_likelihood
from ..nhpp.likelihood import Likelihood
from ..numerics.logspace import log_sum

_STRETCHES = 10


class Overdispersion(NamedTuple):
    """In each stretch of the test, the real rate is the model's times an independent factor of mean 1."""

    dispersion: float = 1.0
    """The variance of a stretch's count over its mean. The likelihood is worth 1 / dispersion of itself."""
    frailty_variance: float = 0.0
    """The variance of the factor. The future gets a factor of its own."""


def overdispersion(likelihoods: Sequence[Likelihood]) -> Overdispersion:
    """Pearson's estimate, averaged over the models by their AIC weights."""
    data = likelihoods[0].data
    if data.n < 2:
        return Overdispersion()
    maxima = [maximize_likelihood(likelihood) for likelihood in likelihoods]
    scores = np.array([maximum.optimum.value - maximum.optimum.point.size for maximum in maxima])
    estimates = np.array([_pearson(maximum) for maximum in maxima])
    dispersion, stretches = np.exp(scores - log_sum(scores)) @ estimates
    if not dispersion > 1:
        return Overdispersion()
    # A count with mean m has variance m + drift m², and the average m is n / stretches.
    return Overdispersion(float(dispersion), float((dispersion - 1) * stretches / data.n))


def _pearson(maximum: Maximum) -> tuple[float, int]:
    data = maximum.likelihood.data
    ends, counts = _stretches(data)
    expected = data.n * np.diff(maximum.shares(ends), prepend=0)
    freedom = ends.size - 1 - maximum.optimum.point.size
    # The floor keeps one stray failure, where next to none was expected, from ruling the sum.
    misses = np.nan_to_num((counts - expected) ** 2 / np.maximum(expected, 0.5))
    return (misses.sum() / freedom if freedom > 0 else 1.0), ends.size


def _stretches(data: FailureData) -> tuple[Array, Array]:
    ends = np.linspace(0, data.end, _STRETCHES + 1)[1:]
    if isinstance(data, FailureTimes):
        return ends, data.grouped(ends).counts
    assert isinstance(data, FailureCounts)
    return data._merged_up_to(ends)
