"""Finds the table in a grid: turns it upright, finds its header, drops what is not data, and joins blocks."""

from __future__ import annotations

from collections.abc import Sequence

from ...core.base.errors import DataError
from ...core.concerns.concern import reading_concern
from ..formats.grid import Grid, Row
from ..limits import check_shape
from ..notes import listed, quoted
from ..syntax.patterns import is_date, is_value
from .header import find_header, legend_titles, value_columns
from .non_data_rows import data_rows, second_table
from .reshaping import as_wrapped_list, blocks_stacked, transposed
from .table import Column, Table, named_columns


def find_table(grid: Grid) -> Table:
    if not grid.rows and not grid.header:
        raise DataError("There are no data: the input is empty.")
    if grid.header is None:
        grid = transposed(grid)
    value_positions = value_columns(grid.rows)
    titles, above, first = (grid.header, 0, 0) if grid.header else find_header(grid.rows, value_positions)
    if first == len(grid.rows):
        raise DataError(f"There is a header ({listed(titles)}) but no rows of data below it.")
    if second := second_table(grid, first, titles):
        return find_table(_cut_at(grid, second))
    prose = [" ".join(filter(None, row)) for row in grid.rows[:above]]
    grid.notes.skipped(above, grid.place, "above the table")
    if first - above == 2:
        grid.notes.tell(f"the header takes 2 {grid.place}s")
    kept = data_rows(grid, first, value_positions, titles)
    if not titles and (flowed := as_wrapped_list(grid, kept, prose)):
        return Table([flowed], prose, grid.separator)
    size = grid.reply_size if grid.place == "item" else len(kept)
    return Table(_columns(grid, kept, titles, prose), prose, grid.separator, size, grid.ship_dates)


def _cut_at(grid: Grid, second: int) -> Grid:
    # Dated rows may be more bugs of the same list, such as the open ones.
    has_dates = any(is_date(cell) for row in grid.rows[second : second + 5] for cell in row)
    clause = f"a second table, from {grid.at(second)} on, was not read"
    hint = "to use it, put it in a file of its own, or join the two"
    grid.notes.add(reading_concern("missing-rows" if has_dates else "assumption", clause, hint))
    rows, lines = grid.rows[:second], grid.lines[:second]
    return Grid(rows, lines, grid.place, separator=grid.separator, empty=grid.empty, notes=grid.notes)


def _columns(grid: Grid, kept: Sequence[int], titles: Row, prose: Sequence[str]) -> list[Column]:
    if titles and grid.separator:
        _check_widths(grid, kept, len(titles))
    width = max(len(titles), *map(grid.widths.__getitem__, kept))
    check_shape(len(kept), width)
    titles = [*titles, *[""] * (width - len(titles))] if titles else legend_titles(prose, width)
    columns = named_columns(titles, grid.columns(kept, width), [grid.lines[i] for i in kept], grid.place)
    return blocks_stacked(columns, grid.notes)


def _check_widths(grid: Grid, kept: Sequence[int], width: int) -> None:
    """A value beyond the last title means that a separator inside a cell has shifted the row."""
    long = [i for i in kept if grid.widths[i] > width]
    for i, cell in zip(long, grid.columns(long, width + 1)[width], strict=True):
        if is_value(cell):
            raise DataError(
                f"Line {grid.lines[i]} has {grid.widths[i]} cells but the header has {width}: {quoted(cell)} has no "
                "column. Name every column, and put quotation marks around a cell that holds the separator."
            )
