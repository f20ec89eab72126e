"""Text into rows of cells, at a given separator."""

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

ALIGNED, SPACES, NONE = "  ", " ", ""
RULE = re.compile(r"(?m)^(?=[-=_*─+|: \t]*?(?:[-=_*─]{3}|\|:?-))[-=_*─+|: \t]+$")
_WORD = re.compile(
    rf'"[^"]*"|(?:{DATE.pattern}|{PERIOD} \d+(?! +2 +3\b))(?!\S)|(?:\S|(?<=\d)[\xa0\u202f](?=\d{{3}}))++',
    re.I,
)


def csv_rows(text: str, separator: str, *, strict: bool) -> Iterator[tuple[int, Row]]:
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
    for number, line in enumerate(text.split("\n"), 1):
        yield number, spaced_cells(line.strip(), separator)


def spaced_cells(line: str, separator: str) -> Row:
    if separator == SPACES and not re.search(r'[":\xa0\u202f]|[^\W\d]{2}', line):
        return line.split(maxsplit=MAX_ROWS)  # More are refused.
    if separator == SPACES:
        cells = [word[0] for word in islice(_WORD.finditer(line), MAX_ROWS + 1)]
    else:
        cells = re.split(r"\s{2,}|\t", line, maxsplit=MAX_ROWS) if separator == ALIGNED else [line]
    return [cell.strip('"').strip() for cell in cells]
