"""Puts the cells of a table that is set out with spaces into their columns.

Spaces are a poor separator: a name may contain spaces, a wide number may leave only one space before it,
and an empty cell leaves no trace.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from ..syntax.headings import is_known_heading
from ..syntax.patterns import is_number, is_number_or_date
from ..syntax.words import UNITS
from .grid import Grid, Row, cells_at
from .separator import SAMPLE_ROWS
from .splitting import ALIGNED, SPACES, spaced_cells

_MOST_COLUMNS = 200
"""A longer row is a list of values, and is not lined up."""
_MOST_HEADINGS = 50
_TITLE_WORDS = {"between", "of", "to", "per", "in", "data", "the", "for", "counts", "times", "cumulative"}
"""Words that are part of a longer name, and head no column alone."""


def aligned(grid: Grid, text: str, separator: str) -> Grid:
    """Mend the rows of a grid that was split from `text` at spaces, and return that grid.

    Each step below changes `rows` in place. `lines` holds the text of each row.
    """
    rows = list(grid.rows)
    every_line = text.split("\n")
    lines = [every_line[number - 1] for number in grid.lines]
    rows_with_values = [row for row in rows[:SAMPLE_ROWS] if any(map(is_number_or_date, row))]
    widths = Counter(map(len, rows_with_values))
    width = max(widths, key=widths.__getitem__, default=0)
    full_rows = [row for row in rows_with_values if len(row) == width]
    value_positions = [j for j in range(min(width, _MOST_COLUMNS)) if _mostly_has_values(full_rows, j)]
    if value_positions and separator == ALIGNED:
        _split_narrow_gaps(rows, lines, value_positions, full_rows)
    _keep_empty_cells(rows, lines, width)
    _respace_headings(rows, lines, width)
    # Any of the first few full rows will do, since the steps above may have changed some.
    first_data_row = next((i for i, row in enumerate(rows[:SAMPLE_ROWS]) if row in full_rows[:5]), 0)
    if first_data_row > 1:
        _join_heading_lines(grid, rows, lines, first_data_row, width)
    grid.rows = rows
    return grid


def _mostly_has_values(rows: Sequence[Row], position: int) -> bool:
    return 2 * sum(is_number_or_date(row[position]) for row in rows) > len(rows)


def _split_narrow_gaps(
    rows: list[Row], lines: Sequence[str], value_positions: Sequence[int], full_rows: Sequence[Row]
) -> None:
    """Split a row again at single spaces, if it lacks values in the usual positions and that split supplies them."""
    groups_thousands = any(_is_spaced_number(cell) for row in full_rows for cell in row)
    size = value_positions[-1] + 1
    for i, row in enumerate(rows):
        spaced = [cell for cell in row[:size] if " " in cell]
        if not spaced or all(map(is_number_or_date, cells_at(row, value_positions))):
            continue
        if groups_thousands and all(map(is_number_or_date, spaced)):
            continue
        cells = spaced_cells(lines[i].strip(), SPACES)
        remark = cells[size:]
        has_extra_value = bool(remark) and is_number_or_date(remark[0])
        if not has_extra_value and all(map(is_number_or_date, cells_at(cells, value_positions))):
            remark_text = " ".join(remark)
            rows[i] = [*cells[:size], remark_text] if remark_text else cells


def _is_spaced_number(cell: str) -> bool:
    """Return whether the cell has a space between its thousands, as "1 200" does and "12 h" does not."""
    return " " in cell and cell[-1].isdigit() and is_number(cell)


def _keep_empty_cells(rows: list[Row], lines: Sequence[str], width: int) -> None:
    """Put a short row's cells into the columns that they line up with in the last full row."""
    if width > _MOST_COLUMNS:
        return
    last_full = None
    for i, row in enumerate(rows):
        if len(row) == width:
            last_full = i
        elif len(row) < width and last_full is not None:
            model = rows[last_full]
            if is_number_or_date(row[0]) and is_number_or_date(model[0]):
                rows[i] = _placed(row, lines[i], model, lines[last_full], flush=True) or row


