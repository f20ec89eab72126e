"""Tables laid out to fit a page: sideways, as a running list, or in blocks side by side."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, zip_longest

import numpy as np

from ...core.arrays import Array
from ..formats.grid import Grid, Row
from ..limits import check_shape
from ..notes import Notes
from ..sequences import is_numbering, is_running_total, never_falls, rises
from ..syntax.cells import has_digit, is_date, is_value
from ..syntax.headings import is_known_heading
from ..syntax.numbers import guess_numbers
from ..syntax.words import UNITS, words
from .table import Column


def transposed(grid: Grid) -> Grid:
    """`grid`, turned if each of its few rows is one variable: "Week 1 2 3" above "Failures 6 11 9"."""
    if not 0 < len(grid.rows) <= 8:
        return grid
    rows = [[cell for cell in row if cell] for row in grid.rows]
    titles = [row for row in rows if len(row) == 1 and not is_value(row[0])]
    rows = [_with_one_name(row) for row in rows[len(titles) :]]
    if not rows or len(rows[0]) < 4 or any(len(row) != len(rows[0]) for row in rows):
        return grid
    if not all(has_digit(cell) for row in rows for cell in row[1:]):
        return grid
    named = is_known_heading(rows[0][0]) and not any(is_value(row[0]) for row in rows)
    numbered = len(rows) == 2 and len(rows[0]) > 4 and is_numbering(guess_numbers(rows[0]))
    if not (named or numbered):
        return grid
    grid.notes.tell("rows read as columns")
    turned: list[Row] = [*titles, *zip(*rows, strict=True)]
    return replace(
        grid, rows=turned, lines=list(range(1 - len(titles), len(rows[0]) + 1)), place="position", empty=[]
    )


def _with_one_name(row: list[str]) -> list[str]:
    """`row` with its leading words in one cell, for a name that was split at its spaces."""
    first = next((j for j, cell in enumerate(row[:8]) if has_digit(cell)), 0)
    return [" ".join(row[:first]), *row[first:]] if first else row


def as_wrapped_list(
    rows: Sequence[Row], lines: Sequence[int], prose: Sequence[str], grid: Grid
) -> Column | None:
    """All cells as one column, if rows without a header are just a long list broken into lines."""
    top = [[cell for cell in row[:200] if cell] for row in rows[:100]]
    width = max(map(len, top))
    sample = [cell for row in top for cell in row]
    if width == 1 or not all(map(has_digit, sample)) or (prose and words(prose[-1]) in UNITS and width < 5):
        return None
    dates = sum(map(is_date, sample))
    if len(top) > 1 and dates < len(sample):
        labelled = not any(is_value(row[0]) for row in top)
        if dates or labelled or _has_columns(rows if len(rows) < 5000 and width < 200 else top):
            return None
    if len(rows) == 1 and 0 < dates < len(sample):
        return None
    cells = [
        (j, cell, line) for row, line in zip(rows, lines, strict=True) for j, cell in enumerate(row) if cell
    ]
    check_shape(len(cells))
    if len(rows) > 1:
        down = sorted(cells, key=lambda entry: entry[0])
        if never_falls(guess_numbers([cell for _, cell, _ in down])):
            cells = down
        grid.notes.assume(
            f"the values were read as one list, {'down the columns' if cells is down else 'row by row'}"
        )
    return Column("A", "", [cell for _, cell, _ in cells], [line for _, _, line in cells], grid.place)


def _has_columns(rows: Sequence[Row]) -> bool:
    columns = [guess_numbers([cell for cell in cells if cell]) for cells in zip_longest(*rows) if any(cells)]
    across = guess_numbers([cell for row in rows for cell in row if cell])
    if len(rows) > 2 and any(len(column) >= len(rows) - 1 and is_numbering(column) for column in columns[:2]):
        return True
    if len(columns) == 2:
        return not never_falls(across) or len(columns[1]) == len(rows)
    if never_falls(across) or never_falls(np.concatenate(columns)):
        return False
    if is_numbering(columns[0]) and len(columns) < 7:
        return True
    if len(rows) > 3 and all(len(column) == len(rows) for column in columns) and _are_unlike(columns):
        return True
    related = any(is_running_total(b, a) for a in columns[:6] for b in columns[:6] if a is not b)
    ordered = [column for column in columns[:2] if never_falls(column) and column[-1] > column[0]]
    return related or (bool(ordered) and (len(rows) > 4 or len(ordered) == 2 < len(rows)))


def _are_unlike(columns: Sequence[Array]) -> bool:
    """Whether the columns differ more than those of one list, broken into lines, would by chance."""
    cells = np.column_stack(columns)
    rows, width = cells.shape
    if (cells == cells[0]).all():
        return False
    # The chance that a column has one value throughout, or only whole numbers, if the cells were shuffled.
    constant = (column[0] for column in columns if (column == column[0]).all())
    chances = [math.prod((cells == value).mean() ** rows for value in constant)]
    chances += [(cells % 1 == 0).mean() ** rows for column in columns if (column % 1 == 0).all()]
    # The same for neighbours whose ranges do not meet. A list that runs down the columns drifts slowly.
    if any(a.max() < b.min() or b.max() < a.min() for a, b in pairwise(columns)):
        chances.append(2 / math.comb(2 * min(rows, 20), min(rows, 20)))
    return bool(width * min(chances) < 0.02)


def blocks_stacked(columns: list[Column], notes: Notes) -> list[Column]:
    """`columns`, with blocks that continue one another put end to end."""
    for size in range(1, min(len(columns) // 2, 6) + 1):
        if len(columns) % size:
            continue
        blocks = [columns[j : j + size] for j in range(0, len(columns), size)]
        titles = {tuple(words(column.title) for column in block) for block in blocks}
        if len(titles - {("",) * size}) > 1 or (size == 1 and (len(titles) > 1 or not columns[0].title)):
            continue
        if any(column.title for column in columns[size:]) and not columns[0].title:
            continue
        rows = range(len(columns[0].cells))
        down = [(block, i) for block in blocks for i in rows if any(column.cells[i] for column in block)]
        for order in (down, sorted(down, key=lambda entry: entry[1])):
            stacked = [
                replace(
                    column,
                    cells=[block[j].cells[i] for block, i in order],
                    lines=[column.lines[i] for _, i in order],
                )
                for j, column in enumerate(blocks[0])
            ]
            if _continues(stacked, with_ties=order is down and bool(columns[size].title)):
                notes.tell(f"{len(blocks)} blocks side by side read as one table")
                return stacked
    return columns


def _continues(stacked: Sequence[Column], *, with_ties: bool) -> bool:
    """Whether the blocks make one series. Two series side by side would each begin again."""
    values = [guess_numbers(column.cells) for column in stacked]
    if any(map(is_numbering, values)):
        return True
    if with_ties:
        return any(never_falls(column) and column[-1] > column[0] for column in values)
    return (bool(stacked[0].title) or all(map(never_falls, values))) and any(map(rises, values))
