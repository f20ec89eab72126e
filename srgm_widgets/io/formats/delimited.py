"""Text into rows of cells: finds the separator and splits at it."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

from ...core.errors import DataError
from ..columns.vocabulary import PERIOD, is_known
from ..limits import MAX_BYTES, check_cells, check_shape
from ..notes import Notes
from ..syntax.cells import DATE, has_digit, is_date, is_number, is_value
from ..tables.table import Grid, Row

ALIGNED, SPACES, NONE = "  ", " ", ""
_SEPARATORS = ("\t", ";", "|", ",", ALIGNED, SPACES)  # The earlier one wins a tie.
_SAMPLE_ROWS = 120
_RULE = re.compile(r"(?m)^(?=[^\n]*?(?:[-=_*─]{3}|\|:?-))[-=_*─+|: \t]+$")
_WORD = re.compile(
    rf'"[^"]*"|(?:{DATE.pattern}|{PERIOD} \d+(?! +2 +3\b))(?!\S)|(?:\S|(?<=\d)[\xa0\u202f](?=\d{{3}}))+', re.I
)


def split(text: str, decimal: str | None) -> Grid:
    check_shape(text.count("\n") - 1)
    notes = Notes()
    text = _RULE.sub("", text)
    if declared := re.match(r'"?sep=(.)"?[,;\t]*(?=\n)', text, re.I):
        text, separator = text[declared.end() :], declared[1]
    else:
        separator = _find_separator(text[:200_000], decimal, notes)
    if separator in (ALIGNED, SPACES, NONE):
        grid = Grid.of(_spaced_rows(text, separator))
        if separator != NONE:
            _respace_headings(grid, text)
    else:
        check_cells(text.count(separator))
        grid = _separated_grid(text, separator, notes)
    grid.separator, grid.notes = separator, notes
    return grid


def _find_separator(sample: str, decimal: str | None, notes: Notes) -> str:
    lines = [line.strip() for line in sample.split("\n", 2 * _SAMPLE_ROWS)[: 2 * _SAMPLE_ROWS]]
    if _is_one_column([line for line in lines if line], decimal, notes):
        return NONE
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
    if len(body) > 1 and not numbered and is_known(heading) and (mark == "," or " " not in heading):
        return True
    if not heading and all(line.count(",") == 1 for line in body):
        notes.assume('commas taken to separate two columns (decimal="," makes them decimal marks)')
    return False


def _score(sample: str, separator: str) -> float:
    """How much the text looks like a table when it is split at `separator`."""
    spaced = separator in (ALIGNED, SPACES)
    if not spaced and separator not in sample:
        return 0
    numbered = _spaced_rows(sample, separator) if spaced else _records(sample, separator, strict=False)
    rows = [row[:300] for _, row in islice(numbered, _SAMPLE_ROWS) if any(row)]
    values = [sum(map(is_value, row)) for row in rows]
    widths = Counter(len(row) for row, count in zip(rows, values, strict=True) if count)
    width = max(widths, key=lambda width: (widths[width], width), default=1)
    if width == 1:
        return 0
    score, headed = 0.0, False
    for row, count in zip(rows, values, strict=True):
        filled = sum(map(bool, row))
        if count == filled:
            score += 1 if len(row) == width else 0.95
        elif count and len(row) == width:
            score += 0.9
        elif count and not spaced:
            score += 0.6
        headed |= not count and len(row) == width and not spaced
    return (score + 1.5 * headed) / max(1, sum(any(map(has_digit, row)) for row in rows))


def _records(text: str, separator: str, *, strict: bool) -> Iterator[tuple[int, Row]]:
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


def _separated_grid(text: str, separator: str, notes: Notes) -> Grid:
    if separator == "|":  # Markdown escapes a bar inside a cell, and has emphasis.
        text = re.sub(r"\*\*|`", "", text.replace("\\|", "¦"))
    try:
        grid = Grid.of(_records(text, separator, strict=True))
    except DataError:
        grid = Grid.of(_records(text, separator, strict=False))
        # Sloppy quoting is harmless unless it has swallowed the following lines.
        if any("\n" in cell for row in grid.rows for cell in row):
            raise
    if '"' in text:
        _check_swallowed_rows(grid, separator, notes)
    return grid


def _check_swallowed_rows(grid: Grid, separator: str, notes: Notes) -> None:
    """Two stray quotation marks, such as ditto marks, turn the rows between them into one cell."""
    for line, following, row in zip(grid.lines, [*grid.lines[1:], 0], grid.rows, strict=False):
        if following != line + 1:
            for inner in (part.split(separator) for cell in row for part in cell.split("\n")):
                if len(inner) == len(row) > 1 and is_value(inner[0]) and is_value(row[0]):
                    notes.assume(f"a quoted cell on line {line} holds what looks like another row")
                    return


def _spaced_rows(text: str, separator: str) -> Iterator[tuple[int, Row]]:
    for number, line in enumerate(text.split("\n"), 1):
        yield number, _spaced_cells(line.strip(), separator)


def _spaced_cells(line: str, separator: str) -> Row:
    if separator == SPACES and not re.search(r'[":\xa0\u202f]|[^\W\d]{2}', line):
        return line.split()
    if separator == SPACES:
        cells = [word[0] for word in _WORD.finditer(line)]
    else:
        cells = re.split(r"\s{2,}|\t", line) if separator == ALIGNED else [line]
    return [cell.strip('"').strip() for cell in cells]


def _respace_headings(grid: Grid, text: str) -> None:
    """Names have spaces in them, so split each heading in the way that gives one name to a column."""
    top = grid.rows[:_SAMPLE_ROWS]
    widths = Counter(len(row) for row in top if any(map(is_value, row)))
    width = max(widths, key=widths.__getitem__, default=0)
    lines = text.split("\n", grid.lines[len(top) - 1]) if top else []
    for i, row in enumerate(top):
        if 2 * sum(map(is_value, row)) < len(row) and not is_value(row[0]):
            line = lines[grid.lines[i] - 1].strip()
            texts = (line, line.lstrip("#% "))
            ways = [_spaced_cells(text, way) for way in (ALIGNED, SPACES) for text in texts]
            fitting = [cells for cells in ways if len(cells) == width and _could_be_names(cells, ways[0])]
            if not any(map(is_value, row)) or len(row) != width:
                grid.rows[i] = fitting[0] if fitting else _one_short(ways[3], width) or [line]


def _could_be_names(cells: Row, aligned: Row) -> bool:
    """A title may by chance have one word for each column: "Failure data", "Time between failures"."""
    joining = {"between", "of", "to", "per", "in", "data", "the", "for", "counts", "times", "cumulative"}
    return cells == aligned or not joining & {cell.lower() for cell in cells}


def _one_short(cells: Row, width: int) -> Row | None:
    """R writes no name above its row numbers."""
    fits = len(cells) == width - 1 > 1 and _could_be_names(cells, ()) and all(map(is_known, cells[:2]))
    return ["", *cells] if fits else None
