"""Carry each scenario on beyond the end of the test, and merge them into one fan."""

from __future__ import annotations

import numpy as np
from scipy import special

from ..base.arrays import Array
from .bins import KNOTS
from .constants import Constants, Rush
from .fan import SCORES
from .rush import HEIGHT_DEVIATION, share_of_height
from .scenarios import (
    BURST_SPAN,
    BURSTS,
    DRIFTS,
    IS_STEADY,
    UPHEAVAL_DEVIATION,
    UPHEAVAL_SPANS,
    Scenarios,
    matrix_times_vector,
    trend_terms,
)

FURTHER = np.concatenate([np.geomspace(0.004, 30, 48), np.geomspace(45, 1e6, 16)])
"""The times after the end at which the fan is worked out, in test lengths."""
TIMES = np.append(KNOTS, 1 + FURTHER)
"""All the times of the fan, on a clock on which the test ends at 1."""

_DRIFT_SPAN = 0.4
"""In test lengths: the future drift spreads no further than a free walk would in this time."""
_SURPRISE_DEVIATION = 1.5
"""A surprise moves the log rate with this standard deviation."""
_SURPRISE_SPAN = 0.15
"""In test lengths: most of a surprise comes within this time."""
_BURST_SHARE = 0.2
"""The share of future bursts' variance that counts. The rest averages out over the time in which a rate is measured."""
_HIGHEST_RISE = np.log(3)
"""A rising trend at most triples the rate."""
_WITHOUT_TREND = np.array([1, 0, 0, 1])
"""A mask that keeps the level and the present burst, and drops the slope and the power."""
_NEGLIGIBLE_WEIGHT = 1e-13


def log_rate_quantiles(
    scenarios: Scenarios,
    weights: Array,
    constants: Constants,
    rush: Rush,
    further: Array = FURTHER,
    first: int = 0,
    today: float = 0,
) -> Array:
    """Return the log rate per test length, with a row for each time and a column for each curve of the fan.

    The times are the knots from the index `first` on, and then the `further` times after the end. Each scenario has
    three futures: an ordinary one, a surprise and a rush. The fan holds the quantiles of the mixture of them all.

    `today` is the time after the end at which a rush may begin. It is above 0 only if working time lags further
    behind the calendar than usual, as it does after a weekend.
    """
    # The drift is a random walk whose variance levels off.
    drift_variance = (
        constants.lasting_drift * DRIFTS**2
        + constants.least_drift
        + np.where(UPHEAVAL_SPANS > 0, UPHEAVAL_DEVIATION**2, 0)
    )
    time_walked = _DRIFT_SPAN * -np.expm1(-further / _DRIFT_SPAN)
    walk_variance = np.outer(drift_variance, time_walked)

    # The present burst fades, and new ones make up the variance that it loses.
    fading = np.exp(-further / BURST_SPAN)
    burst_variance = np.outer(BURSTS**2, 1 - fading**2)
    # The bursts that average out still raise the rate, since exp(x) has the mean exp(variance / 2).
    lift_by_bursts = (1 - _BURST_SHARE) * burst_variance / 2

    # Faults go on being fixed, so the rate eases off: in proportion to the drift, plus one unit if there is no trend.
    easing_strength = np.where(IS_STEADY, DRIFTS + 1, DRIFTS)
    easing = constants.easing * np.outer(easing_strength, np.log1p(further))
    shift = lift_by_bursts - easing

    surprise_variance = _SURPRISE_DEVIATION**2 * -np.expm1(-further / _SURPRISE_SPAN)
    rush_share = share_of_height(np.maximum(further - today, 0))

    def futures(terms: Array, rise: Array | float) -> tuple[Array, Array]:
        """Return the mean and deviation of the log rate: rows of ordinary futures, then surprises, then rushes."""
        mean = matrix_times_vector(terms, scenarios.mean) + rise + shift
        variance_of_estimate = ((terms @ scenarios.covariance) * terms).sum(axis=2)
        variance = variance_of_estimate + walk_variance + _BURST_SHARE * burst_variance
        means = [mean, mean, mean + rush.height * rush_share]
        variances = [variance, variance + surprise_variance, variance + (HEIGHT_DEVIATION * rush_share) ** 2]
        return (
            _after_the_past(scenarios.past_mean[:, first:], means),
            np.sqrt(_after_the_past(scenarios.past_variance[:, first:], variances)),
        )

    # These multiply the level, the slope, the power and the present burst.
    terms = np.dstack([trend_terms(further, scenarios.newness), np.broadcast_to(fading, walk_variance.shape)])
    # An uncertain slope must not send a few curves up for ever. So each future has a ceiling: the same future with no
    # trend, raised by twice any rise of the estimated trend.
    trend_change = matrix_times_vector(terms[..., 1:3], scenarios.mean[:, 1:3])
    highest_rise = np.maximum.accumulate(np.clip(2 * trend_change, 0, _HIGHEST_RISE), axis=1)
    normals = np.array([futures(terms, 0), futures(terms * _WITHOUT_TREND, highest_rise)])

    # Only a steady rate may rush: a rate that is seen to fall has had its rush.
    rush_odds = np.where(IS_STEADY, rush.odds, 0)
    odds = np.stack(np.broadcast_arrays(1.0, constants.surprise_odds, rush_odds))
    shares = (weights * odds / odds.sum(axis=0)).ravel()
    return _mixture_quantiles(shares / shares.sum(), normals)


