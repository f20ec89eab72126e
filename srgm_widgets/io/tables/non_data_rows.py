"""Rows inside or below a table that are not data: comments, totals, notes and a second table."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import compress, takewhile

from ...core.base.errors import DataError
from ...core.concerns.concern import reading_concern
from ...core.wording.text import counted, exact
from ..formats.grid import Grid, Row, cells_at
from ..notes import quoted
from ..syntax.headings import FAILURE, PERIOD, SPAN, is_known_heading
from ..syntax.numbers import guess_number
from ..syntax.patterns import has_digit, is_date, is_value
from ..syntax.words import MONTHS, folded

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
_NUMBERED = re.compile(rf"(?:{PERIOD} )?\d|(?:{'|'.join(MONTHS)})$", re.I)


def data_rows(grid: Grid, first: int, value_positions: Sequence[int], titles: Row) -> list[int]:
    """The rows of data from `first` on. `value_positions` are the positions of numbers and dates."""
    by_type: defaultdict[str, list[int]] = defaultdict(list)
    is_pivot = any(map(_PIVOT_HEADING.match, titles))
    for i in range(first, len(grid.rows)):
        by_type[(is_pivot and _pivot_extra(grid.rows[i])) or _row_type(grid, i, titles)].append(i)
    kept, totals = by_type.pop("data", []), by_type["total row"]
    if not kept:
        raise DataError("There are totals or notes, but no rows of data.")
    _take_closing_notes(grid, kept, value_positions)
    by_type["summary row"] += _take_averages(grid, kept, value_positions)
    if not totals:
        totals += _take_unlabelled_total(grid, kept, value_positions)
    for noun, rows in by_type.items():
        grid.notes.skipped(len(rows), noun)
    if len(totals) == 1:
        _check_total(grid, totals[0], kept, value_positions, is_pivot=is_pivot)
    # Empty lines around a table are spacing, but an empty record is a missing value.
    top, bottom = grid.lines[kept[0]], grid.lines[kept[-1]]
    empty = sum(bool(grid.header) or top < line < bottom for line in grid.empty)
    grid.notes.skipped(empty, f"empty {grid.place}")
    return kept


def _row_type(grid: Grid, i: int, titles: Row) -> str:
    label = grid.labels[i]
    if label[0].isdigit():
        return "data"
    if label in titles[:5] and list(grid.rows[i]) == list(titles):
        return "repeated header"
    is_comment = grid.separator is not None and _is_comment(label)
    other = "comment" if is_comment else len(label) < 25 and _summary_type(label)
    return other if other and not any(map(is_date, grid.rows[i])) else "data"


def _pivot_extra(row: Row) -> str | None:
    """A row that a pivot table adds to its periods. One such as "<3/3/2025" is a period if it has a count."""
    if not _PIVOT_EXTRA.fullmatch(row[0]) or (row[0][0] in "<>" and any(row[1:])):
        return None
    return "subtotal row" if row[0].endswith("Total") else "undated row"


def _take_closing_notes(grid: Grid, kept: list[int], value_positions: Sequence[int]) -> None:
    closing = []
    while len(kept) > 1 and value_positions and _is_closing_note(grid, kept[-1], value_positions):
        closing.append(kept.pop())
    if closing:
        text = quoted(" ".join(filter(None, grid.rows[closing[-1]][:20])))
        clause = f"{counted(len(closing), grid.place)} of text below the table skipped ({text})"
        if (
            any(_is_filled_in_like(grid.rows[i], grid.rows[kept[-1]]) for i in closing)
            and grid.separator != " "
        ):
            hint = "if they are bugs, give each its date"
            grid.notes.add(reading_concern("missing-rows", clause, hint))
        else:
            grid.notes.assume(clause)


def _is_filled_in_like(row: Row, last: Row) -> bool:
    """Whether a row without numbers or dates has most cells of the `last` one, as a bug that lacks its date does."""
    filled = sum(bool(cell and above) for cell, above in zip(row, last, strict=False))
    return filled > 1 and 2 * filled >= sum(map(bool, last)) > 2


def _is_closing_note(grid: Grid, i: int, value_positions: Sequence[int]) -> bool:
    label, cells = grid.labels[i], cells_at(grid.rows[i], value_positions)
    if is_value(label) or grid.header is not None:
        return False
    if any(map(is_value, cells)):  # A sentence split at its spaces may have a number in any position.
        return grid.separator == " " and label.endswith(":")
    set_apart = grid.lines[i] > grid.lines[i - 1] + 1
    mistyped = any(has_digit(cell) and len(cell.split()) < 3 for cell in cells)
    return set_apart or not mistyped


def _sums(
    grid: Grid, total: int, kept: Sequence[int], value_positions: Sequence[int]
) -> list[tuple[float, ...]]:
    """For each number in the row `total`: that number, and the sum, last and count of those above it."""
    sums: list[tuple[float, ...]] = []
    positions = value_positions[:10]
    columns = grid.columns(kept, max(positions, default=0) + 1)
    for j, stated in zip(positions, map(guess_number, cells_at(grid.rows[total], positions)), strict=True):
        if not math.isnan(stated):
            column = [guess_number(cell) for cell in columns[j] if cell] or [0]
            sums.append((stated, sum(column), column[-1], float(len(column))))
    return sums


def _take_unlabelled_total(grid: Grid, kept: list[int], value_positions: Sequence[int]) -> list[int]:
    """Remove from `kept` a last row that holds the sum of the others, and lacks a number that they have."""
    if len(kept) < 3:
        return []
    before, row = grid.rows[kept[-2]], grid.rows[kept[-1]]
    if any(map(is_total, cells_at(row, value_positions))):
        return [kept.pop()]
    lead = before.index(grid.labels[kept[-2]])
    is_marked = (has_digit(before[lead]) and not has_digit(cells_at(row, [lead])[0])) or any(
        map(is_total, row)
    )
    if not is_marked and not 4 < len(kept) <= _MOST_SUMMED:
        return []
    sums = _sums(grid, kept[-1], kept[:-1], value_positions)
    if is_marked and any(math.isclose(stated, total) for stated, total, *_ in sums):
        return [kept.pop()]
    if sums and all(stated > max(last, 0) and math.isclose(stated, total) for stated, total, last, _ in sums):
        grid.notes.assume(
            f"{grid.at(kept[-1])} was read as data, but is the sum of the rows above",
            "delete it if it is a total",
        )
    return []


def _take_averages(grid: Grid, kept: list[int], value_positions: Sequence[int]) -> list[int]:
    """Remove from `kept` a row of means without a label. It is the last, or stands just above the total."""
    usual = [grid.rows[kept[0]].index(grid.labels[kept[0]]), *value_positions]
    tail = list(takewhile(lambda i: not all(map(has_digit, cells_at(grid.rows[i], usual))), kept[:-4:-1]))
    if not 0 < len(tail) < min(3, len(kept) - 1):
        return []
    for i in tail:
        # A dated row is a report. An open bug lacks its date of fixing, and its version may equal all the others'.
        if any(map(is_date, grid.rows[i])):
            continue
        sums = _sums(grid, i, kept[: -len(tail)], value_positions)
        # One whole number may be the mean by chance, in a row whose label was forgotten.
        telling = len(sums) > 1 or any(stated % 1 for stated, *_ in sums)
        if telling and all(_is_rounded(total / count, stated) for stated, total, _, count in sums):
            kept.remove(i)
            return [i]
    return []


def _is_rounded(value: float, stated: float) -> bool:
    decimals = len(f"{stated:.6f}".rstrip("0").partition(".")[2])
    return abs(value - stated) <= 0.501 * 10 ** -max(decimals, 1)


def second_table(grid: Grid, first: int, titles: Row) -> int | None:
    """The row at which text, set apart, brings in a table with a new header or a new numbering.

    Text that is not set apart may as well name a phase of the same test, so then the user has to say.
    """
    if grid.header:
        return None
    numbered = list(compress(range(first, len(grid.rows)), map(_NUMBERED.match, grid.labels[first:])))
    if 2 * len(numbered) < len(grid.rows) - first - 100:  # Some summaries begin with a digit.
        return None
    for earlier, last, following in zip(numbered, numbered[1:], numbered[2:], strict=False):
        if following == last + 1:
            continue
        step = grid.lines[last] - grid.lines[earlier]
        between = range(last + 1, following)
        apart = next((i for i in between if grid.lines[i] - grid.lines[i - 1] > step), None)
        text = [i for i in range(apart or last + 1, following) if _row_type(grid, i, titles) == "data"]
        if _is_new_table(grid, first, text, (numbered[0], earlier, last, following)):
            if apart:
                return apart
            raise DataError(
                f"A second table begins at {grid.at(text[0])}, with {quoted(grid.labels[text[0]])}. "
                "Put each table in a file of its own, or join the two."
            )
    return None


def _is_new_table(grid: Grid, first: int, between: Sequence[int], numbered: Sequence[int]) -> bool:
    """`numbered` are the table's first row, its last two before the text `between`, and the one after it."""
    if not between or any(is_date(cell) for i in between for cell in grid.rows[i]):
        return False
    top = grid.rows[max(first - 2, 0) : first]
    text = [row for i in between if (row := grid.rows[i]) not in top]
    if not text:
        return False
    is_headed = grid.rows[numbered[-1] - 1] in top[-1:]
    return _is_known_header(list(filter(None, text[-1]))) or _begins_again(
        grid, numbered, is_headed=is_headed
    )


