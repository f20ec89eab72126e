"""The posterior of a drifting rate, under each of a few dozen scenarios.

On a clock that ends at 1,

    log rate(t) = level + slope (t - 1) + power log((t + offset) / (1 + offset)) + drift(t) + burst(t).

The drift is a random walk back from the end, and the bursts are noise that soon fades. Every term has a
normal prior, so each scenario's posterior is close to normal, and is found by Laplace's approximation.

The reports of a new release are likelier to rise and then fall, and they fall faster, as in the Rayleigh curve (Kan,
Metrics and Models in Software Quality Engineering, 2002). For such a log, the rise-and-fall trend has (t² - 1) / 2 in
place of t - 1, up to the end of the test.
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
    """A smooth course of the rate, with its odds. The slope and the power have normal priors: (mean, deviation)."""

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
"""After the test, a new release's slope term loses this share of its steepness, and stops getting steeper."""
OFFSET = 0.03
"""The time added within the logarithm, which keeps the log rate finite at the start of the test."""


class Roughness(NamedTuple):
    """How far the log rate strays from its trend."""

    drift: float
    """The standard deviation of the walk over the whole test."""
    burst: float
    """The standard deviation of the bursts."""
    upheaval: float = 0
    """The last share of the test, in which the rate has moved abruptly, as after a new build. 0 means no upheaval."""


ROUGHNESSES = (
    *(Roughness(drift, burst) for drift, burst in product((0.05, 0.5, 1, 2), (0.02, 0.5))),
    *(Roughness(drift, 0.02, upheaval) for drift, upheaval in product((0.05, 1), (0.02, 0.1))),
)
BURST_SPAN = 0.05
"""In test lengths: a burst fades to 1/e in this time."""
UPHEAVAL_DEVIATION = 0.8
"""The standard deviation of the change in log rate that an upheaval brings."""
_UPHEAVAL_ODDS = 0.1
"""The prior odds of a scenario with an upheaval, against one without."""
_LEVEL_DEVIATION = 10.0
"""The prior deviation of the level: so wide that the data alone set the level."""

# A scenario is one trend with one roughness. Each of these has an element for each scenario.
_SCENARIO_TRENDS, _SCENARIO_ROUGHNESSES = zip(*product(TRENDS, ROUGHNESSES), strict=True)
DRIFTS, BURSTS, UPHEAVAL_SPANS = np.array(_SCENARIO_ROUGHNESSES).T
IS_STEADY = np.array([trend.slope == (0, 0) and trend.power == (0, 0) for trend in _SCENARIO_TRENDS])
_RISES_AND_FALLS = np.array([trend is TRENDS[-1] for trend in _SCENARIO_TRENDS])

_MOST_NEWTON_STEPS = 200
_NEWTON_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Scenarios:
    """The posterior under every scenario. Each array has a row for each scenario."""

    evidence: Array
    """The log marginal likelihood."""
    past_mean: Array
    past_variance: Array
    """The mean and the variance of the log rate at the knots."""
    mean: Array
    covariance: Array
    """The mean and the covariance of the four parts: the level, the slope, the power and the present burst."""
    newness: float = 0
    """How far the log looks like that of a coming release, from 0 to 1."""

    @property
    def weights(self) -> Array:
        """The posterior probability of each scenario."""
        odds = np.where(UPHEAVAL_SPANS > 0, _UPHEAVAL_ODDS, 1) * [trend.odds for trend in _SCENARIO_TRENDS]
        odds *= _RELEASE_ODDS ** np.where(_RISES_AND_FALLS, self.newness, 0)
        return special.softmax(self.evidence + np.log(odds))


class _Prior(NamedTuple):
    """The joint normal prior of the four parts and of the log rate at the knots, for each scenario."""

    part_mean: Array
    part_variance: Array
    cross_covariance: Array
    """The covariance of each part with the log rate at each knot."""
    precision: Array
    """The inverse of the covariance of the log rate at the knots."""


class _RatePosterior(NamedTuple):
    """The posterior of the log rate at the knots, for each scenario."""

    mean: Array
    covariance: Array
    evidence: Array
    """The log marginal likelihood, up to a constant that all scenarios share."""


def scenarios_for(data: FailureData, scatter: float, newness: float = 0) -> Scenarios:
    """Return the posterior under every scenario. `scatter` is the counts' excess variance, as `Scatter.size`."""
    prior = _prior(newness)
    # The level is centred on the average rate, which is n failures per test length.
    part_mean = prior.part_mean.copy()
    part_mean[:, 0] += np.log(data.n)
    prior_log_rate = matrix_times_vector(trend_terms(KNOTS - 1, newness), part_mean[:, :3])
    # The likelihood divides by the scatter. A tiny one gives Poisson counts.
    scatter_in_test_lengths = max(scatter / data.end, 1e-15)
    rate = _laplace_approximation(bins_of(data), scatter_in_test_lengths, prior_log_rate, prior.precision)

    # The likelihood depends only on the log rate. The four parts follow by regression on it, with coefficients `gain`.
    gain = prior.cross_covariance @ prior.precision
    covariance_given_rate = prior.part_variance[..., None] * np.eye(4) - gain @ prior.cross_covariance.mT
    return Scenarios(
        evidence=rate.evidence,
        past_mean=rate.mean,
        past_variance=np.diagonal(rate.covariance, axis1=1, axis2=2),
        mean=part_mean + matrix_times_vector(gain, rate.mean - prior_log_rate),
        covariance=covariance_given_rate + gain @ rate.covariance @ gain.mT,
        newness=newness,
    )


