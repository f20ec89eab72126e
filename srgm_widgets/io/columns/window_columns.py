"""Columns that hold one value for the whole table: the start, end or unit of observation."""

from __future__ import annotations

from dataclasses import replace
from urllib.parse import unquote

from ..syntax.patterns import is_date
from ..syntax.words import UNITS, words
from ..tables.table import Column, Table
from ..values.bounds import ObservationWindow, parse_bound
from ..values.numbers import NumberParser

START_COLUMN = "Observation start"
END_COLUMN = "Observation end"
UNIT_COLUMN = "Observation unit"
_TITLES = ("unit", START_COLUMN.lower(), END_COLUMN.lower(), UNIT_COLUMN.lower())


def stated_window(table: Table, numbers: NumberParser) -> ObservationWindow:
    """Return the start, end and unit that the table states, in columns such as those of `write_csv`."""
    window = ObservationWindow()
    for column in filter(describes_window, table.columns):
        title = words(column.title)
        row, cell = next((row, cell) for row, cell in enumerate(column.cells) if cell)
        if title == "unit":  # "Unit" may mean a machine, so accept only a known unit of time.
            window = replace(window, unit=UNITS.get(cell.lower()))
        elif "unit" in title:
            window = replace(window, unit=unquote(cell))
        elif "start" in title:
            window = replace(window, start=parse_bound(cell, "start"))
        elif is_date(cell):
            window = replace(window, end=parse_bound(cell, "end"))
        else:
            window = replace(window, end=float(numbers.read(column.take([row]))[0]))
    return window


def describes_window(column: Column) -> bool:
    """Return whether the column holds one value, which is the start, end or unit of the whole observation."""
    title = words(column.title)
    # In a table of one row, "End" is the end of that row's interval.
    is_bare_end = title == "end" and column.holds == "numbers" and len(column.cells) > 1
    return (is_bare_end or title in _TITLES) and len(set(column.cells) - {""}) == 1
