"""Tables laid out to fit a page: sideways, as a running list, or in blocks side by side."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, pairwise, permutations, starmap, zip_longest

import numpy as np

from ...core.base.arrays import Array
from ..formats.grid import Grid, Row
from ..formats.splitting import ALIGNED, SPACES
from ..limits import check_shape
from ..notes import Notes
from ..sequences import is_numbering, is_running_total, never_falls, rises
from ..syntax.headings import is_known_heading
from ..syntax.numbers import guess_numbers
from ..syntax.patterns import MISSING, has_digit, is_date, is_value
from ..syntax.words import MONTHS, UNITS, words
from .non_data_rows import is_total
from .table import Column

_MOST_VARIABLES, _MOST_DETAILS = 12, 30


def transposed(grid: Grid) -> Grid:
    """`grid`, turned if each of its few rows is one variable: "Week 1 2 3" above "Failures 6 11 9"."""
    if len(grid.rows) > _MOST_VARIABLES + _MOST_DETAILS:
        return grid
    filled = [_with_one_name(list(filter(None, row))) for row in grid.rows]
    width = max(map(len, filled))
    # Titles and the project's details take far fewer cells than the table.
    wide = [i for i, row in enumerate(filled) if len(row) >= width - 1]
    start, stop = wide[0], 1 + max(i for i, row in enumerate(filled) if len(row) > 2 or i in wide)
    rows: Sequence[Row] = filled[start:stop]
    if len(set(map(len, rows))) > 1 and grid.separator not in (
        SPACES,
        ALIGNED,
    ):  # Empty cells keep their places.
        rows = list(zip(*filter(any, zip_longest(*grid.rows[start:stop], fillvalue="")), strict=True))
    if any(map(is_value, grid.labels[:start])) or not _lies_on_its_side(rows):
        return grid
    grid.notes.tell("rows read as columns")
    text = [[" ".join(filter(None, row))] for row in grid.rows]
    turned = [*text[:start], *zip(*rows, strict=True), *text[stop:]]
    lines = list(range(1 - start, len(turned) + 1 - start))
    return Grid(turned, lines, "position", separator=grid.separator, notes=grid.notes)


def _lies_on_its_side(rows: Sequence[Row]) -> bool:
    if len(rows) > _MOST_VARIABLES or len(rows[0]) < 4 or len(set(map(len, rows))) > 1:
        return False
    (corner, *periods), *variables = rows
    if not all(has_digit(cell) or cell.lower() in MONTHS or is_total(cell) for cell in periods):
        return False
    numeric = [row[0] for row in variables if all(has_digit(c) or c.lower() in MISSING for c in row[1:])]
    return _is_numbered_pair(rows) or _are_variables(corner, [row[0] for row in variables], numeric)


def _is_numbered_pair(rows: Sequence[Row]) -> bool:
    is_pair = len(rows) == 2 and len(rows[0]) > 4 and all(map(has_digit, rows[1][1:]))
    return is_pair and is_numbering(guess_numbers(rows[0]))


def _are_variables(corner: str, names: Sequence[str], numeric: Sequence[str]) -> bool:
    """A known name among the rows of numbers makes up for a row of remarks, or for a first row without a name."""
    if not all(names) or any(map(is_value, names)):
        return False
    if any(is_known_heading(name) and not has_digit(name) for name in numeric):
        return not corner or is_known_heading(corner)
    return is_known_heading(corner) and numeric == names


def _with_one_name(row: list[str]) -> list[str]:
    """`row` with its leading words in one cell, for a name that was split at its spaces."""
    first = next((j for j, cell in enumerate(row[:8]) if has_digit(cell)), 0)
    return [" ".join(row[:first]), *row[first:]] if first else row


def as_wrapped_list(grid: Grid, kept: Sequence[int], prose: Sequence[str]) -> Column | None:
    """All cells as one column, if rows without a header are just a long list broken into lines."""
    if not _is_list(grid, kept, has_unit_line=bool(prose) and words(prose[-1]) in UNITS):
        return None
    rows = grid.rows[:]
    cells = [(j, cell, grid.lines[i]) for i in kept for j, cell in enumerate(rows[i]) if cell]
    check_shape(len(cells))
    if len(kept) > 1:
        down = sorted(cells, key=lambda entry: entry[0])
        if never_falls(guess_numbers([cell for _, cell, _ in down])):
            cells = down
        way = "down the columns" if cells is down else "row by row"
        grid.notes.assume(f"the values were read as one list, {way}")
    _, texts, lines = zip(*cells, strict=True)
    return Column("A", "", texts, lines, grid.place)


def _is_list(grid: Grid, kept: Sequence[int], *, has_unit_line: bool) -> bool:
    top = [list(filter(None, grid.rows[i][:200])) for i in kept[:100]]
    width, sample = max(map(len, top)), list(chain(*top))
    if width == 1 or not all(map(has_digit, sample)) or (has_unit_line and width < 5):
        return False
    if any(map(is_date, sample)):
        return all(map(is_date, sample))
    rows = [grid.rows[i] for i in kept] if len(kept) < 5000 and width < 200 else top
    return len(top) == 1 or (any(is_value(row[0]) for row in top) and not _has_columns(rows))


def _has_columns(rows: Sequence[Row]) -> bool:
    columns = [guess_numbers(list(filter(None, cells))) for cells in zip_longest(*rows) if any(cells)]
    across = guess_numbers(list(filter(None, chain(*rows))))
    if len(rows) > 2 and any(len(column) >= len(rows) - 1 and is_numbering(column) for column in columns[:2]):
        return True
    if len(columns) == 2:
        return not never_falls(across) or len(columns[1]) == len(rows)
    if never_falls(across) or never_falls(np.concatenate(columns)):
        return False
    is_full = len(rows) > 3 and set(map(len, columns)) == {len(rows)}
    return _are_ordered(columns, len(rows)) or (is_full and _are_unlike(columns))


def _are_ordered(columns: Sequence[Array], rows: int) -> bool:
    """Whether the columns begin with a numbering or a clock, or one is the running total of another."""
    if is_numbering(columns[0]) and len(columns) < 7:
        return True
    growing = sum(map(_grows, columns[:2]))
    return (
        (growing > 0 and rows > 4)
        or growing == 2 < rows
        or any(starmap(is_running_total, permutations(columns[:6], 2)))
    )


def _grows(values: Array) -> bool:
    return never_falls(values) and bool(values[-1] > values[0])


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
        blocks = [columns[j : j + size] for j in range(0, len(columns), size)]
        if len(columns) % size or not _are_headed_alike(blocks):
            continue
        rows = range(len(columns[0].cells))
        down = [(block, i) for block in blocks for i in rows if any(column.cells[i] for column in block)]
        for order in (down, sorted(down, key=lambda entry: entry[1])):
            lines = [columns[0].lines[i] for _, i in order]
            stacked = [
                replace(column, cells=[block[j].cells[i] for block, i in order], lines=lines)
                for j, column in enumerate(blocks[0])
            ]
            if _continues(stacked, with_ties=order is down and bool(columns[size].title)):
                notes.tell(f"{len(blocks)} blocks side by side read as one table")
                return stacked
    return columns


def _are_headed_alike(blocks: Sequence[Sequence[Column]]) -> bool:
    """Later blocks repeat the first one's titles or, if they have several columns, may have none."""
    first, *later = ([words(column.title) for column in block] for block in blocks)
    has_title = bool(blocks[0][0].title)
    if len(first) == 1:
        return has_title and all(titles == first for titles in later)
    return all(not any(titles) or (has_title and titles == first) for titles in later)


def _continues(stacked: Sequence[Column], *, with_ties: bool) -> bool:
    """Whether the blocks make one series. Two series side by side would each begin again."""
    values = [guess_numbers(column.cells) for column in stacked]
    if any(map(is_numbering, values)):
        return True
    if with_ties:
        return any(map(_grows, values))
    return (bool(stacked[0].title) or all(map(never_falls, values))) and any(map(rises, values))
