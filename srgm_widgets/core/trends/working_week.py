"""Working time: a clock that slows at weekends and at night, by as much as the failures do."""

from __future__ import annotations

from datetime import timedelta
from typing import NamedTuple

import numpy as np
from scipy import special

from ..base.arrays import Array
from ..failures.data import FailureCounts, FailureData, FailureTimes
from ..time.clock import as_duration

_SHIFTS = 8
"""A day is seen in shifts of three hours."""
_SLOWEST = 0.01
"""The clock never stops, so that a failure may come at any time."""
_BUSY = 50
"""Failures beyond so many in a week or a day add little to what it says of the pattern: they may be one burst."""
_LATEST = timedelta(weeks=52)
"""The pattern is read from no further back."""


class WorkingTime(NamedTuple):
    """A whole week is as long as on the calendar, so a rate in working time is a weekly average."""

    data: FailureData
    """The failures on this clock, which has no dates."""
    recorded: Array
    """The times of the failures, or the ends of the intervals, on the calendar."""
    calendar: Array
    working: Array
    """The same moments on the two clocks, from the start of the test to its end."""

    def on_calendar(self, time: float) -> float:
        """The end of an interval, or the time of a failure, comes back exactly."""
        known = self.data.cumulative()[0]
        at = min(int(np.searchsorted(known, time)), known.size - 1)
        return float(self.recorded[at] if known[at] == time else np.interp(time, self.working, self.calendar))

    @property
    def lead(self) -> float:
        """How far it is ahead of the calendar, on average."""
        ahead = self.working - self.calendar
        return float(np.trapezoid(ahead, self.calendar) / self.calendar[-1])


def working_time(data: FailureData) -> WorkingTime:
    """The calendar itself, unless dated failures show a weekly or a daily pattern."""
    recorded, ends = data.cumulative()[0], np.array([0, data.end])
    unchanged = WorkingTime(data, recorded, ends, ends)
    if data.start is None or data.unit is None:
        return unchanged
    day = as_duration(data.unit, timedelta(days=1))
    if not 2 < data.end / day < 1e5:
        return unchanged
    midnight = data.time_at(data.start.replace(hour=0, minute=0, second=0, microsecond=0))
    shifts = np.arange(np.ceil((data.end - midnight) / day * _SHIFTS) + 1)
    edges = midnight + day * shifts / _SHIFTS
    weekday, shift = np.divmod(shifts[:-1].astype(int) % (7 * _SHIFTS), _SHIFTS)
    pace = _pace(data, edges[::_SHIFTS], 7)[weekday] * _pace(data, edges, _SHIFTS)[shift]
    if (pace == 1).all():
        return unchanged
    calendar = np.unique(edges.clip(0, data.end))
    pace = pace[np.searchsorted(edges, calendar[:-1], side="right") - 1]
    working = np.append(0, np.cumsum(pace * np.diff(calendar)))
    times = np.interp(recorded, calendar, working)
    if isinstance(data, FailureCounts):
        return WorkingTime(FailureCounts(times, data.counts, unit=data.unit), recorded, calendar, working)
    return WorkingTime(FailureTimes(times, working[-1], unit=data.unit), recorded, calendar, working)


def _pace(data: FailureData, edges: Array, parts: int) -> Array:
    """For each of the `parts` of a cycle, its failures over those of an average part. All 1 if chance explains it."""
    whole = np.flatnonzero((edges[:-1] >= 0) & (edges[1:] <= data.end * (1 + 1e-12)))
    whole = whole[edges[whole] >= data.end - as_duration(data.unit, _LATEST)]
    if whole.size <= parts or _resolution(data) > 1.01 * (edges[1] - edges[0]):
        return np.ones(parts)
    counts = np.diff(totals_at(data, edges))[whole]
    # Each part is set beside the cycle around it, so that a trend makes no pattern.
    around = np.pad(
        np.convolve(counts, np.ones(parts) / parts, "valid"), (parts // 2, (parts - 1) // 2), "edge"
    )
    weights = 1 / (1 + parts * around / _BUSY)
    seen, even, variance = (
        np.bincount(whole % parts, values, parts)
        for values in (weights * counts, weights * around, weights**2 * around)
    )
    if not even.all():
        return np.ones(parts)
    pace = seen / even / np.mean(seen / even)
    evidence = np.sum((pace - 1) ** 2 * even**2 / variance) / special.chdtri(parts - 1, 0.05)
    pace = np.maximum(1 + (pace - 1) * (1 - 1 / max(evidence, 1) ** 3), _SLOWEST)
    return pace / pace.mean()


def _resolution(data: FailureData) -> float:
    return float(np.median(data.ends - data.starts)) if isinstance(data, FailureCounts) else 0.0


def totals_at(data: FailureData, times: Array) -> Array:
    """The failures up to each time. Those of an interval are spread evenly over it."""
    known, totals = data.cumulative()
    if isinstance(data, FailureCounts):
        return np.interp(times, np.append(0, known), np.append(0, totals))
    return np.where(times > 0, np.searchsorted(known, times, side="right"), 0)
