"""Rows inside or below a table that are not data: comments, totals, notes and a second table."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import takewhile

from ...core.errors import DataError
from ...core.text import counted, exact
from ..formats.grid import Grid, Row, cells_at
from ..notes import quoted
from ..syntax.cells import has_digit, is_date, is_value
from ..syntax.headings import FAILURE, PERIOD, SPAN, is_known_heading
from ..syntax.numbers import guess_number
from ..syntax.words import folded

_TOTAL = re.compile(
    rf"(?:grand |sub ?)?(?:totals?|totale|sum|summe|gesamt|insgesamt|somme|suma"
    r"|итого|合计|合計|합계|all|overall)"
    rf"(?: (?:of )?(?:{FAILURE}|{SPAN}|count|result|general))?(?: \(.*\))?"
)
_STATISTIC = re.compile(
    r"(?:mean|average|avg|median|min|minimum|max|maximum|std|std dev|sd|mtbf|mittelwert|durchschnitt|moyenne"
    rf"|promedio|media)(?: {FAILURE})?(?: per \w+)?"
)
_PIVOT_HEADING = re.compile(r"Row Labels|Zeilenbeschriftungen|(?:Count|Sum) of ")
_PIVOT_EXTRA = re.compile(r"\((?:blank|Leer|vide|en blanco)\)|[<>]\d[\d/.-]{5,9}|(?:\d{4}|Qtr\d|Q\d) Total")
_MOST_SUMMED = 2000  # Longer tables come from programs, which label their totals.
_NUMBERED = re.compile(rf"(?:{PERIOD} )?\d", re.I)


def data_rows(grid: Grid, first: int, value_positions: Sequence[int], titles: Row) -> list[int]:
    """The rows of data from `first` on. `value_positions` are the positions of numbers and dates."""
    by_type: defaultdict[str, list[int]] = defaultdict(list)
    is_pivot = any(_PIVOT_HEADING.match(title) for title in titles)
    for i in range(first, len(grid.rows)):
        row = grid.rows[i]
        by_type[(is_pivot and _pivot_extra(row)) or _row_type(grid, row, titles)].append(i)
    kept, totals = by_type.pop("data", []), by_type["total row"]
    closing = []
    while len(kept) > 1 and value_positions and _is_closing_note(grid, kept[-1], value_positions):
        closing.append(kept.pop())
    by_type["summary row"] += _take_averages(grid.rows, kept, value_positions)
    if len(kept) > 2 and not totals and _ends_with_total(grid.rows, kept, value_positions):
        totals.append(kept.pop())
    for noun, rows in by_type.items():
        grid.notes.skipped(len(rows), noun)
    if len(totals) == 1 and kept:
        _check_total(grid, totals[0], kept, value_positions, is_pivot=is_pivot)
    if not totals and 4 < len(kept) <= _MOST_SUMMED:
        _check_unmarked_total(grid, kept, value_positions)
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
    if grid.separator is not None and _is_comment(label) and not any(map(is_date, row)):
        return "comment"
    if len(label) < 25 and (summary := _summary_type(label)) and not any(map(is_date, row)):
        return summary
    return "data"


def _pivot_extra(row: Row) -> str | None:
    """A row that a pivot table adds to its periods. One such as "<3/3/2025" is a period if it has a count."""
    if not _PIVOT_EXTRA.fullmatch(row[0]) or (row[0][0] in "<>" and any(row[1:])):
        return None
    return "subtotal row" if row[0].endswith("Total") else "undated row"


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


def _check_unmarked_total(grid: Grid, kept: Sequence[int], value_positions: Sequence[int]) -> None:
    """With no label missing, a last row that is the sum of the others may still be data."""
    sums = _sums(grid.rows, kept[-1], kept[:-1], value_positions)
    if sums and all(stated > max(last, 0) and math.isclose(stated, total) for stated, total, last, _ in sums):
        grid.notes.assume(
            f"{grid.place} {grid.lines[kept[-1]]} was read as data, but is the sum of the rows above. "
            "Delete it if it is a total"
        )


def _take_averages(rows: Sequence[Row], kept: list[int], value_positions: Sequence[int]) -> list[int]:
    """Remove from `kept` a row of means without a label. It is the last, or stands just above the total."""
    lead = next(j for j, cell in enumerate(rows[kept[0]]) if cell) if kept else 0
    tail = list(
        takewhile(
            lambda i: not all(map(has_digit, cells_at(rows[i], [lead, *value_positions]))), kept[:-4:-1]
        )
    )
    if not 0 < len(tail) < min(3, len(kept) - 1):
        return []
    for i in tail:
        sums = _sums(rows, i, kept[: -len(tail)], value_positions)
        # One whole number may be the mean by chance, in a row whose label was forgotten.
        telling = len(sums) > 1 or any(stated % 1 for stated, *_ in sums)
        if telling and all(_is_rounded(total / count, stated) for stated, total, _, count in sums):
            kept.remove(i)
            return [i]
    return []


def _is_rounded(value: float, stated: float) -> bool:
    decimals = len(f"{stated:.6f}".rstrip("0").partition(".")[2])
    return abs(value - stated) <= 0.501 * 10 ** -max(decimals, 1)


def second_table(grid: Grid, first: int) -> int | None:
    """The row at which text, set apart, brings in a table with a new header or a new numbering."""
    rows, lines = grid.rows, grid.lines
    if grid.header is not None or lines[-1] - lines[first] < len(rows) - first:  # No line is empty.
        return None
    numbered = [i for i in range(first, len(rows)) if _NUMBERED.match(next(filter(None, rows[i])))]
    for earlier, last, following in zip(numbered, numbered[1:], numbered[2:], strict=False):
        step = lines[last] - lines[earlier]
        apart = (i for i in range(last + 1, following) if lines[i] - lines[i - 1] > step)
        if (start := next(apart, None)) is None:
            continue
        text = [row for row in rows[start:following] if row not in rows[max(first - 2, 0) : first]]
        if not text or any(is_date(cell) for row in text for cell in row) or _is_comment(text[-1][0]):
            continue
        heading = [cell for cell in text[-1] if cell]
        renamed = (
            len(heading) > 1 and not any(map(is_value, heading)) and all(map(is_known_heading, heading[:2]))
        )
        a, b, c = (_leading_number(rows[i]) for i in (earlier, last, following))
        if renamed or (a < b and c <= _leading_number(rows[numbered[0]]) <= a and len(rows[last]) > 1):
            return start
    return None


def _leading_number(row: Row) -> float:
    return guess_number(re.sub(rf"(?i)^{PERIOD} ", "", next(filter(None, row))))


def _is_comment(label: str) -> bool:
    return label == "#" or label.startswith(("# ", "//"))


def _check_total(
    grid: Grid, total: int, kept: Sequence[int], value_positions: Sequence[int], *, is_pivot: bool
) -> None:
    for stated, *meanings in _sums(grid.rows, total, kept, value_positions):
        if math.isfinite(meanings[0]) and not any(math.isclose(stated, m, rel_tol=1e-6) for m in meanings):
            if is_pivot and stated > 0 and meanings[0] / stated in (2, 3):
                raise DataError(
                    f"The rows add up to {exact(meanings[0])}, but the total on {grid.place} {grid.lines[total]} is "
                    f"{exact(stated)}. If some rows are subtotals, such as those of years or quarters, delete them."
                )
            grid.notes.assume(
                f"the total on {grid.place} {grid.lines[total]} is {exact(stated)}, "
                f"but the rows add up to {exact(meanings[0])}"
            )


def _is_total(label: str) -> bool:
    return _summary_type(label) == "total row"


def _summary_type(label: str) -> str | None:
    label = folded(label).strip(" :.*=")
    if _TOTAL.fullmatch(label.replace("-", " ")):
        return "total row"
    return "summary row" if _STATISTIC.fullmatch(label) else None
