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
from .frames import frame_grid
from .grid import Grid
from .records import is_json, json_grid
from .spreadsheets.workbook import Workbook, is_workbook

if TYPE_CHECKING:
    import pandas as pd

Readable: TypeAlias = "str | os.PathLike[str] | bytes | memoryview | IO[Any] | pd.DataFrame | pd.Series"

# "<?xml", "<!DOCTYPE" or "<table", after any byte order mark.
_MARKUP = re.compile(rb"(?:\xef\xbb\xbf)?\s*<(?:\?xml|!doctype|!--|html|table|rss)", re.I)
_WEB_ADDRESS = re.compile(r"\w{2,}://")  # "https://", but not a drive such as "C://"
_PREVIEW_BYTES = 10_000


class Source:
    """A file's name, its sheets if it has any, and its cells."""

    def __init__(self, source: Any, encoding: str | None, decimal: str | None) -> None:
        self.name, self._content = _load(source)
        self._encoding = encoding
        self._decimal = decimal
        self.is_workbook = is_workbook(self._content)
        self._book = Workbook(self._content) if self.is_workbook else None
        self.sheets = self._book.names if self._book else ()
        self.visible_sheets = self._book.visible if self._book else ()

    def grid(self, sheet: str | None = None) -> Grid:
        """Return the cells. For a workbook, they are those of `sheet`, or else of its first sheet."""
        if self._book:
            return self._book.grid(self.sheets[0] if sheet is None else sheet)
        if not isinstance(self._content, str | bytes):
            return frame_grid(self._content)
        notes = Notes()
        content = as_utf8(self._content, self._encoding, notes)
        if _MARKUP.match(content):
            raise DataError(
                "This is a web page or XML. Export the table as CSV, or copy it and paste the text."
            )
        grid = json_grid(text_of(content)) if is_json(content) else split(content, self._decimal)
        grid.notes.extend(notes)
        return grid

    def beginning(self) -> str:
        """Return the start of a text, even one that cannot be split into cells, or "" for any other source."""
        if self.is_workbook or not isinstance(self._content, str | bytes):
            return ""
        return text_of(as_utf8(self._content, self._encoding, Notes())[:_PREVIEW_BYTES])


def _load(source: Any) -> tuple[str | None, Any]:
    """Return the source's name, and its content as bytes, text or a pandas object."""
    pandas = sys.modules.get("pandas")  # Whoever has a DataFrame has imported it.
    if pandas and isinstance(source, pandas.DataFrame | pandas.Series):
        return None, source
    name = None
    content = source
    if isinstance(source, os.PathLike) or (isinstance(source, str) and _is_path(source)):
        path = os.fsdecode(source)
        name = Path(path).name
        content = _read_path(path)
    elif hasattr(source, "read"):
        if isinstance(getattr(source, "name", None), str):  # An open file may have a number instead.
            name = Path(source.name).name
        content = _read_file(source)
    if not isinstance(content, str | bytes | bytearray | memoryview):
        raise DataError(
            f"Cannot read {type(content).__name__}: give a path, bytes, an open file or a DataFrame. "
            "For a list of numbers, use srgm.FailureTimes or srgm.FailureCounts."
        )
    limits.check_bytes(len(content))
    if not isinstance(content, str):
        content = bytes(content)
    return name, content


def _is_path(text: str) -> bool:
    """Return whether the text is a path: a single line that is not JSON, or that names an existing file."""
    is_line = "\n" not in text and "\r" not in text
    return is_line and (not is_json(text.encode(errors="replace")) or os.path.exists(text))


def _read_path(path: str) -> bytes:
    if _WEB_ADDRESS.match(path):
        raise DataError("Web addresses are not opened. Download the file, then give its path.")
    try:
        with open(os.path.expanduser(path), "rb") as file:
            size = os.fstat(file.fileno()).st_size
            limits.check_bytes(size)
            return file.read() if size else _read_file(file)  # A pipe has no size.
    except DataError:
        raise
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise DataError(f"Cannot open {path[:300]!r}: {reason}.") from None


def _read_file(file: Any) -> Any:
    """Return an open file's content, up to just past the limit, which is enough to refuse it."""
    try:
        return file.read(limits.MAX_BYTES + 1)
    except UnicodeError:
        raise DataError(
            'The file was opened with the wrong encoding. Open it with "rb", or give its path.'
        ) from None
    except (OSError, ValueError) as error:
        raise DataError(f"Cannot read the file: {error}.") from None
