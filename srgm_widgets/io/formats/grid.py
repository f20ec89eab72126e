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
    """Each row's number in the source."""
    place: str = "line"
    """What the source calls a row, such as "line", "row" or "item"."""
    header: Row | None = None
    """The column names, if the source keeps them apart from the rows."""
    separator: str | None = None
    """What separated the cells, if the source is delimited text."""
    empty: list[int] = field(default_factory=list)
    """The numbers of the empty rows."""
    reply_size: int | None = None
    """The number of records, if they came in one reply that does not say whether it is the whole list."""
    ship_dates: dict[str, date] = field(default_factory=dict)
    """The date of each version that the source says was released."""
    notes: Notes = field(default_factory=Notes)

    @classmethod
    def of(cls, numbered: Iterable[tuple[int, Row]], place: str = "line") -> Grid:
        """Return the grid of these rows, each given with its number. Refuse them as soon as they pass a limit."""
        rows: list[Row] = []
        lines: list[int] = []
        empty: list[int] = []
        cells = 0
        for line, row in numbered:
            cells += len(row)
            # Below these sizes no limit can be exceeded, so small sources skip the checks.
            if cells > limits.MAX_ROWS or line > limits.MAX_ROWS:
                limits.check_shape(max(line - 1, len(row)))  # A list may be written on one line.
                limits.check_cells(cells)
            if any(row):
                rows.append(row)
                lines.append(line)
            else:
                empty.append(line)
        return cls(rows, lines, place, empty=empty)

    # Later stages ask about all rows only through the members below, which `IndexedGrid` answers without
    # decoding the rows.

    @cached_property
    def labels(self) -> list[str]:
        """Each row's first cell that is not empty."""
        return [row[0] or next(filter(None, row)) for row in self.rows]

    @cached_property
    def widths(self) -> list[int]:
        """Each row's number of cells."""
        return list(map(len, self.rows))

    def columns(self, rows: Sequence[int], width: int) -> list[Sequence[str]]:
        """Return the first `width` columns of these rows, with empty cells where a row is too short."""
        columns = list(islice(zip_longest(*(self.rows[i] for i in rows), fillvalue=""), width))
        empty_column = ("",) * len(rows)
        return [*columns, *[empty_column] * (width - len(columns))]

    def could_hold_another(self, rows: list[int]) -> list[int]:
        """Return those of `rows` that may hide a second row in a quoted cell. Only `IndexedGrid` rules any out."""
        return rows

    def at(self, row: int) -> str:
        """Return where a row is, for a message: "line 7"."""
        return f"{self.place} {self.lines[row]}"


def cells_at(row: Row, positions: Sequence[int]) -> list[str]:
    """Return the row's cells at these positions, with an empty one for a position beyond its end."""
    return [row[j] if j < len(row) else "" for j in positions]
