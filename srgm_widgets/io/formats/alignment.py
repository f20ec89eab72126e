"""Puts the cells of a table that is set out with spaces into their columns.

Spaces are a poor separator: names have them inside, a wide number leaves only one, and an empty cell none.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from ..syntax.headings import is_known_heading
from ..syntax.patterns import is_number, is_value
from ..syntax.words import UNITS
from .grid import Grid, Row, cells_at
from .separator import SAMPLE_ROWS
from .splitting import ALIGNED, SPACES, spaced_cells


def aligned(grid: Grid, text: str, separator: str) -> Grid:
    rows, every_line = list(grid.rows), text.split("\n")
    lines = [every_line[number - 1] for number in grid.lines]
    valued = [row for row in rows[:SAMPLE_ROWS] if any(map(is_value, row))]
    widths = Counter(map(len, valued))
    width = max(widths, key=widths.__getitem__, default=0)
    full = [row for row in valued if len(row) == width]
    usual = [j for j in range(min(width, 200)) if 2 * sum(is_value(row[j]) for row in full) > len(full)]
    if usual and separator == ALIGNED:
        _split_narrow_gaps(rows, lines, usual, full)
    _keep_empty_cells(rows, lines, width)
    _respace_headings(rows, lines, width)
    first = next((i for i, row in enumerate(rows[:SAMPLE_ROWS]) if row in full[:5]), 0)
    if first > 1:
        _join_heading_lines(grid, rows, lines, first, width)
    grid.rows = rows
    return grid


def _split_narrow_gaps(
    rows: list[Row], lines: Sequence[str], usual: Sequence[int], full: Sequence[Row]
) -> None:
    """Split a row at single spaces if that, and only that, gives it values in the `usual` positions."""
    grouped = any(" " in cell and cell[-1].isdigit() and is_number(cell) for row in full for cell in row)
    size = usual[-1] + 1
    for i, row in enumerate(rows):
        spaced = [cell for cell in row[:size] if " " in cell]
        if not spaced or all(map(is_value, cells_at(row, usual))):
            continue
        if grouped and all(map(is_value, spaced)):  # This table writes 1 200 for 1200.
            continue
        cells = spaced_cells(lines[i].strip(), SPACES)
        rest = " ".join(cells[size:])
        if all(map(is_value, cells_at(cells, usual))) and not any(map(is_value, cells[size : size + 1])):
            rows[i] = [*cells[:size], rest] if rest else cells


def _keep_empty_cells(rows: list[Row], lines: Sequence[str], width: int) -> None:
    """A short row's cells go into the columns that they line up with in the last full row."""
    above = None
    for i, row in enumerate(rows):
        if len(row) == width:
            above = i
        elif above is not None and len(row) < width <= 200 and is_value(row[0]) and is_value(rows[above][0]):
            rows[i] = _placed(row, lines[i], rows[above], lines[above], flush=True) or row


def _placed(cells: Row, line: str, model: Row, model_line: str, *, flush: bool) -> Row | None:
    """`cells` in the columns of `model`, if each stands under its own. If `flush`, they share an edge."""
    placed, columns = [""] * len(model), _spans(model, model_line)
    for cell, (start, end) in zip(cells, _spans(cells, line), strict=True):
        under = [j for j, (left, right) in enumerate(columns) if left < end and start < right]
        if len(under) != 1 or placed[j := under[0]]:
            return None
        if flush and start != columns[j][0] and end != columns[j][1]:
            return None
        placed[j] = cell
    return placed


def _spans(cells: Row, line: str) -> list[tuple[int, int]]:
    spans, end, line = [], 0, line.expandtabs()
    for cell in cells:
        start = line.find(cell, end)
        spans.append((start, end := start + len(cell)))
    return spans


def _respace_headings(rows: list[Row], lines: Sequence[str], width: int) -> None:
    """Names have spaces in them, so split each heading in the way that gives one name to a column."""
    for i, row in enumerate(rows[:SAMPLE_ROWS]):
        if 2 * sum(map(is_value, row)) < sum(map(bool, row)) and not is_value(row[0]):
            line = lines[i].strip()
            texts = (line, line.lstrip("#% "))
            ways = [spaced_cells(text, way) for way in (ALIGNED, SPACES) for text in texts]
            fitting = [cells for cells in ways if len(cells) == width and _could_be_names(cells, ways[0])]
            if not any(map(is_value, row)) or len(row) != width:
                rows[i] = fitting[0] if fitting else _one_short(ways[3], width) or [line]


def _join_heading_lines(grid: Grid, rows: list[Row], lines: Sequence[str], first: int, width: int) -> None:
    """Where only some names take two lines, each part joins the name that it stands under or over."""
    upper, lower = first - 2, first - 1
    for names, extra in ((upper, lower), (lower, upper)):
        parts = spaced_cells(lines[extra].strip(), ALIGNED)
        if len(rows[names]) != width or len(parts) >= width or grid.lines[lower] != grid.lines[upper] + 1:
            continue
        if any(map(is_value, (*rows[names], *parts))) or not any(map(is_known_heading, rows[names][:50])):
            continue
        placed = _placed(parts, lines[extra], rows[names], lines[names], flush=False)
        # A line that begins over the first name is a title, and one that names every column is the header.
        if not placed or (placed[0] and (extra == upper or len(rows[extra]) == width)):
            continue
        pairs = zip(rows[names], placed, strict=True)
        rows[upper : lower + 1] = [[_longer_name(*pair, is_below=extra == lower) for pair in pairs]]
        del grid.lines[lower]
        grid.notes.tell("the header takes 2 lines")
        return


def _longer_name(name: str, part: str, *, is_below: bool) -> str:
    """A remark that happens to stand by a known name must not spoil it."""
    part = f"({part})" if part.lower() in UNITS else part
    both = (f"{name} {part}" if is_below else f"{part} {name}").strip()
    return both if is_known_heading(both) or not is_known_heading(name) else name


def _could_be_names(cells: Row, aligned: Row) -> bool:
    """A title may by chance have one word for each column: "Failure data", "Time between failures"."""
    joining = {"between", "of", "to", "per", "in", "data", "the", "for", "counts", "times", "cumulative"}
    cut = any(cell.count(left) != cell.count(right) for cell in cells for left, right in ("()", "[]"))
    return cells == aligned or not (cut or joining & {cell.lower() for cell in cells})


def _one_short(cells: Row, width: int) -> Row | None:
    """R writes no name above its row numbers."""
    fits = (
        len(cells) == width - 1 > 1 and _could_be_names(cells, ()) and all(map(is_known_heading, cells[:2]))
    )
    return ["", *cells] if fits else None
