"""Finds what separates the cells of a text."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice

from ...core.wording.messages import Message, Option
from ..notes import Notes
from ..syntax.headings import is_known_heading
from ..syntax.patterns import has_digit, is_date, is_number, is_value
from .grid import Row
from .splitting import ALIGNED, NONE, SPACES, csv_rows, spaced_rows

_SEPARATORS = ("\t", ";", "|", ",", ALIGNED, SPACES)  # The earlier one wins a tie.
SAMPLE_ROWS = 120
_WIDE = 10
_AFTER_SECONDS = re.compile(r":(?P<seconds>\d\d:\d\d),(?P<digits>\d+)$")

# What a row adds to a separator's score. The weights are a ranking, not probabilities: a wrong separator
# cuts values in two or leaves them stuck together, and so gives more text and more uneven rows.
_VALUES = 1.0  # Only numbers and dates, in the usual number of cells.
_UNEVEN_VALUES = 0.95  # Such as the last line of a list. It loses to an even row, but beats one with text.
_MIXED = 0.9  # Labels and notes are common, so text only decides between splits that are otherwise alike.
_UNEVEN_MIXED = 0.6  # Two signs of a wrong split, but some programs do leave out a row's empty last cells.
_HEADER = 1.5  # Added once. A name for each column says more than any one row, which settles short tables.


def find_separator(sample: str, decimal: str | None, notes: Notes) -> str:
    lines = list(filter(None, map(str.strip, sample.split("\n", 2 * SAMPLE_ROWS)[: 2 * SAMPLE_ROWS])))
    if _is_list_of_dates(lines, decimal) or _is_list_of_numbers(lines, decimal, notes):
        return NONE
    if mark := next((mark for mark in "\t;|," if _is_plain_export(sample, mark)), None):
        return mark
    scores = {separator: _score(sample, separator) for separator in _SEPARATORS}
    best = max(scores, key=scores.__getitem__)
    if scores[best] > 0:
        return best
    # No row has two cells and a value, so only a header can tell.
    if not lines or any(is_value(line.strip('"')) for line in lines):
        return NONE
    return next((mark for mark in "\t;|," if mark in lines[0]), NONE)


def _is_list_of_dates(lines: Sequence[str], decimal: str | None) -> bool:
    dates = list(filter(is_date, lines))
    if 2 * len(dates) <= sum(map(has_digit, lines)):
        return False
    heading = ["", *lines][lines.index(dates[0])]
    if "," in heading and decimal != "," and all(re.search(r"\d,\d\d$", date) for date in dates):
        return False  # "Mar 3,14" is a day and a count.
    ends = list(filter(None, map(_AFTER_SECONDS.search, dates)))
    return decimal == "," or len(ends) < len(dates) or _are_fractions(ends, heading)


def _are_fractions(ends: Sequence[re.Match[str]], heading: str) -> bool:
    """Whether "09:00:00,14" has a fraction of a second, as logs write it, rather than a second column."""
    digits = [end["digits"] for end in ends]
    if len(ends) > 1 and all(end["seconds"] == ends[0]["seconds"] for end in ends):
        return False
    if any(re.match(r"0\d", number) for number in digits):
        return True
    are_even = len(set(map(len, digits))) == 1 and len(digits[0]) >= 3
    if "," in heading:
        return are_even and not is_known_heading(heading.rpartition(",")[2])
    return are_even or is_known_heading(heading)


def _is_list_of_numbers(lines: Sequence[str], decimal: str | None, notes: Notes) -> bool:
    """Whether each line is one number, although it has commas or spaces in it."""
    first = next((i for i, line in enumerate(lines) if is_number(line)), len(lines))
    body = [line for line in lines[first:] if re.match(r"[-\d]", line)]
    if not body or not all(map(is_number, body)):
        return False
    heading = lines[first - 1] if first else ""
    if _is_inside_numbers("," if "," in "".join(body) else " ", body, heading, decimal):
        return True
    if not heading and all(line.count(",") == 1 for line in body):
        option = Option("decimal", ",")
        notes.assume("commas taken to separate two columns", Message(option, " makes them decimal marks"))
    return False


def _is_inside_numbers(mark: str, body: Sequence[str], heading: str, decimal: str | None) -> bool:
    if mark == "," != decimal and "," in heading:
        return False
    # Only the last line of a table or list may be shorter than the others.
    if (
        mark == decimal
        or all(line[-1].isalpha() for line in body)
        or any(mark not in line for line in body[:-1])
    ):
        return True
    numbered = all(line.split(mark)[0] == str(i) for i, line in enumerate(body, 1))
    return len(body) > 1 and not numbered and is_known_heading(heading) and mark not in heading


def _is_plain_export(sample: str, separator: str) -> bool:
    """Even rows under a header, either many cells wide or all words. Descriptions would only mislead the score."""
    if separator not in sample:
        return False
    rows = (row for _, row in islice(csv_rows(sample, separator, strict=False), SAMPLE_ROWS) if any(row))
    header, body = next(rows, ()), list(islice(rows, 20))
    fewest = 2 if any(map(is_known_heading, header[:2])) else 3
    if len(header) < fewest or set(map(len, body)) != {len(header)}:
        return False
    is_wide = len(header) >= _WIDE and not any(is_value(name.partition(" ")[0]) for name in header[:300])
    return is_wide or not any(is_value(cell) for row in body for cell in row[:300])


def _score(sample: str, separator: str) -> float:
    """How much the text looks like a table when it is split at `separator`.

    This is the rows' total weight, divided by the number of rows that have a digit and so could be data.
    """
    spaced = separator in (ALIGNED, SPACES)
    if not spaced and separator not in sample:
        return 0
    numbered = spaced_rows(sample, separator) if spaced else csv_rows(sample, separator, strict=False)
    rows = [row[:300] for _, row in islice(numbered, SAMPLE_ROWS) if any(row)]
    values = [sum(map(is_value, row)) for row in rows]
    widths = Counter(len(row) for row, count in zip(rows, values, strict=True) if count)
    width = max(widths, key=lambda width: (widths[width], width), default=1)
    if width == 1:
        return 0
    score = sum(_weight(row, count, width, spaced=spaced) for row, count in zip(rows, values, strict=True))
    headed = not spaced and (width, 0) in zip(map(len, rows), values, strict=True)
    return (score + _HEADER * headed) / max(1, sum(any(map(has_digit, row)) for row in rows))


def _weight(row: Row, values: int, width: int, *, spaced: bool) -> float:
    if values == sum(map(bool, row)):
        return _VALUES if len(row) == width else _UNEVEN_VALUES
    if values and len(row) == width:
        return _MIXED
    return _UNEVEN_MIXED if values and not spaced else 0  # Any sentence splits at its spaces.
