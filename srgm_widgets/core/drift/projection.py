"""Carry each scenario on beyond the end of the test, and merge them into one fan."""

from __future__ import annotations

import numpy as np
from scipy import special

from ..arrays import Array
from .cells import KNOTS
from .fan import SCORES, Fan
from .scenarios import Scenarios, trend_terms

FURTHER = np.concatenate([np.geomspace(0.004, 30, 64), np.geomspace(40, 1e6, 24)])
"""The times after the end at which the fan is worked out, in test lengths."""


_DRIFT_SPAN = 0.15
"""In test lengths: the future drift spreads no further than a free walk would in this time."""
_TREND_DELAY = 2.0
"""In test lengths: over longer times than this the trend wins, since faults go on being fixed."""
_HIGHEST_RISE = np.log(3)
"""A rising trend at most triples the rate."""


def fan_of(scenarios: Scenarios, end: float, weights: Array) -> Fan:
    """The quantiles of the rate at each time, with the scenarios weighted by `weights`."""
    s, times = scenarios, np.append(KNOTS, 1 + FURTHER)
    # The rougher the past, the less its trend says about the future.
    withheld = 1 - 1 / (1 + (s.drift + s.noise)[:, None] ** 2)
    terms = trend_terms(FURTHER + withheld * _TREND_DELAY * np.expm1(-FURTHER / _TREND_DELAY), s.offset)
    wander = s.drift[:, None] ** 2 * _DRIFT_SPAN * -np.expm1(-FURTHER / _DRIFT_SPAN)

    def normal(mean: Array, variance: Array) -> tuple[Array, Array]:
        # The mean of exp(noise) is part of the rate.
        means = np.hstack([s.past_mean, mean]) + s.noise[:, None] ** 2 / 2 - np.log(end)
        return means, np.sqrt(np.hstack([s.past_variance, variance + wander]))

    level, central = s.mean[:, :1], (terms * s.mean[:, None]).sum(axis=2)
    trend = normal(central, (terms @ s.covariance * terms).sum(axis=2))
    # Doubt about a slope must not send a few curves up for ever, so a trend rises only if its estimate does.
    rise = np.maximum.accumulate(np.clip(2 * (central - level), 0, _HIGHEST_RISE), axis=1)
    ceiling = normal(level + rise, s.covariance[:, :1, 0])
    return Fan(end * times, _quantiles(weights / weights.sum(), np.array([trend, ceiling])))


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
