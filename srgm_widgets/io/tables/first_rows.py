"""The beginning of a source, small enough to keep and to show."""

from __future__ import annotations

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from ...core.base.errors import DataError
from ..formats.sources import Source
from .table import Table

# How much a preview shows.
_ROWS = 4
_LINES_ABOVE = 2
_LONGEST_CELL = 120
_CELLS_WITHOUT_TABLE = 30


@dataclass(frozen=True)
class FirstRows:
    """A preview of a source."""

    rows: tuple[tuple[int, tuple[str, ...]], ...] = ()
    """Each row's number in the source, and its cells."""
    place: str = "line"
    """What the source calls a row."""
    total: int | None = None
    """The number of rows in the table, or None if no table was found."""
    above: tuple[str, ...] = ()
    """The last of the lines above the table."""


def preview_of_table(table: Table) -> FirstRows:
    """Return the preview of a table that was found."""
    first = table.columns[0]
    rows = tuple(
        (line, _clipped(column.cells[i] for column in table.columns))
        for i, line in enumerate(first.lines[:_ROWS])
    )
    return FirstRows(rows, first.place, len(table), _clipped(table.prose[-_LINES_ABOVE:]))


def preview_without_table(source: Source, sheet: str | None) -> FirstRows:
    """Return the preview of a source in which no table was found: its cells, or failing that its lines of text."""
    with suppress(DataError, MemoryError):
        if sheet is not None or not source.is_workbook:
            grid = source.grid(sheet)
            cells = (_clipped(row[:_CELLS_WITHOUT_TABLE]) for row in grid.rows)
            return FirstRows(tuple(zip(grid.lines[:_ROWS], cells, strict=False)), grid.place)
    with suppress(DataError, MemoryError):
        lines = enumerate(source.beginning().split("\n"), 1)
        rows = ((number, _clipped([line])) for number, line in lines if line.strip())
        return FirstRows(tuple(islice(rows, _ROWS)))
    return FirstRows()


def _clipped(cells: Iterable[str]) -> tuple[str, ...]:
    """Return the cells each on one line, with an ellipsis where one was cut short."""
    clipped = []
    for cell in cells:
        text = re.sub(r"\s+", " ", cell[:_LONGEST_CELL])
        if len(cell) > _LONGEST_CELL:
            text += "…"
        clipped.append(text)
    return tuple(clipped)
