"""Large delimited text, kept as its bytes. A row or a column is decoded when it is first used.

An export has hundreds of columns, of which about ten are read. The cells are those that `csv_rows` gives.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from ...core.base.arrays import Array
from .. import limits
from .decoding import text_of
from .grid import Grid, Row
from .splitting import RULE, csv_rows

_BLOCK = 2**16  # A position in a block takes two bytes.
_QUOTE, _NEWLINE = b'"\n'


class SloppyQuoting(Exception):
    """A quotation mark stands inside a bare cell or is not closed, so counting them does not find the cells."""


class CellIndex:
    """Where each cell ends. Cells are numbered through the whole text, and rows include the empty ones."""

    def __init__(self, content: bytes, start: int, separator: str) -> None:
        self._content, self._start, self.separator = content, start, separator
        ends, filled, before_block, last_cells, last_lines = array("H"), bytearray(), [], [], []
        lines = 0
        for block_ends, block_filled, newlines, row_ends in _blocks(content, start, ord(separator)):
            before_block.append(len(ends))
            last_cells.append(len(ends) + block_ends.searchsorted(newlines[row_ends]))
            last_lines.append(lines + 1 + row_ends)
            ends.frombytes(block_ends.tobytes())
            filled += block_filled.tobytes()
            limits.check_shape((lines := lines + len(newlines)) - 1)
            limits.check_cells(len(ends) - lines)
        self._ends, self._filled = np.frombuffer(ends, np.uint16), np.frombuffer(filled, bool)
        self._before_block = np.array(before_block)
        self._first = np.concatenate([[-1], *last_cells]) + 1
        self.widths = np.diff(self._first)
        self.lines = np.concatenate([[0], *last_lines])[:-1] + 1

    def source(self, rows: Array) -> Iterator[bytes]:
        return self._between(self._first[rows], self._first[rows + 1] - 1)

    def may_be_filled(self, column: int, rows: Array) -> Array:
        return self._filled.take(self._first[rows] + column, mode="clip") & (self.widths[rows] > column)

    def cells(self, column: int, rows: Array) -> list[str]:
        filled = self.may_be_filled(column, rows)
        numbers = self._first[rows[filled]] + column
        texts = _unquoted(self._between(numbers, numbers)) if numbers.size else []
        texts = list(map(dict[str, str]().setdefault, texts, texts))  # Equal cells share one string.
        if len(texts) == len(rows):
            return texts
        cells = np.full(len(rows), "", object)
        cells[filled] = texts
        return list(cells.tolist())

    def labels(self) -> list[str]:
        """Each row's first cell that is not empty. A rule has none."""
        labels, rows = np.full(len(self.widths), "", object), np.arange(len(self.widths))
        for column in range(self.widths.max()):
            if rows.size:
                labels[rows] = self.cells(column, rows)
                rows = rows[(labels[rows] == "") & (self.widths[rows] > column + 1)]
        drawn = np.array([i for i, label in enumerate(labels) if label and label[0] in "-=_*─+|:"], int)
        labels[drawn[[bool(RULE.fullmatch(row.decode().rstrip("\r"))) for row in self.source(drawn)]]] = ""
        return list(labels.tolist())

    def _between(self, first: Array, last: Array) -> Iterator[bytes]:
        starts = np.where(first > 0, self._end(first - 1) + 1, self._start)
        return map(self._content.__getitem__, map(slice, starts.tolist(), self._end(last).tolist()))

    def _end(self, cells: Array) -> Array:
        block = self._before_block.searchsorted(cells, "right") - 1
        return self._start + block * _BLOCK + self._ends[cells]


def _blocks(content: bytes, start: int, separator: int) -> Iterator[tuple[Array, ...]]:
    """For each block: its cells' ends, which cells may have text, its line breaks, and which of those end a row."""
    by_quote = np.isin(np.arange(256), [separator, *b'"\r\n'])
    inside = 0
    for at in range(start, len(content) + 1, _BLOCK):
        # With a byte on either side. The text is taken to stand between two line breaks.
        piece = (content[at - 1 : at] if at > start else b"\n") + content[at : at + _BLOCK + 1]
        is_open = at + _BLOCK > len(content) and not content.endswith(b"\n")
        padded = np.frombuffer(piece + b"\n\n"[: min(1 + is_open, _BLOCK + 2 - len(piece))], np.uint8)
        block = padded[1:-1]
        is_end, quotes = block == _NEWLINE, np.flatnonzero(block == _QUOTE)
        newlines = np.flatnonzero(is_end)
        is_end |= block == separator
        if quotes.size or inside:
            if not by_quote[np.append(padded[quotes[inside::2]], padded[quotes[1 - inside :: 2] + 2])].all():
                raise SloppyQuoting
            stretches = np.diff(np.concatenate([[0], quotes, [len(block)]]))
            is_end &= np.repeat(np.arange(len(stretches)) & 1 == inside, stretches)
            inside = (inside + quotes.size) % 2
        ends = np.flatnonzero(is_end).astype(np.uint16)
        sizes = ends[1:] - ends[:-1] - 1
        filled = np.ones(len(ends), bool)
        filled[1:] = sizes > 0
        pairs = np.flatnonzero(sizes == 2) + 1
        filled[pairs] = padded[ends[pairs]] != _QUOTE  # Some programs write an empty cell as "".
        yield ends, filled, newlines, np.flatnonzero(is_end[newlines])
    if inside:
        raise SloppyQuoting


