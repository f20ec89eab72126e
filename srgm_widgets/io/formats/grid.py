"""Rows of text cells as they were found, which is what every format is read into."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from itertools import islice, zip_longest

from .. import limits
from ..notes import Notes

Row = Sequence[str]


@dataclass
class Grid:
    """The rows that are not empty, each with its number in the source."""

    rows: Sequence[Row]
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
    ship_dates: dict[str, date] = field(default_factory=dict)
    """Of the versions that the source says were released."""
    notes: Notes = field(default_factory=Notes)

    @classmethod
    def of(cls, numbered: Iterable[tuple[int, Row]], place: str = "line") -> Grid:
        rows, lines, empty, cells = [], [], [], 0
        for line, row in numbered:
            if (cells := cells + len(row)) > limits.MAX_ROWS or line > limits.MAX_ROWS:
                limits.check_shape(max(line - 1, len(row)))  # A list may be written on one line.
                limits.check_cells(cells)
            if any(row):
                rows.append(row)
                lines.append(line)
            else:
                empty.append(line)
        return cls(rows, lines, place, empty=empty)

    # What follows is all that is asked of every row, so that a large grid need not decode its rows.

    @cached_property
    def labels(self) -> list[str]:
        """Each row's first cell that is not empty."""
        return [row[0] or next(filter(None, row)) for row in self.rows]

    @cached_property
    def widths(self) -> list[int]:
        return list(map(len, self.rows))

    def columns(self, rows: Sequence[int], width: int) -> list[Sequence[str]]:
        cells = list(islice(zip_longest(*(self.rows[i] for i in rows), fillvalue=""), width))
        return [*cells, *[("",) * len(rows)] * (width - len(cells))]

    def could_hold_another(self, rows: list[int]) -> list[int]:
        """`rows`, less any that are known to have too few separators for two."""
        return rows

    def at(self, row: int) -> str:
        return f"{self.place} {self.lines[row]}"


def cells_at(row: Row, positions: Sequence[int]) -> list[str]:
    return [row[j] if j < len(row) else "" for j in positions]
