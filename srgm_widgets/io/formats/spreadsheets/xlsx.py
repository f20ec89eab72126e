"""Excel's .xlsx."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Iterable, Sequence

from . import large_sheets


class XlsxBook:
    def __init__(self, content: bytes, archive: zipfile.ZipFile) -> None:
        import openpyxl

        self._large = content if large_sheets.suits(archive) else None
        self._book = openpyxl.load_workbook(
            io.BytesIO(content), read_only=True, data_only=True, keep_links=False
        )
        self.sheets = {str(sheet.title): sheet.sheet_state == "visible" for sheet in self._book.worksheets}
        """Each name, and whether the sheet is visible."""

    def rows(self, name: str) -> Iterable[Sequence[object]]:
        if self._large and (rows := large_sheets.rows(self._large, name)) is not None:
            return rows
        sheet = self._book[name]
        sheet.reset_dimensions()  # Many programs write a wrong size, which would cut the table short.
        return sheet.iter_rows(values_only=True)
