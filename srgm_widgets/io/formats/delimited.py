"""Delimited text into a grid: CSV, Markdown, or columns set apart by spaces."""

from __future__ import annotations

import re
from collections import Counter

from ...core.errors import DataError
from ..limits import check_cells, check_shape
from ..notes import Notes
from ..syntax.cells import is_value
from ..syntax.headings import is_known_heading
from .grid import Grid, Row
from .separator import SAMPLE_ROWS, find_separator
from .splitting import ALIGNED, NONE, SPACES, csv_rows, spaced_cells, spaced_rows

_RULE = re.compile(r"(?m)^(?=[^\n]*?(?:[-=_*─]{3}|\|:?-))[-=_*─+|: \t]+$")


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
            _respace_headings(grid, text)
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


def _respace_headings(grid: Grid, text: str) -> None:
    """Names have spaces in them, so split each heading in the way that gives one name to a column."""
    top = grid.rows[:SAMPLE_ROWS]
    widths = Counter(len(row) for row in top if any(map(is_value, row)))
    width = max(widths, key=widths.__getitem__, default=0)
    lines = text.split("\n", grid.lines[len(top) - 1]) if top else []
    for i, row in enumerate(top):
        if 2 * sum(map(is_value, row)) < len(row) and not is_value(row[0]):
            line = lines[grid.lines[i] - 1].strip()
            texts = (line, line.lstrip("#% "))
            ways = [spaced_cells(text, way) for way in (ALIGNED, SPACES) for text in texts]
            fitting = [cells for cells in ways if len(cells) == width and _could_be_names(cells, ways[0])]
            if not any(map(is_value, row)) or len(row) != width:
                grid.rows[i] = fitting[0] if fitting else _one_short(ways[3], width) or [line]


def _could_be_names(cells: Row, aligned: Row) -> bool:
    """A title may by chance have one word for each column: "Failure data", "Time between failures"."""
    joining = {"between", "of", "to", "per", "in", "data", "the", "for", "counts", "times", "cumulative"}
    return cells == aligned or not joining & {cell.lower() for cell in cells}


def _one_short(cells: Row, width: int) -> Row | None:
    """R writes no name above its row numbers."""
    fits = (
        len(cells) == width - 1 > 1 and _could_be_names(cells, ()) and all(map(is_known_heading, cells[:2]))
    )
    return ["", *cells] if fits else None
