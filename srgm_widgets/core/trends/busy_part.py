"""The part of a log that speaks for the present: all but stray old reports, and a long, thin start."""

from __future__ import annotations

from datetime import timedelta

import numpy as np

from ..base.arrays import Array
from ..base.reuse import once_for_each
from ..failures.data import FailureCounts, FailureData, as_tested_until
from ..time.clock import as_duration

SHORTEST_CUT = timedelta(weeks=26)
"""A long, thin start is cut off a dated log, but this much is always left."""
_LATEST, _REACH = 0.25, 5
"""The busy part is at most five times as long as the last quarter of the reports took. A steady log is left whole."""
_STRAY_RATE = 0.05
"""Early reports are strays if they came at under this share of the rate since."""
_MOST_STRAYS = 0.25
"""As a share of all reports, so that one burst near the end cannot disown all that came before it."""
_MOST_TRIED = 300
_FEWEST_FAILURES, _FEWEST_INTERVALS = 5, 12


@once_for_each
def busy_start(data: FailureData) -> float:
    """Return the time at which the busy part begins. It is 0 for most tests."""
    return max(end_of_strays(data), _end_of_thin_start(data)) if data.n else 0.0


def busy_length(data: FailureData) -> float:
    return data.end - busy_start(data)


def busy_part(data: FailureData) -> FailureData:
    """Return the data from `busy_start` on, with a clock that starts there."""
    return _cut(data) if busy_start(data) else data


def on_whole_clock(data: FailureData, time: float) -> float:
    """Return a time of the busy part on the clock of `data`. That of a failure or an interval comes back exactly."""
    moved, recorded = busy_start(data) + time, data.cumulative()[0]
    nearest = recorded[np.abs(recorded - moved).argmin()]
    return float(nearest if abs(nearest - moved) <= 1e-12 * data.end else moved)


@once_for_each
def _cut(data: FailureData) -> FailureData:
    start = busy_start(data)
    return as_tested_until(data.since(start), data._tested_until - start)


def end_of_strays(data: FailureData) -> float:
    """Return the earliest start from which the log does not begin with a nearly empty stretch."""
    starts, before = _possible_starts(data)
    is_early = before <= max(_MOST_STRAYS * data.n, data.n > 2)
    starts, before = (np.append(0, values[is_early][:_MOST_TRIED]) for values in (starts, before))
    rates_since = (data.n - before) / (data.end - starts)
    # For a log that began at a line's start: by how many reports it falls short of the strays' rate, up to a column's.
    stretches, reports = starts - starts[:, None], before - before[:, None]
    shortfalls = np.triu(_STRAY_RATE * rates_since * stretches - reports)
    return float(starts[np.argmax(shortfalls.max(axis=1) < 1)])


def _end_of_thin_start(data: FailureData) -> float:
    """A release collects old bugs for years before its own testing begins. An undated test has no such past."""
    if data.start is None:
        return 0.0
    starts, before = _possible_starts(data)
    latest = starts[before <= data.n - max(_LATEST * data.n, _FEWEST_FAILURES)].max(initial=0)
    start = data.end - max(_REACH * (data.end - latest), as_duration(data.unit, SHORTEST_CUT))
    if isinstance(data, FailureCounts):
        start = data.starts[: 1 - _FEWEST_INTERVALS][data.starts[: 1 - _FEWEST_INTERVALS] <= start].max(
            initial=0
        )
    return max(float(start), 0.0)


def _possible_starts(data: FailureData) -> tuple[Array, Array]:
    """Return the times just before each failure, or each interval that has one, and the failures before them."""
    times, totals = data.cumulative()
    before = np.append(0, totals[:-1])
    if isinstance(data, FailureCounts):
        starts = data.starts[data.counts > 0]
        return starts, before[data.counts > 0]
    # A log that began with this failure would have its clock start about one gap before it, or at midnight.
    gaps = np.diff(times, prepend=0, append=data.end)
    starts = times - np.minimum(gaps[:-1] / 2, gaps[1:])
    if data.start:
        day = as_duration(data.unit, timedelta(days=1))
        first_midnight = data.time_at(data.start.replace(hour=0, minute=0, second=0, microsecond=0))
        starts = np.maximum(times - (times - first_midnight) % day, times - gaps[:-1] / 2)
    starts = np.minimum(starts, times - 1e-9 * data.end)
    is_apart = starts > times - gaps[:-1]
    return starts[is_apart], before[is_apart]
