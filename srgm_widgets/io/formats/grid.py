"""Rows of text cells as they were found, which is what every format is read into."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from .. import limits
from ..notes import Notes

Row = Sequence[str]


@dataclass
class Grid:
    """The rows that are not empty, each with its number in the source."""

    rows: list[Row]
    lines: list[int]
    place: str = "line"
    """What the source calls a row."""
    header: Row | None = None
    """The column names, if the source keeps them apart from the rows."""
    separator: str | None = None
    empty: list[int] = field(default_factory=list)
    """The numbers of the empty rows."""
    reply_size: int | None = None
    """The number of records, if they came in one reply that does not say whether it is the whole list."""
    notes: Notes = field(default_factory=Notes)

    @classmethod
    def of(cls, numbered: Iterable[tuple[int, Row]], place: str = "line") -> Grid:
        grid = cls([], [], place)
        cells = 0
        for line, row in numbered:
            if (cells := cells + len(row)) > limits.MAX_ROWS or line > limits.MAX_ROWS:
                limits.check_shape(max(line - 1, len(row)))  # A list may be written on one line.
                limits.check_cells(cells)
            if any(row):
                grid.rows.append(row)
                grid.lines.append(line)
            else:
                grid.empty.append(line)
        return grid


def cells_at(row: Row, positions: Sequence[int]) -> list[str]:
    return [row[j] if j < len(row) else "" for j in positions]
