"""Finds the table in a grid: its header, and the titles above it."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from itertools import zip_longest

from ...core.errors import DataError
from ..columns.vocabulary import UNITS, is_known, role_of, words
from ..limits import check_shape
from ..notes import listed, quoted
from ..syntax.cells import MISSING, has_digit, is_value
from .non_data_rows import data_rows
from .reshaping import as_list, transposed, unfolded
from .table import Grid, Row, Table, cells_at, named_columns

_TOP = 200  # The header is looked for in this many rows.


def find_table(grid: Grid) -> Table:
    if not grid.rows and not grid.header:
        raise DataError("There are no data: the input is empty.")
    if grid.header is None:
        grid = transposed(grid)
    valued = _value_columns(grid.rows)
    if grid.header is not None:
        titles, above, first = grid.header, 0, 0
    else:
        titles, above, first = _find_header(grid.rows, valued)
    if first == len(grid.rows):
        raise DataError(f"There is a header ({listed(titles)}) but no rows of data below it.")
    prose = [" ".join(filter(None, row)) for row in grid.rows[:above]]
    grid.notes.skipped(above, grid.place, "above the table")
    if first - above == 2:
        grid.notes.tell(f"the header takes 2 {grid.place}s")
    kept = data_rows(grid, first, valued, titles)
    if not kept:
        raise DataError("There are totals or notes, but no rows of data.")
    rows, lines = [grid.rows[i] for i in kept], [grid.lines[i] for i in kept]
    # Empty lines around a table are spacing, but an empty record is a missing value.
    empty = grid.empty if grid.header else [line for line in grid.empty if lines[0] < line < lines[-1]]
    grid.notes.skipped(len(empty), f"empty {grid.place}")
    if not titles and (flowed := as_list(rows, lines, prose, grid)):
        return Table([flowed], prose, grid.separator)
    if titles and grid.separator:
        _check_widths(rows, lines, titles)
    width = max(len(titles), *map(len, rows))
    check_shape(len(rows), width)
    cells: list[Row] = list(zip_longest(*rows, fillvalue=""))
    cells += [("",) * len(rows)] * (width - len(cells))
    titles = [*titles, *[""] * (width - len(titles))] if titles else _legend(prose, width)
    return Table(unfolded(named_columns(titles, cells, lines, grid.place), grid.notes), prose, grid.separator)


def _value_columns(rows: Sequence[Row]) -> list[int]:
    """The positions at which rows usually have a number or a date."""
    tally = Counter(j for row in rows[:_TOP] for j, cell in enumerate(row[:500]) if is_value(cell))
    return sorted(j for j, count in tally.items() if 2 * count > max(tally.values()))


def _find_header(rows: Sequence[Row], valued: Sequence[int]) -> tuple[Row, int, int]:
    """The column titles (none if there is no header), the header's row, and the first row of data."""
    top = rows[:_TOP]
    if not valued:
        named = next((i for i, row in enumerate(top) if any(map(is_known, row[:50]))), None)
        if named is None:
            where = f" in the first {_TOP} rows" if len(rows) > _TOP else ""
            beginning = quoted(" ".join(rows[0][:20]))
            raise DataError(f"Found no numbers or dates{where}. The input begins {beginning}.")
        return rows[named], named, named + 1
    values = [sum(map(is_value, cells_at(row, valued))) for row in top]
    first = next((i for i, count in enumerate(values) if 2 * count > len(valued)), values.index(max(values)))
    # Rows such as "Build, 42" look like data, but the data proper begin below a known header.
    known = [_is_heading(row, valued) and any(map(is_known, row[:50])) for row in top[: first + 20]]
    later = known.index(True) if any(known) else 0
    if first < later < len(top) - 1 and not any(is_value(next(filter(None, row))) for row in top[:later]):
        first = later + 1
    # A row with a mistake in it is still data, and must not pass for a title.
    heading = next((i for i in reversed(range(first)) if not values[i]), None)
    if (
        heading
        and _are_units(top[heading])
        and len(top[heading]) > 1
        and _is_heading(top[heading - 1], valued)
    ):
        return _titles(top, heading, valued)
    if heading is None or not _is_heading(top[heading], valued):
        while first and values[first - 1] and is_value(next(filter(None, top[first - 1]))):
            first -= 1
        return (), first, first
    return _titles(top, heading, valued)


def _is_heading(row: Row, valued: Sequence[int]) -> bool:
    names = cells_at(row, valued)
    if any(map(is_value, names)):
        return False
    filled = sum(map(bool, names))
    beside_row_numbers = len(row) == 2 and not row[0]
    return 2 * filled > len(names) or (filled > 0 and (beside_row_numbers or sum(map(bool, row)) > 1))


def _titles(rows: Sequence[Row], last: int, valued: Sequence[int]) -> tuple[Row, int, int]:
    """The header that ends at row `last`, which may have a second row, of units or of words."""
    lower = rows[last]
    if not last or not _is_heading(upper := rows[last - 1], valued):
        return lower, last, last + 1
    pairs = list(zip_longest(upper, lower, fillvalue=""))
    if _are_units(lower) and (len(upper) > 1 or is_known(upper[0])):
        titles = [f"{name} ({unit.strip('()[]')})" if words(unit) else name for name, unit in pairs]
        return titles, last - 1, last + 1
    mistyped = all(has_digit(cell) or cell.lower() in MISSING for cell in cells_at(lower, valued))
    if mistyped and any(map(is_known, upper)) and not any(map(is_known, lower)):
        return upper, last - 1, last
    titles = [_joined(*pair) for pair in pairs]
    if sum(map(bool, upper)) > 1 and titles[: len(lower)] != list(lower):
        return titles, last - 1, last + 1
    return lower, last, last + 1


def _are_units(cells: Row) -> bool:
    return all(words(cell) in (*UNITS, "", "count", "number") or cell[0] in "([" for cell in cells)


def _joined(upper: str, lower: str) -> str:
    """The word "cumulative" above "failures" changes the meaning; a project's name does not."""
    both = f"{upper} {lower}".strip()
    return both if not lower or (is_known(both) and role_of(both) != role_of(lower)) else lower


def _legend(prose: Sequence[str], width: int) -> list[str]:
    """Titles given above the table, as "Column 2: Time to failure"."""
    entries = (re.match(r"\W*col(?:umn|\.)? ?(\d{1,2}) ?[-:=.)]+ *(.+)", line, re.I) for line in prose)
    titles = {int(entry[1]): entry[2] for entry in entries if entry}
    return [titles.get(j + 1, "") for j in range(width)]


def _check_widths(rows: Sequence[Row], lines: Sequence[int], titles: Row) -> None:
    """A value beyond the last title means that a separator inside a cell has shifted the row."""
    width = len(titles)
    for row, line in zip(rows, lines, strict=True):
        if len(row) > width and is_value(row[width]):
            raise DataError(
                f"Line {line} has {len(row)} cells but the header has {width}: {quoted(row[width])} has no "
                "column. Name every column, and put quotation marks around a cell that holds the separator."
            )