def _begins_again(grid: Grid, numbered: Sequence[int], *, is_headed: bool) -> bool:
    labels = [re.sub(rf"(?i)^{PERIOD} ", "", grid.labels[i]) for i in numbered]
    if is_date(labels[0]):
        return labels[3] == labels[0] != labels[2]
    start, earlier, last, following = map(guess_number, labels)
    # The parts of a tracker's export have a header each, and their IDs come in any order.
    if is_headed and not any(map(is_date, grid.rows[numbered[3]])):
        return not earlier < last < following
    return earlier < last and following <= start <= earlier and grid.widths[numbered[2]] > 1


def _is_known_header(names: Row) -> bool:
    return len(names) > 1 and not any(map(is_value, names)) and all(map(is_known_heading, names[:2]))


def _is_comment(label: str) -> bool:
    return label == "#" or label.startswith(("# ", "//"))


def _check_total(
    grid: Grid, total: int, kept: Sequence[int], value_positions: Sequence[int], *, is_pivot: bool
) -> None:
    for stated, *meanings in _sums(grid, total, kept, value_positions):
        if math.isfinite(meanings[0]) and not any(math.isclose(stated, m, rel_tol=1e-6) for m in meanings):
            if is_pivot and stated > 0 and meanings[0] / stated in (2, 3):
                raise DataError(
                    f"The rows add up to {exact(meanings[0])}, but the total on {grid.at(total)} is "
                    f"{exact(stated)}. If some rows are subtotals, such as those of years or quarters, delete them."
                )
            grid.notes.assume(
                f"the total on {grid.at(total)} is {exact(stated)}, "
                f"but the rows add up to {exact(meanings[0])}"
            )


def is_total(label: str) -> bool:
    return _summary_type(label) == "total row"


def _summary_type(label: str) -> str | None:
    label = folded(label).strip(" :.*=")
    if _TOTAL.fullmatch(label.replace("-", " ")):
        return "total row"
    return "summary row" if _STATISTIC.fullmatch(label) else None
