"""Finds where a second table begins below the first."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import compress
from typing import NamedTuple

from ...core.base.errors import DataError
from ..formats.grid import Grid, Row
from ..notes import quoted
from ..syntax.headings import PERIOD, is_known_heading
from ..syntax.numbers import guess_number
from ..syntax.patterns import is_date, is_number_or_date
from ..syntax.words import MONTHS
from .non_data_rows import row_type

# The label of a numbered row: "3", "2025-03-14", "Week 3" or "March".
_NUMBERED = re.compile(rf"(?:{PERIOD} )?\d|(?:{'|'.join(MONTHS)})$", re.I)
_PERIOD_WORD = re.compile(rf"^{PERIOD} ", re.I)  # The "Week " of "Week 3"
_MOST_TEXT_ROWS = 100
"""A table counts as numbered if half of its rows are, after allowing this many for titles and notes."""


class _Break(NamedTuple):
    """The numbered rows that tell whether a numbering begins again after some text."""

    start: int
    """The table's first numbered row."""
    before_last: int
    last: int
    """The last numbered row before the text."""
    following: int
    """The first numbered row after the text."""


def second_table(grid: Grid, first: int, titles: Row) -> int | None:
    """Return the row at which a second table begins, or None if there is only one table.

    A second table begins with text that ends in a new header, or after which the numbering starts again.
    If no empty line sets that text apart, it could also name a phase of the same test, so raise a `DataError`
    and let the user decide. `first` is the first row of data.
    """
    if grid.header:
        return None
    numbered = list(compress(range(first, len(grid.rows)), map(_NUMBERED.match, grid.labels[first:])))
    # Where few rows are numbered, they are only reports whose summaries begin with a digit.
    if 2 * len(numbered) < len(grid.rows) - first - _MOST_TEXT_ROWS:
        return None
    for before_last, last, following in zip(numbered, numbered[1:], numbered[2:], strict=False):
        if following == last + 1:
            continue
        usual_spacing = grid.lines[last] - grid.lines[before_last]
        between = range(last + 1, following)
        set_apart = next((i for i in between if grid.lines[i] - grid.lines[i - 1] > usual_spacing), None)
        text_start = set_apart or last + 1
        # Totals, comments and repeated headers do not begin a new table.
        text_rows = [i for i in range(text_start, following) if row_type(grid, i, titles) == "data"]
        if _is_new_table(grid, first, text_rows, _Break(numbered[0], before_last, last, following)):
            if set_apart:
                return set_apart
            raise DataError(
                f"A second table begins at {grid.at(text_rows[0])}, with {quoted(grid.labels[text_rows[0]])}. "
                "Put each table in a file of its own, or join the two."
            )
    return None


def _is_new_table(grid: Grid, first: int, text_rows: Sequence[int], around: _Break) -> bool:
    """Return whether the `text_rows` end in another header, or the numbering begins again after them."""
    if not text_rows or any(any(map(is_date, grid.rows[i])) for i in text_rows):  # A dated row is data.
        return False
    # A printed table may repeat its title and header on each page.
    title_and_header = grid.rows[max(first - 2, 0) : first]
    texts = (grid.rows[i] for i in text_rows)
    new_texts = [row for row in texts if row not in title_and_header]
    if not new_texts:
        return False
    if _is_known_header([cell for cell in new_texts[-1] if cell]):
        return True
    repeats_header = grid.rows[around.following - 1] in title_and_header[-1:]
    return _begins_again(grid, around, repeats_header=repeats_header)


def _is_known_header(names: Row) -> bool:
    return len(names) > 1 and not any(map(is_number_or_date, names)) and all(map(is_known_heading, names[:2]))


def _begins_again(grid: Grid, around: _Break, *, repeats_header: bool) -> bool:
    """Return whether the numbers or dates that label the rows start afresh after the break."""
    labels = [_PERIOD_WORD.sub("", grid.labels[i]) for i in around]
    start_label, _, last_label, following_label = labels
    if is_date(start_label):
        return following_label == start_label and last_label != start_label
    start, before_last, last, following = map(guess_number, labels)
    # Below a repeated header, any break in the order counts. Dated rows are excepted: the parts of a
    # tracker's export have a header each, and their IDs come in any order.
    if repeats_header and not any(map(is_date, grid.rows[around.following])):
        return not before_last < last < following
    was_rising = start <= before_last < last
    has_values_beside = grid.widths[around.last] > 1  # A single column is the data, and no numbering.
    return was_rising and following <= start and has_values_beside
