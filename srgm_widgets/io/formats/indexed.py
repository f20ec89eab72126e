"""Large delimited text, kept as its bytes. A row or a column is decoded when it is first used.

An export has hundreds of columns, of which about ten are read. The cells are those that `csv_rows` gives.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from ...core.base.arrays import Array
from .. import limits
from .decoding import text_of
from .grid import Grid, Row
from .splitting import RULE, csv_rows

_BLOCK = 2**16
"""The text is scanned in blocks of this many bytes, so that a position in a block fits in two bytes."""
_QUOTE, _NEWLINE = b'"\n'
_RULE_MARKS = "-=_*─+|:"
"""What a line that `RULE` matches can begin with."""


class SloppyQuoting(Exception):
    """A quotation mark stands inside a bare cell or is not closed, so counting the marks cannot find the cells."""


class _Block(NamedTuple):
    """What the scan of one block finds. Positions count from the block's start."""

    cell_ends: Array
    """The position of the separator or line break that ends each cell."""
    may_be_filled: Array
    """Marks the cells that are not known to be empty."""
    newlines: Array
    """The position of every line break, even inside a quoted cell."""
    row_ends: Array
    """The indices into `newlines` of those that end a row."""


class CellIndex:
    """Where each cell ends. Cells are numbered through the whole text, and rows include the empty ones."""

    def __init__(self, content: bytes, start: int, separator: str) -> None:
        self._content = content
        self._start = start
        self.separator = separator
        # These two grow in place, since joining arrays at the end would take twice the memory.
        ends = array("H")
        filled = bytearray()
        cells_before_block = []
        last_cell_of_rows = []
        last_line_of_rows = []
        line_count = 0
        for block in _blocks(content, start, ord(separator)):
            cells_before_block.append(len(ends))
            last_cell_of_rows.append(len(ends) + block.cell_ends.searchsorted(block.newlines[block.row_ends]))
            last_line_of_rows.append(line_count + 1 + block.row_ends)
            ends.frombytes(block.cell_ends.tobytes())
            filled += block.may_be_filled.tobytes()
            line_count += len(block.newlines)
            limits.check_shape(line_count - 1)
            limits.check_cells(len(ends) - line_count)
        self._ends = np.frombuffer(ends, np.uint16)
        """Each cell's end, as a position in its block."""
        self._filled = np.frombuffer(filled, bool)
        """Marks the cells that are not known to be empty."""
        self._cells_before_block = np.array(cells_before_block)
        """For each block, how many cells end in the blocks before it."""
        self._first_cell = np.concatenate([[-1], *last_cell_of_rows]) + 1
        """The number of each row's first cell, and at the end the number of all cells."""
        self.widths = np.diff(self._first_cell)
        """Each row's number of cells."""
        self.lines = np.concatenate([[0], *last_line_of_rows])[:-1] + 1
        """The line on which each row begins."""

    def source(self, rows: Array) -> Iterator[bytes]:
        """Return each of these rows as it is written."""
        return self._between(self._first_cell[rows], self._first_cell[rows + 1] - 1)

    def may_be_filled(self, column: int, rows: Array) -> Array:
        """Mark the rows that have a cell in this column which is not known to be empty."""
        return self._filled.take(self._first_cell[rows] + column, mode="clip") & (self.widths[rows] > column)

    def cells(self, column: int, rows: Array) -> list[str]:
        """Decode the cells of one column in these rows."""
        filled = self.may_be_filled(column, rows)
        numbers = self._first_cell[rows[filled]] + column
        texts = _unquoted(self._between(numbers, numbers)) if numbers.size else []
        distinct: dict[str, str] = {}
        texts = list(map(distinct.setdefault, texts, texts))  # Equal cells share one string, to save memory.
        if len(texts) == len(rows):
            return texts
        cells = np.full(len(rows), "", object)
        cells[filled] = texts
        return list(cells.tolist())

    def labels(self) -> list[str]:
        """Return each row's first cell that is not empty, or "" for an empty row or a rule such as "-----"."""
        labels = np.full(len(self.widths), "", object)
        unlabelled = np.arange(len(self.widths))
        for column in range(self.widths.max()):
            if not unlabelled.size:
                break
            labels[unlabelled] = self.cells(column, unlabelled)
            has_more_cells = self.widths[unlabelled] > column + 1
            unlabelled = unlabelled[(labels[unlabelled] == "") & has_more_cells]
        possible_rules = np.array(
            [i for i, label in enumerate(labels) if label and label[0] in _RULE_MARKS], int
        )
        is_rule = [bool(RULE.fullmatch(row.decode().rstrip("\r"))) for row in self.source(possible_rules)]
        labels[possible_rules[is_rule]] = ""
        return list(labels.tolist())

    def _between(self, first: Array, last: Array) -> Iterator[bytes]:
        """Return the bytes from the start of each `first` cell to the end of its `last` one."""
        starts = np.where(first > 0, self._end(first - 1) + 1, self._start)
        slices = map(slice, starts.tolist(), self._end(last).tolist())
        return map(self._content.__getitem__, slices)

    def _end(self, cells: Array) -> Array:
        """Return the position in the whole text at which each of these cells ends."""
        block = self._cells_before_block.searchsorted(cells, "right") - 1
        return self._start + block * _BLOCK + self._ends[cells]


