"""Turns the columns of a layout into failure data."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

import numpy as np

from ..core.arrays import Array
from ..core.data import FailureCounts, FailureData, FailureTimes
from ..core.text import exact
from .crosscheck import check_numbering, compare
from .dated import from_periods, from_reports
from .dates import Dates
from .intervals import interval_ends, merged, require_rising
from .layout import COUNTING, Layout
from .notes import Notes, listed, quoted
from .numeric import Numbers
from .spelling import DURATION, MISSING
from .table import Column, Table
from .timeline import Window, placed
from .vocabulary import Role, unit_in, unit_in_prose, words


@dataclass
class Builder:
    table: Table
    layout: Layout
    numbers: Numbers
    dates: Dates
    notes: Notes
    counted: Array
    """Which rows' failures count. The time of the other rows still passes."""
    whole: bool
    """Whether no row was filtered out, so that failure numbers should follow one another."""

    def dated_column(self) -> Column | None:
        """The column that gives the calendar, if any."""
        layout = self.layout
        column = layout.clock if layout.kind in COUNTING else layout.column
        return column if column and layout.roles[column] is Role.DATES else None

    def build(self, window: Window) -> FailureData:
        if self.layout.kind is Role.DATES:
            return self._reports(window)
        if calendar := self.dated_column():
            return self._dated_counts(calendar, window)
        data = self._counts() if self.layout.kind in COUNTING else self._times(window)
        unit = self._unit()
        if unit and window.unit and unit_in(window.unit) != unit:
            self.notes.assume(f"the file says {unit}; the numbers were relabelled, not converted")
        return placed(data, replace(window, unit=window.unit or unit), self.notes)

    def _unit(self) -> str | None:
        timed = self.layout.clock if self.layout.kind in COUNTING else self.layout.column
        if timed is None:
            return unit_in_prose("\n".join(self.table.prose))
        in_cells = self.numbers.unit(timed) if timed.holds == "numbers" else unit_in(timed.cells[0])
        return in_cells or unit_in(timed.title) or unit_in_prose("\n".join(self.table.prose))

    def _times(self, window: Window) -> FailureTimes:
        layout, column = self.layout, self.layout.column
        values = self.numbers.read(column, last_may_be_negative=layout.kind is Role.GAPS)
        failed = self._indicator() if layout.indicator else values >= 0
        if layout.kind is Role.GAPS:
            times = np.cumsum(np.abs(values))
        else:
            times = values
            advice = 'Sort the rows or, if these are times between failures, set kind="gaps"'
            require_rising(column, times, "the failure time", advice)
        if values[-1] < 0 or (not failed[-1] and layout.kind is Role.GAPS):
            self.notes.tell(f"the last {exact(abs(values[-1]))} is time without a failure")
        other, expected = (
            (Role.TIMES, times) if layout.kind is Role.GAPS else (Role.GAPS, np.diff(times, prepend=0))
        )
        for twin in layout.roles.having(other)[:3]:
            compare(column, twin, expected, self.numbers, self.notes)
        index = layout.roles.first(Role.INDEX)
        if index and self.whole and "id" not in words(index.title):
            check_numbering(index, self.numbers, self.notes)
        if not times[-1] and window.end is None:
            raise column.error(len(times) - 1, "no time has passed. Give the end of observation with end=")
        return FailureTimes(times[failed & self.counted], times[-1] or 1.0)

    def _indicator(self) -> Array:
        column = self.layout.indicator
        assert column is not None
        marks = self.numbers.read(column)
        if (odd := np.flatnonzero(~np.isin(marks, (0, 1)))).size:
            raise column.error(odd[0], f"{quoted(column.cells[odd[0]])} is neither 0 nor 1")
        return marks == 1

    def _counts(self) -> FailureCounts:
        counts = self._failures_per_row(np.arange(len(self.table)))
        if self.layout.indicator and (marks := self._indicator()).any():
            counts = counts + marks
            self.notes.assume(
                "the file mixes counts with exact times, so each exact time was counted in its interval"
            )
        ends = interval_ends(self.layout, self.numbers, self.notes)
        clock = self.layout.clock or self.layout.column
        return FailureCounts(*merged(ends, counts * self.counted, clock, self.notes))

    def _failures_per_row(self, order: Array) -> Array:
        """`order` puts the rows in order of time."""
        layout, column = self.layout, self.layout.column
        values = self.numbers.read(column)
        if (odd := np.flatnonzero((values % 1 != 0) | (values > 1e12))).size:
            raise column.error(odd[0], f"{quoted(column.cells[odd[0]])} is not a whole number of failures")
        derived = np.empty_like(values)
        if layout.kind is Role.TOTALS:
            advice = 'Correct it or, if these are failures in each interval, set kind="counts"'
            require_rising(column.take(order.tolist()), values[order], "the cumulative count", advice)
            derived[order] = np.diff(values[order], prepend=0)
        else:
            derived[order] = np.cumsum(values[order])
        if self.whole:
            for twin in layout.roles.having(Role.COUNTS if layout.kind is Role.TOTALS else Role.TOTALS)[:3]:
                compare(column, twin, derived, self.numbers, self.notes)
        return derived if layout.kind is Role.TOTALS else values

    def _dated_counts(self, calendar: Column, window: Window) -> FailureData:
        stamps = self.dates.read(calendar)
        counts = self._failures_per_row(np.argsort(stamps.moments, kind="stable")) * self.counted
        if np.unique(stamps.moments).size < counts.size:
            self.notes.assume("rows that share a date were added up")
        return from_periods(
            stamps, counts, calendar, window, self.notes, as_of=self.layout.kind is Role.TOTALS
        )

    def _reports(self, window: Window) -> FailureData:
        column = self._with_time_of_day(self.layout.column)
        dated = [row for row, cell in enumerate(column.cells) if cell.lower() not in MISSING]
        if dated and len(dated) < len(column.cells):
            first = next(row for row, cell in enumerate(column.cells) if cell.lower() in MISSING)
            missing = len(column.cells) - len(dated)
            self.notes.assume(f"rows without a date skipped ({missing:,}, the first at {column.at(first)})")
            column = column.take(dated)
        self._check_reports()
        if window.end is None:
            self.notes.tell("observation ends with the last failure (end= changes that)")
        return from_reports(self.dates.read(column), column, window, self.notes)

    def _with_time_of_day(self, dates: Column) -> Column:
        """`dates`, joined with the column of times next to it."""
        columns = list(self.table.columns)
        for times in columns[columns.index(dates) + 1 :][:1]:
            is_time = "time" in words(times.title) or "zeit" in words(times.title) or not times.title
            is_time &= times.role is not Role.OTHER and bool(DURATION.match(times.cells[0]))
            if is_time and dates.holds == "dates":
                days = [cell.removesuffix("T00:00:00") for cell in dates.cells]
                if not any(":" in day for day in days):
                    self.notes.tell(f"time of day from column {times.name}")
                    pairs = zip(days, times.cells, strict=True)
                    return replace(
                        dates, cells=[f"{day} {time}".strip() if day else "" for day, time in pairs]
                    )
        return dates

    def _check_reports(self) -> None:
        """An export may hold stories and tasks too, or the same report twice."""
        for column in self.table.columns:
            title = words(column.title)
            if re.fullmatch(r"(?:issue ?|work item |work )?type|tracker|vorgangstyp", title):
                types = sorted(set(column.cells) - {""})
                if len(types) > 1 and self.whole:
                    self.notes.assume(
                        f"every row counted as a failure, though {column.name} has {listed(types, 4)} "
                        "(where= keeps only some)"
                    )
            elif title in ("issue key", "key", "id", "issue id", "bug id"):
                keys = [cell for cell in column.cells if cell]
                if repeats := len(keys) - len(set(keys)):
                    self.notes.assume(
                        f"rows that repeat a value of {column.name} ({repeats:,}) were all counted"
                    )
                    return
