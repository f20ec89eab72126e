"""One long list of values that was broken into lines, as papers print their failure times.

Such a list has no header, and must be told apart from a table without a header.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import chain, pairwise, permutations, zip_longest

import numpy as np

from ...core.base.arrays import Array
from ..formats.grid import Grid, Row
from ..limits import check_shape
from ..sequences import grows, is_numbering, is_running_total, never_falls
from ..syntax.numbers import guess_numbers
from ..syntax.patterns import has_digit, is_date, is_number_or_date
from ..syntax.words import UNITS, words
from .table import Column

# A grid with this many rows or columns is judged by its top left corner, which is quick.
_MANY_ROWS = 5000
_MANY_COLUMNS = 200
_SAMPLE_ROWS = 100

_WIDEST_TABLE = 6
"""A table of failures has few columns. A wider grid that begins with 1, 2, 3 may still be a list."""
_WIDEST_UNDER_A_UNIT = 4
"""Below a line such as "hours", a grid up to this wide is taken for a table."""
_UNLIKELY = 0.02
"""The grid is taken for a table if a shuffled list would show its pattern of columns with less than this chance."""
_MOST_ROWS_COMPARED = 20
"""With this many rows, the chance that two columns of a shuffled list do not overlap is already negligible."""


def as_wrapped_list(grid: Grid, kept: Sequence[int], prose: Sequence[str]) -> Column | None:
    """Return all cells as one column, if the rows `kept` are just a long list broken into lines."""
    has_unit_line = bool(prose) and words(prose[-1]) in UNITS
    if not _is_list(grid, kept, has_unit_line=has_unit_line):
        return None
    rows = grid.rows[:]  # A large grid decodes its rows far quicker all at once.
    entries = [(j, cell, grid.lines[i]) for i in kept for j, cell in enumerate(rows[i]) if cell]
    check_shape(len(entries))
    if len(kept) > 1:
        way = "row by row"
        by_column = sorted(entries, key=lambda entry: entry[0])
        if never_falls(guess_numbers([cell for _, cell, _ in by_column])):
            entries = by_column
            way = "down the columns"
        grid.notes.assume(f"the values were read as one list, {way}")
    _, cells, lines = zip(*entries, strict=True)
    return Column("A", "", cells, lines, grid.place)


def _is_list(grid: Grid, kept: Sequence[int], *, has_unit_line: bool) -> bool:
    """Return whether the rows hold values of one kind, several to a line, that do not form columns."""
    top = [list(filter(None, grid.rows[i][:_MANY_COLUMNS])) for i in kept[:_SAMPLE_ROWS]]
    width = max(map(len, top))
    sample = list(chain(*top))
    if width == 1 or not all(map(has_digit, sample)):
        return False
    if has_unit_line and width <= _WIDEST_UNDER_A_UNIT:
        return False
    if any(map(is_date, sample)):
        return all(map(is_date, sample))
    if len(top) == 1:
        return True
    if not any(is_number_or_date(row[0]) for row in top):  # The rows have labels, such as "Week 1".
        return False
    is_small = len(kept) < _MANY_ROWS and width < _MANY_COLUMNS
    return not _has_columns([grid.rows[i] for i in kept] if is_small else top)


def _has_columns(rows: Sequence[Row]) -> bool:
    """Return whether each column of these numbers is a different variable, as in a table."""
    columns = [guess_numbers(list(filter(None, cells))) for cells in zip_longest(*rows) if any(cells)]
    row_by_row = guess_numbers(list(filter(None, chain(*rows))))
    # One of the first two columns numbers the rows, or all rows but one.
    if len(rows) > 2 and any(len(column) >= len(rows) - 1 and is_numbering(column) for column in columns[:2]):
        return True
    # Two columns are a table, unless they rise as one list does and leave its last line short.
    if len(columns) == 2:
        return not never_falls(row_by_row) or len(columns[1]) == len(rows)
    # Failure times rise all the way, whether they are read across or down.
    if never_falls(row_by_row) or never_falls(np.concatenate(columns)):
        return False
    is_full = len(rows) > 3 and set(map(len, columns)) == {len(rows)}
    return _are_ordered(columns, len(rows)) or (is_full and _are_unlike(columns))


def _are_ordered(columns: Sequence[Array], row_count: int) -> bool:
    """Return whether the columns begin with a numbering or a clock, or one is the running total of another."""
    if is_numbering(columns[0]) and len(columns) <= _WIDEST_TABLE:
        return True
    # A short column may grow by chance, so it takes five rows of one column, or three rows of both.
    growing = sum(map(grows, columns[:2]))
    if (growing >= 1 and row_count >= 5) or (growing == 2 and row_count >= 3):
        return True
    return any(is_running_total(totals, parts) for totals, parts in permutations(columns[:_WIDEST_TABLE], 2))


def _are_unlike(columns: Sequence[Array]) -> bool:
    """Return whether the columns differ more than those of one list, broken into lines, would by chance.

    Each chance below is that of a pattern in the columns, if the cells had been shuffled.
    """
    cells = np.column_stack(columns)
    row_count, width = cells.shape
    if (cells == cells[0]).all():
        return False
    # A column has one value throughout with the chance (that value's share of the cells) ** rows.
    constants = [column[0] for column in columns if (column == column[0]).all()]
    chances = [math.prod((cells == value).mean() ** row_count for value in constants)]
    # Likewise for a column of only whole numbers.
    if any((column % 1 == 0).all() for column in columns):
        chances.append((cells % 1 == 0).mean() ** row_count)
    # Of the comb(2n, n) ways to deal 2n numbers into two columns, 2 keep their ranges apart.
    # Only neighbours are compared, since a list that runs down the columns drifts slowly.
    if any(left.max() < right.min() or right.max() < left.min() for left, right in pairwise(columns)):
        n = min(row_count, _MOST_ROWS_COMPARED)
        chances.append(2 / math.comb(2 * n, n))
    # The pattern could have turned up in any column, hence the factor (Bonferroni's bound).
    return bool(width * min(chances) < _UNLIKELY)
