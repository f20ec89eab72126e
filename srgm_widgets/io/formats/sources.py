"""Whatever the user passed, opened as a table."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ...core.errors import DataError
from .. import limits
from ..columns.vocabulary import is_known
from ..notes import Notes, quoted
from ..tables.detection import find_table
from ..tables.table import Grid, Table, position
from .decoding import decode, tidy
from .delimited import split
from .records import frame_grid, is_json, json_grid
from .workbook import Workbook


class Source:
    """A file's name and sheets, and the table on the chosen `sheet`."""

    def __init__(self, source: Any, encoding: str | None, decimal: str | None) -> None:
        self.name, self._content = _load(source)
        self._encoding, self._decimal = encoding, decimal
        is_zip = isinstance(self._content, bytes) and self._content.startswith(b"PK\x03\x04")
        self._book = Workbook(self._content) if is_zip else None
        self.sheets = self._book.names if self._book else ()
        self.sheet: str | None = None

    def table(self, sheet: str | int | None) -> tuple[Table, Notes]:
        if self._book is None:
            if sheet not in (None, 0):
                raise DataError(f"There is no sheet {quoted(sheet)}: this is not a workbook.")
            return _framed(self._grid())
        if sheet is None:
            return self._likeliest_sheet(self._book)
        self.sheet = self.sheets[position(self.sheets, sheet, "sheet")]
        with self.naming_the_sheet():
            return _framed(self._book.grid(self.sheet))

    @contextmanager
    def naming_the_sheet(self) -> Iterator[None]:
        try:
            yield
        except DataError as error:
            if len(self.sheets) < 2:
                raise
            raise DataError(f"Sheet {self.sheet}: {str(error)[:1].lower()}{str(error)[1:]}") from None

    def _likeliest_sheet(self, book: Workbook) -> tuple[Table, Notes]:
        """The first sheet with a known column of values, since a cover sheet or notes may come first."""
        found: dict[str, tuple[Table, Notes]] = {}
        problems = []
        for self.sheet in book.visible or book.names:
            with self.naming_the_sheet():
                grid = book.grid(self.sheet)
            try:
                with self.naming_the_sheet():
                    table, _ = found[self.sheet] = _framed(grid)
            except DataError as error:
                problems.append(error)
                if len(grid.rows) > 1 and any(map(is_known, grid.rows[0])):
                    raise
                continue
            if any(is_known(c.title) and c.holds in ("numbers", "dates") for c in table.columns):
                return found[self.sheet]
        if not found:
            raise problems[0] if problems else DataError("The workbook has no sheet with cells.")
        self.sheet = max(found, key=lambda name: len(found[name][0]))
        return found[self.sheet]

    def _grid(self) -> Grid:
        if not isinstance(self._content, str | bytes):
            return frame_grid(self._content)
        notes = Notes()
        content = self._content
        text = tidy(content if isinstance(content, str) else decode(content, self._encoding, notes))
        if re.match(r"\s*<(?:\?xml|!doctype|html|table|rss)", text, re.I):
            raise DataError(
                "This is a web page or XML. Export the table as CSV, or copy it and paste the text."
            )
        grid = json_grid(text) if is_json(text) else split(text, self._decimal)
        grid.notes.extend(notes)
        return grid


def _framed(grid: Grid) -> tuple[Table, Notes]:
    return find_table(grid), grid.notes


def _load(source: Any) -> tuple[str | None, Any]:
    """The source's name, and its content as bytes, text or a pandas object."""
    pandas = sys.modules.get("pandas")  # Whoever has a DataFrame has imported it.
    if pandas and isinstance(source, pandas.DataFrame | pandas.Series):
        return None, source
    name = None
    if isinstance(source, os.PathLike) or (isinstance(source, str) and not re.search(r"[\r\n]", source)):
        name, source = Path(os.fsdecode(source)).name, _read_path(os.fsdecode(source))
    elif hasattr(source, "read"):
        path = getattr(source, "name", None)
        name, source = Path(path).name if isinstance(path, str) else None, _read_file(source)
    if not isinstance(source, str | bytes | bytearray | memoryview):
        raise DataError(
            f"Cannot read {type(source).__name__}: give a path, bytes, an open file or a DataFrame. "
            "For a list of numbers, use srgm.FailureTimes or srgm.FailureCounts."
        )
    limits.check_bytes(len(source))
    return name, source if isinstance(source, str) else bytes(source)


def _read_path(path: str) -> bytes:
    if re.match(r"\w{2,}://", path):
        raise DataError("Web addresses are not opened. Download the file, then give its path.")
    try:
        with open(os.path.expanduser(path), "rb") as file:
            limits.check_bytes(os.fstat(file.fileno()).st_size)
            return _read_file(file)
    except DataError:
        raise
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise DataError(f"Cannot open {path[:300]!r}: {reason}.") from None


def _read_file(file: Any) -> Any:
    try:
        return file.read(limits.MAX_BYTES + 1)
    except UnicodeError:
        raise DataError(
            'The file was opened with the wrong encoding. Open it with "rb", or give its path.'
        ) from None
    except (OSError, ValueError) as error:
        raise DataError(f"Cannot read the file: {error}.") from None
