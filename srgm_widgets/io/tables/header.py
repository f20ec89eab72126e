"""Tells the header from the titles above it and the data below it."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from itertools import starmap, zip_longest
from typing import NamedTuple

from ...core.base.errors import DataError
from ..formats.grid import Row, cells_at
from ..notes import listed, quoted
from ..syntax.headings import TRACKER_FIELD, are_synonyms, is_known_heading, standard_term
from ..syntax.patterns import MISSING, has_digit, is_number_or_date
from ..syntax.words import UNITS, words

# Only so much of a grid is searched, so that a huge one takes no longer than a small one.
_TOP_ROWS = 200
_MOST_POSITIONS = 500
_MOST_HEADINGS = 50
_MOST_DETAIL_ROWS = 20
"""How many rows of details, such as "Build, 42", may stand above a header."""
_FEWEST_TRACKER_FIELDS = 3
"""With this many headings such as "Summary" and "Status", a table is taken for a tracker's export."""
# "# Col. 2: Time to failure"
_LEGEND_ENTRY = re.compile(r"\W*col(?:umn|\.)? ?(\d{1,2}) ?[-:=.)]+ *(.+)", re.I)


class Header(NamedTuple):
    """A table's titles, and the rows of the grid that they take."""

    titles: Row
    """Empty if the table has no header."""
    start: int
    """The header's first row. The rows above it are prose."""
    stop: int
    """The first row of data."""


def value_columns(rows: Sequence[Row]) -> list[int]:
    """Return the positions at which rows usually have a value, which is a number or a date.

    "Usually" means over half as often as at the position that has the most.
    """
    top = [row[:_MOST_POSITIONS] for row in rows[:_TOP_ROWS]]
    values = set(filter(is_number_or_date, set().union(*top)))  # Each distinct cell is tested once.
    tally: Counter[int] = Counter()
    for row in top:
        tally.update(j for j, cell in enumerate(row) if cell in values)
    most = max(tally.values(), default=0)
    return sorted(j for j, count in tally.items() if 2 * count > most)


def find_header(rows: Sequence[Row], value_positions: Sequence[int]) -> Header:
    """Return the header, which is the nearest row above the data that names the columns of values."""
    top = rows[:_TOP_ROWS]
    if not value_positions:
        return _header_without_values(top, len(rows))
    if _is_unnamed_series(top):
        return Header([top[0][0], ""], 0, 1)
    first = _first_data_row(top, value_positions)
    heading = next((i for i in reversed(range(first)) if not _count_values(top[i], value_positions)), None)
    if heading and _is_section_title(top[heading], top[heading - 1], value_positions):
        heading -= 1
    if heading is not None and _ends_header(top, heading, value_positions):
        return _header_ending_at(top, heading, value_positions)
    # There is no header, so the rows with fewer values just above are data too.
    while first and _count_values(top[first - 1], value_positions) and _begins_with_value(top[first - 1]):
        first -= 1
    return Header((), first, first)


def _is_unnamed_series(top: Sequence[Row]) -> bool:
    """Return whether pandas wrote this from a Series without a name, whose values it heads with 0."""
    if len(top) < 2 or list(top[0][1:]) != ["0"]:
        return False
    return not has_digit(top[0][0]) and has_digit(top[1][0])


def _is_section_title(row: Row, above: Row, value_positions: Sequence[int]) -> bool:
    """Return whether `row` is a lone label, such as "Sprint 1", between the header `above` and the data."""
    is_one_label = _count_filled(row) == 1 and not any(cells_at(row, value_positions))
    return is_one_label and _count_filled(above) > 2 and _is_heading(above, value_positions)


def _header_without_values(top: Sequence[Row], row_count: int) -> Header:
    """Return the header of a grid without numbers or dates: the first row with a known heading. Else refuse it."""
    named = next((i for i, row in enumerate(top) if _has_known_heading(row)), None)
    first_row = top[0][:_MOST_HEADINGS]
    # "Bug" below "Issue Type" is a value, not a heading.
    if named is None or (named > 0 and "unrelated" in map(standard_term, first_row)):
        tracker_fields = [cell for cell in first_row if TRACKER_FIELD.fullmatch(words(cell))]
        if len(tracker_fields) >= _FEWEST_TRACKER_FIELDS:
            raise DataError(
                f"The export has no column of dates: it has {listed(top[0])}. "
                "Export it again with the date on which each report was created."
            )
        where = f" in the first {_TOP_ROWS} rows" if row_count > _TOP_ROWS else ""
        raise DataError(
            f"Found no numbers or dates{where}. The input begins {quoted(' '.join(top[0][:20]))}. "
            "If it is a tracker's export, it has no column of dates: export the date of creation too."
        )
    return Header(top[named], named, named + 1)


