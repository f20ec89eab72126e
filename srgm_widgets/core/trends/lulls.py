"""A sudden silence or drop at the end of a test: more often a holiday or a pause than better software."""

from __future__ import annotations

from datetime import timedelta
from typing import NamedTuple

import numpy as np
from scipy import special

from ..base.arrays import Array
from ..failures.data import FailureCounts, FailureData
from ..time.clock import SECONDS_IN, as_duration
from .busy_part import busy_part, on_whole_clock
from .scatter import scatter_of
from .working_week import totals_at, working_time

_HIGHEST_PVALUE = 0.002
"""The significance level of a lull. It is strict, because many possible starts are tried."""
_HIGHEST_SHARE = 0.6
"""A lull holds at most this share of the failures that were due."""
_SILENT_SHARE = 0.03
"""A stretch with at most this share of the failures due may be a lull however long it is: testing may have stopped."""
_ENOUGH = 10
"""The number of failures that give a rough rate."""
_MOST_STARTS = 120
"""The number of starts that are tried, which bounds the work."""
_FRACTIONS = np.linspace(0, 1, 25)
"""The edges of the bins into which a stretch is cut."""
_EARLIER_SLOPES = np.linspace(-8, 0, 81)
"""The changes in log rate that are tried over the stretch before a lull."""

# The test of a step down against a gradual fall:
_TREND_SLOPES = np.linspace(-4, 4, 33)
"""The changes in log rate that are tried over the stretch before a step."""
_STEP_DEPTHS = np.linspace(0.4, 0.99, 16)
"""The shares of the rate that a step may take away."""
_STEEPEST_FALL = 0.4
"""A gradual fall lowers the log rate by at most this in one span of time.

That span is the time for ten failures, but at most a twentieth of the test, and at least one interval.
"""
_LEAD_OVER_TREND = 4
"""By how much a step must beat a single trend, in log-likelihood."""
_LEAD_OVER_BEND = 1
"""By how much a step must beat a bend into a gradual fall, in log-likelihood."""
_LONG_SHARE = 0.2
_LEAD_OVER_LONG_BEND = 2.5
"""The larger lead for a lull longer than `_LONG_SHARE` of the test, where a quickening fall often looks like a step."""


class Lull(NamedTuple):
    """A last stretch of the test with far fewer failures than were due."""

    start: float
    failures: int
    due: float
    """The failures that the rate before the lull would have given, with its fall carried on."""


class _EarlierCourse(NamedTuple):
    """The course of the rate before each possible start of a lull."""

    rate: Array
    """The rate at the start."""
    slope: Array
    """The slope of the log rate, which is never positive."""
    relative_variance: Array
    """The uncertainty of the rate."""


def recent_lull(data: FailureData) -> Lull | None:
    """Return the lull at the end of the test. Return None if there is none, or the user says that testing went on."""
    lull = _lull_in(busy_part(data))
    if lull is None:
        return None
    return lull._replace(start=on_whole_clock(data, lull.start))


def _lull_in(data: FailureData) -> Lull | None:
    """Try many starts, and return the most surprising lull if it is significant and begins with a step."""
    if data.n < _ENOUGH:
        return None
    clock = working_time(data)
    working = clock.data
    starts = _possible_starts(working)
    if not starts.size:
        return None
    seen = data.n - totals_at(working, starts)
    lengths = working.end - starts
    earlier = _course_before(working, starts)
    # The integral of rate · exp(slope · t) over the rest of the test.
    due = earlier.rate * lengths * special.exprel(earlier.slope * lengths)
    # A lull may last four weeks or a third of the test, whichever is longer, but no more than half the test.
    # Only a near silence may last longer.
    is_brief = lengths <= np.clip(4 * _week(working), working.end / 3, working.end / 2)
    is_candidate = seen <= np.where(is_brief, _HIGHEST_SHARE, _SILENT_SHARE) * due
    if not is_candidate.any():
        return None

    # A lull would itself pass for scatter, so the scatter is measured before the clearest drop. That drop has the
    # lowest ratio of failures seen to failures due, after about one standard error is added to each ratio.
    share_of_due = (seen + 1) / (due + 1) + 1 / np.sqrt(due + 1)
    clearest_drop = starts[np.argmin(np.where(is_candidate, share_of_due, np.inf))]
    scatter = scatter_of(working.until(clearest_drop))
    # The count is negative binomial, since its mean is known only roughly and counts scatter. This is its cdf.
    size = 1 / (earlier.relative_variance + scatter.relative_variance(lengths))
    pvalues = np.where(is_candidate, special.betainc(size, seen + 1, size / (size + due)), 1)

    best = int(pvalues.argmin())
    start = clock.on_calendar(starts[best])
    is_explained = start < data._tested_until
    if pvalues[best] >= _HIGHEST_PVALUE or is_explained:
        return None
    if not _is_step(working, starts[best], earlier.rate[best]):
        return None
    return Lull(start, round(seen[best]), float(due[best]))


def _possible_starts(data: FailureData) -> Array:
    """Return the failure times, or the ends of intervals, that have enough data before them to start a lull."""
    times, totals = data.cumulative()
    times = np.unique(times[(totals >= _ENOUGH) & (times < data.end)])
    if isinstance(data, FailureCounts):
        end_of_third_interval = data.ends[min(2, data.ends.size - 1)]
        times = times[times >= end_of_third_interval]
    if times.size <= _MOST_STARTS:
        return times
    # Keep only times that brought failures, and thin those out so that they crowd towards the present.
    with_failures = np.flatnonzero(np.diff(totals_at(data, times), prepend=0))
    steps_back = np.geomspace(1, with_failures.size, _MOST_STARTS).round().astype(int)
    return times[np.unique(with_failures[-steps_back])]


