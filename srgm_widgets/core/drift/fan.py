"""A forecast as a fan of rate curves, from the most hopeful to the most gloomy.

The curve with normal score z is the Φ(z) quantile of the rate at every time. One curve is the truth,
with z standard normal, and failures are a Poisson process along it. Anything that rises with the rate
therefore has its quantiles on the same curves.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np
from scipy import special

from ..base.arrays import Array

SCORES = np.linspace(-6, 6, 121)
SHARES = np.exp(-(SCORES**2) / 2) / np.exp(-(SCORES**2) / 2).sum()
"""The probability that each curve stands for."""


class Fan:
    """Methods take flat arrays, and give one line of curves for each element.

    The log rate is straight between the `times`, and level before the first and after the last.
    """

    def __init__(self, times: Array, log_rates: Array) -> None:
        self.times, self.log_rates = np.append(times, 1e300), np.vstack([log_rates, log_rates[-1]])

    def log_rate(self, time: Array) -> Array:
        step = self._step(time)
        share = np.clip((time - self.times[step]) / (self.times[step + 1] - self.times[step]), 0, 1)
        return self.log_rates[step] + share[:, None] * (self.log_rates[step + 1] - self.log_rates[step])

    def log_highest(self, time: Array) -> Array:
        """The highest that each curve will be from `time` on."""
        return np.maximum(self.log_rate(time), self._highest[self._step(time) + 1])

    def expected(self, start: Array, stop: Array) -> Array:
        """The failures to expect along each curve."""
        start, stop = np.minimum(start, self.times[-1]), np.minimum(stop, self.times[-1])
        first, last = self._step(start), self._step(stop)
        # Whole steps are summed, not taken from a running total, which would lose a late and quiet period.
        steps = np.arange(len(self._areas))
        whole = ((steps > first[:, None]) & (steps < last[:, None])) @ self._areas
        turn = np.minimum(self.times[first + 1], stop)
        return self._area(start, turn) + whole + self._area(np.maximum(self.times[last], turn), stop)

    @cached_property
    def _areas(self) -> Array:
        return self._area(self.times[:-2], self.times[1:-1])

    @cached_property
    def _highest(self) -> Array:
        return np.maximum.accumulate(self.log_rates[::-1])[::-1]

    def _area(self, start: Array, stop: Array) -> Array:
        before, after = self.log_rate(start), self.log_rate(stop)
        mean_rate = np.exp(np.maximum(before, after)) * special.exprel(-np.abs(after - before))
        return np.minimum((stop - start)[:, None] * mean_rate, 1e300)

    def _step(self, time: Array) -> Array:
        return np.clip(np.searchsorted(self.times, time, side="right"), 1, self.times.size - 1) - 1


def value_at(curves: Array, scores: Array) -> Array:
    """Each line of `curves` at its own line of `scores`. The end segments carry on beyond the fan."""
    place = (scores - SCORES[0]) / (SCORES[1] - SCORES[0])
    left = np.clip(place, 0, SCORES.size - 2).astype(int)
    low, high = (np.take_along_axis(curves, left + side, axis=1) for side in (0, 1))
    return np.where(high > low, low + (place - left) * (high - low), low)


def score_of(curves: Array, values: Array) -> tuple[Array, Array]:
    """The inverse of `value_at`, and its slope."""
    left = np.clip((curves[:, None, :] <= values[:, :, None]).sum(axis=2) - 1, 0, SCORES.size - 2)
    low, high = (np.take_along_axis(curves, left + side, axis=1) for side in (0, 1))
    slope = np.where(high > low, (SCORES[1] - SCORES[0]) / (high - low), 0)
    beyond = np.where(values >= low, np.inf, -np.inf)
    return np.where(high > low, SCORES[left] + (values - low) * slope, beyond), slope


def scattered(log_means: Array, relative_variance: Array) -> Array:
    """Each line of curves, times a factor of mean 1 that scatters. The spreads add as variances do."""
    middle = log_means[:, SCORES.size // 2, None]
    with np.errstate(invalid="ignore"):
        spread = np.hypot(log_means - middle, SCORES * np.sqrt(np.log1p(relative_variance))[:, None])
        wider = middle + np.sign(SCORES) * spread
        before, after = (
            special.logsumexp(curves, axis=1, b=SHARES, keepdims=True) for curves in (log_means, wider)
        )
        return np.where(np.isfinite(middle), wider + (before - after), log_means)
