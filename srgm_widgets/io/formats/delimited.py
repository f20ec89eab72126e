"""Delimited text into a grid: CSV, Markdown, or columns set apart by spaces."""

from __future__ import annotations

import re

from ...core.errors import DataError
from ..limits import check_cells, check_shape
from ..notes import Notes
from ..syntax.cells import is_value
from .alignment import align
from .grid import Grid
from .separator import find_separator
from .splitting import ALIGNED, NONE, SPACES, csv_rows, spaced_rows

_RULE = re.compile(r"(?m)^(?=[-=_*─+|: \t]*?(?:[-=_*─]{3}|\|:?-))[-=_*─+|: \t]+$")


def split(text: str, decimal: str | None) -> Grid:
    check_shape(text.count("\n") - 1)
    notes = Notes()
    text = _RULE.sub("", text)
    if declared := re.match(r'"?sep=(.)"?[,;\t]*(?=\n)', text, re.I):
        text, separator = text[declared.end() :], declared[1]
    else:
        separator = find_separator(text[:200_000], decimal, notes)
    if separator in (ALIGNED, SPACES, NONE):
        grid = Grid.of(spaced_rows(text, separator))
        if separator != NONE:
            align(grid, text, separator)
    else:
        check_cells(text.count(separator))
        grid = _separated_grid(text, separator, notes)
    grid.separator, grid.notes = separator, notes
    return grid


def _separated_grid(text: str, separator: str, notes: Notes) -> Grid:
    if separator == "|":  # Markdown escapes a bar inside a cell, and has emphasis.
        text = re.sub(r"\*\*|`", "", text.replace("\\|", "¦"))
    try:
        grid = Grid.of(csv_rows(text, separator, strict=True))
    except DataError:
        grid = Grid.of(csv_rows(text, separator, strict=False))
        # Sloppy quoting is harmless unless it has swallowed the following lines.
        if any("\n" in cell for row in grid.rows for cell in row):
            raise
    if '"' in text:
        _check_swallowed_rows(grid, separator, notes)
    return grid


def _check_swallowed_rows(grid: Grid, separator: str, notes: Notes) -> None:
    """Two stray quotation marks, such as ditto marks, turn the rows between them into one cell."""
    for line, following, row in zip(grid.lines, [*grid.lines[1:], 0], grid.rows, strict=False):
        if following != line + 1:
            for inner in (part.split(separator) for cell in row for part in cell.split("\n")):
                if len(inner) == len(row) > 1 and is_value(inner[0]) and is_value(row[0]):
                    notes.assume(f"a quoted cell on line {line} holds what looks like another row")
                    return
