"""Finds the table in a grid: its header, and the titles, totals and notes around it."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Sequence
from itertools import zip_longest

from ..core.errors import DataError
from ..core.text import counted, exact
from .limits import check_shape
from .notes import listed, quoted
from .numeric import rough
from .reshaping import as_list, transposed, unfolded
from .spelling import MISSING, has_digit, is_date, is_value
from .table import Grid, Row, Table, named_columns
from .vocabulary import UNITS, is_known, is_statistic, is_total, role_of, words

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
    kept = _data_rows(grid, first, valued, titles)
    if not kept:
        raise DataError("There are totals or notes, but no rows of data.")
    rows, lines = [grid.rows[i] for i in kept], [grid.lines[i] for i in kept]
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


def _at(row: Row, positions: Sequence[int]) -> list[str]:
    return [row[j] if j < len(row) else "" for j in positions]


def _find_header(rows: Sequence[Row], valued: Sequence[int]) -> tuple[Row, int, int]:
    """The column titles (none if there is no header), the header's row, and the first row of data."""
    top = rows[:_TOP]
    if not valued:
        named = next((i for i, row in enumerate(top) if any(map(is_known, row[:50]))), None)
        if named is None:
            raise DataError(f"Found no numbers or dates. The input begins {quoted(' '.join(rows[0][:20]))}.")
        return rows[named], named, named + 1
    values = [sum(map(is_value, _at(row, valued))) for row in top]
    first = next((i for i, count in enumerate(values) if 2 * count > len(valued)), values.index(max(values)))
    # Rows such as "Build, 42" look like data, but the data proper begin below a known header.
    known = [_is_heading(row, valued) and any(map(is_known, row[:50])) for row in top[: first + 20]]
    later = known.index(True) if any(known) else 0
    if first < later < len(top) - 1 and not any(is_value(next(filter(None, row))) for row in top[:later]):
        first = later + 1
    # A row with a mistake in it is still data, and must not pass for a title.
    heading = next((i for i in reversed(range(first)) if not values[i]), None)
    if heading is None or not _is_heading(top[heading], valued):
        while first and values[first - 1] and is_value(next(filter(None, top[first - 1]))):
            first -= 1
        return (), first, first
    return _titles(top, heading, valued)


def _is_heading(row: Row, valued: Sequence[int]) -> bool:
    names = _at(row, valued)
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
    filled = [cell for cell in lower if cell]
    if any(map(is_known, upper)) and not any(map(is_known, lower)):
        if all(has_digit(cell) or cell.lower() in MISSING for cell in _at(lower, valued)):
            return upper, last - 1, last
    if _are_units(filled) and (len(upper) > 1 or is_known(upper[0])):
        pairs = zip_longest(upper, lower, fillvalue="")
        titles = [f"{name} ({unit.strip('()[]')})" if words(unit) else name for name, unit in pairs]
        return titles, last - 1, last + 1
    if sum(map(bool, upper)) > 1:
        titles = [_joined(*pair) for pair in zip_longest(upper, lower, fillvalue="")]
        if titles[: len(lower)] != list(lower):
            return titles, last - 1, last + 1
    return lower, last, last + 1


def _are_units(cells: Row) -> bool:
    return all(words(cell) in (*UNITS, "", "count", "number") or cell[0] in "([" for cell in cells)


def _joined(upper: str, lower: str) -> str:
    """ "Cumulative" above "failures" changes the meaning; a project's name above it does not."""
    both = f"{upper} {lower}".strip()
    return both if not lower or (is_known(both) and role_of(both) != role_of(lower)) else lower


def _legend(prose: Sequence[str], width: int) -> list[str]:
    """Titles given above the table, as "Column 2: Time to failure"."""
    entries = (re.match(r"\W*col(?:umn|\.)? ?(\d{1,2}) ?[-:=.)]+ *(.+)", line, re.I) for line in prose)
    titles = {int(entry[1]): entry[2] for entry in entries if entry}
    return [titles.get(j + 1, "") for j in range(width)]


