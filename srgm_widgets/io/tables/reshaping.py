"""Tables laid out to fit a page: sideways, or in blocks side by side."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

from ..formats.grid import Grid, Row
from ..formats.splitting import ALIGNED, SPACES
from ..notes import Notes
from ..sequences import grows, is_numbering, never_falls, rises
from ..syntax.headings import is_known_heading
from ..syntax.numbers import guess_numbers
from ..syntax.patterns import MISSING, has_digit, is_number_or_date
from ..syntax.words import MONTHS, words
from .table import Column
from .totals import is_total

# A sideways table has a few rows, one for each variable, and perhaps some lines of text around them.
_MOST_VARIABLES = 12
_MOST_DETAILS = 30
_FEWEST_CELLS_ACROSS = 4
"""A name and three periods. A narrower table is as likely to be upright."""
_MOST_WORDS_IN_A_NAME = 7
_WIDEST_BLOCK = 6


def transposed(grid: Grid) -> Grid:
    """Return the grid, turned if each of its few rows is one variable: "Week 1 2 3" above "Failures 6 11 9"."""
    if len(grid.rows) > _MOST_VARIABLES + _MOST_DETAILS:
        return grid
    filled = [_with_name_joined([cell for cell in row if cell]) for row in grid.rows]
    width = max(map(len, filled))
    # Titles and the project's details take far fewer cells than the table, whose top row may lack its name.
    wide = [i for i, row in enumerate(filled) if len(row) >= width - 1]
    start = wide[0]
    stop = 1 + max(i for i, row in enumerate(filled) if len(row) > 2 or i in wide)
    rows: Sequence[Row] = filled[start:stop]
    is_ragged = len(set(map(len, rows))) > 1
    if is_ragged and grid.separator not in (SPACES, ALIGNED):  # Empty cells must keep their places.
        rows = _without_empty_columns(grid.rows[start:stop])
    has_data_above = any(map(is_number_or_date, grid.labels[:start]))
    if has_data_above or not _lies_on_its_side(rows):
        return grid
    grid.notes.tell("rows read as columns")
    prose = [[" ".join(filter(None, row))] for row in grid.rows]
    turned = [*prose[:start], *zip(*rows, strict=True), *prose[stop:]]
    positions = list(range(1 - start, len(turned) + 1 - start))  # The table's first column is position 1.
    return Grid(turned, positions, "position", separator=grid.separator, notes=grid.notes)


def _with_name_joined(row: list[str]) -> list[str]:
    """Return the row with its leading words in one cell, for a name that was split at its spaces."""
    first_number = next((j for j, cell in enumerate(row[: _MOST_WORDS_IN_A_NAME + 1]) if has_digit(cell)), 0)
    if not first_number:
        return row
    return [" ".join(row[:first_number]), *row[first_number:]]


def _without_empty_columns(rows: Sequence[Row]) -> list[Row]:
    """Return the rows padded to one length, and without the columns that are empty throughout."""
    columns = [column for column in zip_longest(*rows, fillvalue="") if any(column)]
    return list(zip(*columns, strict=True))


def _lies_on_its_side(rows: Sequence[Row]) -> bool:
    """Return whether the top row lists periods, and each row below it is one variable."""
    is_ragged = len(set(map(len, rows))) > 1
    if len(rows) > _MOST_VARIABLES or len(rows[0]) < _FEWEST_CELLS_ACROSS or is_ragged:
        return False
    corner, *periods = rows[0]
    if not all(has_digit(cell) or cell.lower() in MONTHS or is_total(cell) for cell in periods):
        return False
    return _is_numbered_pair(rows) or _are_named_variables(corner, rows[1:])


def _is_numbered_pair(rows: Sequence[Row]) -> bool:
    """Return whether these are just two long rows: 1, 2, 3 and so on, above numbers. They need no names."""
    is_long_pair = len(rows) == 2 and len(rows[0]) > _FEWEST_CELLS_ACROSS
    return is_long_pair and all(map(has_digit, rows[1][1:])) and is_numbering(guess_numbers(rows[0]))


def _are_named_variables(corner: str, rows: Sequence[Row]) -> bool:
    """Return whether the rows' first cells, with the top left cell `corner`, read as a table's header."""
    names = [row[0] for row in rows]
    if not all(names) or any(map(is_number_or_date, names)):
        return False
    numeric = [row[0] for row in rows if all(has_digit(cell) or cell.lower() in MISSING for cell in row[1:])]
    # A known name over numbers makes up for a row of remarks, or for an empty corner.
    if any(is_known_heading(name) and not has_digit(name) for name in numeric):
        return not corner or is_known_heading(corner)
    return is_known_heading(corner) and numeric == names


def blocks_stacked(columns: list[Column], notes: Notes) -> list[Column]:
    """Return the columns, with blocks that stand side by side and continue one another put end to end."""
    for size in range(1, min(len(columns) // 2, _WIDEST_BLOCK) + 1):
        blocks = [columns[j : j + size] for j in range(0, len(columns), size)]
        if len(columns) % size or not _are_headed_alike(blocks):
            continue
        # The series may run down each block in turn, or across the blocks row by row.
        down = _filled_rows(blocks)
        across = sorted(down, key=lambda block_and_row: block_and_row[1])
        repeats_titles = bool(blocks[1][0].title)
        for order, allow_ties in ((down, repeats_titles), (across, False)):
            lines = [columns[0].lines[i] for _, i in order]
            stacked = [
                replace(column, cells=[block[j].cells[i] for block, i in order], lines=lines)
                for j, column in enumerate(blocks[0])
            ]
            if _is_one_series(stacked, allow_ties=allow_ties):
                notes.tell(f"{len(blocks)} blocks side by side read as one table")
                return stacked
    return columns


def _filled_rows(blocks: Sequence[list[Column]]) -> list[tuple[list[Column], int]]:
    """Return the pair (block, row) for every row that a block fills, one block after another."""
    filled: list[tuple[list[Column], int]] = []
    for block in blocks:
        rows = range(len(block[0].cells))
        filled += [(block, i) for i in rows if any(column.cells[i] for column in block)]
    return filled


def _are_headed_alike(blocks: Sequence[Sequence[Column]]) -> bool:
    """Return whether later blocks repeat the first one's titles. Blocks of several columns may also have none."""
    first, *later = ([words(column.title) for column in block] for block in blocks)
    has_title = bool(blocks[0][0].title)
    if len(first) == 1:
        return has_title and all(titles == first for titles in later)
    return all(not any(titles) or (has_title and titles == first) for titles in later)


def _is_one_series(stacked: Sequence[Column], *, allow_ties: bool) -> bool:
    """Return whether some column keeps rising through all the blocks. Separate series would each begin again.

    With `allow_ties`, the column may also repeat a value.
    """
    values = [guess_numbers(column.cells) for column in stacked]
    if any(map(is_numbering, values)):
        return True
    if allow_ties:
        return any(map(grows, values))
    # Without titles to show that the blocks belong together, no column may fall.
    if not stacked[0].title and not all(map(never_falls, values)):
        return False
    return any(map(rises, values))
