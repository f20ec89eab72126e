"""Finds what separates the cells of a text."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice

from ...core.wording.messages import Message, Option
from ..notes import Notes
from ..syntax.headings import is_known_heading
from ..syntax.patterns import has_digit, is_date, is_number, is_number_or_date
from .grid import Row
from .splitting import ALIGNED, MARKS, NONE, SPACES, csv_rows, spaced_rows

_SEPARATORS = (*MARKS, ALIGNED, SPACES)  # The earlier one wins a tie.
SAMPLE_ROWS = 120
"""How many rows the layout of a text is judged by."""
_SAMPLE_CELLS = 300
_EXPORT_ROWS = 20
"""How many rows must match the header's width, for a text to pass as a plain export."""
_WIDE = 10
"""Rows of equal width with at least this many cells are taken as proof of the separator, whatever they hold."""
# The end of "09:00:00,14". The group "seconds" holds the minutes too.
_AFTER_SECONDS = re.compile(r":(?P<seconds>\d\d:\d\d),(?P<digits>\d+)$")

# What a row adds to a separator's score. The weights are a ranking, not probabilities: a wrong separator
# cuts values in two or leaves them stuck together, and so gives more text and more uneven rows.
# A row is "even" if it has the usual number of cells.
_VALUES = 1.0  # Only numbers and dates, in the usual number of cells.
_UNEVEN_VALUES = 0.95  # Such as the last line of a list. It loses to an even row, but beats one with text.
_MIXED = 0.9  # Labels and notes are common, so text only decides between splits that are otherwise alike.
_UNEVEN_MIXED = 0.6  # Two signs of a wrong split, but some programs do leave out a row's empty last cells.
_HEADER = 1.5  # Added once. A name for each column says more than any one row, which settles short tables.


def find_separator(sample: str, decimal: str | None, notes: Notes) -> str:
    """Return the separator of the text that begins with `sample`. `decimal` is the user's decimal mark, if any."""
    most_lines = 2 * SAMPLE_ROWS  # Every other line may be empty.
    first_lines = sample.split("\n", most_lines)[:most_lines]
    lines = [line for line in map(str.strip, first_lines) if line]
    if _is_list_of_dates(lines, decimal) or _is_list_of_numbers(lines, decimal, notes):
        return NONE
    for mark in MARKS:
        if _is_plain_export(sample, mark):
            return mark
    scores = {separator: _score(sample, separator) for separator in _SEPARATORS}
    best = max(scores, key=scores.__getitem__)
    if scores[best] > 0:
        return best
    # No row has two cells and a value, so only a header can tell.
    if not lines or any(is_number_or_date(line.strip('"')) for line in lines):
        return NONE
    return next((mark for mark in MARKS if mark in lines[0]), NONE)


def _is_list_of_dates(lines: Sequence[str], decimal: str | None) -> bool:
    """Return whether most lines with a digit are one date each, although they have commas or spaces in them."""
    dates = list(filter(is_date, lines))
    if 2 * len(dates) <= sum(map(has_digit, lines)):
        return False
    if decimal == ",":
        return True
    heading = _line_above(lines, lines.index(dates[0]))
    if "," in heading and all(re.search(r"\d,\d\d$", date) for date in dates):
        return False  # "Mar 3,14" is a day and a count.
    endings = list(filter(None, map(_AFTER_SECONDS.search, dates)))
    return len(endings) < len(dates) or _are_fractions(endings, heading)


def _line_above(lines: Sequence[str], i: int) -> str:
    return lines[i - 1] if i else ""


def _are_fractions(endings: Sequence[re.Match[str]], heading: str) -> bool:
    """Return whether "09:00:00,14" has a fraction of a second, as logs write it, rather than a second column."""
    digits = [ending["digits"] for ending in endings]
    # Times that all fall on the same minute and second mark periods, and were not logged.
    if len(endings) > 1 and all(ending["seconds"] == endings[0]["seconds"] for ending in endings):
        return False
    if any(re.match(r"0\d", number) for number in digits):  # No count is written "042".
        return True
    # Logs write a fixed number of digits: milliseconds, or finer.
    are_fixed_width = len(set(map(len, digits))) == 1 and len(digits[0]) >= 3
    if "," in heading:
        return are_fixed_width and not is_known_heading(heading.rpartition(",")[2])
    return are_fixed_width or is_known_heading(heading)


