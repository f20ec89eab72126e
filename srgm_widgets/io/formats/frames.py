"""Turns a DataFrame or a Series into rows of cells."""

from __future__ import annotations

from typing import Any

from ..limits import check_shape
from ..syntax.headings import is_known_heading
from ..syntax.patterns import as_cell, is_number_or_date
from .grid import Grid


def frame_grid(source: Any) -> Grid:
    """Return the grid of a DataFrame or a Series. An index of names, dates or labels becomes a column."""
    frame = source.to_frame() if source.ndim == 1 else source
    check_shape(*frame.shape)
    is_index_named = any(name is not None for name in frame.index.names)
    if is_index_named or frame.index.dtype.kind in "MO":  # numpy's kinds for dates and for objects
        frame = frame.reset_index(names=[name or "" for name in frame.index.names], allow_duplicates=True)
    names = [_column_name(name) for name in frame.columns]
    columns = [_cells(column) for _, column in frame.items()]
    grid = Grid.of(enumerate(zip(*columns, strict=True), 1), "row")
    if any(map(is_known_heading, names)) and all(names[1:]):
        grid.header = names
    elif any(names):  # pandas may have taken a title, or the first row of data, for the header.
        grid.rows = [names, *grid.rows]
        grid.lines = [0, *grid.lines]
        if all(map(is_number_or_date, names)):
            grid.notes.assume("the column names are numbers, so they were read as the first row")
    return grid


def _cells(column: Any) -> list[str]:
    pairs = zip(column.tolist(), column.isna(), strict=True)
    return ["" if is_missing else as_cell(value) for value, is_missing in pairs]


def _column_name(name: object) -> str:
    """Return a column's name as text, with its levels joined, or "" for a name that pandas made up."""
    if isinstance(name, tuple):
        return " ".join(map(_column_name, name)).strip()
    if isinstance(name, int) or str(name).startswith("Unnamed: "):
        return ""
    return str(name).strip()
