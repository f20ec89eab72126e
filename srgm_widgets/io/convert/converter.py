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
from .crosscheck import check_agreement, check_hidden_total, check_numbering, check_rows_of_fixes
from .intervals import (
    check_first_interval,
    interval_ends,
    merged_by_end,
    require_rising,
    unobserved_time_so_far,
)
from .observation_window import unit_in, unit_in_prose, with_window

_MARKS = {"true": 1, "yes": 1, "y": 1, "false": 0, "no": 0, "n": 0, "": 0, "f": 1, "s": 0}
"""The words in a column of marks. "F" and "S" stand for failed and suspended."""
_MOST_TWINS = 3  # The most columns that `_agreeing_twins` checks.
_LARGEST_COUNT = 1e12


class Converter:
    """Reads the selected columns as times, counts or dates, and checks them against the others."""

    def __init__(self, selection: Selection, numbers: NumberParser, dates: DateParser, notes: Notes) -> None:
        self.selection = selection
        self.table = selection.table
        self.layout = selection.layout
        self.numbers = numbers
        self.dates = dates
        self.notes = notes

    def dated_column(self) -> Column | None:
        """Return the column of dates that the failures are placed by, or None if the data are not dated."""
        layout = self.layout
        column = layout.clock if layout.kind in COUNTING else layout.column
        return column if column and layout.roles[column] is Role.DATES else None

    def convert(self, asked: ObservationWindow, stated: ObservationWindow) -> FailureData:
        """Return the failure data. The window that was `asked` for overrules what the file has `stated`."""
        window = asked.otherwise(stated)
        if self._is_empty() and isinstance(stated.end, float):
            return with_window(FailureTimes([], stated.end), window, self.notes)
        if calendar := self.dated_column():
            return self._dated_counts(calendar, window)
        data: FailureData
        if self.layout.kind in COUNTING:
            data, window = self._counts(window)
        else:
            data = self._times(window)
        unit = stated.unit or self._unit() or data.unit
        if unit and asked.unit and unit not in (asked.unit, unit_in(asked.unit)):
            self.notes.assume(f"the file says {unit}, and the numbers were relabelled, not converted")
        window = replace(window, unit=asked.unit or unit)
        return with_window(data, window, self.notes)

    def _is_empty(self) -> bool:
        """Return whether the table states a window and nothing else, as for a test without a failure."""
        return all(describes_window(column) or not any(column.cells) for column in self.table.columns)

    def _unit(self) -> str | None:
        """Return the unit of time that the cells, the heading or the prose give, in that order."""
        layout = self.layout
        counting = layout.kind in COUNTING
        timed = layout.clock if counting else layout.column
        if timed is None:
            return unit_in_prose([*self.table.prose, layout.column.title], of_intervals=True)
        in_cells = self.numbers.unit(timed) if timed.holds == "numbers" else unit_in(timed.cells[0])
        return in_cells or unit_in(timed.title) or unit_in_prose(self.table.prose, of_intervals=counting)

    def _times(self, window: ObservationWindow) -> FailureTimes:
        """Return the failure times, from a column of times or of gaps."""
        column = self.layout.column
        is_gaps = self.layout.kind is Role.GAPS
        values, failed = self._times_and_outcomes()
        times = np.cumsum(values) if is_gaps else values
        advice = Message(
            "Sort the rows or, if these are times between failures, set ", Option("kind", "gaps")
        )
        if has_a_slip(times):
            advice = Message("Correct it, or sort the rows")
        require_rising(column, times, "the failure time", advice)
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
        twin_units = (unit_in(twin.title) for twin in twins)
        unit = next((unit for unit in twin_units if unit), None)
        index = self.layout.roles.first(Role.INDEX)
        # Holes in the numbering are expected after a filter, or in a tracker's IDs.
        if index and self.selection.has_every_row and "id" not in words(index.title):
            check_numbering(index, self.numbers, self.notes)
        # If no time has passed, the end is a stand-in until the window's end replaces it.
        return FailureTimes(times[failed & self.selection.counted], times[-1] or 1.0, unit=unit)

    def _times_and_outcomes(self) -> tuple[Array, Array]:
        """Return each row's time as it is written, and whether a failure ended it."""
        layout = self.layout
        column = layout.column
        # The last row may be time without a failure, written as "(15)" or "15+", or as a negative gap.
        quiet_time = self.numbers.open_end(column)
        if layout.kind is Role.GAPS and (last := self.numbers.peek(column)[-1]) < 0:
            quiet_time = -last
        values = self.numbers.read(column, last=quiet_time)
        failed = self._marks(layout.indicator) if layout.indicator else np.ones(values.size, dtype=bool)
        failed[-1] &= quiet_time is None
        if layout.censors and not failed[:-1].all():
            self.notes.assume(
                "all rows taken to come from one test, and each censored row as time without a failure"
            )
        if layout.kind is Role.GAPS and quiet_time is None:
            check_hidden_total(column, values, self.notes)
        return values, failed

    def _agreeing_twins(self, expected: Array) -> list[Column]:
        """Return the twins whose values match `expected`, and note each twin that disagrees.

        A twin gives the same failures in the other form: the running total of gaps or counts, or the steps of a total.
        """
        twins = self.layout.roles.having(TWIN[self.layout.kind]) if self.selection.has_every_row else []
        twins = [twin for twin in twins if not names_a_side_count(twin.title)][:_MOST_TWINS]
        return [
            twin
            for twin in twins
            if check_agreement(self.layout.column, twin, expected, self.numbers, self.notes)
        ]

    def _marks(self, column: Column) -> Array:
        """Return a mask of the rows that end in a failure."""
        if column.holds == "numbers":
            marks = self.numbers.read(column, if_empty="Write 0 or 1")
        else:
            marks = np.array([_MARKS.get(cell.lower(), np.nan) for cell in column.cells])
        bad_rows = np.flatnonzero(~np.isin(marks, (0, 1)))
        if bad_rows.size:
            raise column.error(bad_rows[0], f"{quoted(column.cells[bad_rows[0]])} is neither 0 nor 1")
        return marks == (0 if self.layout.censors else 1)

    def _counts(self, window: ObservationWindow) -> tuple[FailureCounts, ObservationWindow]:
        """Return the counts and an adjusted `window`. Both leave out any unobserved time between the intervals."""
        layout = self.layout
        order = np.arange(len(self.table))
        unobserved = unobserved_time_so_far(layout, self.numbers, self.notes)
        counts = self._failures_per_row(order)
        if layout.indicator and (marks := self._marks(layout.indicator)).any():
            counts = counts + marks
            self.notes.assume(
                "the file mixes counts with exact times, so each exact time was counted in its interval"
            )
        ends = interval_ends(layout, self.numbers, self.notes) - unobserved
        clock = layout.clock or layout.column
        data = merged_by_end(ends, self._with_covariates(counts, order), clock, self.notes)
        # If the first rows were skipped, observation starts where they end. Periods that were renumbered
        # from 1 need no such start, and `begins < ends[0]` excludes them.
        begins = self.selection.clock_start
        if begins and begins < ends[0] and window.start is None:
            window = replace(window, start=begins)
        if not isinstance(window.start, float):
            check_first_interval(layout, self.numbers, self.notes)
        if isinstance(window.end, float) and unobserved[-1]:
            last = data.end + unobserved[-1]
            if window.end < last * (1 - 1e-12):  # The margin allows for rounding in the sum.
                raise DataError(
                    f"The last interval ends at {exact(last)}, after the end of observation. Give a later end."
                )
            window = replace(window, end=window.end - unobserved[-1])
        return data, window

    def _with_covariates(self, counts: Array, order: Array) -> CountedRows:
        """Return each row's count and covariates. A row that is filtered out gets a count of 0."""
        covariates = read_covariates(self.selection, counts, order, self.numbers, self.notes)
        # The tallies travel as covariates until `BacklogReader` takes them out.
        if self.selection.counted.all():
            for what, tally in self.layout.tallies.items():
                covariates[TALLY + what] = self.numbers.peek(tally.column)
        return CountedRows(np.where(self.selection.counted, counts, 0), covariates)

    def _whole_numbers(self, column: Column) -> Array:
        """Return the column as counts, or raise DataError at the first cell that is not a count."""
        if self.layout.parts:  # A pivot table leaves a severity empty where it had no failure.
            column = replace(column, cells=[cell or "0" for cell in column.cells])
        fill = "Fill it in (0 for none)" if self.layout.kind is Role.COUNTS else "Fill in the total so far"
        values = self.numbers.read(column, if_empty=fill)
        bad_rows = np.flatnonzero((values % 1 != 0) | (values > _LARGEST_COUNT))
        if bad_rows.size:
            raise column.error(
                bad_rows[0], f"{quoted(column.cells[bad_rows[0]])} is not a whole number of failures"
            )
        return values

    def _failures_per_row(self, order: Array) -> Array:
        """Return the new failures in each row, after checking them. `order` puts the rows in order of time."""
        layout = self.layout
        column = layout.column
        values = np.sum([self._whole_numbers(part) for part in layout.parts or [column]], axis=0)
        other_form = np.empty_like(values)
        if layout.kind is Role.TOTALS:
            advice = Message(
                "Correct it or, if these are failures in each interval, set ", Option("kind", "counts")
            )
            if has_a_slip(values[order]):  # Surely a total, so do not suggest reading it as counts.
                advice = Message("Correct it")
            require_rising(column.take(order.tolist()), values[order], "the cumulative count", advice)
            other_form[order] = np.diff(values[order], prepend=0)
        else:
            other_form[order] = np.cumsum(values[order])
            check_hidden_total(column, values, self.notes)
        if not values.any():
            self.notes.add(reading_concern("missing-rows", f"column {column.name} holds no failure at all"))
        self._agreeing_twins(other_form)  # Called only to note any disagreement.
        check_rows_of_fixes(self.selection, self.notes)
        return other_form if layout.kind is Role.TOTALS else values

    def _dated_counts(self, calendar: Column, window: ObservationWindow) -> FailureData:
        """Return the counts, in the periods that the dates of `calendar` mark."""
        stamps = self.dates.read(calendar)
        order = np.argsort(stamps.moments, kind="stable")
        counts = self._failures_per_row(order)
        if np.unique(stamps.moments).size < counts.size:
            self.notes.assume("rows that share a date were added up")
        rows = self._with_covariates(counts, order)
        as_of = self.layout.kind is Role.TOTALS
        return from_periods(stamps, rows, calendar, window, self.notes, as_of=as_of)
