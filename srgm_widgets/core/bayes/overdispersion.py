"""How much more irregular the failures are than a Poisson process allows."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..failures.data import FailureCounts
from ..mle.maximum import Maximum, maximize_likelihood
from ..nhpp.likelihood import Likelihood
from ..numerics.binning import shared_counts
from ..numerics.logspace import log_sum

_STRETCHES = 10
_CELLS = 200
_MOST_FRAILTY = 1.0
"""With a larger variance a gamma piles up near 0, so that a burst would make a quiet spell more likely."""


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
    # A count with mean m has variance m + frailty_variance m², and the average m is n / stretches.
    return Overdispersion(float(dispersion), min(float((dispersion - 1) * stretches / data.n), _MOST_FRAILTY))


def _pearson(maximum: Maximum) -> tuple[float, float]:
    """The dispersion, and the number of stretches.

    Fixed stretches would make it jump as a failure crosses from one to the next. So they slide over the
    cells, and a length that is no whole number of cells blends the two that are.
    """
    counts, expected = _cells(maximum)
    length = max(counts.size / _STRETCHES, 1)
    dispersion = 0.0
    for cells, share in ((int(length), 1 - length % 1), (int(length) + 1, length % 1)):
        seen, mean = (_sliding_sums(values, cells) for values in (counts, expected))
        # The floor keeps one stray failure, where next to none was expected, from ruling the sum.
        misses = np.nan_to_num((seen - mean) ** 2 / np.maximum(mean, 0.5))
        freedom = seen.size / cells - 1 - maximum.optimum.point.size
        dispersion += share * (misses.sum() / cells / freedom if freedom > 0 else 1.0)
    return dispersion, counts.size / length


def _cells(maximum: Maximum) -> tuple[Array, Array]:
    """The counts in short cells, and what the fit expects of each."""
    data = maximum.likelihood.data
    if isinstance(data, FailureCounts):
        ends, counts = data.ends, data.counts
    else:
        ends = np.linspace(0, data.end, _CELLS + 1)[1:]
        counts = shared_counts(data.cumulative()[0], np.ones(data.n), ends - ends[0] / 2)
    return counts, data.n * np.diff(maximum.shares(ends), prepend=0)


def _sliding_sums(values: Array, length: int) -> Array:
    """Over every run of `length` values, those that overhang an end included."""
    totals = np.cumsum(np.pad(values, (length, length - 1)))
    return totals[length:] - totals[:-length]
