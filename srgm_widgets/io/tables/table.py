"""Named columns of text cells: the table that was found in a grid."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from itertools import islice
from numbers import Integral

import numpy as np

from ...core.base.errors import DataError
from ...core.wording.messages import Message
from ..formats.grid import Row
from ..formats.indexed import LazyCells
from ..notes import listed, quoted, sentence
from ..syntax.patterns import MISSING, is_date, is_number
from ..syntax.words import folded

_SAMPLE_CELLS = 60
"""How many filled cells a column's content is judged by."""
_LONGEST_POSITION = 9
"""The most digits that a position given as text may have. `int` would refuse a very long number."""


@dataclass(frozen=True, eq=False)
class Column:
    """One column of a table: its text cells, and where each stood in the source."""

    name: str
    """Unique in its table: the title, or else the column's letter."""
    title: str
    cells: Sequence[str]
    lines: Sequence[int]
    """The number of each cell's row in the source."""
    place: str
    """What the source calls a row: "line", "row" or "item"."""

    @cached_property
    def holds(self) -> str:
        """What most of the cells are: "numbers", "dates", "text" or "nothing"."""
        sample = list(islice((cell for cell in self.filled() if cell.lower() not in MISSING), _SAMPLE_CELLS))
        if not sample:
            return "nothing"
        for what, test in (("numbers", is_number), ("dates", is_date)):
            passing = sum(sample.count(cell) for cell in set(sample) if test(cell))
            if 2 * passing >= len(sample):
                return what
        return "text"

    def filled(self) -> Iterator[str]:
        """Return the cells that are not empty. This is quick even where nearly all are."""
        return self.cells.filled() if isinstance(self.cells, LazyCells) else filter(None, self.cells)

    def at(self, row: int) -> str:
        """Return where a cell is, for a message: "line 7, column Created"."""
        return f"{self.place} {self.lines[row]}, column {self.name}"

    def error(self, row: int, problem: str) -> DataError:
        """Return the error for a problem with one cell, which says where the cell is."""
        return DataError(sentence(Message(f"{self.at(row)}: ", problem)))

    def take(self, rows: Sequence[int]) -> Column:
        """Return the column with only these rows."""
        return Table([self]).take(rows).columns[0]


@dataclass(frozen=True)
class Table:
    """Columns of equal length, with what the source says around them."""

    columns: Sequence[Column]
    prose: Sequence[str] = ()
    """The lines above the header."""
    separator: str | None = None
    reply_size: int | None = None
    """The number of records, if they came in one file or reply that does not say whether it is the whole list."""
    ship_dates: Mapping[str, date] = field(default_factory=dict)
    """The date of each version that the source says was released."""

    def __len__(self) -> int:
        return len(self.columns[0].cells)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.columns)

    def column(self, choice: object) -> Column:
        """Return the column with this name or position, or raise `DataError`."""
        return self.columns[position(self.names, choice, "column")]

    def take(self, rows: Sequence[int]) -> Table:
        """Return the table with only these rows. Cells that are not yet decoded stay so."""
        chosen = np.array(rows, int)
        lines = [self.columns[0].lines[i] for i in rows]

        def taken(cells: Sequence[str]) -> Sequence[str]:
            return cells.take(chosen) if isinstance(cells, LazyCells) else [cells[i] for i in rows]

        columns = [replace(column, cells=taken(column.cells), lines=lines) for column in self.columns]
        return replace(self, columns=columns)


def named_columns(titles: Row, cells: Sequence[Row], lines: Sequence[int], place: str) -> list[Column]:
    """Return columns with distinct names, such as "Version" and "Version (2)".

    Columns with neither title nor content are left out.
    """
    columns = []
    repeats: dict[str, int] = {}
    for number, (title, content) in enumerate(zip(titles, cells, strict=True)):
        if title or any(content):
            name = base = " ".join(title.split()) or _letter(number)
            while name in repeats:
                repeats[base] += 1
                name = f"{base} ({repeats[base]})"
            repeats[name] = 1
            columns.append(Column(name, title, content, lines, place))
    return columns


def position(names: Sequence[str], choice: object, what: str) -> int:
    """Return the index of `choice`, which is one of `names` in any letter case, or a position from 0.

    `what` is the noun for the error, such as "column".
    """
    if isinstance(choice, str):
        if choice in names:
            return names.index(choice)
        folded_names = [folded(name) for name in names]
        if folded(choice) in folded_names:
            return folded_names.index(folded(choice))
        if choice.isdecimal() and len(choice) <= _LONGEST_POSITION:
            choice = int(choice)
    if isinstance(choice, Integral) and -len(names) <= int(choice) < len(names):
        return int(choice) % len(names)
    raise DataError(f"There is no {what} {quoted(choice)}. The {what}s are: {listed(names, 40)}.")


def _letter(number: int) -> str:
    """Return a spreadsheet's name for the column at this position: A for 0, and AA for 26."""
    rounds, last = divmod(number, 26)
    prefix = _letter(rounds - 1) if rounds else ""
    return prefix + chr(ord("A") + last)
