"""Finds what separates the cells of a text."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import islice

from ...core.messages import Message, Option
from ..notes import Notes
from ..syntax.cells import has_digit, is_date, is_number, is_value
from ..syntax.headings import is_known_heading
from .splitting import ALIGNED, NONE, SPACES, csv_rows, spaced_rows

_SEPARATORS = ("\t", ";", "|", ",", ALIGNED, SPACES)  # The earlier one wins a tie.
SAMPLE_ROWS = 120

# What a row adds to a separator's score. The weights are a ranking, not probabilities: a wrong separator
# cuts values in two or leaves them stuck together, and so gives more text and more uneven rows.
_VALUES = 1.0  # Only numbers and dates, in the usual number of cells.
_UNEVEN_VALUES = 0.95  # Such as the last line of a list. It loses to an even row, but beats one with text.
_MIXED = 0.9  # Labels and notes are common, so text only decides between splits that are otherwise alike.
_UNEVEN_MIXED = 0.6  # Two signs of a wrong split, but some programs do leave out a row's empty last cells.
_HEADER = 1.5  # Added once. A name for each column says more than any one row, which settles short tables.


def find_separator(sample: str, decimal: str | None, notes: Notes) -> str:
    lines = [line.strip() for line in sample.split("\n", 2 * SAMPLE_ROWS)[: 2 * SAMPLE_ROWS]]
    if _is_one_column([line for line in lines if line], decimal, notes):
        return NONE
    if mark := next((mark for mark in "\t;|," if _is_table_of_words(sample, mark)), None):
        return mark
    scores = {separator: _score(sample, separator) for separator in _SEPARATORS}
    best = max(scores, key=scores.__getitem__)
    if scores[best] > 0:
        return best
    # No row has two cells and a value, so only a header can tell.
    first = next((line for line in lines if line), "")
    has_values = any(is_value(line.strip('"')) for line in lines)
    return next((mark for mark in "\t;|," if mark in first and not has_values), NONE)


def _is_one_column(lines: Sequence[str], decimal: str | None, notes: Notes) -> bool:
    """Whether each line is one value, although it has commas or spaces in it."""
    numeric = [line for line in lines if has_digit(line)]
    if 2 * sum(map(is_date, numeric)) > len(numeric):
        return True
    first = next((i for i, line in enumerate(lines) if is_number(line)), len(lines))
    body = [line for line in lines[first:] if line[0].isdigit() or line[0] == "-"]
    if not body or not all(map(is_number, body)):
        return False
    heading = lines[first - 1] if first else ""
    mark = "," if any("," in line for line in body) else " "
    if mark == "," != decimal and "," in heading:
        return False
    if mark == decimal or all(line[-1].isalpha() for line in body):
        return True
    # Only the last line of a table or list may be shorter than the others.
    if any(mark not in line for line in body[:-1]):
        return True
    numbered = [line.split(mark)[0] for line in body] == [str(i + 1) for i in range(len(body))]
    if len(body) > 1 and not numbered and is_known_heading(heading) and (mark == "," or " " not in heading):
        return True
    if not heading and all(line.count(",") == 1 for line in body):
        notes.assume(
            Message(
                "commas taken to separate two columns (", Option("decimal", ","), " makes them decimal marks)"
            )
        )
    return False


def _is_table_of_words(sample: str, separator: str) -> bool:
    """Such as an export without dates, whose descriptions would otherwise be searched for numbers."""
    rows = (row for _, row in islice(csv_rows(sample, separator, strict=False), SAMPLE_ROWS) if any(row))
    width = len(next(rows, ())) if separator in sample else 0
    fits = [len(row) == width and not any(map(is_value, row[:300])) for row in islice(rows, 20 * (width > 2))]
    return bool(fits) and all(fits)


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
    score, headed = 0.0, False
    for row, count in zip(rows, values, strict=True):
        filled = sum(map(bool, row))
        if count == filled:
            score += _VALUES if len(row) == width else _UNEVEN_VALUES
        elif count and len(row) == width:
            score += _MIXED
        elif count and not spaced:  # Any sentence splits at its spaces, so there this shows nothing.
            score += _UNEVEN_MIXED
        headed |= not count and len(row) == width and not spaced
    return (score + _HEADER * headed) / max(1, sum(any(map(has_digit, row)) for row in rows))
