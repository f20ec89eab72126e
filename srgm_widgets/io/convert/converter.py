"""Turns the columns of a layout into failure data."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...core.base.arrays import Array
from ...core.base.errors import DataError
from ...core.concerns.concern import reading_concern
from ...core.failures.data import FailureCounts, FailureData, FailureTimes
from ...core.wording.messages import Message, Option
from ...core.wording.text import exact
from ..columns.selection import Selection
from ..columns.vocabulary import COUNTING, TWIN, Role, names_a_side_count
from ..columns.window_columns import describes_window
from ..notes import Notes, quoted
from ..sequences import has_a_slip
from ..syntax.words import words
from ..tables.table import Column
from ..values.bounds import ObservationWindow
from ..values.dates import DateParser
from ..values.numbers import NumberParser
from .calendars import from_periods
from .covariates import TALLY, CountedRows, read_covariates
from .crosscheck import check_hidden_total, check_numbering, check_rows_of_fixes, compare
from .intervals import check_first_interval, interval_ends, merged, require_rising, unobserved_time
from .observation_window import unit_in, unit_in_prose, with_window

_ANSWERS = {"true": 1, "yes": 1, "y": 1, "false": 0, "no": 0, "n": 0, "": 0, "f": 1, "s": 0}


class Converter:
    """Reads the selected columns as times, counts or dates, and checks them against the others."""

    def __init__(self, selection: Selection, numbers: NumberParser, dates: DateParser, notes: Notes) -> None:
        self.selection, self.table, self.layout = selection, selection.table, selection.layout
        self.counted, self.whole = selection.counted, selection.has_every_row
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
        data, window = self._counts(window) if self.layout.kind in COUNTING else (self._times(window), window)
        unit = stated.unit or self._unit() or data.unit
        if unit and asked.unit and unit not in (asked.unit, unit_in(asked.unit)):
            self.notes.assume(f"the file says {unit}, and the numbers were relabelled, not converted")
        window = replace(window, unit=asked.unit or unit)
        return with_window(data, window, self.notes)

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
        column, is_gaps = self.layout.column, self.layout.kind is Role.GAPS
        values, failed = self._times_and_outcomes()
        times = np.cumsum(values) if is_gaps else values
        advice = Message(
            "Sort the rows or, if these are times between failures, set ", Option("kind", "gaps")
        )
        require_rising(
            column, times, "the failure time", "Correct it, or sort the rows" if has_a_slip(times) else advice
        )
        if not failed[-1]:
            last = exact(values[-1])
            self.notes.tell(
                f"ending with {last} of time without a failure"
                if is_gaps
                else f"observed until {last}, which is not a failure"
            )
        if not times[-1] and window.end is None:
            raise column.error(
                -1, Message("no time has passed. Give the end of observation with ", Option("end"))
            )
        twins = self._agreeing_twins(times if is_gaps else np.diff(times, prepend=0))
        unit = next(filter(None, (unit_in(twin.title) for twin in twins)), None)
        if self.whole and (index := self.layout.roles.first(Role.INDEX)) and "id" not in words(index.title):
            check_numbering(index, self.numbers, self.notes)
        # If no time has passed, the end is a stand-in until the window's end replaces it.
        return FailureTimes(times[failed & self.counted], times[-1] or 1.0, unit=unit)

    def _times_and_outcomes(self) -> tuple[Array, Array]:
        """Each row's time as it is written, and whether a failure ended it."""
        layout, column = self.layout, self.layout.column
        quiet = self.numbers.open_end(column)
        if layout.kind is Role.GAPS and (last := self.numbers.peek(column)[-1]) < 0:
            quiet = -last
        values = self.numbers.read(column, last=quiet)
        failed = self._marks(layout.indicator) if layout.indicator else np.ones(values.size, dtype=bool)
        failed[-1] &= quiet is None
        if layout.censors and not failed[:-1].all():
            self.notes.assume("censored rows before the last taken as time without a failure in one test")
        if layout.kind is Role.GAPS and quiet is None:
            check_hidden_total(column, values, self.notes)
        return values, failed

    def _agreeing_twins(self, expected: Array) -> list[Column]:
        """Of the columns that give the failures in the other form, those that hold what is `expected`."""
        twins = self.layout.roles.having(TWIN[self.layout.kind]) if self.whole else []
        twins = [twin for twin in twins if not names_a_side_count(twin.title)][:3]
        return [
            twin for twin in twins if compare(self.layout.column, twin, expected, self.numbers, self.notes)
        ]

    def _marks(self, column: Column) -> Array:
        """Which rows end in a failure."""
        if column.holds == "numbers":
            marks = self.numbers.read(column, if_empty="Write 0 or 1")
        else:
            marks = np.array([_ANSWERS.get(cell.lower(), np.nan) for cell in column.cells])
        if (odd := np.flatnonzero(~np.isin(marks, (0, 1)))).size:
            raise column.error(odd[0], f"{quoted(column.cells[odd[0]])} is neither 0 nor 1")
        return marks == (0 if self.layout.censors else 1)

    def _counts(self, window: ObservationWindow) -> tuple[FailureCounts, ObservationWindow]:
        """The counts, and `window` on their clock, which leaves out the time that was not observed."""
        layout, order = self.layout, np.arange(len(self.table))
        unobserved = unobserved_time(layout, self.numbers, self.notes)
        counts = self._failures_per_row(order)
        if layout.indicator and (marks := self._marks(layout.indicator)).any():
            counts = counts + marks
            self.notes.assume(
                "the file mixes counts with exact times, so each exact time was counted in its interval"
            )
        ends, clock = (
            interval_ends(layout, self.numbers, self.notes) - unobserved,
            layout.clock or layout.column,
        )
        data = merged(ends, self._with_covariates(counts, order), clock, self.notes)
        # Numbered periods are counted from 1 again, and need no start.
        if (begins := self.selection.clock_start) and begins < ends[0] and window.start is None:
            window = replace(window, start=begins)
        if not isinstance(window.start, float):
            check_first_interval(layout, self.numbers, self.notes)
        if isinstance(window.end, float) and unobserved[-1]:
            if window.end < (last := data.end + unobserved[-1]) * (1 - 1e-12):
                raise DataError(
                    f"The last interval ends at {exact(last)}, after the end of observation. Give a later end."
                )
            window = replace(window, end=window.end - unobserved[-1])
        return data, window

    def _with_covariates(self, counts: Array, order: Array) -> CountedRows:
        covariates = read_covariates(self.selection, counts, order, self.numbers, self.notes)
        if self.counted.all():
            for what, tally in self.layout.tallies.items():
                covariates[TALLY + what] = self.numbers.peek(tally.column)
        return CountedRows(counts * self.counted, covariates)

    def _whole_numbers(self, column: Column) -> Array:
        if self.layout.parts:  # A pivot table leaves a severity empty where it had no failure.
            column = replace(column, cells=[cell or "0" for cell in column.cells])
        fill = "Fill it in (0 for none)" if self.layout.kind is Role.COUNTS else "Fill in the total so far"
        values = self.numbers.read(column, if_empty=fill)
        if (odd := np.flatnonzero((values % 1 != 0) | (values > 1e12))).size:
            raise column.error(odd[0], f"{quoted(column.cells[odd[0]])} is not a whole number of failures")
        return values

    def _failures_per_row(self, order: Array) -> Array:
        """`order` puts the rows in order of time."""
        layout, column = self.layout, self.layout.column
        values = np.sum([self._whole_numbers(part) for part in layout.parts or [column]], axis=0)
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
            self.notes.add(reading_concern("missing-rows", f"column {column.name} holds no failure at all"))
        self._agreeing_twins(derived)
        check_rows_of_fixes(self.selection, self.notes)
        return derived if layout.kind is Role.TOTALS else values

    def _dated_counts(self, calendar: Column, window: ObservationWindow) -> FailureData:
        stamps = self.dates.read(calendar)
        order = np.argsort(stamps.moments, kind="stable")
        counts = self._failures_per_row(order)
        if np.unique(stamps.moments).size < counts.size:
            self.notes.assume("rows that share a date were added up")
        rows, as_of = self._with_covariates(counts, order), self.layout.kind is Role.TOTALS
        return from_periods(stamps, rows, calendar, window, self.notes, as_of=as_of)
