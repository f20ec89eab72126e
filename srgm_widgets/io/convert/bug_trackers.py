"""Tables with one bug report a row."""

from __future__ import annotations

import re
from dataclasses import replace
from datetime import date, time

from ..columns.selection import Selection
from ..columns.vocabulary import Role, named_role
from ..notes import Notes
from ..syntax.cells import DURATION, MISSING
from ..syntax.words import words
from ..tables.table import Column, Table
from ..values.dates import moments_in


def dated_rows(table: Table, dates: Column, notes: Notes) -> Column:
    """The cells of `dates` that are filled in, each with its time of day if that has a column of its own."""
    missing = [cell.lower() in MISSING for cell in dates.cells]
    dates = _with_time_of_day(table, dates, notes)
    if all(missing) or not any(missing):
        return dates
    notes.assume(
        f"rows without a date skipped ({sum(missing):,}, the first at {dates.at(missing.index(True))})"
    )
    return dates.take([row for row, absent in enumerate(missing) if not absent])


def later_report(selection: Selection, order: str | None) -> date | None:
    """When the export's last report was made, if the filter has dropped it: a moment, or a whole day."""
    name = selection.layout.column.name
    kept, every = (
        # A row that is left out may have no proper date, and must not stop the reading.
        moments_in(dated_rows(table, table.column(name), Notes()), order)
        for table in (selection.table, selection.unfiltered)
    )
    if not kept or (last := max(every)) <= max(kept):
        return None
    return last.date() if all(moment.time() == time() for moment in every) else last


def _with_time_of_day(table: Table, dates: Column, notes: Notes) -> Column:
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
