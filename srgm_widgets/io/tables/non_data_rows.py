"""Rows inside or below a table that are not data: comments, repeated headers, totals and notes."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence

from ...core.base.errors import DataError
from ...core.concerns.concern import reading_concern
from ...core.wording.text import counted
from ..formats.grid import Grid, Row, cells_at
from ..formats.splitting import SPACES
from ..notes import quoted
from ..syntax.patterns import has_digit, is_date, is_number_or_date
from .totals import check_total, summary_type, take_averages, take_unlabelled_total

# The headings of Excel's pivot tables, such as "Count of Key".
_PIVOT_HEADING = re.compile(r"Row Labels|Zeilenbeschriftungen|(?:Count|Sum) of ")
# The labels that a pivot table adds to its periods: "(blank)", "<3/3/2025" and "Qtr1 Total".
_PIVOT_EXTRA = re.compile(r"\((?:blank|Leer|vide|en blanco)\)|[<>]\d[\d/.-]{5,9}|(?:\d{4}|Qtr\d|Q\d) Total")
_LONGEST_SUMMARY_LABEL = 24
"""A longer label is not tested for words such as "Total", which saves time on the titles of reports."""


def data_rows(grid: Grid, first: int, value_positions: Sequence[int], titles: Row) -> list[int]:
    """Return the rows of data from `first` on, and note those skipped.

    `value_positions` are the positions of numbers and dates.
    """
    by_type: defaultdict[str, list[int]] = defaultdict(list)
    is_pivot = any(map(_PIVOT_HEADING.match, titles))
    type_of = _pivot_row_type if is_pivot else row_type
    for i in range(first, len(grid.rows)):
        by_type[type_of(grid, i, titles)].append(i)
    kept = by_type.pop("data", [])
    totals = by_type["total row"]
    if not kept:
        raise DataError("There are totals or notes, but no rows of data.")
    _take_closing_notes(grid, kept, value_positions)
    by_type["summary row"] += take_averages(grid, kept, value_positions)
    if not totals:
        totals.extend(take_unlabelled_total(grid, kept, value_positions))
    for noun, rows in by_type.items():
        grid.notes.skipped(len(rows), noun)
    if len(totals) == 1:  # Several totals would be subtotals, each of only some rows.
        check_total(grid, totals[0], kept, value_positions, is_pivot=is_pivot)
    # Empty lines around a table are spacing, but an empty record is a missing value.
    top, bottom = grid.lines[kept[0]], grid.lines[kept[-1]]
    empty = grid.empty if grid.header else [line for line in grid.empty if top < line < bottom]
    grid.notes.skipped(len(empty), f"empty {grid.place}")
    return kept


def row_type(grid: Grid, i: int, titles: Row) -> str:
    """Return "data", or the noun for what row `i` is instead, such as "comment" or "total row".

    This runs for every row, so the whole row is decoded only if its label (its first filled cell) is suspect.
    """
    label = grid.labels[i]
    if label[0].isdigit():
        return "data"
    if label in titles[:5] and list(grid.rows[i]) == list(titles):
        return "repeated header"
    noun = None
    if grid.separator is not None and _is_comment(label):  # Only text files have comments.
        noun = "comment"
    elif len(label) <= _LONGEST_SUMMARY_LABEL:
        noun = summary_type(label)
    # A dated row is a report, even if its title is "Total".
    if noun and not any(map(is_date, grid.rows[i])):
        return noun
    return "data"


def _is_comment(label: str) -> bool:
    return label == "#" or label.startswith(("# ", "//"))


def _pivot_row_type(grid: Grid, i: int, titles: Row) -> str:
    """Return the `row_type` in a pivot table, which adds subtotals and undated rows to its periods."""
    label, *counts = grid.rows[i]
    is_open_ended_period = label.startswith(("<", ">")) and any(counts)  # "<3/3/2025", with a count
    if is_open_ended_period or not _PIVOT_EXTRA.fullmatch(label):
        return row_type(grid, i, titles)
    return "subtotal row" if label.endswith("Total") else "undated row"


def _take_closing_notes(grid: Grid, kept: list[int], value_positions: Sequence[int]) -> None:
    """Remove the lines of text at the end from `kept`, with a doubt if they may be bugs that lack their dates."""
    closing = []
    while len(kept) > 1 and value_positions and _is_closing_note(grid, kept[-1], value_positions):
        closing.append(kept.pop())
    if not closing:
        return
    text = quoted(" ".join(filter(None, grid.rows[closing[-1]][:20])))
    clause = f"{counted(len(closing), grid.place)} of text below the table skipped ({text})"
    last_row = grid.rows[kept[-1]]
    # Any sentence fills the cells of a table that is split at spaces.
    if grid.separator != SPACES and any(_is_filled_in_like(grid.rows[i], last_row) for i in closing):
        grid.notes.add(reading_concern("missing-rows", clause, "if they are bugs, give each its date"))
    else:
        grid.notes.assume(clause)


def _is_filled_in_like(row: Row, data_row: Row) -> bool:
    """Return whether `data_row` has three or more filled cells, and `row` fills at least half of the same ones."""
    usual = sum(map(bool, data_row))
    shared = sum(bool(cell and above) for cell, above in zip(row, data_row, strict=False))
    return usual > 2 and 2 * shared >= usual


def _is_closing_note(grid: Grid, i: int, value_positions: Sequence[int]) -> bool:
    """Return whether row `i` is text below the table, and not a row of data with a mistyped number."""
    label = grid.labels[i]
    cells = cells_at(grid.rows[i], value_positions)
    if is_number_or_date(label) or grid.header is not None:
        return False
    # A sentence split at its spaces may have a number in any position.
    if any(map(is_number_or_date, cells)):
        return grid.separator == SPACES and label.endswith(":")
    is_set_apart = grid.lines[i] > grid.lines[i - 1] + 1
    is_mistyped = any(has_digit(cell) and len(cell.split()) < 3 for cell in cells)
    return is_set_apart or not is_mistyped
