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
"""The real rate is taken to stray from the model's afresh in each tenth of the test."""
_CELLS = 200
"""Failure times are counted in this many equal cells, so that a stretch can slide in small steps."""
_LEAST_EXPECTED = 0.5
"""A floor on Pearson's divisor, so that one stray failure where almost none was expected cannot dominate."""
_MOST_FRAILTY = 1.0
"""The largest frailty variance. Beyond it a gamma piles up near 0, and a burst would make quiet spells likelier."""


class Overdispersion(NamedTuple):
    """The amount of clustering in the failures.

    In each stretch of the test, the real rate is taken to be the model's times an independent factor of mean 1.
    """

    dispersion: float = 1.0
    """A stretch's count has this ratio of variance to mean. The likelihood is raised to the power 1 / dispersion."""
    frailty_variance: float = 0.0
    """The variance of that factor, the frailty. A forecast multiplies the future rate by a new such factor."""


def overdispersion(likelihoods: Sequence[Likelihood]) -> Overdispersion:
    """Return Pearson's estimate of the clustering, averaged over the models by their AIC weights."""
    data = likelihoods[0].data
    if data.n < 2:
        return Overdispersion()
    maxima = [maximize_likelihood(likelihood) for likelihood in likelihoods]
    # The log-likelihood less the number of parameters is -AIC / 2, up to a constant.
    log_weights = np.array([maximum.optimum.value - maximum.optimum.point.size for maximum in maxima])
    estimates = np.array([_pearson(maximum) for maximum in maxima])
    dispersion, stretches = np.exp(log_weights - log_sum(log_weights)) @ estimates
    if not dispersion > 1:
        return Overdispersion()
    # A count with mean m has variance m + frailty_variance m², and the average m is n / stretches.
    frailty_variance = float((dispersion - 1) * stretches / data.n)
    return Overdispersion(float(dispersion), min(frailty_variance, _MOST_FRAILTY))


def _pearson(maximum: Maximum) -> tuple[float, float]:
    """Return the dispersion about one model's fit, and the number of stretches in the test.

    A stretch need not be a whole number of cells long. The estimates for the whole numbers on either
    side are then blended, so that the result does not jump as the test grows.
    """
    counts, expected = _cells(maximum)
    length = max(counts.size / _STRETCHES, 1)
    parameters = maximum.optimum.point.size
    shorter = _sliding_dispersion(counts, expected, int(length), parameters)
    longer = _sliding_dispersion(counts, expected, int(length) + 1, parameters)
    fraction = length % 1
    return (1 - fraction) * shorter + fraction * longer, counts.size / length


def _sliding_dispersion(counts: Array, expected: Array, length: int, parameters: int) -> float:
    """Return Pearson's statistic per degree of freedom, over stretches of `length` cells; 1 if there are too few.

    The stretches slide along the cells, as fixed ones would make the result jump when a failure
    crosses from one to the next. `parameters` is the number that were fitted, apart from alpha.
    """
    seen, mean = _sliding_sums(counts, length), _sliding_sums(expected, length)
    misses = np.nan_to_num((seen - mean) ** 2 / np.maximum(mean, _LEAST_EXPECTED))
    # Each cell lies in `length` stretches, so the sum and the number of stretches are divided by that.
    freedom = seen.size / length - 1 - parameters
    return misses.sum() / length / freedom if freedom > 0 else 1.0


def _cells(maximum: Maximum) -> tuple[Array, Array]:
    """Return the failures in each short cell of the test, and the number that the fit expects there."""
    data = maximum.likelihood.data
    if isinstance(data, FailureCounts):
        ends, counts = data.ends, data.counts
    else:
        ends = np.linspace(0, data.end, _CELLS + 1)[1:]
        # Each failure is shared between the two nearest cells, so that the counts change smoothly.
        middles = ends - ends[0] / 2
        counts = shared_counts(data.cumulative()[0], np.ones(data.n), middles)
    return counts, data.n * np.diff(maximum.shares(ends), prepend=0)


def _sliding_sums(values: Array, length: int) -> Array:
    """Return the sum of every run of `length` values, including the runs that overhang an end."""
    totals = np.cumsum(np.pad(values, (length, length - 1)))
    return totals[length:] - totals[:-length]
