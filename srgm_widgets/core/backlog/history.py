"""What is known of the bugs found and fixed, from a tracker's export or from a table of counts."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..base.arrays import Array
from ..bugs.table import export_of
from ..failures.data import FailureCounts, FailureData, moment_at
from ..time.clock import SECONDS_IN

_INSTANT = 1e-8
"""A margin for comparing times, in days. It is longer than any rounding error."""
_RECENT_WEEKS = 26
"""The changes in the number open are taken from the last half year."""
_FEWEST_CHANGES = 6
"""Where intervals are long, the changes reach further back, so that there are this many."""


class Flows(NamedTuple):
    """The running totals of bugs found and fixed, and the number open. NaN means unknown."""

    found: Array
    fixed: Array
    open: Array


@dataclass(frozen=True, eq=False)
class Log:
    """The history of every bug in an export, oldest first. Times are in days on the test clock."""

    created: Array
    fixed: Array
    """Infinite for an open bug. A bug that was closed with no date counts as closed when it was reported."""
    undated: Array
    """Marks the bugs that were closed with no date."""
    severity: Array
    """Each bug's severity, as a code that says nothing of its rank."""
    rows: Array
    """Marks the bugs that are "asked about": those that this backlog counts, such as the bugs of one severity."""
    end: float
    """The end of observation."""
    today: float
    """The later of the end of observation and the last fix."""
    kept: Array
    """Marks the bugs that the filter keeps. New bugs are forecast from their reports."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Released pickles have no `kept`.
        self.__dict__.update({"kept": state["rows"]} | state)

    @property
    def now(self) -> int:
        """The number of bugs that are asked about, and open today."""
        return int(np.isinf(self.fixed[self.rows]).sum())

    @property
    def first(self) -> float:
        """The day on which the history begins: 0, or the day of the first report if that is earlier."""
        return float(self.created.min(initial=0))

    @property
    def lacks_dates(self) -> bool:
        """Whether most closed bugs have no date."""
        return bool(2 * self.undated.sum() > np.isfinite(self.fixed).sum())

    def flows(self, days: Array) -> Flows:
        """Return the totals by each of these days. Without dates of fixing, only today's total of fixes is known."""
        found = _count_by(self.created[self.rows], days)
        fixed = _count_by(self.fixed[self.rows], days)
        if self.lacks_dates:
            fixed = np.where(days + _INSTANT < self.today, np.nan, fixed)
        return Flows(found, fixed, found - fixed)

    def changes(self) -> Array:
        """Return the change in the number open in each recent week, back to the first bug that is asked about."""
        first_report = self.created[self.rows].min(initial=self.today)
        weeks = np.clip((self.today - first_report) // 7 + 1, 1, _RECENT_WEEKS)
        week_edges = self.today - 7 * np.arange(weeks, -1, -1)
        return np.diff(self.flows(week_edges).open)

    def without(self, places: Array) -> Log:
        """Return a copy of the log in which the bugs with these row numbers are no longer asked about."""
        rows = self.rows.copy()
        rows[places] = False
        return replace(self, rows=rows)

    def until(self, day: float) -> Log:
        """Return the log as it stood on that day, without later reports and fixes."""
        known = self.created < day + _INSTANT
        fixed = np.where(self.fixed < day + _INSTANT, self.fixed, np.inf)
        return Log(
            created=self.created[known],
            fixed=fixed[known],
            undated=self.undated[known],
            severity=self.severity[known],
            rows=self.rows[known],
            end=day,
            today=day,
            kept=self.kept[known],
        )


@dataclass(frozen=True, eq=False)
class IntervalCounts:
    """The history that a table of counts gives, interval by interval. Times are in days on the test clock."""

    ends: Array
    found: Array
    """The bugs found in each interval."""
    open: Array
    """The number open at the end of each interval, or NaN."""

    first = 0.0
    """The day on which the history begins."""

    @property
    def today(self) -> float:
        return float(self.ends[-1])

    @property
    def lengths(self) -> Array:
        """The length of each interval."""
        return np.diff(self.ends, prepend=0)

    @property
    def now(self) -> int:
        """The number open today: the last number that is known, plus the bugs found since."""
        last_known = np.flatnonzero(np.isfinite(self.open))[-1]
        return int(self.open[last_known] + self.found[last_known + 1 :].sum())

    @property
    def fixes(self) -> Array:
        """The fixes in each interval, or NaN. They count as 0 where more bugs were reopened than fixed."""
        return (self.found - np.diff(self.open, prepend=np.nan)).clip(0)

    def changes(self) -> Array:
        """Return the change in the number open in each recent interval, scaled to a week."""
        # The steps of a random walk grow as the square root of their duration.
        changes = np.diff(self.open) * np.sqrt(7 / np.diff(self.ends))
        recent_intervals = int((self.ends > self.today - 7 * _RECENT_WEEKS).sum())
        return changes[np.isfinite(changes)][-max(recent_intervals, _FEWEST_CHANGES) :]

    def flows(self, days: Array) -> Flows:
        """Return the totals at the end of the last interval that is complete on each of these days."""
        found = np.append(0.0, np.cumsum(self.found))
        still_open = np.append(np.nan, self.open)
        # The number open before the first interval is unknown. Take the smallest that makes no total of fixes negative.
        open_at_first = np.nanmax(still_open - found, initial=0)
        fixed = found - still_open + open_at_first
        fixed[0] = 0
        complete = np.searchsorted(self.ends, days + _INSTANT)
        return Flows(found[complete], fixed[complete], still_open[complete])

    def until(self, day: float) -> IntervalCounts:
        """Return the intervals that were complete on that day."""
        known = self.ends < day + _INSTANT
        return replace(self, ends=self.ends[known], found=self.found[known], open=self.open[known])


History: TypeAlias = Log | IntervalCounts

Sheet = IntervalCounts  # Released pickles look for it under this name.


def has_backlog(data: FailureData) -> bool:
    """Return whether the data say how many bugs are open."""
    if data.bugs is not None:
        return export_of(data.bugs).closed is not None
    open_counts = data.open_counts
    return open_counts is not None and bool(np.isfinite(open_counts).any())


def days_per_unit(data: FailureData) -> float:
    """Return the days in one unit of the test clock. Without calendar time, an interval of counts is a week."""
    is_calendar_time = data.start is not None or data.unit in ("days", "weeks")
    if isinstance(data, FailureCounts) and not is_calendar_time:
        return 7 / float(np.median(data.ends - data.starts))
    return SECONDS_IN[data.unit or "days"] / SECONDS_IN["days"]


def history_of(data: FailureData, rows: Array | None) -> History:
    """Return the history of data that have a backlog. `rows` marks the bugs asked about, by default the filter's."""
    if data.bugs is not None:
        return _log_of(data, rows)
    open_counts = data.open_counts
    assert isinstance(data, FailureCounts)
    assert open_counts is not None
    return IntervalCounts(data.ends * days_per_unit(data), data.counts, open_counts)


def _log_of(data: FailureData, rows: Array | None) -> Log:
    """Put the reports and fixes of an export on the test clock, in days."""
    assert data.bugs is not None
    export = export_of(data.bugs)
    assert export.closed is not None
    origin = moment_at(data, 0)
    created = (export.created - origin) / np.timedelta64(1, "D")
    resolved = (export.resolved - origin) / np.timedelta64(1, "D")
    has_fix_date = export.closed & ~np.isnan(resolved)
    last_event = max(created.max(initial=0), resolved[has_fix_date].max(initial=0))

    if export.step:
        # The reports have bare dates, or only months. A bare date stands for its whole day: its event is put at
        # noon, and the history runs to the close of that day.
        is_bare = export.resolved == export.resolved.astype("datetime64[D]")
        latest_resolved = np.where(is_bare, resolved + 1, resolved)
        last_event = max(last_event, latest_resolved[has_fix_date].max(initial=0))
        resolved = np.where(is_bare, resolved + 0.5, resolved)
        # Spread a month's reports over four weeks. Putting them all in mid-month would make the other weeks look empty.
        delay = 28 * _spread_within_runs(created) if export.step == "M" else 0.5
        # Spreading must not move a report past its own fix.
        latest_created = np.where(has_fix_date, np.maximum(resolved, created + 0.5), np.nan)
        created = np.fmin(created + delay, latest_created)

    end = data.end * days_per_unit(data)
    # The margin keeps a rounding error in the last event from moving today past the end.
    today = max(end, last_event - _INSTANT / 2)
    created = np.minimum(created, today)
    column = export.roles.get("severity")
    return Log(
        created=created,
        fixed=np.where(export.closed, np.fmax(resolved, created), np.inf),
        undated=export.closed & ~has_fix_date,
        severity=export.columns[column].cells.codes if column else np.zeros(created.size, dtype=int),
        rows=export.kept if rows is None else np.array(rows, dtype=bool),
        end=end,
        today=float(today),
        kept=export.kept,
    )


def _count_by(moments: Array, days: Array) -> Array:
    """Return how many of the `moments` come on or before each of the `days`."""
    return np.searchsorted(np.sort(moments), days + _INSTANT).astype(float)


def _spread_within_runs(values: Array) -> Array:
    """Return a position from 0 to 1 for each of the sorted `values`, spread evenly within each run of equal ones."""
    run_start = np.searchsorted(values, values, "left")
    run_stop = np.searchsorted(values, values, "right")
    return (np.arange(values.size) - run_start + 0.5) / (run_stop - run_start)
