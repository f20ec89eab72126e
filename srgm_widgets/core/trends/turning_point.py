"""The turning point: where the rate settled into its present level or smooth fall, after a slow start or a burst."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import special

from ..base.arrays import Array
from ..failures.data import FailureCounts, FailureData
from .busy_part import busy_part, on_whole_clock
from .working_week import totals_at, working_time

_SLOPES = np.append(0, -np.geomspace(0.1, 150, 120))
"""The slopes of the log rate that are tried, per test length. The first is a constant rate."""
_FEWEST_FAILURES = 20
"""Fewer failures cannot show two different courses."""
_FEWEST_BINS = 8
_MOST_BINS = 130
# The present course takes up at least four bins and 8% of the test, since any shorter stretch would look smooth.
_FEWEST_BINS_AFTER = 4
_SHORTEST_COURSE = 0.08
_ROUGHNESS = 0.05
"""The relative variance of a bin's rate that still counts as smooth."""
_MISFIT = 3
"""A stretch is extended backwards as long as its bins add less than this deviance each, on average."""
_CONTRAST = 3
"""A slow start's rate is this many times lower than what follows. A burst's is this many times higher than the rest."""
_CLEAR_FALL = 10
"""The gain in deviance that shows a fall. A constant rate gives as much once in a thousand times."""


class TurningPoint(NamedTuple):
    """The time at which the present course of the rate began, and what that course is like."""

    time: float
    after_burst: bool
    """Whether a burst came before it. Otherwise a slow start did."""
    falling: bool
    """Whether the rate has clearly fallen since, and by half or more."""
    rate_now: float


def turning_point(data: FailureData) -> TurningPoint | None:
    """Return the start of the longest last stretch of the busy part that is level, or decays smoothly.

    Return None unless a slow start or a burst came before that stretch.
    """
    turn = _turning_point_in(busy_part(data))
    if turn is None:
        return None
    return turn._replace(time=on_whole_clock(data, turn.time))


def _turning_point_in(data: FailureData) -> TurningPoint | None:
    """Find the turning point of data that are already cut to their busy part. Its time is on their own clock."""
    clock = working_time(data)
    working = clock.data
    edges = _bin_edges(working)
    counts = np.diff(totals_at(working, edges))
    widths = np.diff(edges)
    if data.n < _FEWEST_FAILURES or counts.size <= _FEWEST_BINS_AFTER:
        return None

    # Fit rate = level · exp(slope · middle) to the stretch from each bin to the end. Rows are slopes, and columns are
    # the first bins of stretches. The middles of the bins run from -1 to 0, and the best level is failures / exposure.
    middles = (edges[1:] - widths / 2) / working.end - 1
    shapes = np.exp(np.outer(_SLOPES, middles))
    exposure = _sums_to_the_end(widths * shapes)
    failures = _sums_to_the_end(counts)
    bins = _sums_to_the_end(np.ones_like(middles))
    sum_of_times = _sums_to_the_end(counts * middles)
    log_likelihood = special.xlogy(failures, failures / exposure) + np.outer(_SLOPES, sum_of_times)
    # Poisson's deviance from a perfect fit, scaled down for the roughness that is allowed.
    of_perfect_fit = _sums_to_the_end(special.xlogy(counts, counts / widths))
    deviance = 2 * (of_perfect_fit - log_likelihood) / (1 + _ROUGHNESS * failures / bins)

    # Each bin earns `_MISFIT` and pays its deviance, so the best stretch reaches back until the fit breaks down.
    merit = _MISFIT * bins - deviance.min(axis=0)
    latest_first = min(counts.size - _FEWEST_BINS_AFTER, int(np.searchsorted(middles, -_SHORTEST_COURSE)))
    first = int(merit[: latest_first + 1].argmax())
    if first == 0 or failures[first] == 0:
        return None
    best_slope = int(deviance[:, first].argmin())
    level = failures[first] / exposure[best_slope, first]
    rate_at_turn = level * shapes[best_slope, first]
    rate_now = level * shapes[best_slope, -1]

    is_slow_start = _CONTRAST * counts[:first].sum() / edges[first] <= rate_at_turn
    if not is_slow_start and not _has_burst(counts[:first], widths[:first], rate_at_turn):
        return None
    gain_over_constant = deviance[0, first] - deviance[best_slope, first]
    is_falling = gain_over_constant > _CLEAR_FALL and 2 * rate_now <= rate_at_turn
    return TurningPoint(
        time=clock.on_calendar(edges[first]),
        after_burst=not is_slow_start,
        falling=bool(is_falling),
        rate_now=float(rate_now),
    )


def _bin_edges(data: FailureData) -> Array:
    """Return the edges of the data's own intervals if those are few, or else of even bins of about three failures."""
    if isinstance(data, FailureCounts) and data.ends.size <= _MOST_BINS:
        return np.append(0, data.ends)
    bins = int(np.clip(data.n / 3, _FEWEST_BINS, _MOST_BINS))
    return np.linspace(0, data.end, bins + 1)


def _sums_to_the_end(values: Array) -> Array:
    """Return the sum from each element to the end of the last axis."""
    return np.cumsum(values[..., ::-1], axis=-1)[..., ::-1]


def _has_burst(counts: Array, widths: Array, rate_after: float) -> bool:
    """Return whether the busiest of these bins has many failures, at a rate far above the rest and what follows."""
    rates = counts / widths
    peak = int(rates.argmax())
    stands_out = rates[peak] >= _CONTRAST * max(rate_after, np.median(rates))
    return bool(stands_out and counts[peak] >= _FEWEST_FAILURES / 2)
