"""Carry each scenario on beyond the end of the test, and merge them into one fan."""

from __future__ import annotations

import numpy as np
from scipy import special

from ..base.arrays import Array
from .bins import KNOTS
from .constants import Constants, Rush
from .fan import SCORES
from .rush import DEVIATION, course
from .scenarios import BURST, BURST_SPAN, DRIFT, STEADY, UPHEAVAL, UPHEAVED, Scenarios, trend_terms

FURTHER = np.concatenate([np.geomspace(0.004, 30, 48), np.geomspace(45, 1e6, 16)])
"""The times after the end at which the fan is worked out, in test lengths."""
TIMES = np.append(KNOTS, 1 + FURTHER)

_DRIFT_SPAN = 0.4
"""In test lengths: the future drift spreads no further than a free walk would in this time."""
_SURPRISE, _SURPRISE_SPAN = 1.5, 0.15
"""A surprise moves the log rate with this deviation, most of it within this many test lengths."""
_BURST_SHARE = 0.2
"""Of the variance of bursts to come. The rest averages out over the time in which a rate is measured."""
_HIGHEST_RISE = np.log(3)
"""A rising trend at most triples the rate."""


def log_rate_quantiles(
    scenarios: Scenarios,
    weights: Array,
    constants: Constants,
    rush: Rush,
    further: Array = FURTHER,
    first: int = 0,
    today: float = 0,
) -> Array:
    """Per test length, at the knots from the `first` on and at the `further` times.

    After a weekend, `today` lies a little beyond the end of the working time. A rush begins no sooner.
    """
    s, fading = scenarios, np.exp(-further / BURST_SPAN)
    drift = constants.lasting_drift * DRIFT**2 + constants.least_drift + UPHEAVAL**2 * (UPHEAVED > 0)
    walked = _DRIFT_SPAN * -np.expm1(-further / _DRIFT_SPAN)
    wander, bursts = np.outer(drift, walked), np.outer(BURST**2, 1 - fading**2)
    surprise = _SURPRISE**2 * -np.expm1(-further / _SURPRISE_SPAN)
    rushing = course(np.maximum(further - today, 0))
    easing = constants.easing * np.outer(DRIFT + STEADY, np.log1p(further))
    # The mean of exp(burst) is part of the rate.
    shift = (1 - _BURST_SHARE) * bursts / 2 - easing

    def normal(terms: Array, rise: Array | float) -> tuple[Array, Array]:
        """Each scenario comes three times: with an ordinary future, a surprise, and a rush."""
        mean = (terms @ s.mean[..., None])[..., 0] + rise + shift
        variance = (terms @ s.covariance * terms).sum(axis=2) + wander + _BURST_SHARE * bursts
        means = [np.hstack([s.past_mean[:, first:], mean + more]) for more in (0, 0, rush.height * rushing)]
        variances = [
            np.hstack([s.past_variance[:, first:], variance + more])
            for more in (0, surprise, (DEVIATION * rushing) ** 2)
        ]
        return np.vstack(means), np.sqrt(np.vstack(variances))

    terms = np.dstack([trend_terms(further, s.newness), np.broadcast_to(fading, wander.shape)])
    # Doubt about a slope must not send a few curves up for ever, so a trend rises only if its estimate does.
    change = (terms[..., 1:3] @ s.mean[:, 1:3, None])[..., 0]
    rise = np.maximum.accumulate(np.clip(2 * change, 0, _HIGHEST_RISE), axis=1)
    # A rate that is seen to fall has had its rush.
    odds = np.stack(np.broadcast_arrays(1.0, constants.surprise_odds, rush.odds * STEADY))
    shares = (weights * odds / odds.sum(axis=0)).ravel()
    return _quantiles(shares / shares.sum(), np.array([normal(terms, 0), normal(terms * [1, 0, 0, 1], rise)]))


def chance_of_running_out(scenarios: Scenarios) -> Array:
    """In each scenario, the probability of a negative slope, under which the failures come to an end."""
    slope, variance = scenarios.mean[:, 1], scenarios.covariance[:, 1, 1]
    return np.where(variance > 0, special.ndtr(-slope / np.sqrt(variance)), 0)


def _quantiles(weights: Array, normals: Array) -> Array:
    """Of a mixture, at each time and score. A member's quantile is the lower of those of its two normals."""
    kept = weights > 1e-13
    weights, means, deviations = weights[kept], normals[:, 0, kept, :, None], normals[:, 1, kept, :, None]

    def scores_of(values: Array) -> Array:
        below = special.ndtr(((values - means) / deviations).max(axis=0))
        return special.ndtri(np.clip(np.tensordot(weights, below, 1), 1e-15, 1 - 1e-15))

    # The members' quantiles, averaged, are a first guess. Each pass reads better ones off the true cdf.
    coarse = np.linspace(SCORES[0], SCORES[-1], 25)
    members = (means + deviations * coarse).min(axis=0)
    values = np.tensordot(weights, members, 1)
    values[:, 0], values[:, -1] = members[..., 0].min(axis=0) - 1e-9, members[..., -1].max(axis=0) + 1e-9
    known, scores = values, scores_of(values)
    for wanted in (coarse, coarse, SCORES[::2]):
        values = _read_off(wanted, scores, known)
        known, scores = np.hstack([known, values]), np.hstack([scores, scores_of(values)])
    return _read_off(SCORES, scores, known)


def _read_off(wanted: Array, scores: Array, values: Array) -> Array:
    return np.array([np.interp(wanted, x, y) for x, y in zip(np.sort(scores), np.sort(values), strict=True)])
