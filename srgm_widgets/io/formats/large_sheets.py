"""A quicker way through large workbooks, where it is sure to give what openpyxl gives.

calamine is ten times as fast. But it reads an error such as #N/A as an empty cell, and it fills
the whole rectangle out to the farthest cell, so one stray cell could exhaust the memory.
"""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from datetime import date, datetime

LARGE = 1_000_000
"""Bytes of unpacked sheets."""

_MOST_CELLS = 5_000_000
_CELL = re.compile(rb"<(?:\w+:)?c[\s/>]")
_PLACED_CELL = re.compile(rb'<c r="([A-Z]{1,2})(\d{1,7})"')
_ERROR_OR_ISO_DATE = re.compile(rb"""t\s*=\s*["'][ed]["']""")


def suits(archive: zipfile.ZipFile) -> bool:
    parts = [member for member in archive.infolist() if member.filename.endswith(".xml")]
    return sum(part.file_size for part in parts) > LARGE and all(
        _is_plain(archive.read(part)) for part in parts
    )


def rows(content: bytes, sheet: str) -> Iterator[Sequence[object]]:
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    for row in book.get_sheet_by_name(sheet).to_python(skip_empty_area=False):
        yield [datetime(cell.year, cell.month, cell.day) if type(cell) is date else cell for cell in row]


def _is_plain(xml: bytes) -> bool:
    if b"sheetData" not in xml:
        return b"\0" not in xml
    places = _PLACED_CELL.findall(xml)
    if len(places) != len(_CELL.findall(xml)) or _ERROR_OR_ISO_DATE.search(xml):
        return False
    letters, numbers = ({place[part] for place in places} for part in (0, 1))
    width = max((name[-1] - 64 + 26 * (name[0] - 64) * (len(name) - 1) for name in letters), default=0)
    return width * max(map(int, numbers), default=0) <= _MOST_CELLS
