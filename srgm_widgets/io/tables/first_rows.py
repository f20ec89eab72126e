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

_ROWS, _PROSE, _LONGEST_CELL, _LOOSE_CELLS = 4, 2, 120, 30


@dataclass(frozen=True)
class FirstRows:
    rows: tuple[tuple[int, tuple[str, ...]], ...] = ()
    """Each row's number in the source, and its cells."""
    place: str = "line"
    """What the source calls a row."""
    total: int | None = None
    """The number of rows in the table, or None if no table was found."""
    above: tuple[str, ...] = ()
    """The last of the lines above the table."""


def of_table(table: Table) -> FirstRows:
    first = table.columns[0]
    rows = tuple(
        (line, _clipped(column.cells[i] for column in table.columns))
        for i, line in enumerate(first.lines[:_ROWS])
    )
    return FirstRows(rows, first.place, len(table), _clipped(table.prose[-_PROSE:]))


def without_table(source: Source, sheet: str | None) -> FirstRows:
    """The cells as they were found, or failing that the lines of text."""
    with suppress(DataError, MemoryError):
        if sheet is not None or not source.is_workbook:
            grid = source.grid(sheet)
            cells = (_clipped(row[:_LOOSE_CELLS]) for row in grid.rows)
            return FirstRows(tuple(zip(grid.lines[:_ROWS], cells, strict=False)), grid.place)
    with suppress(DataError, MemoryError):
        lines = enumerate(source.beginning().split("\n"), 1)
        return FirstRows(tuple(islice(((i, _clipped([line])) for i, line in lines if line.strip()), _ROWS)))
    return FirstRows()


def _clipped(cells: Iterable[str]) -> tuple[str, ...]:
    return tuple(
        re.sub(r"\s+", " ", cell[:_LONGEST_CELL]) + "…" * (len(cell) > _LONGEST_CELL) for cell in cells
    )
