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
"""The normal score of each curve."""
SHARES = np.exp(-(SCORES**2) / 2) / np.exp(-(SCORES**2) / 2).sum()
"""The probability of each curve."""

_SCORE_STEP = SCORES[1] - SCORES[0]
_HUGE = 1e300
"""A stand-in for infinity, which would give NaN in differences and in products with 0."""


class Fan:
    """Rate curves whose logarithms are straight between the `times`, and level before the first and after the last.

    Methods take flat arrays of times. They return a row for each time, with a column for each curve.
    """

    def __init__(self, times: Array, log_rates: Array) -> None:
        # An endless last step keeps each curve level after the last of the `times`.
        self.times = np.append(times, _HUGE)
        self.log_rates = np.vstack([log_rates, log_rates[-1]])

    def log_rate(self, time: Array) -> Array:
        """Return the log rate on each curve."""
        step = self._step(time)
        share = np.clip((time - self.times[step]) / (self.times[step + 1] - self.times[step]), 0, 1)
        return self.log_rates[step] + share[:, None] * (self.log_rates[step + 1] - self.log_rates[step])

    def log_highest(self, time: Array) -> Array:
        """Return the highest log rate that each curve will have from `time` on."""
        return np.maximum(self.log_rate(time), self._highest[self._step(time) + 1])

    def expected(self, start: Array, stop: Array) -> Array:
        """Return the failures to expect between two times, along each curve."""
        start = np.minimum(start, self.times[-1])
        stop = np.minimum(stop, self.times[-1])
        first = self._step(start)
        last = self._step(stop)
        # Sum the whole steps directly. A difference of running totals would round a late, quiet period away.
        steps = np.arange(len(self._areas))
        is_between = (steps > first[:, None]) & (steps < last[:, None])
        in_whole_steps = is_between @ self._areas

        end_of_first = np.minimum(self.times[first + 1], stop)
        start_of_last = np.maximum(self.times[last], end_of_first)
        return self._area(start, end_of_first) + in_whole_steps + self._area(start_of_last, stop)

    @cached_property
    def _areas(self) -> Array:
        """The failures to expect in each step but the endless last one."""
        return self._area(self.times[:-2], self.times[1:-1])

    @cached_property
    def _highest(self) -> Array:
        """The highest log rate on each curve, from each of the `times` on."""
        return np.maximum.accumulate(self.log_rates[::-1])[::-1]

    def _area(self, start: Array, stop: Array) -> Array:
        """Return the integral of the rate between two times that lie within one step."""
        at_start = self.log_rate(start)
        at_stop = self.log_rate(stop)
        # An exponential whose logarithm falls by d from its peak has the mean peak · (1 - exp(-d)) / d.
        mean_rate = np.exp(np.maximum(at_start, at_stop)) * special.exprel(-np.abs(at_stop - at_start))
        return np.minimum((stop - start)[:, None] * mean_rate, _HUGE)

    def _step(self, time: Array) -> Array:
        """Return the index of the step that holds each time. A time outside them all gets the nearest step."""
        return np.clip(np.searchsorted(self.times, time, side="right"), 1, self.times.size - 1) - 1


def value_at(curves: Array, scores: Array) -> Array:
    """Interpolate each row of `curves` at the same row of `scores`. The end segments carry on beyond the fan."""
    position = (scores - SCORES[0]) / _SCORE_STEP
    left = np.clip(position, 0, SCORES.size - 2).astype(int)
    low, high = _segment_ends(curves, left)
    return np.where(high > low, low + (position - left) * (high - low), low)


def score_of(curves: Array, values: Array) -> tuple[Array, Array]:
    """Return the scores at which `value_at` gives these values, and the slope of the score against the value."""
    curves_below = (curves[:, None, :] <= values[:, :, None]).sum(axis=2)
    left = np.clip(curves_below - 1, 0, SCORES.size - 2)
    low, high = _segment_ends(curves, left)
    is_rising = high > low
    slope = np.where(is_rising, _SCORE_STEP / (high - low), 0)
    # Where the fan's end segment is flat, no finite score reaches a value beyond the fan.
    infinite_scores = np.where(values >= low, np.inf, -np.inf)
    return np.where(is_rising, SCORES[left] + (values - low) * slope, infinite_scores), slope


def _segment_ends(curves: Array, left: Array) -> tuple[Array, Array]:
    """Return the values in each row of `curves` at the columns `left`, and at the next columns."""
    return np.take_along_axis(curves, left, axis=1), np.take_along_axis(curves, left + 1, axis=1)


def scattered(log_means: Array, relative_variance: Array) -> Array:
    """Widen each row of curves, as if its mean were multiplied by a log-normal factor of mean 1.

    The factor has the row's `relative_variance`, so its logarithm has the variance log(1 + that).
    """
    median = log_means[:, SCORES.size // 2, None]
    with np.errstate(invalid="ignore"):
        factor_deviation = np.sqrt(np.log1p(relative_variance))[:, None]
        # The curve's and the factor's distances from the median add in squares, as independent deviations do.
        distance = np.hypot(log_means - median, SCORES * factor_deviation)
        wider = median + np.sign(SCORES) * distance
        # Shift the wider fan so that its mean is unchanged.
        log_mean_before = special.logsumexp(log_means, axis=1, b=SHARES, keepdims=True)
        log_mean_after = special.logsumexp(wider, axis=1, b=SHARES, keepdims=True)
        return np.where(np.isfinite(median), wider + (log_mean_before - log_mean_after), log_means)
