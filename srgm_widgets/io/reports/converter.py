"""A list of reports into failure data that carry their table of bugs."""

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
from ..convert.calendars import check_periodic, from_failure_dates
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


class ReportConverter:
    def __init__(
        self, table: Table, roles: ReportRoles, export: Export, dates: DateParser, notes: Notes
    ) -> None:
        self._table, self._roles, self._undated, self._dates, self._notes = table, roles, export, dates, notes

    def convert(
        self,
        options: Mapping[str, Any],
        stated: ObservationWindow,
        earlier: Export | None,
        *,
        keep_quiet_time: bool,
    ) -> tuple[FailureData, ObservationWindow]:
        """The data, and the window that was asked for. Only the rows kept must have a proper date.

        What was in force for an `earlier` export of the same log need not occur in this one.
        """
        created, notes = self._roles.columns["created"], self._notes
        filtered = under_filter(
            self._undated, options["where"], options["omit"], earlier.omit if earlier else {}
        )
        timed = _with_time_of_day(self._table, created, notes)
        used = timed.take(_dated(self._roles.columns, filtered, notes))
        order = self._dates.order_for(used)
        stamps = self._dates.read(used)
        moments = stamps.moments if stamps.moments.size == len(self._table) else self._dates.peek(timed)
        future = FutureDates(moments)
        future.tell(created, moments, "the date of the last report", notes)
        moments = future.at_the_last_report(moments)
        stamps = Timestamps(future.at_the_last_report(stamps.moments), stamps.zoned)
        fixes = dates_of_fixes(self._roles.columns, moments, self._dates, future, notes)
        export = dated_export(filtered, self._roles, moments, fixes, earlier)
        in_force = earlier.meanings if earlier else Meanings()
        export = with_meanings(export, options.get("closed"), options.get("severities"), in_force)
        export = replace(export, zoned=stamps.zoned, step=_step(export.created))
        start, end = (
            parse_bound(options.get(name), name, order, options.get("decimal")) for name in ("start", "end")
        )
        if (
            keep_quiet_time
            and end is None
            and stated.end is None
            and export.created[-1] > stamps.moments.max()
        ):
            end = parse_bound(last_report(export), "end")
        asked = ObservationWindow(start, end, options.get("unit"))
        self._check(stamps.moments)
        notes.add(*unsure_roles(self._table, self._roles, options["columns"]))
        data = with_bugs(from_failure_dates(stamps, used, asked.otherwise(stated), notes), export)
        if asked.otherwise(stated).end is not None:  # Other rows may lie beyond it.
            observed = export.before(moment_at(data, data.end) + (data.kind == "times"))
            notes.add(*open_after_end(export, observed.created.size))
            data = with_bugs(data, observed)
        return data, asked

    def _check(self, moments: Array) -> None:
        found, creation = self._roles.columns, self._roles.creation
        numeric = [c for c in self._table.columns if c.holds == "numbers" and c not in found.values()]
        is_tracker = bool(found.keys() & {"status", "type", "severity"})
        self._notes.add(*full_page(self._table, self._roles.layout))
        if creation:
            self._notes.add(*creation.concerns(found.get("id"), is_tracker))
            if not found.keys() & {"id", "title"} and not self._roles.layout:
                counts = next((column for column in numeric if named_role(column) in COUNTING), None)
                if counts:
                    self._notes.add(close_call(creation.column, counts))
        if numeric and not found.keys() & {"id", "title"}:
            check_periodic(moments, self._notes)


def in_window(data: FailureData, options: Mapping[str, Any]) -> FailureData:
    """Data with a table of bugs under another `start`, `end` or `unit`, without their export."""
    assert data.bugs is not None
    export, unit = export_of(data.bugs), calendar_unit(options.get("unit") or data.unit)
    asked = {
        name: bound
        for name in ("start", "end")
        if (bound := parse_bound(options.get(name), name)) is not None
    }
    start, end = (
        asked.get("start", moment_at(data, 0).item()),
        asked.get("end", moment_at(data, data.end).item()),
    )
    if not isinstance(start, date):
        raise DataError("These data are dated, so give the start as a date, such as 2025-03-14.")
    origin = np.datetime64(moment_of(start, zoned=export.zoned), "us")
    if isinstance(end, date):
        close = np.datetime64(moment_of(end, closing=True, zoned=export.zoned), "us")
    else:
        close = origin + np.timedelta64(
            timedelta(seconds=np.clip(cast(float, end) * SECONDS_IN[unit], 0, 1e10))
        )
    made = on_calendar(data, export, origin, close, unit)
    made = made.with_end(made.end)
    if made.reading and made.bugs is not None:
        cut_off = open_after_end(export, export_of(made.bugs).created.size)
        made = made.with_labels(reading=with_concerns(made.reading, cut_off, stay=True))
    given = {name: bound.isoformat() if isinstance(bound, date) else bound for name, bound in asked.items()}
    return described(made, {**options_of(data), **given, "unit": unit})


def _dated(roles: Mapping[str, Column], export: Export, notes: Notes) -> list[int]:
    """The rows kept whose date is filled in; or all of them if none is, so that the error names the first."""
    column, kept = roles["created"], export.kept
    missing = np.array([len(cell) < 5 and cell.lower() in MISSING for cell in column.cells])
    if not (kept & ~missing).any():
        return np.flatnonzero(kept).tolist()
    undated = np.flatnonzero(missing).tolist()
    reports = [row for row in undated if not _is_only_a_label(roles, row)]
    notes.skipped(len(undated) - len(reports), "row", "with nothing but a label")
    if reports:
        clause = f"rows without a date skipped ({len(reports):,}, the first at {column.at(reports[0])})"
        notes.add(reading_concern("missing-rows" if export.counted[reports].any() else "assumption", clause))
    return np.flatnonzero(kept & ~missing).tolist()


def _is_only_a_label(roles: Mapping[str, Column], row: int) -> bool:
    """Whether the row has only its key, as a section's title does, or a form's row that is not filled in yet."""
    others = [column for role, column in roles.items() if role != "id"]
    return "id" in roles and "title" in roles and not any(column.cells[row] for column in others)


def _step(created: Array) -> str | None:
    if (created != created.astype("datetime64[D]")).any():
        return None
    monthly = (created == created.astype("datetime64[M]")).all() and np.unique(created).size > 2
    return "M" if monthly else "D"


def _with_time_of_day(table: Table, dates: Column, notes: Notes) -> Column:
    """The time of day may have a column of its own, next to the date."""
    at = table.columns.index(dates)
    neighbours = [*table.columns[at + 1 : at + 2], *table.columns[max(at - 1, 0) : at]]
    times = next(filter(_is_time_of_day, neighbours), None)
    days = [cell.removesuffix("T00:00:00") for cell in dates.cells] if times else []
    if times is None or dates.holds != "dates" or any(":" in day for day in days):
        return dates
    notes.tell(f"time of day from column {times.name}")
    return replace(
        dates, cells=[f"{day} {hour}".strip() for day, hour in zip(days, times.cells, strict=True)]
    )


def _is_time_of_day(column: Column) -> bool:
    named = re.search("time|zeit|heure|hora|^$", words(column.title)) and named_role(column) is not Role.OTHER
    return bool(named and DURATION.match(column.cells[0]))
