"""Turns the columns of a layout into failure data."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...core.arrays import Array
from ...core.data import FailureCounts, FailureData, FailureTimes
from ...core.errors import DataError
from ...core.messages import Message, Option
from ...core.text import exact
from ..columns.selection import Selection
from ..columns.vocabulary import COUNTING, Role, marks_censoring
from ..columns.window_columns import describes_window
from ..notes import Notes, quoted
from ..sequences import has_a_slip
from ..syntax.words import words
from ..tables.table import Column
from ..values.bounds import ObservationWindow
from ..values.dates import DateParser
from ..values.numbers import NumberParser
from .calendars import from_periods
from .covariates import CountedRows, read_covariates
from .crosscheck import check_hidden_total, check_numbering, compare
from .intervals import check_first_interval, interval_ends, merged, require_rising, unobserved_time
from .observation_window import with_window
from .units import unit_in, unit_in_prose

_ANSWERS = {"true": 1, "yes": 1, "y": 1, "false": 0, "no": 0, "n": 0, "": 0}


class Converter:
    """Reads the selected columns as times, counts or dates, and checks them against the others."""

    def __init__(self, selection: Selection, numbers: NumberParser, dates: DateParser, notes: Notes) -> None:
        self.selection, self.table, self.layout = selection, selection.table, selection.layout
        self.counted, self.whole = selection.counted, selection.whole
        self.numbers, self.dates, self.notes = numbers, dates, notes

    def dated_column(self) -> Column | None:
        """The column that gives the calendar, if any."""
        layout = self.layout
        column = layout.clock if layout.kind in COUNTING else layout.column
        return column if column and layout.roles[column] is Role.DATES else None

    def convert(self, asked: ObservationWindow, stated: ObservationWindow) -> FailureData:
        """The options that were `asked` for overrule what the file has `stated`."""
        window = asked.otherwise(stated)
        if self._is_empty() and isinstance(stated.end, float):
            return with_window(FailureTimes([], stated.end), window, self.notes)
        if calendar := self.dated_column():
            return self._dated_counts(calendar, window)
        data: FailureData
        if self.layout.kind in COUNTING:
            unobserved = unobserved_time(self.layout, self.numbers, self.notes)
            data = self._counts(unobserved)
            if not isinstance(window.start, float):
                check_first_interval(self.layout, self.numbers, self.notes)
            if isinstance(window.end, float) and unobserved[-1]:
                if window.end < (last := data.end + unobserved[-1]) * (1 - 1e-12):
                    raise DataError(
                        f"The last interval ends at {exact(last)}, after the end of observation. Give a later end."
                    )
                window = replace(window, end=window.end - unobserved[-1])
        else:
            data = self._times(window)
        unit = stated.unit or self._unit() or data.unit
        if unit and asked.unit and unit not in (asked.unit, unit_in(asked.unit)):
            self.notes.assume(f"the file says {unit}, and the numbers were relabelled, not converted")
        return with_window(data, replace(window, unit=asked.unit or unit), self.notes)

    def _is_empty(self) -> bool:
        return all(describes_window(column) or not any(column.cells) for column in self.table.columns)

    def _unit(self) -> str | None:
        layout = self.layout
        counting = layout.kind in COUNTING
        timed = layout.clock if counting else layout.column
        if timed is None:
            return unit_in_prose([*self.table.prose, layout.column.title], of_intervals=True)
        in_cells = self.numbers.unit(timed) if timed.holds == "numbers" else unit_in(timed.cells[0])
        return in_cells or unit_in(timed.title) or unit_in_prose(self.table.prose, of_intervals=counting)

    def _times(self, window: ObservationWindow) -> FailureTimes:
        layout, column = self.layout, self.layout.column
        quiet = self.numbers.open_end(column)
        if layout.kind is Role.GAPS and (last := self.numbers.peek(column)[-1]) < 0:
            quiet = -last
        values = self.numbers.read(column, last=quiet)
        failed = self._marks(layout.indicator) if layout.indicator else np.ones(values.size, dtype=bool)
        failed[-1] &= quiet is None
        if layout.indicator and marks_censoring(layout.indicator.title) and not failed[:-1].all():
            self.notes.assume("censored rows before the last taken as time without a failure in one test")
        if layout.kind is Role.GAPS:
            times = np.cumsum(values)
            if quiet is None:
                check_hidden_total(column, values, self.notes)
            twins, expected = layout.roles.having(Role.TIMES), times
            if not failed[-1]:
                self.notes.tell(f"ending with {exact(values[-1])} of time without a failure")
        else:
            times = values
            advice = Message(
                "Sort the rows or, if these are times between failures, set ", Option("kind", "gaps")
            )
            require_rising(
                column,
                times,
                "the failure time",
                "Correct it, or sort the rows" if has_a_slip(times) else advice,
            )
            if not failed[-1]:
                self.notes.tell(f"observed until {exact(times[-1])}, which is not a failure")
            twins, expected = layout.roles.having(Role.GAPS), np.diff(times, prepend=0)
        if not times[-1] and window.end is None:
            raise column.error(
                -1, Message("no time has passed. Give the end of observation with ", Option("end"))
            )
        unit = None
        if self.whole:
            for twin in twins[:3]:
                if compare(column, twin, expected, self.numbers, self.notes):
                    unit = unit or unit_in(twin.title)
            if (index := layout.roles.first(Role.INDEX)) and "id" not in words(index.title):
                check_numbering(index, self.numbers, self.notes)
        # If no time has passed, the end is a stand-in until the window's end replaces it.
        return FailureTimes(times[failed & self.counted], times[-1] or 1.0, unit=unit)

    def _marks(self, column: Column) -> Array:
        """Which rows end in a failure."""
        if column.holds == "numbers":
            marks = self.numbers.read(column, if_empty="Write 0 or 1")
        else:
            marks = np.array([_ANSWERS.get(cell.lower(), np.nan) for cell in column.cells])
        if (odd := np.flatnonzero(~np.isin(marks, (0, 1)))).size:
            raise column.error(odd[0], f"{quoted(column.cells[odd[0]])} is neither 0 nor 1")
        return marks == (0 if marks_censoring(column.title) else 1)

    def _counts(self, unobserved: Array) -> FailureCounts:
        counts = self._failures_per_row(np.arange(len(self.table)))
        if self.layout.indicator and (marks := self._marks(self.layout.indicator)).any():
            counts = counts + marks
            self.notes.assume(
                "the file mixes counts with exact times, so each exact time was counted in its interval"
            )
        ends = interval_ends(self.layout, self.numbers, self.notes) - unobserved
        clock = self.layout.clock or self.layout.column
        return merged(ends, self._with_covariates(counts), clock, self.notes)

    def _with_covariates(self, counts: Array) -> CountedRows:
        return CountedRows(counts * self.counted, read_covariates(self.selection, counts, self.numbers))

    def _failures_per_row(self, order: Array) -> Array:
        """`order` puts the rows in order of time."""
        layout, column = self.layout, self.layout.column
        fill = "Fill it in (0 for none)" if layout.kind is Role.COUNTS else "Fill in the total so far"
        values = self.numbers.read(column, if_empty=fill)
        if (odd := np.flatnonzero((values % 1 != 0) | (values > 1e12))).size:
            raise column.error(odd[0], f"{quoted(column.cells[odd[0]])} is not a whole number of failures")
        derived = np.empty_like(values)
        if layout.kind is Role.TOTALS:
            advice = Message(
                "Correct it or, if these are failures in each interval, set ", Option("kind", "counts")
            )
            slip = has_a_slip(values[order])  # Adding up a running total would multiply the failures.
            require_rising(
                column.take(order.tolist()),
                values[order],
                "the cumulative count",
                "Correct it" if slip else advice,
            )
            derived[order] = np.diff(values[order], prepend=0)
        else:
            derived[order] = np.cumsum(values[order])
            check_hidden_total(column, values, self.notes)
        if not values.any():
            self.notes.assume(f"column {column.name} holds no failure at all")
        if self.whole:
            for twin in layout.roles.having(Role.COUNTS if layout.kind is Role.TOTALS else Role.TOTALS)[:3]:
                compare(column, twin, derived, self.numbers, self.notes)
        return derived if layout.kind is Role.TOTALS else values

    def _dated_counts(self, calendar: Column, window: ObservationWindow) -> FailureData:
        stamps = self.dates.read(calendar)
        counts = self._failures_per_row(np.argsort(stamps.moments, kind="stable"))
        if np.unique(stamps.moments).size < counts.size:
            self.notes.assume("rows that share a date were added up")
        return from_periods(
            stamps,
            self._with_covariates(counts),
            calendar,
            window,
            self.notes,
            as_of=self.layout.kind is Role.TOTALS,
        )
