"""Turns a list of reports into failure data that carry their table of bugs."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import date, timedelta
from typing import Any, cast

import numpy as np

from ...core.base.arrays import Array
from ...core.base.errors import DataError
from ...core.bugs.meanings import Meanings
from ...core.bugs.table import Export, export_of
from ...core.concerns.concern import reading_concern
from ...core.exports.declaring import with_meanings
from ...core.exports.filtering import on_calendar, options_of, under_filter
from ...core.exports.late_rows import open_after_end
from ...core.exports.row_notes import described, last_report
from ...core.failures.data import SECONDS_IN, FailureData, moment_at, with_bugs
from ...core.failures.reading import with_concerns
from ..columns.vocabulary import COUNTING, Role, named_role
from ..convert.calendars import from_failure_dates, note_evenly_spaced_dates
from ..convert.observation_window import calendar_unit, moment_of
from ..notes import Notes
from ..syntax.patterns import DURATION, MISSING
from ..syntax.words import words
from ..tables.table import Column, Table
from ..values.bounds import ObservationWindow, parse_bound
from ..values.dates import DateParser, Timestamps
from .completeness import full_page
from .creation import close_call
from .export import dated_export, dates_of_fixes
from .future_dates import FutureDates
from .roles import ReportRoles
from .unsure_roles import unsure_roles

_LONGEST_WINDOW_SECONDS = 1e10
"""About 300 years. It keeps an absurd end from overflowing the calendar."""
_LONGEST_MISSING_MARK = max(map(len, MISSING))
_NAMES_A_TIME = re.compile(r"time|zeit|heure|hora|^$")  # "Time found", "Uhrzeit", or no heading


class ReportConverter:
    """Turns a list of reports into failure data. `export` holds its rows, as yet without dates."""

    def __init__(
        self, table: Table, roles: ReportRoles, export: Export, dates: DateParser, notes: Notes
    ) -> None:
        self._table = table
        self._roles = roles
        self._undated = export
        self._dates = dates
        self._notes = notes

    def convert(
        self,
        options: Mapping[str, Any],
        stated: ObservationWindow,
        earlier: Export | None,
        *,
        keep_quiet_time: bool,
    ) -> tuple[FailureData, ObservationWindow]:
        """Return the data, and the observation window that the `options` ask for.

        `stated` is the window that the file itself states, which the options overrule. `earlier` is the previous
        export of the same log, whose omitted values and meanings may name values that the new export lacks.
        With `keep_quiet_time` and no end given or stated, observation ends with the export's last report, even if
        the filter drops that report.
        """
        notes = self._notes
        omitted_before = earlier.omit if earlier else {}
        filtered = under_filter(self._undated, options["where"], options["omit"], omitted_before)

        # A bad date is an error only in a row that the filter keeps. In any other row it becomes NaT.
        all_dates = _with_time_of_day(self._table, self._roles.columns["created"], notes)
        kept_dates = all_dates.take(_dated_rows(self._roles.columns, filtered, notes))
        order = self._dates.order_for(kept_dates)
        stamps = self._dates.read(kept_dates)
        are_all_kept = stamps.moments.size == len(self._table)
        created = stamps.moments if are_all_kept else self._dates.peek(all_dates)

        future = FutureDates(created)
        future.add_concern(self._roles.columns["created"], created, "the date of the last report", notes)
        created = future.moved_back(created)
        stamps = Timestamps(future.moved_back(stamps.moments), stamps.zoned)

        fixes = dates_of_fixes(self._roles.columns, created, self._dates, future, notes)
        export = dated_export(filtered, self._roles, created, fixes, earlier)
        in_force = earlier.meanings if earlier else Meanings()
        export = with_meanings(export, options.get("closed"), options.get("severities"), in_force)
        export = replace(export, zoned=stamps.zoned, step=_calendar_step(export.created))

        start = parse_bound(options.get("start"), "start", order, options.get("decimal"))
        end = parse_bound(options.get("end"), "end", order, options.get("decimal"))
        has_no_end = end is None and stated.end is None
        if keep_quiet_time and has_no_end and export.created[-1] > stamps.moments.max():
            end = parse_bound(last_report(export), "end")
        asked = ObservationWindow(start, end, options.get("unit"))
        window = asked.otherwise(stated)

        self._add_concerns(stamps.moments)
        notes.add(*unsure_roles(self._table, self._roles, options["columns"]))
        data = with_bugs(from_failure_dates(stamps, kept_dates, window, notes), export)
        if window.end is not None:
            data = _without_later_rows(data, export, notes)
        return data, asked

    def _add_concerns(self, moments: Array) -> None:
        """Note any sign that the export is cut off, that its dates are the wrong ones, or that its rows are counts."""
        by_role = self._roles.columns
        creation = self._roles.creation
        unused_numbers = [
            column
            for column in self._table.columns
            if column.holds == "numbers" and column not in by_role.values()
        ]
        is_tracker = bool(by_role.keys() & {"status", "type", "severity"})
        self._notes.add(*full_page(self._table, self._roles.layout))
        if creation:
            self._notes.add(*creation.concerns(by_role.get("id"), is_tracker))

        # Rows with neither keys nor titles may be periods, each with a count beside its date.
        if by_role.keys() & {"id", "title"}:
            return
        if creation and not self._roles.layout:
            counts = next((column for column in unused_numbers if named_role(column) in COUNTING), None)
            if counts:
                self._notes.add(close_call(creation.column, counts))
        if unused_numbers:
            note_evenly_spaced_dates(moments, self._notes)


def _without_later_rows(data: FailureData, export: Export, notes: Notes) -> FailureData:
    """Return the data without the bugs reported after the end of observation. Note any open bug among them."""
    cutoff = moment_at(data, data.end)
    if data.kind == "times":  # A failure at the very end is observed, whereas a period excludes its end.
        cutoff += 1
    observed = export.before(cutoff)
    notes.add(*open_after_end(export, observed.created.size))
    return with_bugs(data, observed)


def in_window(data: FailureData, options: Mapping[str, Any]) -> FailureData:
    """Return the data with another `start`, `end` or `unit`, rebuilt from their table of bugs, not from the file."""
    assert data.bugs is not None
    export = export_of(data.bugs)
    unit = calendar_unit(options.get("unit") or data.unit)
    asked = {}
    for name in ("start", "end"):
        bound = parse_bound(options.get(name), name)
        if bound is not None:
            asked[name] = bound
    start = asked.get("start", moment_at(data, 0).item())
    end = asked.get("end", moment_at(data, data.end).item())
    if not isinstance(start, date):
        raise DataError("These data are dated, so give the start as a date, such as 2025-03-14.")
    origin = np.datetime64(moment_of(start, zoned=export.zoned), "us")
    if isinstance(end, date):
        close = np.datetime64(moment_of(end, closing=True, zoned=export.zoned), "us")
    else:
        seconds = np.clip(cast(float, end) * SECONDS_IN[unit], 0, _LONGEST_WINDOW_SECONDS)
        close = origin + np.timedelta64(timedelta(seconds=seconds))
    windowed = on_calendar(data, export, origin, close, unit)
    windowed = windowed.with_end(windowed.end)  # This drops the reports after the end from the table of bugs.
    if windowed.reading and windowed.bugs is not None:
        cut_off = open_after_end(export, export_of(windowed.bugs).created.size)
        windowed = windowed.with_labels(reading=with_concerns(windowed.reading, cut_off, stay=True))
    given = {name: bound.isoformat() if isinstance(bound, date) else bound for name, bound in asked.items()}
    return described(windowed, {**options_of(data), **given, "unit": unit})


def _dated_rows(roles: Mapping[str, Column], export: Export, notes: Notes) -> list[int]:
    """Return the rows that the filter keeps and whose date is filled in. Note the rows that lack a date.

    If no kept row has a date, return every kept row, so that the later error names the first empty date.
    """
    column = roles["created"]
    kept = export.kept
    # The length is tested first since that is quicker, and rules out nearly every date.
    missing = np.array(
        [len(cell) <= _LONGEST_MISSING_MARK and cell.lower() in MISSING for cell in column.cells]
    )
    if not (kept & ~missing).any():
        return np.flatnonzero(kept).tolist()
    undated = np.flatnonzero(missing).tolist()
    reports = [row for row in undated if not _is_only_a_label(roles, row)]
    notes.skipped(len(undated) - len(reports), "row", "with nothing but a label")
    if reports:
        clause = f"rows without a date skipped ({len(reports):,}, the first at {column.at(reports[0])})"
        code = "missing-rows" if export.counted[reports].any() else "assumption"
        notes.add(reading_concern(code, clause))
    return np.flatnonzero(kept & ~missing).tolist()


def _is_only_a_label(roles: Mapping[str, Column], row: int) -> bool:
    """Return whether the row has only its key, as a section's title or a form's unused row does."""
    others = [column for role, column in roles.items() if role != "id"]
    return "id" in roles and "title" in roles and not any(column.cells[row] for column in others)


def _calendar_step(created: Array) -> str | None:
    """Return "M" if the reports are dated by month, "D" if by day, and None if they have times of day."""
    if (created != created.astype("datetime64[D]")).any():
        return None
    # One or two days may each be the first of a month by chance.
    is_monthly = (created == created.astype("datetime64[M]")).all() and np.unique(created).size > 2
    return "M" if is_monthly else "D"


def _with_time_of_day(table: Table, dates: Column, notes: Notes) -> Column:
    """Return the column of dates, joined with the time of day if that has a column of its own next to it."""
    position = table.columns.index(dates)
    right = table.columns[position + 1 : position + 2]
    left = table.columns[max(position - 1, 0) : position]
    times = next(filter(_is_time_of_day, [*right, *left]), None)
    if times is None or dates.holds != "dates":
        return dates
    # A workbook gives a bare day as midnight.
    days = [cell.removesuffix("T00:00:00") for cell in dates.cells]
    if any(":" in day for day in days):
        return dates
    notes.tell(f"time of day from column {times.name}")
    cells = [f"{day} {hour}".strip() for day, hour in zip(days, times.cells, strict=True)]
    return replace(dates, cells=cells)


def _is_time_of_day(column: Column) -> bool:
    """Return whether the column holds times on the clock, and not something else such as "Time spent"."""
    if not _NAMES_A_TIME.search(words(column.title)) or named_role(column) is Role.OTHER:
        return False
    return bool(DURATION.match(column.cells[0]))
