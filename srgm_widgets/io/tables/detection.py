"""Finds the table in a grid: turns it upright, finds its header, drops what is not data, and joins blocks."""

from __future__ import annotations

from collections.abc import Sequence

from ...core.base.errors import DataError
from ...core.concerns.concern import reading_concern
from ..formats.grid import Grid, Row, cells_at
from ..limits import check_shape
from ..notes import listed, quoted
from ..syntax.patterns import is_date, is_number_or_date
from .header import Header, find_header, legend_titles, value_columns
from .non_data_rows import data_rows
from .reshaping import blocks_stacked, transposed
from .second_table import second_table
from .table import Column, Table, named_columns
from .wrapped_list import as_wrapped_list


def find_table(grid: Grid) -> Table:
    """Return the table in the grid, and add what was skipped or assumed to the grid's notes."""
    if not grid.rows and not grid.header:
        raise DataError("There are no data: the input is empty.")
    if grid.header is None:
        grid = transposed(grid)
    value_positions = value_columns(grid.rows)
    header = Header(grid.header, 0, 0) if grid.header else find_header(grid.rows, value_positions)
    titles = header.titles
    if header.stop == len(grid.rows):
        raise DataError(f"There is a header ({listed(titles)}) but no rows of data below it.")
    if second := second_table(grid, header.stop, titles):
        return find_table(_cut_at(grid, second))
    prose = [" ".join(filter(None, row)) for row in grid.rows[: header.start]]
    grid.notes.skipped(header.start, grid.place, "above the table")
    if header.stop - header.start == 2:
        grid.notes.tell(f"the header takes 2 {grid.place}s")
    kept = data_rows(grid, header.stop, value_positions, titles)
    if not titles and (only_column := as_wrapped_list(grid, kept, prose)):
        return Table([only_column], prose, grid.separator)
    # Only JSON can say whether it is the whole list. Any other table may have been cut off at its size.
    reply_size = grid.reply_size if grid.place == "item" else len(kept)
    return Table(_columns(grid, kept, titles, prose), prose, grid.separator, reply_size, grid.ship_dates)


def _cut_at(grid: Grid, second: int) -> Grid:
    """Return the grid's rows above the row `second`, and note that the table which begins there is not read."""
    # A second table with dates may hold more bugs of the same list, such as the open ones, so it raises a doubt.
    has_dates = any(is_date(cell) for row in grid.rows[second : second + 5] for cell in row)
    clause = f"a second table, from {grid.at(second)} on, was not read"
    hint = "to use it, put it in a file of its own, or join the two"
    grid.notes.add(reading_concern("missing-rows" if has_dates else "assumption", clause, hint))
    rows = grid.rows[:second]
    lines = grid.lines[:second]
    return Grid(rows, lines, grid.place, separator=grid.separator, empty=grid.empty, notes=grid.notes)


def _columns(grid: Grid, kept: Sequence[int], titles: Row, prose: Sequence[str]) -> list[Column]:
    """Return the named columns of the rows `kept`. Without `titles`, a legend in the `prose` may name them."""
    if titles and grid.separator:
        _check_widths(grid, kept, len(titles))
    width = max(len(titles), *map(grid.widths.__getitem__, kept))
    check_shape(len(kept), width)
    titles = cells_at(titles, range(width)) if titles else legend_titles(prose, width)
    columns = named_columns(titles, grid.columns(kept, width), [grid.lines[i] for i in kept], grid.place)
    return blocks_stacked(columns, grid.notes)


def _check_widths(grid: Grid, kept: Sequence[int], width: int) -> None:
    """Refuse a row with a value beyond the last title, since a separator inside a cell has shifted it."""
    long_rows = [i for i in kept if grid.widths[i] > width]
    for i, cell in zip(long_rows, grid.columns(long_rows, width + 1)[width], strict=True):
        if is_number_or_date(cell):
            raise DataError(
                f"Line {grid.lines[i]} has {grid.widths[i]} cells but the header has {width}: {quoted(cell)} has no "
                "column. Name every column, and put quotation marks around a cell that holds the separator."
            )
