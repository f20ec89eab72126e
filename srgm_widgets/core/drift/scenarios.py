"""The posterior of a drifting rate, under each of a few dozen scenarios.

On a clock that ends at 1,

    log rate(t) = level + slope (t - 1) + power log((t + offset) / (1 + offset)) + drift(t) + noise(t).

The drift is a random walk back from the end, and the noise is drawn afresh at each knot. All of it is
normal, so each scenario's posterior is close to normal too: Laplace's approximation.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..data import FailureData
from ..numerics.logspace import log_sum
from .cells import KNOTS, Cells, cells_of


class Trend(NamedTuple):
    """The slope and the power each have a normal prior: its mean and its deviation."""

    slope: tuple[float, float]
    power: tuple[float, float]
    offset: float


TRENDS = (
    Trend(slope=(-1.5, 1.5), power=(0, 0), offset=0.1),  # Exponential decay, as in Goel-Okumoto.
    Trend(slope=(0, 0), power=(-0.7, 0.4), offset=0.1),  # Ever slower decay, as in Musa-Okumoto.
    Trend(slope=(-3, 2.5), power=(1, 0.7), offset=0.03),  # A rise and a fall, as in the S-shaped models.
)
DRIFTS = (0.05, 0.5, 1.0, 2.0)
"""The deviation of the walk over the whole test: from next to none, to a factor of 7."""
NOISES = (0.02, 0.3, 0.6)
"""The deviation of the noise: from next to none, to a factor of almost 2."""

_LEVEL_DEVIATION = 10.0
"""So wide that the data alone set the level."""


@dataclass(frozen=True)
class Scenarios:
    """Each array has one line for each combination of a trend, a drift and a noise."""

    weights: Array
    """Posterior probabilities, from equal prior ones."""
    drift: Array
    noise: Array
    offset: Array
    past_mean: Array
    past_variance: Array
    """Of the log rate at the knots, without the noise."""
    mean: Array
    covariance: Array
    """Of the level, the slope and the power."""
    noisy_rate: Array
    """The most probable rate at the knots, with the noise."""


def scenarios_for(data: FailureData) -> Scenarios:
    trends, drifts, noises = zip(*product(TRENDS, DRIFTS, NOISES), strict=True)
    drift, noise, offset = np.array(drifts), np.array(noises), np.array([trend.offset for trend in trends])
    priors = np.array([[(np.log(data.n), _LEVEL_DEVIATION), trend.slope, trend.power] for trend in trends])
    prior_mean, prior_variance = priors[..., 0], priors[..., 1] ** 2

    terms = trend_terms(KNOTS - 1, offset)
    with_terms = prior_variance[..., None] * terms.mT
    smooth = terms @ with_terms + drift[:, None, None] ** 2 * np.minimum.outer(1 - KNOTS, 1 - KNOTS)
    precision = np.linalg.inv(smooth + noise[:, None, None] ** 2 * np.eye(KNOTS.size))
    centre = _times(terms, prior_mean)
    mode, mean, covariance, evidence = _laplace(cells_of(data), centre, precision)

    # The data speak only of the noisy rate, and anything else follows through its covariance with that.
    pull, learnt = _times(precision, mean - centre), precision - precision @ covariance @ precision
    return Scenarios(
        weights=np.exp(evidence - log_sum(evidence)),
        drift=drift,
        noise=noise,
        offset=offset,
        past_mean=centre + _times(smooth, pull),
        past_variance=np.diagonal(smooth - smooth @ learnt @ smooth, axis1=1, axis2=2),
        mean=prior_mean + _times(with_terms, pull),
        covariance=prior_variance[..., None] * np.eye(3) - with_terms @ learnt @ with_terms.mT,
        noisy_rate=np.exp(mode),
    )


def trend_terms(further: Array, offset: Array) -> Array:
    """What the level, the slope and the power multiply: scenarios by times after the end by those three."""
    return np.stack(np.broadcast_arrays(1.0, further, np.log1p(further / (1 + offset[:, None]))), axis=-1)


def _laplace(cells: Cells, centre: Array, precision: Array) -> tuple[Array, Array, Array, Array]:
    """The mode, mean and covariance of the log rate at the knots, and the log marginal likelihood."""
    design, widths, counts = cells
    squares = (design[:, :, None] * design[:, None, :]).reshape(widths.size, -1)
    mode = np.full(centre.shape, np.log(counts.sum()))
    # The log posterior is concave, so Newton's method needs only a limit on its stride.
    for _ in range(200):
        expected, pull = widths * np.exp(mode @ design.T), _times(precision, mode - centre)
        curvature = precision + (expected @ squares).reshape(precision.shape)
        step = np.linalg.solve(curvature, ((counts - expected) @ design - pull)[..., None])[..., 0]
        longest = np.abs(step).max(axis=1, keepdims=True)
        if longest.max() < 1e-6:
            break
        mode = mode + step / np.maximum(longest / 2, 1)
    covariance = np.linalg.inv(curvature)
    evidence = mode @ design.T @ counts - expected.sum(axis=1) - (pull * (mode - centre)).sum(axis=1) / 2
    evidence += (np.linalg.slogdet(precision)[1] - np.linalg.slogdet(curvature)[1]) / 2
    # Few failures skew the posterior of a log rate to the left. This is the first correction for that.
    variances = covariance.reshape(len(mode), -1) @ squares.T
    return mode, mode - _times(covariance, (expected * variances) @ design) / 2, covariance, evidence


def _times(matrices: Array, vectors: Array) -> Array:
    return (matrices @ vectors[..., None])[..., 0]