def _placed(cells: Row, line: str, model: Row, model_line: str, *, flush: bool) -> Row | None:
    """Return the cells placed in the columns of the row `model`, or None if they do not line up.

    Each cell must overlap exactly one cell of `model`, and no two the same one. With `flush`, it must also share
    its left or right edge with that cell.
    """
    placed = [""] * len(model)
    columns = _spans(model, model_line)
    for cell, (start, end) in zip(cells, _spans(cells, line), strict=True):
        overlapped = [j for j, (left, right) in enumerate(columns) if left < end and start < right]
        if len(overlapped) != 1:
            return None
        (j,) = overlapped
        left, right = columns[j]
        shares_an_edge = start == left or end == right
        if placed[j] or (flush and not shares_an_edge):
            return None
        placed[j] = cell
    return placed


def _spans(cells: Row, line: str) -> list[tuple[int, int]]:
    """Return where each cell starts and ends in the line, as it would be displayed."""
    line = line.expandtabs()
    spans = []
    end = 0
    for cell in cells:
        start = line.find(cell, end)
        end = start + len(cell)
        spans.append((start, end))
    return spans


def _respace_headings(rows: list[Row], lines: Sequence[str], width: int) -> None:
    """Split each line of words anew, since the names in it may have spaces of their own."""
    for i, row in enumerate(rows[:SAMPLE_ROWS]):
        value_count = sum(map(is_number_or_date, row))
        is_mostly_words = 2 * value_count < sum(map(bool, row)) and not is_number_or_date(row[0])
        may_be_data = value_count > 0 and len(row) == width
        if is_mostly_words and not may_be_data:
            rows[i] = _as_headings(lines[i].strip(), width)


def _as_headings(line: str, width: int) -> Row:
    """Return the line split into one name for each column, or as one cell if no split gives that."""
    uncommented = line.lstrip("#% ")
    at_wide_gaps = spaced_cells(line, ALIGNED)
    single_words = spaced_cells(uncommented, SPACES)
    splits = (at_wide_gaps, spaced_cells(uncommented, ALIGNED), spaced_cells(line, SPACES), single_words)
    for names in splits:
        if len(names) == width and (names == at_wide_gaps or _could_be_names(names)):
            return names
    # R writes no name above its row numbers.
    is_one_short = len(single_words) == width - 1 and len(single_words) > 1
    if is_one_short and _could_be_names(single_words) and all(map(is_known_heading, single_words[:2])):
        return ["", *single_words]
    return [line]


def _could_be_names(cells: Row) -> bool:
    """Return whether each cell could head a column, and is not one word of a title such as "Failure data"."""
    cuts_brackets = any(
        cell.count("(") != cell.count(")") or cell.count("[") != cell.count("]") for cell in cells
    )
    return not cuts_brackets and _TITLE_WORDS.isdisjoint(cell.lower() for cell in cells)


def _join_heading_lines(
    grid: Grid, rows: list[Row], lines: Sequence[str], first_data_row: int, width: int
) -> None:
    """Join the two rows above the data, if one names every column and the other continues some of those names."""
    upper, lower = first_data_row - 2, first_data_row - 1
    if grid.lines[lower] != grid.lines[upper] + 1:
        return
    for main, extra in ((upper, lower), (lower, upper)):
        names = rows[main]
        parts = spaced_cells(lines[extra].strip(), ALIGNED)
        if len(names) != width or len(parts) >= width:
            continue
        if any(map(is_number_or_date, (*names, *parts))) or not any(
            map(is_known_heading, names[:_MOST_HEADINGS])
        ):
            continue
        placed = _placed(parts, lines[extra], names, lines[main], flush=False)
        if not placed:
            continue
        # A line that begins over the first name is a title, and one that names every column is the header.
        if placed[0] and (extra == upper or len(rows[extra]) == width):
            continue
        is_below = extra == lower
        joined = [
            _longer_name(name, part, is_below=is_below) for name, part in zip(names, placed, strict=True)
        ]
        rows[upper : lower + 1] = [joined]
        del grid.lines[lower]
        grid.notes.tell("the header takes 2 lines")
        return


def _longer_name(name: str, part: str, *, is_below: bool) -> str:
    """Return the name joined with the part below or above it, unless that would make a known heading unknown."""
    if part.lower() in UNITS:
        part = f"({part})"
    both = (f"{name} {part}" if is_below else f"{part} {name}").strip()
    if is_known_heading(name) and not is_known_heading(both):
        return name
    return both