def _unquoted(cells: Iterable[bytes]) -> list[str]:
    """They are treated as one text, which is quicker. Tidy text has no NUL of its own."""
    text = b"\0".join([b"", *cells, b""]).decode()
    if "\n" in text:
        text = RULE.sub("", text.replace("\r\n", "\n"))
    if '"' in text:
        text = text.replace("\r", "").replace('\0"', "\0").replace('"\0', "\0").replace('""', '"')
    return list(map(str.strip, text.split("\0")[1:-1]))


class LazyCells(Sequence[str]):
    """A column, decoded as far as it has been read. Each of `picks` chooses among the rows of the one before."""

    def __init__(self, index: CellIndex, column: int, *picks: Array) -> None:
        self._index, self._column, self._picks = index, column, picks
        self._decoded: list[str] = []

    def __len__(self) -> int:
        return len(self._picks[-1])

    def __getitem__(self, where: Any) -> Any:
        if len(self._decoded) == len(self):
            return self._decoded[where]
        rows = range(len(self))[where]
        if isinstance(rows, int):
            return self._first(rows + 1)[rows]
        return self._first(rows.stop)[rows.start : rows.stop] if rows.step == 1 else self[:][where]

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(map(self.__getitem__, _batches(len(self))))

    def take(self, rows: Array) -> LazyCells:
        return LazyCells(self._index, self._column, *self._picks, rows)

    def filled(self) -> Iterator[str]:
        """The cells that are not empty. The others cost next to nothing."""
        for rows in map(self._rows, _batches(len(self))):
            if (found := rows[self._index.may_be_filled(self._column, rows)]).size:
                yield from filter(None, self._index.cells(self._column, found))

    def _first(self, count: int) -> list[str]:
        if count > len(known := self._decoded):
            rows = self._rows(slice(len(known), max(count, 2 * len(known))))
            self._decoded = known = known + self._index.cells(self._column, rows)
        return known

    def _rows(self, part: slice) -> Array:
        rows = self._picks[-1][part]
        for outer in reversed(self._picks[:-1]):
            rows = outer[rows]
        return rows


def _batches(size: int) -> Iterator[slice]:
    """They grow, since many a search ends within the first few cells."""
    start, stop = 0, 64
    while start < size:
        yield slice(start, stop)
        start, stop = stop, 8 * stop


class _LazyRows(Sequence[Row]):
    def __init__(self, index: CellIndex, rows: Array) -> None:
        self._index, self._rows = index, rows

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, where: Any) -> Any:
        text = RULE.sub("", text_of(b"\n".join(self._index.source(np.atleast_1d(self._rows[where])))))
        rows = [row for _, row in csv_rows(text, self._index.separator, strict=True)]
        return rows if isinstance(where, slice) else rows[0]


class IndexedGrid(Grid):
    def __init__(self, index: CellIndex) -> None:
        labels = index.labels()
        used = np.array(list(map(bool, labels)))
        self._index, self._used, self.labels = index, np.flatnonzero(used), list(filter(None, labels))
        lines, empty = index.lines[used].tolist(), index.lines[~used].tolist()
        super().__init__(_LazyRows(index, self._used), lines, empty=empty)

    @cached_property
    def widths(self) -> list[int]:
        return list(self._index.widths[self._used].tolist())

    def columns(self, rows: Sequence[int], width: int) -> list[Sequence[str]]:
        chosen = self._used[rows]
        return [LazyCells(self._index, j, chosen) for j in range(width)]

    def could_hold_another(self, rows: list[int]) -> list[int]:
        written, mark = self._index.source(self._used[rows]), self._index.separator.encode()
        return [i for i, row in zip(rows, written, strict=True) if row.count(mark) >= 2 * self.widths[i] - 2]
