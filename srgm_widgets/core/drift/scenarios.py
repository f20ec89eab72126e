"""The posterior of a drifting rate, under each of a few dozen scenarios.

On a clock that ends at 1,

    log rate(t) = level + slope (t - 1) + power log((t + offset) / (1 + offset)) + drift(t) + burst(t).

The drift is a random walk back from the end, and the bursts are noise that soon fades. All of it is
normal, so each scenario's posterior is close to normal too: Laplace's approximation.

The reports of a new release are likelier to rise and fall, and fall faster, as in the Rayleigh curve (Kan, Metrics
and Models in Software Quality Engineering, 2002). For such a log, that trend has (t² - 1) / 2 in place of t - 1,
up to the end of the test.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy import special

from ..base.arrays import Array
from ..failures.data import FailureData
from .bins import KNOTS, Bins, bins_of


class Trend(NamedTuple):
    """The slope and the power each have a normal prior: its mean and its deviation."""

    odds: float
    slope: tuple[float, float] = (0, 0)
    power: tuple[float, float] = (0, 0)


TRENDS = (
    Trend(1, slope=(-1.5, 1.5)),  # Exponential decay, as in Goel-Okumoto.
    Trend(18),  # Steady, and the favourite: growth has to show before it is believed.
    Trend(1, power=(-0.7, 0.4)),  # Ever slower decay, as in Musa-Okumoto.
    Trend(3, slope=(-3, 2.5), power=(1, 0.7)),  # A rise and a fall, as in the S-shaped models.
)
_RELEASE_ODDS = 3
"""For a new release, the odds of a rise and a fall are this many times as high."""
_LETTING_UP = 0.15
"""Its fall goes on at the present slope less this share, since a fall that quickened need not go on doing so."""
OFFSET = 0.03
"""Keeps the rate above nothing at the start of the test."""


class Roughness(NamedTuple):
    drift: float
    """The deviation of the walk over the whole test."""
    burst: float
    upheaval: float = 0
    """In this last share of the test the rate has moved abruptly, as after a new build."""


ROUGHNESSES = (
    *(Roughness(drift, burst) for drift, burst in product((0.05, 0.5, 1, 2), (0.02, 0.5))),
    *(Roughness(drift, 0.02, upheaval) for drift, upheaval in product((0.05, 1), (0.02, 0.1))),
)
BURST_SPAN = 0.05
"""In test lengths: a burst fades to 1/e in this time."""
UPHEAVAL = 0.8
"""The deviation of an upheaval."""
_UPHEAVAL_ODDS = 0.1

TREND, DRIFT, BURST, UPHEAVED = np.array(
    [(trend, *roughness) for trend, roughness in product(range(len(TRENDS)), ROUGHNESSES)]
).T
"""For each scenario."""
_TRENDS = [TRENDS[int(trend)] for trend in TREND]
STEADY = np.array([not any(trend.slope + trend.power) for trend in _TRENDS])
_RISES_AND_FALLS = len(TRENDS) - 1 == TREND
_LEVEL_DEVIATION = 10.0
"""So wide that the data alone set the level."""


@dataclass(frozen=True)
class Scenarios:
    """Each array has one line for each combination of a trend and a roughness."""

    evidence: Array
    """The log marginal likelihood."""
    past_mean: Array
    past_variance: Array
    """Of the log rate at the knots."""
    mean: Array
    covariance: Array
    """Of the level, the slope, the power and the present burst."""
    newness: float = 0
    """How far the log looks like that of a coming release, from 0 to 1."""

    @property
    def weights(self) -> Array:
        """The posterior probabilities."""
        odds = np.where(UPHEAVED > 0, _UPHEAVAL_ODDS, 1) * [trend.odds for trend in _TRENDS]
        odds *= _RELEASE_ODDS ** (self.newness * _RISES_AND_FALLS)
        return special.softmax(self.evidence + np.log(odds))


def scenarios_for(data: FailureData, scatter: float, newness: float = 0) -> Scenarios:
    """`scatter` is the size of a `Scatter`."""
    prior_mean, prior_variance, with_rate, precision = _priors(newness)
    prior_mean = prior_mean + np.log(data.n) * np.eye(4)[0]
    centre = _times(trend_terms(KNOTS - 1, newness), prior_mean[:, :3])
    mean, covariance, evidence = _laplace(bins_of(data), max(scatter / data.end, 1e-15), centre, precision)
    # The data speak only of the rate, and its parts follow through their covariance with it.
    gain = with_rate @ precision
    return Scenarios(
        evidence=evidence,
        past_mean=mean,
        past_variance=np.diagonal(covariance, axis1=1, axis2=2),
        mean=prior_mean + _times(gain, mean - centre),
        covariance=prior_variance[..., None] * np.eye(4) - gain @ with_rate.mT + gain @ covariance @ gain.mT,
        newness=newness,
    )


def trend_terms(further: Array, newness: float) -> Array:
    """What the level, the slope and the power multiply: scenarios by times after the end by those three."""
    past, future = np.minimum(further, 0), np.maximum(further, 0)
    bend = np.outer(newness * _RISES_AND_FALLS, past**2 / 2 - _LETTING_UP * future)
    return np.stack(np.broadcast_arrays(1.0, further + bend, np.log1p(further / (1 + OFFSET))), axis=-1)


@lru_cache(maxsize=8)
def _priors(newness: float) -> tuple[Array, Array, Array, Array]:
    """The mean and variance of the four parts, their covariance with the log rate at the knots, and its precision."""
    parts = np.array(
        [
            [(0, _LEVEL_DEVIATION), t.slope, t.power, (0, burst)]
            for t, burst in zip(_TRENDS, BURST, strict=True)
        ]
    )
    mean, variance, terms = parts[..., 0], parts[..., 1] ** 2, trend_terms(KNOTS - 1, newness)
    drift, burst, upheaved = (values[:, None, None] for values in (DRIFT, BURST, UPHEAVED))
    shared = np.minimum.outer(1 - KNOTS, 1 - KNOTS)
    walk = drift**2 * shared + UPHEAVAL**2 * np.minimum(shared, upheaved) / np.where(upheaved, upheaved, 1)
    bursts = burst**2 * np.exp(-np.abs(KNOTS[:, None] - KNOTS) / BURST_SPAN)
    with_terms = variance[:, :3, None] * terms.mT
    precision = np.linalg.inv(terms @ with_terms + walk + bursts)
    return mean, variance, np.concatenate([with_terms, bursts[:, -1:]], axis=1), precision


def _laplace(bins: Bins, scatter: float, centre: Array, precision: Array) -> tuple[Array, Array, Array]:
    """The mean and covariance of the log rate at the knots, and the log marginal likelihood.

    The counts are negative binomial, of size `widths / scatter`.
    """
    design, widths, counts = bins
    squares = (design[:, :, None] * design[:, None, :]).reshape(widths.size, -1)
    nearness = np.exp(-10 * np.abs(KNOTS[:, None] - design @ KNOTS))
    mode = np.tile(np.log((nearness @ counts + 0.5) / (nearness @ widths)), (len(centre), 1))
    # The log posterior is concave, so Newton's method needs only a limit on its stride.
    for stride in np.geomspace(1, 0.1, 200):
        log_rates, pull = mode @ design.T, _times(precision, mode - centre)
        rates = np.exp(log_rates)
        spread = 1 + scatter * rates
        information = rates * (widths + scatter * counts) / spread**2
        curvature = precision + (information @ squares).reshape(precision.shape)
        gradient = (counts - widths * rates) / spread @ design - pull
        step = np.linalg.solve(curvature, gradient[..., None])[..., 0]
        longest = np.abs(step).max(axis=1, keepdims=True)
        if longest.max() < 1e-6:
            break
        mode = mode + step / np.maximum(longest / stride, 1)
    covariance = np.linalg.inv(curvature)
    evidence = log_rates @ counts - np.log1p(scatter * rates) @ (counts + widths / scatter)
    evidence += (np.linalg.slogdet(precision)[1] - np.linalg.slogdet(curvature)[1]) / 2
    evidence -= (pull * (mode - centre)).sum(axis=1) / 2
    # Few failures skew the posterior of a log rate to the left. This is the first correction for that.
    skew = information * (2 / spread - 1) * (covariance.reshape(len(mode), -1) @ squares.T)
    return mode - _times(covariance, skew @ design) / 2, covariance, evidence


def _times(matrices: Array, vectors: Array) -> Array:
    return (matrices @ vectors[..., None])[..., 0]
