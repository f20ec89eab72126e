"""Delimited text into a grid: CSV, Markdown, or columns set apart by spaces."""

from __future__ import annotations

import re
from codecs import BOM_UTF8
from contextlib import suppress
from itertools import pairwise

from ...core.base.errors import DataError
from ..limits import MAX_COLUMNS, check_cells, check_shape
from ..notes import Notes
from ..syntax.patterns import is_value
from .alignment import aligned
from .decoding import text_of
from .grid import Grid
from .indexed import CellIndex, IndexedGrid, SloppyQuoting
from .separator import SAMPLE_ROWS, find_separator
from .splitting import ALIGNED, NONE, RULE, SPACES, csv_rows, spaced_rows

LARGE = 200_000
"""Bytes of text, from which on it pays to index the cells."""
_SAMPLE = 200_000


def split(content: bytes, decimal: str | None) -> Grid:
    notes, start = Notes(), len(BOM_UTF8) * content.startswith(BOM_UTF8)
    sample = text_of(content[:_SAMPLE])
    if declared := re.match(r'"?sep=(.)"?[,;\t]*(?=\n)', sample, re.I):
        start, separator = start + len(declared[0].encode()), declared[1]
    else:
        separator = find_separator(RULE.sub("", sample), decimal, notes)
    _check_width(sample, separator)
    grid = _indexed_grid(content, start, separator) or _decoded_grid(content, start, separator)
    if separator not in (ALIGNED, SPACES, NONE) and b'"' in content:
        _check_swallowed_rows(grid, separator, notes)
    notes.extend(grid.notes)
    grid.separator, grid.notes = separator, notes
    return grid


def _check_width(sample: str, separator: str) -> None:
    """A line of numbers may be a list of any length, but a line of headings is the width of a table."""
    headings = sample.partition("\n")[0].split(separator) if separator in (",", ";", "\t") else []
    if len(headings) > MAX_COLUMNS and not any(map(is_value, headings[:50])):
        check_shape(1, len(headings))


def _indexed_grid(content: bytes, start: int, separator: str) -> Grid | None:
    if len(content) - start > LARGE and separator in (",", ";", "\t"):
        with suppress(SloppyQuoting):
            index = CellIndex(content, start, separator)
            if index.widths.max() <= MAX_COLUMNS:  # A longer row is a list.
                return IndexedGrid(index)
    return None


def _decoded_grid(content: bytes, start: int, separator: str) -> Grid:
    check_shape(content.count(b"\n") - 1)
    text = RULE.sub("", text_of(content[start:]))
    if separator not in (ALIGNED, SPACES, NONE):
        return _separated_grid(text, separator)
    grid = Grid.of(spaced_rows(text, separator))
    return grid if separator == NONE else aligned(grid, text, separator)


def _separated_grid(text: str, separator: str) -> Grid:
    check_cells(text.count(separator))
    if separator == "|":  # Markdown escapes a bar inside a cell, and has emphasis.
        text = re.sub(r"\*\*|`", "", text.replace("\\|", "¦"))
    try:
        grid = Grid.of(csv_rows(text, separator, strict=True))
    except DataError:
        grid = Grid.of(csv_rows(text, separator, strict=False))
        # Sloppy quoting is harmless unless it has swallowed the following lines.
        if any("\n" in cell for row in grid.rows for cell in row):
            raise
    return grid


def _check_swallowed_rows(grid: Grid, separator: str, notes: Notes) -> None:
    """Two stray quotation marks, such as ditto marks, turn the rows between them into one cell."""
    if not any(map(is_value, grid.labels[:SAMPLE_ROWS])):
        return
    tall = [i for i, (line, following) in enumerate(pairwise([*grid.lines, 0])) if following != line + 1]
    for i in grid.could_hold_another(tall):
        row = grid.rows[i]
        for inner in (part.split(separator) for cell in row for part in cell.split("\n")):
            if len(inner) == len(row) > 1 and is_value(inner[0]) and is_value(row[0]):
                notes.assume(f"a quoted cell on {grid.at(i)} holds what looks like another row")
                return
