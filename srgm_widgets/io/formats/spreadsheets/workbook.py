"""The sheets of a workbook, whatever its format."""

from __future__ import annotations

import io
import subprocess
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime, time

from ....core.base.errors import DataError
from ...limits import check_cells, check_text, check_unpacked, within_memory
from ...notes import Notes
from ...syntax.patterns import as_cell
from ..grid import Grid, Row
from .ods import OdsBook
from .xls import XlsBook
from .xlsx import XlsxBook

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(content: object) -> bool:
    return isinstance(content, bytes) and content.startswith((_ZIP, _COMPOUND_FILE))


class Workbook:
    def __init__(self, content: bytes) -> None:
        with _damage_reported():
            self._book = _opened(content)
        self.names = tuple(self._book.sheets)
        self.visible = tuple(name for name, is_visible in self._book.sheets.items() if is_visible)

    def grid(self, name: str) -> Grid:
        notes = Notes()
        with _damage_reported():
            grid = Grid.of(_text_rows(self._book.rows(name), notes), "row")
        grid.notes = notes
        if isinstance(self._book, XlsBook) and (row := self._book.row_with_error(name)):
            notes.assume(f"row {row} seems to hold an error such as #N/A, which was read as an empty cell")
        return grid


def _opened(content: bytes) -> XlsxBook | OdsBook | XlsBook:
    if content.startswith(_COMPOUND_FILE):
        try:
            return XlsBook(content)
        except subprocess.SubprocessError:
            raise DataError(
                "This is no .xls workbook that can be read: it may have a password, or be damaged or too large. "
                "Save the table as CSV, or as .xlsx without a password."
            ) from None
    archive = zipfile.ZipFile(io.BytesIO(content))
    check_unpacked(sum(member.file_size for member in archive.infolist()))
    names = archive.namelist()
    if any(name.endswith("workbook.xml") for name in names):
        return XlsxBook(content, archive)
    if "mimetype" in names and b"opendocument.spreadsheet" in archive.read("mimetype"):
        return OdsBook(archive)
    raise DataError(
        "This is an archive or a document, but not an .xlsx workbook or an .ods spreadsheet. "
        "Unpack it, or save the table as .xlsx or CSV."
    )


def _text_rows(rows: Iterable[Sequence[object]], notes: Notes) -> Iterator[tuple[int, Row]]:
    scanned = size = 0
    early: defaultdict[int, list[tuple[list[str], datetime]]] = defaultdict(list)
    clocked: set[int] = set()
    for number, row in enumerate(rows, 1):
        check_cells(scanned := scanned + len(row))
        texts = list(map(as_cell, row))
        while texts and not texts[-1]:  # Such cells hold only formatting.
            texts.pop()
        check_text(size := size + len(joined := "".join(texts)))
        if ":" in joined:
            for j, value in enumerate(row):
                if isinstance(value, datetime) and value.year in (1900, 1904):
                    early[j].append((texts, value))
                    value = value.time()
                if isinstance(value, time) and value != time():
                    clocked.add(j)
        yield number, texts
    # Whole numbers that were given a date's format by mistake have no time of day, and stay dates.
    for j in clocked & early.keys():
        notes.assume("times of 24 hours or more, which the workbook keeps as dates, were read as durations")
        for texts, moment in early[j]:
            texts[j] = as_cell(moment - _day_zero(moment.date()))


def _day_zero(day: date) -> datetime:
    """Excel counts from 1904 on old Macs, and otherwise as if 1900 had been a leap year."""
    return datetime(1904, 1, 1) if day.year == 1904 else datetime(1899, 12, 31 if day.month < 3 else 30)


@contextmanager
def _damage_reported() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # They concern styles and extensions, which are not read.
        try:
            with within_memory():
                yield
        except DataError:
            raise
        except Exception as error:  # The zip and XML layers raise nearly every type for a damaged file.
            raise DataError(f"The workbook is damaged ({error}). Save it again from Excel.") from error
