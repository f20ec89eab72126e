"""Excel's .xlsx, by openpyxl or, where it is large and sure to give the same, by calamine.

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
"""Bytes of unpacked sheets."""

_MOST_CELLS = 5_000_000
_CELL = re.compile(rb"<(?:\w+:)?c[\s/>]")
_PLACED_CELL = re.compile(rb'<c r="([A-Z]{1,2})(\d{1,7})"')
_SHARED_TEXT = re.compile(rb"<(?:\w+:)?si[\s/>]")
_SHARED_CELL = re.compile(rb"""t\s*=\s*["']s["'][^>]*>\s*(?:<v>(\d+)<)?""")
_ERROR_OR_ISO_DATE = re.compile(rb"""t\s*=\s*["'][ed]["']""")


class XlsxBook:
    def __init__(self, content: bytes, archive: zipfile.ZipFile) -> None:
        import openpyxl

        self._large = content if _suits_calamine(archive) else None
        self._book = openpyxl.load_workbook(
            io.BytesIO(content), read_only=True, data_only=True, keep_links=False
        )
        self.sheets = {str(sheet.title): sheet.sheet_state == "visible" for sheet in self._book.worksheets}
        """Each name, and whether the sheet is visible."""

    def rows(self, name: str) -> Iterable[Sequence[object]]:
        if self._large and (rows := _calamine_rows(self._large, name)) is not None:
            return rows
        sheet = self._book[name]
        sheet.reset_dimensions()  # Many programs write a wrong size, which would cut the table short.
        return sheet.iter_rows(values_only=True)


def _suits_calamine(archive: zipfile.ZipFile) -> bool:
    parts = [member for member in archive.infolist() if member.filename.endswith(".xml")]
    if sum(part.file_size for part in parts) <= LARGE:
        return False
    xmls = [archive.read(part) for part in parts]
    return all(map(_is_plain, xmls)) and _copied_text(xmls) <= MAX_BYTES


def _calamine_rows(content: bytes, sheet: str) -> Iterator[Sequence[object]] | None:
    """None if calamine panics, as it does at a date far outside the calendar."""
    from python_calamine import CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        return map(with_datetimes, book.get_sheet_by_name(sheet).to_python(skip_empty_area=False))
    except BaseException as error:
        if type(error).__name__ != "PanicException":  # It cannot be imported, and is no Exception.
            raise
        return None


def _copied_text(xmls: Sequence[bytes]) -> int:
    """How many bytes the long shared texts take, once each cell has its own copy."""
    shared = (xml for xml in xmls if b"sst" in xml[:500])
    sizes = [len(text) for xml in shared for text in _SHARED_TEXT.split(xml)[1:]]
    longest = max(sizes, default=0)
    if longest < 100:  # No more than a cell takes anyway.
        return 0
    used = (number for xml in xmls for number in _SHARED_CELL.findall(xml))
    return sum(sizes[int(number)] if number and int(number) < len(sizes) else longest for number in used)


def _is_plain(xml: bytes) -> bool:
    if b"sheetData" not in xml:
        return b"\0" not in xml
    places = _PLACED_CELL.findall(xml)
    if len(places) != len(_CELL.findall(xml)) or _ERROR_OR_ISO_DATE.search(xml):
        return False
    letters, numbers = ({place[part] for place in places} for part in (0, 1))
    width = max((name[-1] - 64 + 26 * (name[0] - 64) * (len(name) - 1) for name in letters), default=0)
    return width * max(map(int, numbers), default=0) <= _MOST_CELLS