def _data_rows(grid: Grid, first: int, valued: Sequence[int], titles: Row) -> list[int]:
    """The rows from `first` on, but for comments, repeated headers, totals and closing notes."""
    rows, notes = grid.rows, grid.notes
    kept: list[int] = []
    totals: list[int] = []
    skipped: Counter[str] = Counter()
    for i in range(first, len(rows)):
        row = rows[i]
        label = row[0] or next(filter(None, row))
        if label[0].isdigit():
            kept.append(i)
        elif label == next(filter(None, titles), None) and list(row) == list(titles):
            skipped["repeated header"] += 1
        elif label.startswith(("# ", "//")) or (label == "#" and len(row) > 1 and not is_value(row[1])):
            is_comment = grid.separator is not None and not any(map(is_date, row))
            skipped.update(["comment"]) if is_comment else kept.append(i)
        elif len(label) < 25 and (is_total(label) or is_statistic(label)) and not any(map(is_date, row)):
            totals.append(i)
        else:
            kept.append(i)
    closing = []
    while len(kept) > 1 and valued and _is_closing_note(grid, kept[-1], valued):
        closing.append(kept.pop())
    if len(kept) > 2 and not totals and _is_unlabelled_total(rows, kept, valued):
        totals.append(kept.pop())
    for noun, count in {**skipped, "total row": len(totals)}.items():
        notes.skipped(count, noun)
    if len(totals) == 1 and kept:
        _check_total(grid, totals[0], kept, valued)
    if closing:
        text = quoted(" ".join(filter(None, rows[closing[-1]][:20])))
        notes.assume(f"{counted(len(closing), grid.place)} of text below the table skipped ({text})")
    return kept


def _is_closing_note(grid: Grid, i: int, valued: Sequence[int]) -> bool:
    filled = [cell for cell in grid.rows[i] if cell]
    if is_value(filled[0]) or any(map(is_value, _at(grid.rows[i], valued))) or grid.header is not None:
        return False
    set_apart = grid.lines[i] > grid.lines[i - 1] + 1
    mistyped = any(has_digit(cell) and len(cell.split()) < 3 for cell in _at(grid.rows[i], valued))
    return set_apart or not mistyped


def _sums(
    rows: Sequence[Row], total: int, kept: Sequence[int], valued: Sequence[int]
) -> list[tuple[float, ...]]:
    """For each number in the row `total`: that number, and the sum, last and count of those above it."""
    sums = []
    for j in valued[:10]:
        if not math.isnan(stated := rough(_at(rows[total], [j])[0])):
            column = [rough(rows[i][j]) for i in kept if j < len(rows[i]) and rows[i][j]] or [0]
            sums.append((stated, sum(column), column[-1], float(len(column))))
    return sums


def _is_unlabelled_total(rows: Sequence[Row], kept: Sequence[int], valued: Sequence[int]) -> bool:
    """A last row that lacks the number which the others begin with, and holds their sum."""
    lead = next(j for j, cell in enumerate(rows[kept[-2]]) if cell)
    if has_digit(_at(rows[kept[-1]], [lead])[0]) or not has_digit(rows[kept[-2]][lead]):
        return False
    return any(math.isclose(stated, total) for stated, total, *_ in _sums(rows, kept[-1], kept[:-1], valued))


def _check_total(grid: Grid, total: int, kept: Sequence[int], valued: Sequence[int]) -> None:
    if is_statistic(next(filter(None, grid.rows[total]))):
        return
    for stated, *meanings in _sums(grid.rows, total, kept, valued):
        if math.isfinite(meanings[0]) and not any(math.isclose(stated, m, rel_tol=1e-6) for m in meanings):
            grid.notes.assume(
                f"the total on {grid.place} {grid.lines[total]} is {exact(stated)}, "
                f"but the rows add up to {exact(meanings[0])}"
            )


def _check_widths(rows: Sequence[Row], lines: Sequence[int], titles: Row) -> None:
    """A value beyond the last title means that a separator inside a cell has shifted the row."""
    width = len(titles)
    for row, line in zip(rows, lines, strict=True):
        if len(row) > width and is_value(row[width]):
            raise DataError(
                f"Line {line} has {len(row)} cells but the header has {width}: {quoted(row[width])} has no "
                "column. Name every column, and put quotation marks around a cell that holds the separator."
            )
