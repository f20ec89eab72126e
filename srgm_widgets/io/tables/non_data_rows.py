"""Rows inside or below a table that are not data: comments, totals and notes."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Sequence

from ...core.text import counted, exact
from ..formats.grid import Grid, Row, cells_at
from ..notes import quoted
from ..syntax.cells import has_digit, is_date, is_value
from ..syntax.headings import FAILURE, SPAN
from ..syntax.numbers import guess_number
from ..syntax.words import folded

_TOTAL = re.compile(
    rf"(?:grand |sub ?)?(?:totals?|totale|sum|summe|gesamt|insgesamt|somme|suma"
    r"|итого|合计|合計|합계|all|overall)"
    rf"(?: (?:of )?(?:{FAILURE}|{SPAN}|count|result|general))?(?: \(.*\))?"
)
_STATISTIC = re.compile(r"mean|average|avg|median|min|minimum|max|maximum|std|std dev|sd|mtbf|mittelwert")


def data_rows(grid: Grid, first: int, value_positions: Sequence[int], titles: Row) -> list[int]:
    """The rows of data from `first` on. `value_positions` are the positions of numbers and dates."""
    by_type: defaultdict[str, list[int]] = defaultdict(list)
    for i in range(first, len(grid.rows)):
        by_type[_row_type(grid, grid.rows[i], titles)].append(i)
    kept, totals = by_type.pop("data", []), by_type["total row"]
    closing = []
    while len(kept) > 1 and value_positions and _is_closing_note(grid, kept[-1], value_positions):
        closing.append(kept.pop())
    if len(kept) > 2 and not totals and _ends_with_total(grid.rows, kept, value_positions):
        totals.append(kept.pop())
    for noun, rows in by_type.items():
        grid.notes.skipped(len(rows), noun)
    if len(totals) == 1 and kept:
        _check_total(grid, totals[0], kept, value_positions)
    if closing:
        text = quoted(" ".join(filter(None, grid.rows[closing[-1]][:20])))
        grid.notes.assume(f"{counted(len(closing), grid.place)} of text below the table skipped ({text})")
    return kept


def _row_type(grid: Grid, row: Row, titles: Row) -> str:
    label = row[0] or next(filter(None, row))
    if label[0].isdigit():
        return "data"
    if len(row) == len(titles) and all(map(str.__eq__, row, titles)):
        return "repeated header"
    if grid.separator is not None and re.match(r"#(?: |$)|//", label) and not any(map(is_date, row)):
        return "comment"
    if len(label) < 25 and (_is_total(label) or _is_statistic(label)) and not any(map(is_date, row)):
        return "total row" if _is_total(label) else "summary row"
    return "data"


def _is_closing_note(grid: Grid, i: int, value_positions: Sequence[int]) -> bool:
    label, cells = next(filter(None, grid.rows[i])), cells_at(grid.rows[i], value_positions)
    if is_value(label) or grid.header is not None:
        return False
    if any(map(is_value, cells)):  # A sentence split at its spaces may have a number in any position.
        return grid.separator == " " and label.endswith(":")
    set_apart = grid.lines[i] > grid.lines[i - 1] + 1
    mistyped = any(has_digit(cell) and len(cell.split()) < 3 for cell in cells)
    return set_apart or not mistyped


def _sums(
    rows: Sequence[Row], total: int, kept: Sequence[int], value_positions: Sequence[int]
) -> list[tuple[float, ...]]:
    """For each number in the row `total`: that number, and the sum, last and count of those above it."""
    sums: list[tuple[float, ...]] = []
    for j in value_positions[:10]:
        if not math.isnan(stated := guess_number(cells_at(rows[total], [j])[0])):
            column = [guess_number(rows[i][j]) for i in kept if j < len(rows[i]) and rows[i][j]] or [0]
            sums.append((stated, sum(column), column[-1], float(len(column))))
    return sums


def _ends_with_total(rows: Sequence[Row], kept: Sequence[int], value_positions: Sequence[int]) -> bool:
    """Whether the last row holds the sum of the others, and lacks a number that they have."""
    before, last = rows[kept[-2]], rows[kept[-1]]
    if any(map(_is_total, cells_at(last, value_positions))):
        return True
    lead = next(j for j, cell in enumerate(before) if cell)
    unnumbered = has_digit(before[lead]) and not has_digit(cells_at(last, [lead])[0])
    if not unnumbered and not any(map(_is_total, last)):
        return False
    return any(
        math.isclose(stated, total) for stated, total, *_ in _sums(rows, kept[-1], kept[:-1], value_positions)
    )


def _check_total(grid: Grid, total: int, kept: Sequence[int], value_positions: Sequence[int]) -> None:
    for stated, *meanings in _sums(grid.rows, total, kept, value_positions):
        if math.isfinite(meanings[0]) and not any(math.isclose(stated, m, rel_tol=1e-6) for m in meanings):
            grid.notes.assume(
                f"the total on {grid.place} {grid.lines[total]} is {exact(stated)}, "
                f"but the rows add up to {exact(meanings[0])}"
            )


def _is_total(label: str) -> bool:
    return bool(_TOTAL.fullmatch(folded(label).strip(" :.*=").replace("-", " ")))


def _is_statistic(label: str) -> bool:
    return bool(_STATISTIC.fullmatch(label.lower().strip(" :.*=")))
