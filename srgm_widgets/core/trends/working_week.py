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
"""A day is divided into this many shifts, of three hours each."""
_SLOWEST = 0.01
"""The lowest pace. The clock never stops, so that a failure may come at any time."""
_BUSY = 50
"""A week or a day with more failures than this gains little weight in the pattern, since they may be one burst."""
_LATEST = timedelta(weeks=52)
"""The pattern is estimated from at most this much of the end of the test."""
_FEWEST_DAYS = 2
"""A test must be longer than this to show that a pattern repeats."""
_MOST_DAYS = 1e5
"""A longer test would need too many shifts."""


class WorkingTime(NamedTuple):
    """The failures in working time, with the way back to the calendar.

    A whole week is as long as on the calendar, so a rate in working time is a weekly average.
    """

    data: FailureData
    """The failures on this clock, which has no dates."""
    recorded: Array
    """The times of the failures, or the ends of the intervals, on the calendar."""
    calendar: Array
    working: Array
    """The same moments on the two clocks, from the start of the test to its end."""

    def on_calendar(self, time: float) -> float:
        """Convert a working time to the calendar. The end of an interval, or a failure's time, comes back exactly."""
        working_times, _ = self.data.cumulative()
        index = min(int(np.searchsorted(working_times, time)), working_times.size - 1)
        if working_times[index] == time:
            return float(self.recorded[index])
        return float(np.interp(time, self.working, self.calendar))

    @property
    def lead(self) -> float:
        """How far working time is ahead of the calendar, on average."""
        ahead = self.working - self.calendar
        return float(np.trapezoid(ahead, self.calendar) / self.calendar[-1])


def working_time(data: FailureData) -> WorkingTime:
    """Return the data in working time. It equals calendar time unless the data show a weekly or a daily pattern."""
    recorded, _ = data.cumulative()
    start_and_end = np.array([0, data.end])
    unchanged = WorkingTime(data, recorded, calendar=start_and_end, working=start_and_end)
    if data.start is None or data.unit is None:
        return unchanged
    day = as_duration(data.unit, timedelta(days=1))
    if not _FEWEST_DAYS < data.end / day < _MOST_DAYS:
        return unchanged

    midnight = data.time_at(data.start.replace(hour=0, minute=0, second=0, microsecond=0))
    shift_numbers = np.arange(np.ceil((data.end - midnight) / day * _SHIFTS) + 1)
    shift_edges = midnight + day * shift_numbers / _SHIFTS
    pace_by_weekday = _pace_in_cycle(data, shift_edges[::_SHIFTS], parts=7)
    pace_by_shift = _pace_in_cycle(data, shift_edges, parts=_SHIFTS)
    # Weekdays are counted from the first day of the test.
    weekday, shift = np.divmod(shift_numbers[:-1].astype(int) % (7 * _SHIFTS), _SHIFTS)
    pace = pace_by_weekday[weekday] * pace_by_shift[shift]
    if (pace == 1).all():
        return unchanged

    # Working time is the integral of the pace, over the shifts that lie within the test.
    calendar = np.unique(shift_edges.clip(0, data.end))
    pace = pace[np.searchsorted(shift_edges, calendar[:-1], side="right") - 1]
    working = np.append(0, np.cumsum(pace * np.diff(calendar)))
    times = np.interp(recorded, calendar, working)
    if isinstance(data, FailureCounts):
        return WorkingTime(FailureCounts(times, data.counts, unit=data.unit), recorded, calendar, working)
    return WorkingTime(FailureTimes(times, working[-1], unit=data.unit), recorded, calendar, working)


def _pace_in_cycle(data: FailureData, edges: Array, parts: int) -> Array:
    """Return the pace in each part of a cycle, such as each day of the week: its failures relative to the average.

    The `edges` bound consecutive periods, and `parts` periods make a cycle. Every pace is 1 if chance could explain
    the pattern.
    """
    is_within_test = (edges[:-1] >= 0) & (edges[1:] <= data.end * (1 + 1e-12))
    is_recent = edges[:-1] >= data.end - as_duration(data.unit, _LATEST)
    periods = np.flatnonzero(is_within_test & is_recent)
    # Weekly counts say nothing of days, and daily counts nothing of shifts.
    if periods.size <= parts or _resolution(data) > 1.01 * (edges[1] - edges[0]):
        return np.ones(parts)
    counts = np.diff(totals_at(data, edges))[periods]

    # Compare each period with the average of the cycle around it, so that a trend is not mistaken for a pattern.
    moving_average = np.convolve(counts, np.ones(parts) / parts, "valid")
    local_mean = np.pad(moving_average, (parts // 2, (parts - 1) // 2), "edge")
    weights = 1 / (1 + parts * local_mean / _BUSY)
    part = periods % parts
    seen = np.bincount(part, weights * counts, parts)
    expected = np.bincount(part, weights * local_mean, parts)
    variance = np.bincount(part, weights**2 * local_mean, parts)
    if not expected.all():
        return np.ones(parts)
    pace = seen / expected / np.mean(seen / expected)

    # Ignore the pattern unless its chi-square is significant at 5%. Beyond that, trust in it rises quickly towards 1.
    chi_square = np.sum((pace - 1) ** 2 * expected**2 / variance)
    evidence = chi_square / special.chdtri(parts - 1, 0.05)
    trust = 1 - 1 / max(evidence, 1) ** 3
    pace = np.maximum(1 + (pace - 1) * trust, _SLOWEST)
    return pace / pace.mean()


def _resolution(data: FailureData) -> float:
    """Return the median length of the intervals, or 0 for failure times."""
    return float(np.median(data.ends - data.starts)) if isinstance(data, FailureCounts) else 0.0


def totals_at(data: FailureData, times: Array) -> Array:
    """Return the number of failures up to each time. Those of an interval are spread evenly over it."""
    recorded, totals = data.cumulative()
    if isinstance(data, FailureCounts):
        return np.interp(times, np.append(0, recorded), np.append(0, totals))
    return np.where(times > 0, np.searchsorted(recorded, times, side="right"), 0)