def _first_data_row(top: Sequence[Row], value_positions: Sequence[int]) -> int:
    """Return the row at which the data begin: as a rule, the first with most of the usual values."""
    majority = len(value_positions) // 2 + 1
    first = next((i for i, row in enumerate(top) if _count_values(row, value_positions) >= majority), None)
    if first is None:
        first = max(range(len(top)), key=lambda i: _count_values(top[i], value_positions))

    # Rows such as "Build, 42" look like data, but the data proper begin below a known header.
    nearby = top[: first + _MOST_DETAIL_ROWS]
    headings = (i for i, row in enumerate(nearby) if _is_heading(row, value_positions))
    known = next((i for i in headings if _has_known_heading(top[i])), 0)
    if first < known < len(top) - 1 and not any(map(_begins_with_value, top[:known])):
        first = known + 1

    # A row with a mistake in it is still data, and must not pass for a title.
    while first > 1:
        above = top[first - 1]
        if not _are_labelled_alike(above, top[first]) or _has_known_heading(above[1:]):
            break
        first -= 1
    return first


def _count_values(row: Row, value_positions: Sequence[int]) -> int:
    return sum(map(is_number_or_date, cells_at(row, value_positions)))


def _count_filled(row: Row) -> int:
    return sum(map(bool, row))


def _begins_with_value(row: Row) -> bool:
    """Return whether the row's first filled cell is a number or a date."""
    return is_number_or_date(next(filter(None, row)))


def _has_known_heading(row: Row) -> bool:
    return any(map(is_known_heading, row[:_MOST_HEADINGS]))


def _ends_header(top: Sequence[Row], i: int, value_positions: Sequence[int]) -> bool:
    """Return whether row `i` is a row of headings, or a row of units just below the headings."""
    has_units = i > 0 and len(top[i]) > 1 and _are_units(top[i])
    return _is_heading(top[i], value_positions) or (has_units and _is_heading(top[i - 1], value_positions))


def _are_labelled_alike(row: Row, below: Row) -> bool:
    """Return whether two rows begin with labels that differ only in their numbers, as "Week 9" and "Week 10" do."""
    label = row[0]
    if not has_digit(label) or is_number_or_date(label):
        return False
    if label.startswith("<"):  # A pivot table begins its dates with one such as "<3/3/2025".
        return True
    return re.sub(r"\d+", "0", label) == re.sub(r"\d+", "0", below[0])


def _is_heading(row: Row, value_positions: Sequence[int]) -> bool:
    """Return whether the row has names over the columns of values, and is more than a title in one cell."""
    names = cells_at(row, value_positions)
    if any(map(is_number_or_date, names)):
        return False
    named = _count_filled(names)
    if 2 * named > len(names):
        return True
    is_beside_row_numbers = len(row) == 2 and not row[0]
    return named > 0 and (is_beside_row_numbers or _count_filled(row) > 1)


def _header_ending_at(rows: Sequence[Row], last: int, value_positions: Sequence[int]) -> Header:
    """Return the header that ends at the row `last`. It may take two rows, the second of units or of words."""
    lower = rows[last]
    one_row = Header(lower, last, last + 1)
    if last == 0 or not _is_heading(rows[last - 1], value_positions):
        return one_row
    upper = rows[last - 1]
    pairs = list(zip_longest(upper, lower, fillvalue=""))
    if _are_units(lower) and (len(upper) > 1 or is_known_heading(upper[0])):
        return Header(list(starmap(_with_unit, pairs)), last - 1, last + 1)

    # The lower row may be the first of the data, with its numbers mistyped or missing.
    is_mistyped = all(has_digit(cell) or cell.lower() in MISSING for cell in cells_at(lower, value_positions))
    if is_mistyped and _has_known_heading(upper) and not _has_known_heading(lower):
        return Header(upper, last - 1, last)

    titles = list(starmap(_joined, pairs))
    upper_is_title = _count_filled(upper) == 1 and bool(upper[0])
    if not upper_is_title and titles[: len(lower)] != list(lower):
        return Header(titles, last - 1, last + 1)
    return one_row


def _are_units(cells: Row) -> bool:
    """Return whether every cell is empty, a unit such as "hours", or in brackets."""
    return all(words(cell) in (*UNITS, "", "count", "number") or cell[0] in "([" for cell in cells)


def _with_unit(name: str, unit: str) -> str:
    return f"{name} ({unit.strip('()[]')})" if words(unit) else name


def _joined(upper: str, lower: str) -> str:
    """Return the title of a column with two rows of headings. The upper counts only if it changes the meaning.

    The word "cumulative" above "failures" does so, and a project's name does not.
    """
    both = f"{upper} {lower}".strip()
    if not lower or (is_known_heading(both) and not are_synonyms(both, lower)):
        return both
    return lower


def legend_titles(prose: Sequence[str], width: int) -> list[str]:
    """Return each column's title from a line above the table, such as "Column 2: Time to failure", or else ""."""
    entries = map(_LEGEND_ENTRY.match, prose)
    titles = {int(entry[1]): entry[2] for entry in entries if entry}
    return [titles.get(j + 1, "") for j in range(width)]