def chance_of_running_out(scenarios: Scenarios) -> Array:
    """Return each scenario's probability of a negative slope, under which the failures come to an end."""
    slope = scenarios.mean[:, 1]
    variance = scenarios.covariance[:, 1, 1]
    return np.where(variance > 0, special.ndtr(-slope / np.sqrt(variance)), 0)


def _after_the_past(past: Array, futures: list[Array]) -> Array:
    """Put the columns of the `past` before those of each future, and stack the results."""
    return np.vstack([np.hstack([past, future]) for future in futures])


def _mixture_quantiles(weights: Array, normals: Array) -> Array:
    """Return the quantiles of a mixture, with a row for each time and a column for each of the `SCORES`.

    Each member of the mixture has two normal distributions, a forecast and a ceiling, and takes the lower quantile.
    The axes of `normals` are: forecast or ceiling, mean or deviation, member, and time.
    """
    matters = weights > _NEGLIGIBLE_WEIGHT
    weights = weights[matters]
    means = normals[:, 0, matters, :, None]
    deviations = normals[:, 1, matters, :, None]

    def scores_of(values: Array) -> Array:
        """Return the mixture's cdf at these values, as normal scores."""
        member_cdfs = special.ndtr(((values - means) / deviations).max(axis=0))
        return special.ndtri(np.clip(np.tensordot(weights, member_cdfs, 1), 1e-15, 1 - 1e-15))

    # The first guess is the average of the members' quantiles, with its two ends moved out beyond every member's.
    coarse_scores = np.linspace(SCORES[0], SCORES[-1], 25)
    member_quantiles = (means + deviations * coarse_scores).min(axis=0)
    values = np.tensordot(weights, member_quantiles, 1)
    values[:, 0] = member_quantiles[..., 0].min(axis=0) - 1e-9
    values[:, -1] = member_quantiles[..., -1].max(axis=0) + 1e-9
    scores = scores_of(values)
    # Each pass interpolates better guesses between the known points of the true cdf, and adds them to those points.
    for wanted in (coarse_scores, coarse_scores, SCORES[::2]):
        guesses = _values_at_scores(wanted, scores, values)
        values = np.hstack([values, guesses])
        scores = np.hstack([scores, scores_of(guesses)])
    return _values_at_scores(SCORES, scores, values)


def _values_at_scores(wanted: Array, scores: Array, values: Array) -> Array:
    """Interpolate each row at the `wanted` scores. Values rise with their scores, so each is sorted on its own."""
    rows = zip(np.sort(scores), np.sort(values), strict=True)
    return np.array([np.interp(wanted, row_scores, row_values) for row_scores, row_values in rows])
