"""Finds the table in a grid: turns it upright, finds its header, drops what is not data, and joins blocks."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

from ...core.errors import DataError
from ..formats.grid import Grid, Row
from ..limits import check_shape
from ..notes import listed, quoted
from ..syntax.cells import is_value
from ..syntax.headings import standard_term
from .header import find_header, legend_titles, value_columns
from .non_data_rows import data_rows, second_table
from .reshaping import as_wrapped_list, blocks_stacked, transposed
from .table import Column, Table, named_columns

_EXPORT_CAPS = (500, 1000, 10_000)


def find_table(grid: Grid) -> Table:
    if not grid.rows and not grid.header:
        raise DataError("There are no data: the input is empty.")
    if grid.header is None:
        grid = transposed(grid)
    value_positions = value_columns(grid.rows)
    if grid.header is not None:
        titles, above, first = grid.header, 0, 0
    else:
        titles, above, first = find_header(grid.rows, value_positions)
    if first == len(grid.rows):
        raise DataError(f"There is a header ({listed(titles)}) but no rows of data below it.")
    if second := second_table(grid, first):
        grid.notes.assume(
            f"a second table, from {grid.place} {grid.lines[second]} on, was not read. "
            "To use it, put it in a file of its own, or join the two"
        )
        return find_table(replace(grid, rows=grid.rows[:second], lines=grid.lines[:second]))
    prose = [" ".join(filter(None, row)) for row in grid.rows[:above]]
    grid.notes.skipped(above, grid.place, "above the table")
    if first - above == 2:
        grid.notes.tell(f"the header takes 2 {grid.place}s")
    kept = data_rows(grid, first, value_positions, titles)
    if not kept:
        raise DataError("There are totals or notes, but no rows of data.")
    rows, lines = [grid.rows[i] for i in kept], [grid.lines[i] for i in kept]
    # Empty lines around a table are spacing, but an empty record is a missing value.
    empty = grid.empty if grid.header else [line for line in grid.empty if lines[0] < line < lines[-1]]
    grid.notes.skipped(len(empty), f"empty {grid.place}")
    if not titles and (flowed := as_wrapped_list(rows, lines, prose, grid)):
        return Table([flowed], prose, grid.separator)
    if titles and grid.separator:
        _check_widths(rows, lines, titles)
    width = max(len(titles), *map(len, rows))
    check_shape(len(rows), width)
    cells: list[Row] = list(zip_longest(*rows, fillvalue=""))
    cells += [("",) * len(rows)] * (width - len(cells))
    titles = [*titles, *[""] * (width - len(titles))] if titles else legend_titles(prose, width)
    columns = blocks_stacked(named_columns(titles, cells, lines, grid.place), grid.notes)
    if len(rows) in _EXPORT_CAPS and grid.place != "item" and _lists_reports(columns):
        grid.notes.assume(
            f"the export has exactly {len(rows):,} rows, the most that some trackers give at once, so it may "
            "be only a part of a longer list. Export the rest by date range, and join the files"
        )
    return Table(columns, prose, grid.separator, grid.reply_size if grid.place == "item" else len(rows))


def _lists_reports(columns: Sequence[Column]) -> bool:
    """Rather than counts by date, which have only numbers beside their dates."""
    held = {column.holds for column in columns}
    names = (column.title for column in columns if column.holds == "numbers")
    counts = any(standard_term(name) != "row number" for name in names)
    return "dates" in held and ("text" in held or not counts)


def _check_widths(rows: Sequence[Row], lines: Sequence[int], titles: Row) -> None:
    """A value beyond the last title means that a separator inside a cell has shifted the row."""
    width = len(titles)
    for row, line in zip(rows, lines, strict=True):
        if len(row) > width and is_value(row[width]):
            raise DataError(
                f"Line {line} has {len(row)} cells but the header has {width}: {quoted(row[width])} has no "
                "column. Name every column, and put quotation marks around a cell that holds the separator."
            )