def _is_list_of_numbers(lines: Sequence[str], decimal: str | None, notes: Notes) -> bool:
    """Return whether each line is one number, although it has commas or spaces in it.

    Lines such as "1,5" that could be read either way are taken for two columns, with a note.
    """
    first = next((i for i, line in enumerate(lines) if is_number(line)), len(lines))
    body = [line for line in lines[first:] if re.match(r"[-\d]", line)]
    if not body or not all(map(is_number, body)):
        return False
    heading = _line_above(lines, first)
    mark = "," if any("," in line for line in body) else " "
    if _is_inside_numbers(mark, body, heading, decimal):
        return True
    if not heading and all(line.count(",") == 1 for line in body):
        option = Option("decimal", ",")
        notes.assume("commas taken to separate two columns", Message(option, " makes them decimal marks"))
    return False


def _is_inside_numbers(mark: str, body: Sequence[str], heading: str, decimal: str | None) -> bool:
    """Return whether `mark`, a comma or a space, belongs to the numbers in `body`, rather than separating two."""
    if mark == decimal:
        return True
    if mark == "," and "," in heading:
        return False
    if all(line[-1].isalpha() for line in body):  # Each has a unit, as "1,5 h" does.
        return True
    # A separator would be in every line but the last, which may be shorter than the others.
    if any(mark not in line for line in body[:-1]):
        return True
    # One known heading means one column, unless the lines begin with 1, 2, 3 and so on.
    is_numbered = all(line.split(mark)[0] == str(i) for i, line in enumerate(body, 1))
    return len(body) > 1 and not is_numbered and is_known_heading(heading) and mark not in heading


def _is_plain_export(sample: str, separator: str) -> bool:
    """Return whether the separator gives rows as wide as the header, with many cells or with no number or date.

    Such a text is not scored, since the descriptions in it would only mislead the score.
    """
    if separator not in sample:
        return False
    rows = (row for _, row in islice(csv_rows(sample, separator, strict=False), SAMPLE_ROWS) if any(row))
    header = next(rows, ())
    body = list(islice(rows, _EXPORT_ROWS))
    # Two cells in every row may be chance, unless a heading is known.
    fewest_columns = 2 if any(map(is_known_heading, header[:2])) else 3
    if len(header) < fewest_columns or set(map(len, body)) != {len(header)}:
        return False
    is_wide = len(header) >= _WIDE and not any(
        is_number_or_date(name.partition(" ")[0]) for name in header[:_SAMPLE_CELLS]
    )
    return is_wide or not any(is_number_or_date(cell) for row in body for cell in row[:_SAMPLE_CELLS])


def _score(sample: str, separator: str) -> float:
    """Return how much the text looks like a table when it is split at `separator`.

    This is the rows' total weight, divided by the number of rows that have a digit and so could be data.
    """
    spaced = separator in (ALIGNED, SPACES)
    if not spaced and separator not in sample:
        return 0
    numbered = spaced_rows(sample, separator) if spaced else csv_rows(sample, separator, strict=False)
    rows = [row[:_SAMPLE_CELLS] for _, row in islice(numbered, SAMPLE_ROWS) if any(row)]
    value_counts = [sum(map(is_number_or_date, row)) for row in rows]
    counted_rows = list(zip(rows, value_counts, strict=True))
    # The usual width is the commonest among the rows with values, and the larger in a tie.
    widths = Counter(len(row) for row, value_count in counted_rows if value_count)
    usual_width = max(widths, key=lambda width: (widths[width], width), default=1)
    if usual_width == 1:
        return 0
    score = sum(_weight(row, value_count, usual_width, spaced=spaced) for row, value_count in counted_rows)
    has_header = any(len(row) == usual_width and not value_count for row, value_count in counted_rows)
    if has_header and not spaced:  # A title may have as many words as the table has columns.
        score += _HEADER
    rows_with_digits = sum(any(map(has_digit, row)) for row in rows)
    return score / max(1, rows_with_digits)


def _weight(row: Row, value_count: int, usual_width: int, *, spaced: bool) -> float:
    """Return what one row adds to a separator's score, given how many of its cells are numbers or dates."""
    is_even = len(row) == usual_width
    if value_count == sum(map(bool, row)):
        return _VALUES if is_even else _UNEVEN_VALUES
    if not value_count:
        return 0
    if is_even:
        return _MIXED
    return 0 if spaced else _UNEVEN_MIXED  # Any sentence splits at its spaces.