def _blocks(content: bytes, start: int, separator: int) -> Iterator[_Block]:
    """Scan the text block by block. A separator or line break ends a cell unless it is inside quotation marks."""
    may_touch_a_quote = np.isin(np.arange(256), [separator, *b'"\r\n'])  # For each value of a byte
    open_quotes = 0  # It is 1 if the block begins inside a quoted cell.
    for block_start in range(start, len(content) + 1, _BLOCK):
        padded = _padded_block(content, block_start, is_first=block_start == start)
        block = padded[1:-1]
        quotes = np.flatnonzero(block == _QUOTE)
        is_end = block == _NEWLINE
        newlines = np.flatnonzero(is_end)
        is_end |= block == separator
        if quotes.size or open_quotes:
            # Quotes open and close in turn, and each must stand at a cell's edge or beside another quote.
            # The byte at a position of `block` is at the next position of `padded`.
            before_opening = padded[quotes[open_quotes::2]]
            after_closing = padded[quotes[1 - open_quotes :: 2] + 2]
            if not may_touch_a_quote[np.append(before_opening, after_closing)].all():
                raise SloppyQuoting
            # The quotes cut the block into stretches, and every other stretch is outside them.
            lengths = np.diff(np.concatenate([[0], quotes, [len(block)]]))
            is_outside = (np.arange(len(lengths)) & 1) == open_quotes
            is_end &= np.repeat(is_outside, lengths)
            open_quotes = (open_quotes + quotes.size) % 2
        cell_ends = np.flatnonzero(is_end).astype(np.uint16)
        yield _Block(cell_ends, _may_be_filled(cell_ends, padded), newlines, np.flatnonzero(is_end[newlines]))
    if open_quotes:
        raise SloppyQuoting


def _padded_block(content: bytes, start: int, *, is_first: bool) -> Array:
    """Return the block at `start` with one more byte on either side. Line breaks stand in beyond the text."""
    before = b"\n" if is_first else content[start - 1 : start]
    piece = before + content[start : start + _BLOCK + 1]
    if len(piece) < _BLOCK + 2:  # The text ends here.
        is_last = start + _BLOCK > len(content)
        if is_last and not content.endswith(b"\n"):
            piece += b"\n"  # This one is part of the block, and ends the last row.
        piece += b"\n"
    return np.frombuffer(piece, np.uint8)


def _may_be_filled(cell_ends: Array, padded: Array) -> Array:
    """Mark a block's cells that are not known to be empty. The first may have begun in an earlier block."""
    sizes = cell_ends[1:] - cell_ends[:-1] - 1
    filled = np.ones(len(cell_ends), bool)
    filled[1:] = sizes > 0
    # Some programs write an empty cell as "". At a cell's end, `padded` has the cell's last byte.
    two_byte_cells = np.flatnonzero(sizes == 2) + 1
    filled[two_byte_cells] = padded[cell_ends[two_byte_cells]] != _QUOTE
    return filled


def _unquoted(cells: Iterable[bytes]) -> list[str]:
    """Decode the cells, and remove their quotation marks.

    They are joined by NUL and treated as one text, which is quicker. Tidy text has no NUL of its own.
    """
    text = b"\0".join([b"", *cells, b""]).decode()
    if "\n" in text:
        text = RULE.sub("", text.replace("\r\n", "\n"))
    if '"' in text:
        text = text.replace("\r", "").replace('\0"', "\0").replace('"\0', "\0").replace('""', '"')
    return list(map(str.strip, text.split("\0")[1:-1]))


