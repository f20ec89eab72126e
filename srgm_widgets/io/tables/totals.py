"""Rows of totals and averages: known by their label or by their numbers, and checked against the data."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

from ...core.base.errors import DataError
from ...core.wording.text import exact
from ..formats.grid import Grid, cells_at
from ..syntax.headings import FAILURE, SPAN
from ..syntax.numbers import guess_number
from ..syntax.patterns import has_digit, is_date
from ..syntax.words import folded

# "Total", "Grand total" or "Sum of failures (all)"
_TOTAL = re.compile(
    rf"(?:grand |sub ?)?(?:totals?|totale|sum|summe|gesamt|insgesamt|somme|suma"
    r"|итого|合计|合計|합계|all|overall)"
    rf"(?: (?:of )?(?:{FAILURE}|{SPAN}|count|result|general))?(?: \(.*\))?"
)
# "Median" or "Average failures per week"
_STATISTIC = re.compile(
    r"(?:mean|average|avg|median|min|minimum|max|maximum|std|std dev|sd|mtbf|mittelwert|durchschnitt|moyenne"
    rf"|promedio|media)(?: {FAILURE})?(?: per \w+)?"
)
_MOST_COLUMNS_SUMMED = 10
# A last row with no sign of being a total is compared with the column sums only in tables of these lengths. In a
# shorter table it may equal the sums by chance. A longer table comes from a program, which labels its totals.
_FEWEST_ROWS_SUMMED = 5
_MOST_ROWS_SUMMED = 2000


class _Sum(NamedTuple):
    """A number in a row that may be a summary, and what the column above it comes to."""

    stated: float
    """The number in the row that may be a summary."""
    total: float
    last: float
    """The column's last value among the rows of data."""
    cell_count: float


def summary_type(label: str) -> str | None:
    """Return "total row" or "summary row" for a row that begins with this label, or None for any other row."""
    label = folded(label).strip(" :.*=")
    if _TOTAL.fullmatch(label.replace("-", " ")):
        return "total row"
    return "summary row" if _STATISTIC.fullmatch(label) else None


def is_total(label: str) -> bool:
    return summary_type(label) == "total row"


def take_unlabelled_total(grid: Grid, kept: list[int], value_positions: Sequence[int]) -> list[int]:
    """Remove the last row from `kept` and return it in a list, if it is a total whose label does not say so.

    The row is a total if it has a word such as "Total" in a column of values. It is also one if it holds a column's
    sum, and either has that word elsewhere or lacks the number that labels the other rows.
    A row that holds the sums but looks like any other row stays in, with a note.
    """
    if len(kept) < 3:
        return []
    previous_row = grid.rows[kept[-2]]
    last_row = grid.rows[kept[-1]]
    if any(map(is_total, cells_at(last_row, value_positions))):
        return [kept.pop()]
    label_position = previous_row.index(grid.labels[kept[-2]])
    (last_label,) = cells_at(last_row, [label_position])
    lacks_its_number = has_digit(previous_row[label_position]) and not has_digit(last_label)
    is_marked = lacks_its_number or any(map(is_total, last_row))
    if not is_marked and not _FEWEST_ROWS_SUMMED <= len(kept) <= _MOST_ROWS_SUMMED:
        return []
    sums = _sums(grid, kept[-1], kept[:-1], value_positions)
    if is_marked and any(math.isclose(column.stated, column.total) for column in sums):
        return [kept.pop()]
    if sums and all(map(_is_telling_sum, sums)):
        grid.notes.assume(
            f"{grid.at(kept[-1])} was read as data, but is the sum of the rows above",
            "delete it if it is a total",
        )
    return []


def _is_telling_sum(column: _Sum) -> bool:
    """Return whether the number is its column's sum, and is neither zero nor a repeat of the last value."""
    return column.stated > max(column.last, 0) and math.isclose(column.stated, column.total)


def take_averages(grid: Grid, kept: list[int], value_positions: Sequence[int]) -> list[int]:
    """Remove an unlabelled row of means from the last two rows of `kept`, and return it in a list."""
    label_position = grid.rows[kept[0]].index(grid.labels[kept[0]])
    usual_positions = [label_position, *value_positions]

    def lacks_a_number(i: int) -> bool:
        return not all(map(has_digit, cells_at(grid.rows[i], usual_positions)))

    # Means and totals take one or two rows at the bottom, and need two rows of data above them.
    tail = list(takewhile(lacks_a_number, reversed(kept[-3:])))
    if len(tail) not in (1, 2) or len(kept) - len(tail) < 2:
        return []
    for i in tail:
        # A dated row is a report, though it may look like a row of means: an open bug lacks its date of fixing,
        # and a version number that every bug shares equals the mean of its column.
        if any(map(is_date, grid.rows[i])):
            continue
        sums = _sums(grid, i, kept[: -len(tail)], value_positions)
        # One whole number may be the mean by chance, in a row whose label was forgotten.
        is_beyond_chance = len(sums) > 1 or any(column.stated % 1 for column in sums)
        if is_beyond_chance and all(map(_is_rounded_mean, sums)):
            kept.remove(i)
            return [i]
    return []


def _is_rounded_mean(column: _Sum) -> bool:
    """Return whether the number is its column's mean, to as many decimals as it shows (at least one decimal)."""
    decimals = len(f"{column.stated:.6f}".rstrip("0").partition(".")[2])
    tolerance = 0.501 * 10 ** -max(decimals, 1)  # Half of the last digit, and a little for binary fractions.
    return abs(column.total / column.cell_count - column.stated) <= tolerance


def check_total(
    grid: Grid, total_row: int, kept: Sequence[int], value_positions: Sequence[int], *, is_pivot: bool
) -> None:
    """Note each number in the row of totals that disagrees with its column. Refuse a pivot table with subtotals."""
    for column in _sums(grid, total_row, kept, value_positions):
        # Below a running total, the total repeats the last value. Below a numbering, it counts the rows.
        meanings = (column.total, column.last, column.cell_count)
        agrees = any(math.isclose(column.stated, meaning, rel_tol=1e-6) for meaning in meanings)
        if agrees or not math.isfinite(column.total):
            continue
        # Each level of subtotals counts every failure once more.
        if is_pivot and column.stated > 0 and column.total / column.stated in (2, 3):
            raise DataError(
                f"The rows add up to {exact(column.total)}, but the total on {grid.at(total_row)} is "
                f"{exact(column.stated)}. If some rows are subtotals, such as those of years or quarters, delete them."
            )
        grid.notes.assume(
            f"the total on {grid.at(total_row)} is {exact(column.stated)}, "
            f"but the rows add up to {exact(column.total)}"
        )


def _sums(grid: Grid, summary_row: int, kept: Sequence[int], value_positions: Sequence[int]) -> list[_Sum]:
    """Return each number in the `summary_row`, with what its column comes to in the rows `kept`."""
    positions = value_positions[:_MOST_COLUMNS_SUMMED]
    columns = grid.columns(kept, max(positions, default=0) + 1)
    stated_numbers = map(guess_number, cells_at(grid.rows[summary_row], positions))
    sums = []
    for j, stated in zip(positions, stated_numbers, strict=True):
        if not math.isnan(stated):
            values = [guess_number(cell) for cell in columns[j] if cell] or [0]
            sums.append(_Sum(stated, sum(values), values[-1], float(len(values))))
    return sums
