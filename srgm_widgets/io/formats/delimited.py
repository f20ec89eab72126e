"""Splits delimited text into a grid: CSV, Markdown, or columns set apart by spaces."""

from __future__ import annotations

import re
from codecs import BOM_UTF8
from contextlib import suppress
from itertools import pairwise

from ...core.base.errors import DataError
from ..limits import MAX_COLUMNS, check_cells, check_shape
from ..notes import Notes
from ..syntax.patterns import is_number_or_date
from .alignment import aligned
from .decoding import text_of
from .grid import Grid, Row
from .indexed import CellIndex, IndexedGrid, SloppyQuoting
from .separator import SAMPLE_ROWS, find_separator
from .splitting import ALIGNED, NONE, RULE, SPACES, csv_rows, spaced_rows

LARGE = 200_000
"""A text of more bytes than this is indexed, and its cells are decoded only on demand."""
_SAMPLE_BYTES = 200_000
_CSV_MARKS = (",", ";", "\t")
"""The separators that programs export with. The bar is left out: it is Markdown's, which has its own escapes."""
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?[,;\t]*(?=\n)', re.I)  # Excel's first line "sep=;"


def split(content: bytes, decimal: str | None) -> Grid:
    """Return the grid of a tidy UTF-8 text, split at the separator that it declares or that suits it best."""
    notes = Notes()
    start = len(BOM_UTF8) if content.startswith(BOM_UTF8) else 0
    sample = text_of(content[:_SAMPLE_BYTES])
    if declared := _DECLARED_SEPARATOR.match(sample):
        start += len(declared[0].encode())
        separator = declared[1]
    else:
        separator = find_separator(RULE.sub("", sample), decimal, notes)
    _check_width(sample, separator)
    grid = _indexed_grid(content, start, separator) or _decoded_grid(content, start, separator)
    if separator not in (ALIGNED, SPACES, NONE) and b'"' in content:
        _check_swallowed_rows(grid, separator, notes)
    notes.extend(grid.notes)
    grid.separator = separator
    grid.notes = notes
    return grid


def _check_width(sample: str, separator: str) -> None:
    """Refuse a first line with too many headings. A line of numbers may be a list of any length."""
    if separator not in _CSV_MARKS:
        return
    headings = sample.partition("\n")[0].split(separator)
    if len(headings) > MAX_COLUMNS and not any(map(is_number_or_date, headings[:50])):
        check_shape(1, len(headings))


def _indexed_grid(content: bytes, start: int, separator: str) -> Grid | None:
    """Return a grid that decodes its cells on demand, or None if the text is small or cannot be indexed."""
    if len(content) - start > LARGE and separator in _CSV_MARKS:
        with suppress(SloppyQuoting):
            index = CellIndex(content, start, separator)
            if index.widths.max() <= MAX_COLUMNS:  # A longer row is a list of values, not a row of a table.
                return IndexedGrid(index)
    return None


def _decoded_grid(content: bytes, start: int, separator: str) -> Grid:
    """Return a grid with every cell decoded, from the byte `start` on."""
    check_shape(content.count(b"\n") - 1)
    text = RULE.sub("", text_of(content[start:]))
    if separator not in (ALIGNED, SPACES, NONE):
        return _separated_grid(text, separator)
    grid = Grid.of(spaced_rows(text, separator))
    return grid if separator == NONE else aligned(grid, text, separator)


def _separated_grid(text: str, separator: str) -> Grid:
    """Return the grid of a text whose cells are separated by a mark, such as a comma."""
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
    """Note a quoted cell that holds what looks like another row.

    Two stray quotation marks, such as ditto marks, turn the rows between them into one cell.
    """
    if not any(map(is_number_or_date, grid.labels[:SAMPLE_ROWS])):
        return
    # The rows that may take several lines. The last row's end is unknown, so the added 0 always includes it.
    tall = [i for i, (line, following) in enumerate(pairwise([*grid.lines, 0])) if following != line + 1]
    for i in grid.could_hold_another(tall):
        if _holds_another_row(grid.rows[i], separator):
            notes.assume(f"a quoted cell on {grid.at(i)} holds what looks like another row")
            return


def _holds_another_row(row: Row, separator: str) -> bool:
    """Return whether a line inside a cell splits into as many cells as the row, and both begin with a value."""
    if len(row) < 2:
        return False
    for cell in row:
        for line in cell.split("\n"):
            inner = line.split(separator)
            if len(inner) == len(row) and is_number_or_date(inner[0]) and is_number_or_date(row[0]):
                return True
    return False
