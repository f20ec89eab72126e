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

_ZIP = b"PK\x03\x04"  # How .xlsx and .ods begin
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"  # How .xls begins, and an .xlsx with a password
_EPOCH_YEARS = (1900, 1904)
"""A workbook counts days from one of these, so a long duration reads as a date in that year."""


def is_workbook(content: object) -> bool:
    """Return whether the content begins as a workbook does. Any other zip file does so too."""
    return isinstance(content, bytes) and content.startswith((_ZIP, _COMPOUND_FILE))


class Workbook:
    """An opened workbook, with the `names` of all its sheets and of the `visible` ones."""

    def __init__(self, content: bytes) -> None:
        with _damage_reported():
            self._book = _opened(content)
        self.names = tuple(self._book.sheets)
        self.visible = tuple(name for name, is_visible in self._book.sheets.items() if is_visible)

    def grid(self, name: str) -> Grid:
        """Return the cells of one sheet as text."""
        notes = Notes()
        with _damage_reported():
            grid = Grid.of(_text_rows(self._book.rows(name), notes), "row")
        grid.notes = notes
        if isinstance(self._book, XlsBook) and (row := self._book.row_with_error(name)):
            notes.assume(f"row {row} seems to hold an error such as #N/A, which was read as an empty cell")
        return grid


def _opened(content: bytes) -> XlsxBook | OdsBook | XlsBook:
    """Return the reader for the content's format, or refuse content that is no workbook."""
    if content.startswith(_COMPOUND_FILE):
        try:
            return XlsBook(content)
        except subprocess.SubprocessError:
            raise DataError(
                "This file cannot be read as an .xls workbook: it may have a password, or be damaged or too large. "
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
    """Yield each row's number and its cells as text.

    Durations that were read as dates are mended at the end, in the rows already yielded.
    """
    cell_count = 0
    text_size = 0
    # By column: the dates in an epoch's year, each with the row that it is in.
    epoch_dates: defaultdict[int, list[tuple[list[str], datetime]]] = defaultdict(list)
    columns_with_times: set[int] = set()
    for number, row in enumerate(rows, 1):
        cell_count += len(row)
        check_cells(cell_count)
        texts = list(map(as_cell, row))
        while texts and not texts[-1]:  # Such cells hold only formatting.
            texts.pop()
        joined = "".join(texts)
        text_size += len(joined)
        check_text(text_size)
        if ":" in joined:  # Otherwise the row has no date or time.
            for j, value in enumerate(row):
                if isinstance(value, datetime) and value.year in _EPOCH_YEARS:
                    epoch_dates[j].append((texts, value))
                    value = value.time()
                if isinstance(value, time) and value != time():
                    columns_with_times.add(j)
        yield number, texts
    # Whole numbers that were given a date's format by mistake have no time of day, and stay dates.
    for j in columns_with_times & epoch_dates.keys():
        notes.assume("times of 24 hours or more, which the workbook keeps as dates, were read as durations")
        for texts, moment in epoch_dates[j]:
            texts[j] = as_cell(moment - _day_zero(moment.date()))


def _day_zero(day: date) -> datetime:
    """Return the moment from which the workbook counted to reach this day in an epoch's year."""
    if day.year == 1904:  # Excel on old Macs
        return datetime(1904, 1, 1)
    # Excel counts as if 1900 had been a leap year, which shifts every day from March on by one.
    return datetime(1899, 12, 31) if day.month < 3 else datetime(1899, 12, 30)


@contextmanager
def _damage_reported() -> Iterator[None]:
    """Turn any failure of the libraries that read a workbook into a `DataError`, and silence their warnings."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # They concern styles and extensions, which are not read.
        try:
            with within_memory():
                yield
        except DataError:
            raise
        except Exception as error:  # The zip and XML layers raise nearly every type for a damaged file.
            raise DataError(f"The workbook is damaged ({error}). Save it again from Excel.") from error