def trend_terms(further: Array, newness: float) -> Array:
    """Return the terms that the level, the slope and the power multiply, on the axes (scenario, time, term).

    The times are `further` = t - 1, so those within the test are negative.
    """
    past = np.minimum(further, 0)
    future = np.maximum(further, 0)
    # The Rayleigh curve's (t² - 1) / 2 equals further + further² / 2.
    release_bend = past**2 / 2 - _LETTING_UP * future
    slope_term = further + np.outer(np.where(_RISES_AND_FALLS, newness, 0), release_bend)
    power_term = np.log1p(further / (1 + OFFSET))
    return np.stack(np.broadcast_arrays(1.0, slope_term, power_term), axis=-1)


def matrix_times_vector(matrices: Array, vectors: Array) -> Array:
    """Multiply each of a stack of matrices by its own vector."""
    return (matrices @ vectors[..., None])[..., 0]


@lru_cache(maxsize=8)
def _prior(newness: float) -> _Prior:
    """Build every scenario's prior. It depends on the data only through `newness`, so it can be cached."""
    means_and_deviations = np.array(
        [
            [(0, _LEVEL_DEVIATION), trend.slope, trend.power, (0, burst)]
            for trend, burst in zip(_SCENARIO_TRENDS, BURSTS, strict=True)
        ]
    )
    part_mean = means_and_deviations[..., 0]
    part_variance = means_and_deviations[..., 1] ** 2

    # The walk runs back from the end, so two knots share the steps between the later of them and the end.
    shared_time = np.minimum.outer(1 - KNOTS, 1 - KNOTS)
    drift_covariance = DRIFTS[:, None, None] ** 2 * shared_time
    # An upheaval is a second walk, which takes all its steps within the last span.
    spans = UPHEAVAL_SPANS[:, None, None]
    upheaval_covariance = (
        UPHEAVAL_DEVIATION**2 * np.minimum(shared_time, spans) / np.where(spans > 0, spans, 1)
    )
    walk_covariance = drift_covariance + upheaval_covariance
    # Bursts are an Ornstein-Uhlenbeck process: their correlation decays exponentially with the time between.
    burst_covariance = BURSTS[:, None, None] ** 2 * np.exp(-np.abs(KNOTS[:, None] - KNOTS) / BURST_SPAN)

    terms = trend_terms(KNOTS - 1, newness)
    trend_with_rate = part_variance[:, :3, None] * terms.mT
    present_burst_with_rate = burst_covariance[:, -1:]
    return _Prior(
        part_mean,
        part_variance,
        cross_covariance=np.concatenate([trend_with_rate, present_burst_with_rate], axis=1),
        precision=np.linalg.inv(terms @ trend_with_rate + walk_covariance + burst_covariance),
    )


def _laplace_approximation(bins: Bins, scatter: float, prior_mean: Array, precision: Array) -> _RatePosterior:
    """Find the mode of the log rate at the knots, and approximate the posterior by a normal distribution there.

    The counts are negative binomial, of size `widths / scatter`. Apart from a constant, a bin with the rate r has
    the log-likelihood count · log(r) - (count + width / scatter) · log(1 + scatter · r).
    """
    design, widths, counts = bins
    # Each bin's row of the design times itself, flattened, so that one matrix product sums over the bins.
    outer_products = (design[:, :, None] * design[:, None, :]).reshape(widths.size, -1)
    mode = np.tile(_smoothed_log_rate(bins), (len(prior_mean), 1))

    # The log posterior is concave, so Newton's method needs only a limit on its step, `stride`.
    for stride in np.geomspace(1, 0.1, _MOST_NEWTON_STEPS):
        log_rates = mode @ design.T
        rates = np.exp(log_rates)
        # A count's variance is its mean times the dispersion.
        dispersion = 1 + scatter * rates
        # These are the first derivative of each bin's log-likelihood by its log rate, and minus the second.
        residuals = (counts - widths * rates) / dispersion
        information = rates * (widths + scatter * counts) / dispersion**2

        pull_of_prior = matrix_times_vector(precision, mode - prior_mean)
        gradient = residuals @ design - pull_of_prior
        curvature = precision + (information @ outer_products).reshape(precision.shape)
        step = np.linalg.solve(curvature, gradient[..., None])[..., 0]
        longest = np.abs(step).max(axis=1, keepdims=True)
        if longest.max() < _NEWTON_TOLERANCE:
            break
        mode = mode + step / np.maximum(longest / stride, 1)
    covariance = np.linalg.inv(curvature)

    log_likelihood = log_rates @ counts - np.log1p(scatter * rates) @ (counts + widths / scatter)
    log_volume_ratio = (np.linalg.slogdet(precision)[1] - np.linalg.slogdet(curvature)[1]) / 2
    prior_penalty = (pull_of_prior * (mode - prior_mean)).sum(axis=1) / 2
    evidence = log_likelihood + log_volume_ratio - prior_penalty

    # Few failures skew the posterior of a log rate to the left, so its mean lies below its mode. Correct for that to
    # first order. `skew` is minus the third derivative of each bin's log-likelihood, times its log rate's variance.
    bin_variances = covariance.reshape(len(mode), -1) @ outer_products.T
    skew = information * (2 / dispersion - 1) * bin_variances
    mean = mode - matrix_times_vector(covariance, skew @ design) / 2
    return _RatePosterior(mean, covariance, evidence)


def _smoothed_log_rate(bins: Bins) -> Array:
    """Return a first guess at the log rate at each knot, from the bins within about a tenth of the test."""
    bin_times = bins.design @ KNOTS
    nearness = np.exp(-10 * np.abs(KNOTS[:, None] - bin_times))
    # Half a failure keeps the logarithm finite.
    return np.log((nearness @ bins.counts + 0.5) / (nearness @ bins.widths))