class LazyCells(Sequence[str]):
    """A column that is decoded only as far as it has been read.

    `picks` are arrays of row numbers. The first selects rows of the index, and each later array selects among the
    rows that the previous array left.
    """

    def __init__(self, index: CellIndex, column: int, *picks: Array) -> None:
        self._index = index
        self._column = column
        self._picks = picks
        self._decoded: list[str] = []

    def __len__(self) -> int:
        return len(self._picks[-1])

    def __getitem__(self, where: Any) -> Any:
        if len(self._decoded) == len(self):
            return self._decoded[where]
        rows = range(len(self))[where]
        if isinstance(rows, int):
            return self._decode_up_to(rows + 1)[rows]
        if rows.step == 1:
            return self._decode_up_to(rows.stop)[rows.start : rows.stop]
        return self[:][where]

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(map(self.__getitem__, _batches(len(self))))

    def take(self, rows: Array) -> LazyCells:
        """Return the column with only these rows, without decoding any."""
        return LazyCells(self._index, self._column, *self._picks, rows)

    def filled(self) -> Iterator[str]:
        """Yield the cells that are not empty. The empty ones cost next to nothing."""
        for rows in map(self._rows, _batches(len(self))):
            filled_rows = rows[self._index.may_be_filled(self._column, rows)]
            if filled_rows.size:
                yield from filter(None, self._index.cells(self._column, filled_rows))

    def _decode_up_to(self, count: int) -> list[str]:
        """Return at least the first `count` cells. Each step at least doubles the number decoded, to save steps."""
        decoded = self._decoded
        if count > len(decoded):
            rows = self._rows(slice(len(decoded), max(count, 2 * len(decoded))))
            decoded = decoded + self._index.cells(self._column, rows)
            self._decoded = decoded
        return decoded

    def _rows(self, part: slice) -> Array:
        """Return the rows of the index that a part of this column stands for."""
        rows = self._picks[-1][part]
        for outer in reversed(self._picks[:-1]):
            rows = outer[rows]
        return rows


def _batches(size: int) -> Iterator[slice]:
    """Yield slices that cover `size` cells. They start small, since many searches end in the first few cells."""
    start, stop = 0, 64
    while start < size:
        yield slice(start, stop)
        start, stop = stop, 8 * stop


class _LazyRows(Sequence[Row]):
    """Some rows of the index, which are decoded whenever they are asked for."""

    def __init__(self, index: CellIndex, rows: Array) -> None:
        self._index = index
        self._rows = rows

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, where: Any) -> Any:
        written = self._index.source(np.atleast_1d(self._rows[where]))
        text = RULE.sub("", text_of(b"\n".join(written)))
        rows = [row for _, row in csv_rows(text, self._index.separator, strict=True)]
        return rows if isinstance(where, slice) else rows[0]


class IndexedGrid(Grid):
    """A grid that keeps its text as bytes, and decodes only the rows and columns that are used."""

    def __init__(self, index: CellIndex) -> None:
        labels = index.labels()
        is_filled = np.array(list(map(bool, labels)))
        self._index = index
        self._used = np.flatnonzero(is_filled)
        """For each row of the grid, its row in the index. The two differ because the grid omits empty rows."""
        self.labels = list(filter(None, labels))
        lines = index.lines[is_filled].tolist()
        empty = index.lines[~is_filled].tolist()
        super().__init__(_LazyRows(index, self._used), lines, empty=empty)

    @cached_property
    def widths(self) -> list[int]:
        return list(self._index.widths[self._used].tolist())

    def columns(self, rows: Sequence[int], width: int) -> list[Sequence[str]]:
        chosen = self._used[rows]
        return [LazyCells(self._index, j, chosen) for j in range(width)]

    def could_hold_another(self, rows: list[int]) -> list[int]:
        """Return the rows with enough separators for two rows. A row of n cells has n - 1 of its own."""
        written = self._index.source(self._used[rows])
        mark = self._index.separator.encode()
        return [i for i, row in zip(rows, written, strict=True) if row.count(mark) >= 2 * self.widths[i] - 2]
