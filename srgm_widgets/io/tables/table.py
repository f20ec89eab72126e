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


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    """Unique in its table: the title, or else the column's letter."""
    title: str
    cells: Sequence[str]
    lines: Sequence[int]
    place: str

    @cached_property
    def holds(self) -> str:
        """What most of the cells are: "numbers", "dates", "text" or "nothing"."""
        sample = list(islice((cell for cell in self.filled() if cell.lower() not in MISSING), 60))
        if not sample:
            return "nothing"
        for what, test in (("numbers", is_number), ("dates", is_date)):
            if 2 * sum(sample.count(cell) for cell in set(sample) if test(cell)) >= len(sample):
                return what
        return "text"

    def filled(self) -> Iterator[str]:
        """The cells that are not empty. This is quick even where nearly all are."""
        return self.cells.filled() if isinstance(self.cells, LazyCells) else filter(None, self.cells)

    def at(self, row: int) -> str:
        return f"{self.place} {self.lines[row]}, column {self.name}"

    def error(self, row: int, problem: str) -> DataError:
        return DataError(sentence(Message(f"{self.at(row)}: ", problem)))

    def take(self, rows: Sequence[int]) -> Column:
        return Table([self]).take(rows).columns[0]


@dataclass(frozen=True)
class Table:
    columns: Sequence[Column]
    prose: Sequence[str] = ()
    """The lines above the header."""
    separator: str | None = None
    reply_size: int | None = None
    """The number of records, if they came in one file or reply that does not say whether it is the whole list."""
    ship_dates: Mapping[str, date] = field(default_factory=dict)
    """Of the versions that the source says were released."""

    def __len__(self) -> int:
        return len(self.columns[0].cells)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.columns)

    def column(self, choice: object) -> Column:
        return self.columns[position(self.names, choice, "column")]

    def take(self, rows: Sequence[int]) -> Table:
        chosen, lines = np.array(rows, int), [self.columns[0].lines[i] for i in rows]

        def taken(cells: Sequence[str]) -> Sequence[str]:
            return cells.take(chosen) if isinstance(cells, LazyCells) else [cells[i] for i in rows]

        return replace(self, columns=[replace(c, cells=taken(c.cells), lines=lines) for c in self.columns])


def named_columns(titles: Row, cells: Sequence[Row], lines: Sequence[int], place: str) -> list[Column]:
    """Columns with distinct names. Those with neither title nor content are left out."""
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
    """Where `choice` is among `names`: it is a name in any letter case, or a position from 0."""
    if isinstance(choice, str):
        if choice in names:
            return names.index(choice)
        if folded(choice) in (simple := [folded(name) for name in names]):
            return simple.index(folded(choice))
        if choice.isdecimal() and len(choice) < 10:
            choice = int(choice)
    if isinstance(choice, Integral) and -len(names) <= int(choice) < len(names):
        return int(choice) % len(names)
    raise DataError(f"There is no {what} {quoted(choice)}. The {what}s are: {listed(names, 40)}.")


def _letter(number: int) -> str:
    return (_letter(number // 26 - 1) if number >= 26 else "") + chr(ord("A") + number % 26)
