"""Splits text into rows of cells, at a given separator."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from ...core.base.errors import DataError
from ..limits import MAX_BYTES, MAX_ROWS
from ..syntax.headings import PERIOD
from ..syntax.patterns import DATE
from .grid import Row

# The separators that are not a single mark such as a comma.
ALIGNED = "  "  # Two or more spaces, or a tab
SPACES = " "  # Any run of spaces
NONE = ""  # Each line is one cell.
MARKS = ("\t", ";", "|", ",")
"""The marks that may separate cells, from the least to the most likely to occur inside one."""

# A line drawn across a table: "-----", "=== ===" or Markdown's "|:--|--:|".
RULE = re.compile(r"(?m)^(?=[-=_*─+|: \t]*?(?:[-=_*─]{3}|\|:?-))[-=_*─+|: \t]+$")
# One cell of a line that is split at spaces. These keep their spaces: "a quoted text", 14 Mar 2025, Week 3 (but
# not the heading in "Week 1 2 3"), and a number such as 1 200 whose space is a no-break one.
_WORD = re.compile(
    rf'"[^"]*"|(?:{DATE.pattern}|{PERIOD} \d+(?! +2 +3\b))(?!\S)|(?:\S|(?<=\d)[\xa0\u202f](?=\d{{3}}))++',
    re.I,
)
# A quotation mark, a colon, a no-break space or two letters. A line without these has only plain numbers.
_MAY_KEEP_SPACES = re.compile(r'[":\xa0\u202f]|[^\W\d]{2}')


def csv_rows(text: str, separator: str, *, strict: bool) -> Iterator[tuple[int, Row]]:
    """Yield each row with the number of the line on which it begins. If `strict`, refuse sloppy quoting."""
    if csv.field_size_limit() < len(text):
        csv.field_size_limit(MAX_BYTES)  # A bug report may quote a whole log.
    line = 1
    try:
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict)
        for row in reader:
            yield line, tuple(map(str.strip, row))
            line = reader.line_num + 1
    except (csv.Error, ValueError):
        raise DataError(f'Line {line}: a quotation mark (") is not closed where its cell ends.') from None


def spaced_rows(text: str, separator: str) -> Iterator[tuple[int, Row]]:
    """Yield each line's number and cells, for the separator `ALIGNED`, `SPACES` or `NONE`."""
    for number, line in enumerate(text.split("\n"), 1):
        yield number, spaced_cells(line.strip(), separator)


def spaced_cells(line: str, separator: str) -> Row:
    """Return the cells of one line, for the separator `ALIGNED`, `SPACES` or `NONE`."""
    if separator == SPACES and not _MAY_KEEP_SPACES.search(line):
        return line.split(maxsplit=MAX_ROWS)  # A line with more cells is refused later.
    if separator == SPACES:
        cells = [word[0] for word in islice(_WORD.finditer(line), MAX_ROWS + 1)]
    elif separator == ALIGNED:
        cells = re.split(r"\s{2,}|\t", line, maxsplit=MAX_ROWS)
    else:
        cells = [line]
    return [cell.strip('"').strip() for cell in cells]
