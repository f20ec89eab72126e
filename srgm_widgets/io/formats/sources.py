"""Whatever the user passed, opened as a grid of cells."""

from __future__ import annotations

import os
import re
import sys
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, TypeAlias

from ...core.base.errors import DataError
from .. import limits
from ..notes import Notes
from .decoding import as_utf8, text_of
from .delimited import split
from .grid import Grid
from .records import frame_grid, is_json, json_grid
from .spreadsheets.workbook import Workbook, is_workbook

if TYPE_CHECKING:
    import pandas as pd

Readable: TypeAlias = "str | os.PathLike[str] | bytes | memoryview | IO[Any] | pd.DataFrame | pd.Series"


class Source:
    """A file's name, its sheets if it has any, and its cells."""

    def __init__(self, source: Any, encoding: str | None, decimal: str | None) -> None:
        self.name, self._content = _load(source)
        self._encoding, self._decimal = encoding, decimal
        self.is_workbook = is_workbook(self._content)
        self._book = Workbook(self._content) if self.is_workbook else None
        self.sheets = self._book.names if self._book else ()
        self.visible_sheets = self._book.visible if self._book else ()

    def grid(self, sheet: str | None = None) -> Grid:
        """The cells. Only a workbook has a `sheet`, which is its first unless one is named."""
        if self._book:
            return self._book.grid(self.sheets[0] if sheet is None else sheet)
        if not isinstance(self._content, str | bytes):
            return frame_grid(self._content)
        notes = Notes()
        content = as_utf8(self._content, self._encoding, notes)
        if re.match(rb"(?:\xef\xbb\xbf)?\s*<(?:\?xml|!doctype|!--|html|table|rss)", content, re.I):
            raise DataError(
                "This is a web page or XML. Export the table as CSV, or copy it and paste the text."
            )
        grid = json_grid(text_of(content)) if is_json(content) else split(content, self._decimal)
        grid.notes.extend(notes)
        return grid

    def beginning(self) -> str:
        """Of a text, whether or not it can be split into cells."""
        is_text = isinstance(self._content, str | bytes) and not self.is_workbook
        return text_of(as_utf8(self._content, self._encoding, Notes())[:10_000]) if is_text else ""


def _load(source: Any) -> tuple[str | None, Any]:
    """The source's name, and its content as bytes, text or a pandas object."""
    pandas = sys.modules.get("pandas")  # Whoever has a DataFrame has imported it.
    if pandas and isinstance(source, pandas.DataFrame | pandas.Series):
        return None, source
    name = None
    if isinstance(source, os.PathLike) or (isinstance(source, str) and _is_path(source)):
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


def _is_path(text: str) -> bool:
    """Text on one line is a path, but for JSON, which APIs write without line breaks."""
    is_line = "\n" not in text and "\r" not in text
    return is_line and (not is_json(text.encode(errors="replace")) or os.path.exists(text))


def _read_path(path: str) -> bytes:
    if re.match(r"\w{2,}://", path):
        raise DataError("Web addresses are not opened. Download the file, then give its path.")
    try:
        with open(os.path.expanduser(path), "rb") as file:
            limits.check_bytes(size := os.fstat(file.fileno()).st_size)
            return file.read() if size else _read_file(file)  # A pipe has no size.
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
