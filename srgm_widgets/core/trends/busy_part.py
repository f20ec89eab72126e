"""The busy part of a log: what is left once stray old reports and a long, thin start are cut off."""

from __future__ import annotations

from datetime import timedelta

import numpy as np

from ..base.arrays import Array
from ..base.reuse import once_for_each
from ..failures.data import FailureCounts, FailureData, as_tested_until
from ..time.clock import as_duration

SHORTEST_CUT = timedelta(weeks=26)
"""A long, thin start is cut off a dated log, but this much is always left."""
# The busy part is at most five times as long as the last quarter of the reports took. A steady log is left whole.
_LATEST_SHARE = 0.25
_REACH = 5
_FEWEST_LATEST = 5
"""In a small log, that last quarter is at least this many failures."""
_FEWEST_INTERVALS = 12
"""When a thin start is cut off counts, at least this many intervals are left."""
_STRAY_RATE = 0.05
"""Early reports are strays if they came at under this share of the rate since."""
_MOST_STRAYS = 0.25
"""At most this share of all reports are strays, so that a late burst cannot make all earlier reports look stray."""
_MOST_TRIED = 300
"""The number of starts that are tried. The work grows as its square."""


@once_for_each
def busy_start(data: FailureData) -> float:
    """Return the time at which the busy part begins. It is 0 for most tests."""
    if not data.n:
        return 0.0
    return max(end_of_strays(data), _end_of_thin_start(data))


def busy_length(data: FailureData) -> float:
    return data.end - busy_start(data)


def busy_part(data: FailureData) -> FailureData:
    """Return the data from `busy_start` on, with a clock that starts there."""
    return _from_busy_start(data) if busy_start(data) else data


def on_whole_clock(data: FailureData, time: float) -> float:
    """Convert a time from the busy part's clock to that of `data`. A recorded time comes back without rounding."""
    shifted = busy_start(data) + time
    recorded, _ = data.cumulative()
    nearest = recorded[np.abs(recorded - shifted).argmin()]
    is_rounding_error = abs(nearest - shifted) <= 1e-12 * data.end
    return float(nearest if is_rounding_error else shifted)


@once_for_each
def _from_busy_start(data: FailureData) -> FailureData:
    """Cut the data at `busy_start`, and cache the result.

    `busy_part` itself is not cached: it may return `data`, and the cache would then keep `data` alive for ever.
    """
    start = busy_start(data)
    return as_tested_until(data.since(start), data._tested_until - start)


def end_of_strays(data: FailureData) -> float:
    """Return the time at which the stray early reports end: the first start that no nearly empty stretch follows."""
    starts, failures_before = _possible_starts(data)
    # Even a log of three reports may have one stray.
    most_strays = max(_MOST_STRAYS * data.n, 1 if data.n > 2 else 0)
    is_early = failures_before <= most_strays
    starts = np.append(0, starts[is_early][:_MOST_TRIED])
    failures_before = np.append(0, failures_before[is_early][:_MOST_TRIED])
    rates_since = (data.n - failures_before) / (data.end - starts)

    # Row i and column j are about the stretch from start i to a later start j. That stretch is nearly empty if it
    # has at least one report fewer than `_STRAY_RATE` times the rate since j would give.
    lengths = starts - starts[:, None]
    reports = failures_before - failures_before[:, None]
    shortfalls = np.triu(_STRAY_RATE * rates_since * lengths - reports)
    begins_busy = shortfalls.max(axis=1) < 1
    return float(starts[np.argmax(begins_busy)])


def _end_of_thin_start(data: FailureData) -> float:
    """Return the time up to which a dated log has a long, thin start, or 0.

    A release collects old bugs for years before its own testing begins. An undated test has no such past.
    """
    if data.start is None:
        return 0.0
    starts, failures_before = _possible_starts(data)
    latest_failures = max(_LATEST_SHARE * data.n, _FEWEST_LATEST)
    start_of_latest = starts[failures_before <= data.n - latest_failures].max(initial=0)
    length = max(_REACH * (data.end - start_of_latest), as_duration(data.unit, SHORTEST_CUT))
    start = data.end - length
    if isinstance(data, FailureCounts):
        # Move back to the start of an interval, among those that leave enough intervals.
        allowed = data.starts[: 1 - _FEWEST_INTERVALS]
        start = allowed[allowed <= start].max(initial=0)
    return max(float(start), 0.0)


def _possible_starts(data: FailureData) -> tuple[Array, Array]:
    """Return a start just before each failure or non-empty interval, and the number of failures before each start."""
    times, totals = data.cumulative()
    failures_before = np.append(0, totals[:-1])
    if isinstance(data, FailureCounts):
        has_failures = data.counts > 0
        return data.starts[has_failures], failures_before[has_failures]

    # A log that began with this failure would have its clock start at midnight or, without dates, about one gap
    # before it. No start goes back more than halfway to the failure before.
    gaps = np.diff(times, prepend=0, append=data.end)
    gap_before = gaps[:-1]
    gap_after = gaps[1:]
    if data.start:
        day = as_duration(data.unit, timedelta(days=1))
        first_midnight = data.time_at(data.start.replace(hour=0, minute=0, second=0, microsecond=0))
        midnights = times - (times - first_midnight) % day
        starts = np.maximum(midnights, times - gap_before / 2)
    else:
        starts = times - np.minimum(gap_before / 2, gap_after)
    # A start lies strictly before its failure and after the previous one, so it cannot split failures that are tied.
    starts = np.minimum(starts, times - 1e-9 * data.end)
    is_after_previous = starts > times - gap_before
    return starts[is_after_previous], failures_before[is_after_previous]
