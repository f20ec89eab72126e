"""What is known of the bugs found and fixed, from a table of bugs or from a sheet of counts."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..base.arrays import Array
from ..bugs.table import export_of
from ..failures.data import FailureCounts, FailureData, moment_at
from ..time.clock import SECONDS_IN

# Later than any rounding error in a time, in days.
_INSTANT = 1e-8
_WEEKS = 26


class Flows(NamedTuple):
    """Running totals, and the number open. NaN is unknown."""

    found: Array
    fixed: Array
    open: Array


@dataclass(frozen=True, eq=False)
class Log:
    """Every row of an export. Times are in days on the test clock."""

    created: Array
    fixed: Array
    """Infinite for an open bug. One that was closed with no date counts as closed when it was reported."""
    undated: Array
    severity: Array
    """A number for each severity."""
    rows: Array
    """Marks the bugs that are asked about."""
    end: float
    """Of the observation."""
    today: float
    """The later of that and the last fix."""
    kept: Array
    """Marks the bugs that the filter keeps, which are those that the forecast of new bugs is about."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Released pickles have no `kept`.
        self.__dict__.update({"kept": state["rows"]} | state)

    @property
    def now(self) -> int:
        return int(np.isinf(self.fixed[self.rows]).sum())

    @property
    def first(self) -> float:
        return float(self.created.min(initial=0))

    @property
    def lacks_dates(self) -> bool:
        """Whether most closed bugs have no date."""
        return bool(2 * self.undated.sum() > np.isfinite(self.fixed).sum())

    def flows(self, days: Array) -> Flows:
        found, fixed = (
            np.searchsorted(np.sort(moments[self.rows]), days + _INSTANT).astype(float)
            for moments in (self.created, self.fixed)
        )
        if self.lacks_dates:
            fixed = np.where(days + _INSTANT < self.today, np.nan, fixed)
        return Flows(found, fixed, found - fixed)

    def changes(self) -> Array:
        """Of the number open, in each week of the last half year since the first of these bugs."""
        weeks = np.clip((self.today - self.created[self.rows].min(initial=self.today)) // 7 + 1, 1, _WEEKS)
        return np.diff(self.flows(self.today - 7 * np.arange(weeks, -1, -1)).open)

    def without(self, places: Array) -> Log:
        """Return the log in which the bugs at these places are not asked about."""
        rows = self.rows.copy()
        rows[places] = False
        return replace(self, rows=rows)

    def until(self, day: float) -> Log:
        known = self.created < day + _INSTANT
        fixed = np.where(self.fixed < day + _INSTANT, self.fixed, np.inf)
        return Log(
            self.created[known],
            fixed[known],
            self.undated[known],
            self.severity[known],
            self.rows[known],
            day,
            day,
            self.kept[known],
        )


@dataclass(frozen=True, eq=False)
class Sheet:
    """The intervals of a sheet. Times are in days on the test clock."""

    ends: Array
    found: Array
    open: Array
    """At each end, or NaN."""

    first = 0.0

    @property
    def today(self) -> float:
        return float(self.ends[-1])

    @property
    def now(self) -> int:
        """The last number that is known, and what was found since."""
        last = np.flatnonzero(np.isfinite(self.open))[-1]
        return int(self.open[last] + self.found[last + 1 :].sum())

    @property
    def fixes(self) -> Array:
        """In each interval, or NaN. Reopened bugs may outnumber them, which counts as none."""
        return (self.found - np.diff(self.open, prepend=np.nan)).clip(0)

    def changes(self) -> Array:
        """Of the number open, in the intervals of the last half year or so, scaled to a week."""
        changes = np.diff(self.open) * np.sqrt(7 / np.diff(self.ends))
        rows = max(int((self.ends > self.today - 7 * _WEEKS).sum()), 6)
        return changes[np.isfinite(changes)][-rows:]

    def flows(self, days: Array) -> Flows:
        complete = np.searchsorted(self.ends, days + _INSTANT)
        found, left = np.append(0.0, np.cumsum(self.found)), np.append(np.nan, self.open)
        # Bugs may have been open before the sheet began, and no total of fixes is below zero.
        fixed = found - left + np.nanmax(left - found, initial=0)
        return Flows(found[complete], np.append(0, fixed[1:])[complete], left[complete])

    def until(self, day: float) -> Sheet:
        known = self.ends < day + _INSTANT
        return replace(self, ends=self.ends[known], found=self.found[known], open=self.open[known])


History: TypeAlias = Log | Sheet


def has_backlog(data: FailureData) -> bool:
    """Whether the data say how many bugs are open."""
    if data.bugs is not None:
        return export_of(data.bugs).closed is not None
    left = data.open_counts
    return left is not None and bool(np.isfinite(left).any())


def days_per_unit(data: FailureData) -> float:
    """A sheet that is not in calendar time is taken to have a row a week."""
    if isinstance(data, FailureCounts) and data.start is None and data.unit not in ("days", "weeks"):
        return 7 / float(np.median(data.ends - data.starts))
    return SECONDS_IN[data.unit or "days"] / SECONDS_IN["days"]


def history_of(data: FailureData, rows: Array | None) -> History:
    if data.bugs is not None:
        return _log(data, rows)
    left = data.open_counts
    assert isinstance(data, FailureCounts)
    assert left is not None
    return Sheet(data.ends * days_per_unit(data), data.counts, left)


def _log(data: FailureData, rows: Array | None) -> Log:
    assert data.bugs is not None
    export = export_of(data.bugs)
    assert export.closed is not None
    created, resolved = (
        (moments - moment_at(data, 0)) / np.timedelta64(1, "D")
        for moments in (export.created, export.resolved)
    )
    dated = export.closed & ~np.isnan(resolved)
    last = max(created.max(initial=0), resolved[dated].max(initial=0))
    if export.step:
        # A bare date stands for its whole day.
        bare = export.resolved == export.resolved.astype("datetime64[D]")
        last = max(last, (resolved + bare)[dated].max(initial=0))
        resolved = resolved + 0.5 * bare
        # Mid-month reports would make the other weeks look empty.
        spread = 28 * _places(created) if export.step == "M" else 0.5
        created = np.fmin(created + spread, np.where(dated, np.maximum(resolved, created + 0.5), np.nan))
    end = data.end * days_per_unit(data)
    today = max(end, last - _INSTANT / 2)
    created = np.minimum(created, today)
    fixed = np.where(export.closed, np.fmax(resolved, created), np.inf)
    column = export.roles.get("severity")
    severity = export.columns[column].cells.codes if column else np.zeros(created.size, dtype=int)
    marked = export.kept if rows is None else np.array(rows, dtype=bool)
    return Log(created, fixed, export.closed & ~dated, severity, marked, end, float(today), export.kept)


def _places(values: Array) -> Array:
    """From 0 to 1, evenly within each run of equal values."""
    first, after = (np.searchsorted(values, values, side) for side in ("left", "right"))
    return (np.arange(values.size) - first + 0.5) / (after - first)