def _course_before(data: FailureData, starts: Array) -> _EarlierCourse:
    """Fit a level or exponentially falling rate to the stretch before each start."""
    times, totals = data.cumulative()
    times_from_zero = np.append(0, times)
    failures_before = totals_at(data, starts)

    def time_for_last(failures: int) -> Array:
        """Return how far back from each start one must go to take in so many failures."""
        return starts - times_from_zero[np.searchsorted(totals, failures_before - failures, side="right")]

    # The stretch is at least three times as long as the lull, 80 failures, and six intervals or gaps.
    last_gap = starts - times_from_zero[np.searchsorted(times, starts)]
    wanted_span = np.maximum.reduce([3 * (data.end - starts), time_for_last(8 * _ENOUGH), 6 * last_gap])
    span = np.minimum(wanted_span, starts)
    edges = starts[:, None] - span[:, None] * (1 - _FRACTIONS)
    counts = np.diff(totals_at(data, edges), axis=1)
    failures = counts.sum(axis=1)

    # With the stretch scaled to run from -1 to 0, and the level at its best, a slope has the log-likelihood
    # slope · Σ count · middle - failures · log(mean of exp(slope · middle)).
    middles = (_FRACTIONS[:-1] + _FRACTIONS[1:]) / 2 - 1
    exposure = np.exp(np.outer(_EARLIER_SLOPES, middles)).mean(axis=1)
    log_likelihoods = np.outer(counts @ middles, _EARLIER_SLOPES) - np.outer(failures, np.log(exposure))
    best = log_likelihoods.argmax(axis=1)
    fitted_rate = failures / span / exposure[best]

    # A fall that had begun just before is no part of a lull, so the rate is at most 1.2 times that of the last 20
    # failures. Failures that share one moment set no such ceiling.
    recent_span = time_for_last(2 * _ENOUGH)
    recent_failures = failures_before - totals_at(data, starts - recent_span)
    no_ceiling = np.full(starts.shape, np.inf)
    ceiling = np.divide(1.2 * recent_failures, recent_span, out=no_ceiling, where=recent_span > 0)
    # A plain average would have the relative variance 1 / failures. The end of a fitted trend is less certain.
    return _EarlierCourse(np.minimum(fitted_rate, ceiling), _EARLIER_SLOPES[best] / span, 2 / failures)


def _is_step(data: FailureData, start: float, rate: float) -> bool:
    """Return whether a step down near `start` fits better than one trend, and than any bend into a gradual fall.

    `rate` is the rate just before `start`.
    """
    interval = _mean_interval(data)
    length = data.end - start
    # The stretch before the start is at least twice as long as the lull, about 60 failures, and four intervals.
    length_before = min(max(2 * length, 6 * _ENOUGH / rate, 4 * interval), start)
    edges = np.append(start - length_before * (1 - _FRACTIONS[:-1]), start + length * _FRACTIONS[::2])
    if isinstance(data, FailureCounts):
        # Move each edge forward to the end of its interval.
        ends = np.append(0, data.ends)
        edges = np.unique(ends[np.searchsorted(ends, edges - 1e-9 * data.end)])
    counts = np.diff(totals_at(data, edges))
    widths = np.diff(edges)
    # The middle of each bin, as a time from the start.
    middles = edges[1:] - widths / 2 - start
    trends = np.exp(np.outer(_TREND_SLOPES, middles / length_before))

    def best_fit(shapes: Array) -> float:
        """Return the highest log-likelihood of any trend times any of the `shapes`, whose last axis is the bins."""
        shapes = np.maximum(shapes.reshape(-1, middles.size), 1e-12)
        # Given their total, the counts are multinomial, so the level of the rate drops out.
        of_counts = np.add.outer(np.log(trends) @ counts, np.log(shapes) @ counts)
        exposures = (widths * trends) @ shapes.T
        return float((of_counts - counts.sum() * np.log(exposures)).max())

    # A step or a bend may come at any inner edge, or in the middle of any bin.
    change_times = np.append(edges[1:-1], middles + start)[:, None]
    share_after_change = np.clip((edges[1:] - change_times) / widths, 0, 1)
    steps = 1 - _STEP_DEPTHS[:, None, None] * share_after_change

    # A bend lowers the log rate by 0.2 to 8 over the length of the lull, as far as that is still gradual.
    steepest = _STEEPEST_FALL / max(interval, min(_ENOUGH / rate, data.end / 20))
    falls = np.geomspace(min(0.2 / length, steepest), min(8 / length, steepest), 16)[:, None, None]
    bends = np.exp(falls * np.minimum(change_times - start - middles, 0))

    lead_over_bend = _LEAD_OVER_LONG_BEND if length > _LONG_SHARE * data.end else _LEAD_OVER_BEND
    no_change = np.ones(middles.size)
    return best_fit(steps) > max(best_fit(bends) + lead_over_bend, best_fit(no_change) + _LEAD_OVER_TREND)


def _week(data: FailureData) -> float:
    """Return the length of a week on the test clock. Without a unit of time, an interval stands for a week."""
    if data.unit in SECONDS_IN:
        return as_duration(data.unit, timedelta(weeks=1))
    return _mean_interval(data)


def _mean_interval(data: FailureData) -> float:
    """Return the mean length of the intervals, or 0 for failure times."""
    return data.end / data.ends.size if isinstance(data, FailureCounts) else 0
