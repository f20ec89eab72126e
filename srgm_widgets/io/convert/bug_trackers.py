"""Tables with one bug report a row."""

from __future__ import annotations

import re
from dataclasses import replace

from ...core.messages import Message, Option
from ..columns.vocabulary import Role, named_role
from ..notes import Notes, listed
from ..syntax.cells import DURATION, MISSING
from ..syntax.words import words
from ..tables.table import Column, Table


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


def check_tracker_export(table: Table, notes: Notes, *, filtered: bool) -> None:
    """An export may hold stories and tasks too, or the same report twice."""
    for column in table.columns:
        if not filtered and re.fullmatch(r"(?:issue ?|work item |work )?type|tracker", words(column.title)):
            types = sorted(set(column.cells) - {""})
            if len(types) > 1:
                notes.assume(
                    Message(
                        f"every row counted as a failure, though {column.name} has {listed(types, 4)} (",
                        Option("where"),
                        " keeps only some)",
                    )
                )
    for column in [c for c in table.columns if re.fullmatch("(?:issue |bug )?(?:key|id)", words(c.title))][
        :1
    ]:
        keys = [cell for cell in column.cells if cell]
        if repeats := len(keys) - len(set(keys)):
            notes.assume(f"rows that repeat a value of {column.name} ({repeats:,}) were all counted")


def _with_time_of_day(table: Table, dates: Column, notes: Notes) -> Column:
    at = table.columns.index(dates)
    neighbours = [*table.columns[at + 1 : at + 2], *table.columns[max(at - 1, 0) : at]]
    times = next(filter(_is_time_of_day, neighbours), None)
    days = [cell.removesuffix("T00:00:00") for cell in dates.cells] if times else []
    if times is None or dates.holds != "dates" or any(":" in day for day in days):
        return dates
    notes.tell(f"time of day from column {times.name}")
    return replace(
        dates, cells=[f"{day} {time}".strip() for day, time in zip(days, times.cells, strict=True)]
    )


def _is_time_of_day(column: Column) -> bool:
    named = re.search("time|zeit|heure|hora|^$", words(column.title)) and named_role(column) is not Role.OTHER
    return bool(named and DURATION.match(column.cells[0]))
