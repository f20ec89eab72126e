"""Tells the header from the titles above it and the data below it."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from itertools import starmap, zip_longest

from ...core.base.errors import DataError
from ..formats.grid import Row, cells_at
from ..notes import listed, quoted
from ..syntax.headings import TRACKER_FIELD, are_synonyms, is_known_heading, standard_term
from ..syntax.patterns import MISSING, has_digit, is_value
from ..syntax.words import UNITS, words

_TOP = 200  # The header is looked for in this many rows.


def value_columns(rows: Sequence[Row]) -> list[int]:
    """The positions at which rows usually have a number or a date."""
    top = [row[:500] for row in rows[:_TOP]]
    values = set(filter(is_value, set().union(*top)))
    tally = Counter(j for row in top for j, cell in enumerate(row) if cell in values)
    return sorted(j for j, count in tally.items() if 2 * count > max(tally.values()))


def find_header(rows: Sequence[Row], value_positions: Sequence[int]) -> tuple[Row, int, int]:
    """The column titles (none if there is no header), the header's row, and the first row of data."""
    top = rows[:_TOP]
    if not value_positions:
        return _header_of_words(top, len(rows))
    if len(top) > 1 and list(top[0][1:]) == ["0"] and not has_digit(top[0][0]) and has_digit(top[1][0]):
        return [top[0][0], ""], 0, 1  # pandas heads a Series that has no name with 0.
    first = _first_data_row(top, value_positions)
    heading = next((i for i in reversed(range(first)) if not _values(top[i], value_positions)), None)
    if heading and _is_section_title(top[heading], top[heading - 1], value_positions):
        heading -= 1
    if heading is not None and _ends_header(top, heading, value_positions):
        return _titles(top, heading, value_positions)
    while first and _values(top[first - 1], value_positions) and _begins_with_value(top[first - 1]):
        first -= 1
    return (), first, first


def _is_section_title(row: Row, above: Row, value_positions: Sequence[int]) -> bool:
    """Whether `row` is one label between the header and the first rows that it stands over."""
    is_one_label = sum(map(bool, row)) == 1 and not any(cells_at(row, value_positions))
    return is_one_label and sum(map(bool, above)) > 2 and _is_heading(above, value_positions)


def _header_of_words(top: Sequence[Row], size: int) -> tuple[Row, int, int]:
    named = next((i for i, row in enumerate(top) if _has_known_heading(row)), None)
    # "Bug" below "Issue Type" is a value, not a heading.
    if named is None or (named and "unrelated" in map(standard_term, top[0][:50])):
        if sum(bool(TRACKER_FIELD.fullmatch(words(cell))) for cell in top[0][:50]) > 2:
            raise DataError(
                f"The export has no column of dates: it has {listed(top[0])}. "
                "Export it again with the date on which each report was created."
            )
        where = f" in the first {_TOP} rows" if size > _TOP else ""
        raise DataError(
            f"Found no numbers or dates{where}. The input begins {quoted(' '.join(top[0][:20]))}. "
            "If it is a tracker's export, it has no column of dates: export the date of creation too."
        )
    return top[named], named, named + 1


def _first_data_row(top: Sequence[Row], value_positions: Sequence[int]) -> int:
    most = len(value_positions) // 2 + 1
    first = next((i for i, row in enumerate(top) if _values(row, value_positions) >= most), None)
    if first is None:
        first = max(range(len(top)), key=lambda i: _values(top[i], value_positions))
    # Rows such as "Build, 42" look like data, but the data proper begin below a known header.
    headings = (i for i, row in enumerate(top[: first + 20]) if _is_heading(row, value_positions))
    known = next((i for i in headings if _has_known_heading(top[i])), 0)
    if first < known < len(top) - 1 and not any(map(_begins_with_value, top[:known])):
        first = known + 1
    # A row with a mistake in it is still data, and must not pass for a title.
    while (
        first > 1
        and _labelled_alike(top[first - 1], top[first])
        and not _has_known_heading(top[first - 1][1:])
    ):
        first -= 1
    return first


def _values(row: Row, value_positions: Sequence[int]) -> int:
    return sum(map(is_value, cells_at(row, value_positions)))


def _begins_with_value(row: Row) -> bool:
    return is_value(next(filter(None, row)))


def _has_known_heading(row: Row) -> bool:
    return any(map(is_known_heading, row[:50]))


def _ends_header(top: Sequence[Row], i: int, value_positions: Sequence[int]) -> bool:
    has_units = i > 0 and len(top[i]) > 1 and _are_units(top[i])
    return _is_heading(top[i], value_positions) or (has_units and _is_heading(top[i - 1], value_positions))


def _labelled_alike(row: Row, other: Row) -> bool:
    """As "Week 10" and "Week 9" are. A pivot table begins its dates with one such as "<3/3/2025"."""
    wordings = {re.sub(r"\d+", "0", label) for label in (row[0], other[0])}
    return (len(wordings) == 1 or row[0].startswith("<")) and has_digit(row[0]) and not is_value(row[0])


def _is_heading(row: Row, value_positions: Sequence[int]) -> bool:
    names = cells_at(row, value_positions)
    if any(map(is_value, names)):
        return False
    filled = sum(map(bool, names))
    beside_row_numbers = len(row) == 2 and not row[0]
    return 2 * filled > len(names) or (filled > 0 and (beside_row_numbers or sum(map(bool, row)) > 1))


def _titles(rows: Sequence[Row], last: int, value_positions: Sequence[int]) -> tuple[Row, int, int]:
    """The header that ends at row `last`, which may have a second row, of units or of words."""
    lower = rows[last]
    if not last or not _is_heading(upper := rows[last - 1], value_positions):
        return lower, last, last + 1
    pairs = list(zip_longest(upper, lower, fillvalue=""))
    if _are_units(lower) and (len(upper) > 1 or is_known_heading(upper[0])):
        return list(starmap(_with_unit, pairs)), last - 1, last + 1
    mistyped = all(has_digit(cell) or cell.lower() in MISSING for cell in cells_at(lower, value_positions))
    if mistyped and _has_known_heading(upper) and not _has_known_heading(lower):
        return upper, last - 1, last
    titles = list(starmap(_joined, pairs))
    if (sum(map(bool, upper)) > 1 or not upper[0]) and titles[: len(lower)] != list(lower):
        return titles, last - 1, last + 1
    return lower, last, last + 1


def _are_units(cells: Row) -> bool:
    return all(words(cell) in (*UNITS, "", "count", "number") or cell[0] in "([" for cell in cells)


def _with_unit(name: str, unit: str) -> str:
    return f"{name} ({unit.strip('()[]')})" if words(unit) else name


def _joined(upper: str, lower: str) -> str:
    """The word "cumulative" above "failures" changes the meaning; a project's name does not."""
    both = f"{upper} {lower}".strip()
    return both if not lower or (is_known_heading(both) and not are_synonyms(both, lower)) else lower


def legend_titles(prose: Sequence[str], width: int) -> list[str]:
    """Titles given above the table, as "Column 2: Time to failure"."""
    entries = (re.match(r"\W*col(?:umn|\.)? ?(\d{1,2}) ?[-:=.)]+ *(.+)", line, re.I) for line in prose)
    titles = {int(entry[1]): entry[2] for entry in entries if entry}
    return [titles.get(j + 1, "") for j in range(width)]
