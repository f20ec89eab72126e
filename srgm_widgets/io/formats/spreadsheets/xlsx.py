"""Reads Excel's .xlsx with openpyxl, or with calamine if the file is large and both would give the same cells.

calamine is ten times as fast. But it reads an error such as #N/A as an empty cell, it fills the whole
rectangle out to the farthest cell, and it copies a shared text into every cell that has it. So one stray
cell, or one long note on every row, could exhaust the memory, and that ends the process.
"""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Iterable, Iterator, Sequence

from ...limits import MAX_BYTES
from .xls import with_datetimes

LARGE = 1_000_000
"""calamine is considered only for a workbook with more bytes of unpacked XML than this."""

_MOST_CELLS = 5_000_000
"""The largest rectangle that calamine may fill."""
_SHORT_TEXT = 100
"""A shared text of fewer bytes is harmless: a copy of it takes no more memory than the cell itself."""
_CELL = re.compile(rb"<(?:\w+:)?c[\s/>]")  # Any cell: <c> or <x:c ...>
_PLACED_CELL = re.compile(rb'<c r="([A-Z]{1,2})(\d{1,7})"')  # <c r="AB12"
_SHARED_TEXT = re.compile(rb"<(?:\w+:)?si[\s/>]")  # <si>
_SHARED_CELL = re.compile(rb"""t\s*=\s*["']s["'][^>]*>\s*(?:<v>(\d+)<)?""")  # t="s"><v>7<
_ERROR_OR_ISO_DATE = re.compile(rb"""t\s*=\s*["'][ed]["']""")  # t="e" or t="d"


class XlsxBook:
    """The sheets of an .xlsx file, each read when it is asked for."""

    def __init__(self, content: bytes, archive: zipfile.ZipFile) -> None:
        import openpyxl

        self._large = content if _suits_calamine(archive) else None
        """The file, if calamine is to read it."""
        self._book = openpyxl.load_workbook(
            io.BytesIO(content), read_only=True, data_only=True, keep_links=False
        )
        self.sheets = {str(sheet.title): sheet.sheet_state == "visible" for sheet in self._book.worksheets}
        """Each name, and whether the sheet is visible."""

    def rows(self, name: str) -> Iterable[Sequence[object]]:
        if self._large:
            rows = _calamine_rows(self._large, name)
            if rows is not None:
                return rows
        sheet = self._book[name]
        sheet.reset_dimensions()  # Many programs write a wrong size, which would cut the table short.
        return sheet.iter_rows(values_only=True)


def _suits_calamine(archive: zipfile.ZipFile) -> bool:
    """Return whether the workbook is large, and calamine can read it rightly and within memory."""
    parts = [member for member in archive.infolist() if member.filename.endswith(".xml")]
    if sum(part.file_size for part in parts) <= LARGE:
        return False
    xmls = [archive.read(part) for part in parts]
    return all(map(_is_plain, xmls)) and _copied_text(xmls) <= MAX_BYTES


def _calamine_rows(content: bytes, sheet: str) -> Iterator[Sequence[object]] | None:
    """Return the sheet's rows, or None if calamine panics, as it does at a date far outside the calendar."""
    from python_calamine import CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        return map(with_datetimes, book.get_sheet_by_name(sheet).to_python(skip_empty_area=False))
    except BaseException as error:
        if type(error).__name__ != "PanicException":  # Not importable, nor an `Exception` subclass.
            raise
        return None


def _copied_text(xmls: Sequence[bytes]) -> int:
    """Return how many bytes the shared texts take once each cell has its own copy, or 0 if all are short."""
    shared = (xml for xml in xmls if b"sst" in xml[:500])  # The table of shared texts has the root <sst>.
    sizes = [len(text) for xml in shared for text in _SHARED_TEXT.split(xml)[1:]]
    longest = max(sizes, default=0)
    if longest < _SHORT_TEXT:
        return 0
    total = 0
    for xml in xmls:
        for number in _SHARED_CELL.findall(xml):
            is_known = number and int(number) < len(sizes)
            total += sizes[int(number)] if is_known else longest
    return total


def _is_plain(xml: bytes) -> bool:
    """Return whether this part of the workbook has nothing that calamine would misread or spend its memory on."""
    if b"sheetData" not in xml:
        return b"\0" not in xml  # NUL suggests UTF-16, in which these patterns would miss a sheet.
    places = _PLACED_CELL.findall(xml)
    are_all_placed = len(places) == len(_CELL.findall(xml))
    if not are_all_placed or _ERROR_OR_ISO_DATE.search(xml):
        return False
    width = max(map(_column_number, {letters for letters, _ in places}), default=0)
    height = max(map(int, {number for _, number in places}), default=0)
    return width * height <= _MOST_CELLS


def _column_number(letters: bytes) -> int:
    """Return the number of a column: 1 for A, and 27 for AA."""
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number
