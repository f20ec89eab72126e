"""Columns that hold one value for the whole table: the start, end or unit of observation."""

from __future__ import annotations

from dataclasses import replace
from urllib.parse import unquote

from ..syntax.patterns import is_date
from ..syntax.words import UNITS, words
from ..tables.table import Column, Table
from ..values.bounds import ObservationWindow, parse_bound
from ..values.numbers import NumberParser

END_COLUMN, UNIT_COLUMN, START_COLUMN = "Observation end", "Observation unit", "Observation start"


def stated_window(table: Table, numbers: NumberParser) -> ObservationWindow:
    """What columns such as those of `write_csv` say about the whole table."""
    window = ObservationWindow()
    for column in filter(describes_window, table.columns):
        title = words(column.title)
        row, cell = next((row, cell) for row, cell in enumerate(column.cells) if cell)
        if "unit" in title:
            window = replace(window, unit=UNITS.get(cell.lower()) if title == "unit" else unquote(cell))
        elif "start" in title:
            window = replace(window, start=parse_bound(cell, "start"))
        elif is_date(cell):
            window = replace(window, end=parse_bound(cell, "end"))
        else:
            window = replace(window, end=float(numbers.read(column.take([row]))[0]))
    return window


def describes_window(column: Column) -> bool:
    """Whether the column holds one value, which is the start, end or unit of the whole observation."""
    title = words(column.title)
    if title == "end":
        named = column.holds == "numbers" and len(column.cells) > 1
    else:
        named = title in ("unit", *map(str.lower, (END_COLUMN, UNIT_COLUMN, START_COLUMN)))
    return named and len(set(column.cells) - {""}) == 1
