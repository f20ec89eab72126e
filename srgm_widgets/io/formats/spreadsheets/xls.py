"""Excel's old .xls.

The library calamine aborts its process when a damaged file or a stray cell makes it ask for too much memory.
That would kill the user's kernel and analysis, so this file also runs as a script, which reads the workbook in a
separate process. It therefore imports nothing from this package.
"""

from __future__ import annotations

import io
import pickle
import re
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime

# What the reading process may take, in bytes and in seconds.
_MOST_MEMORY = 1_500_000_000
_MOST_SECONDS = 120
# The row and column of a BoolErr record, or of a Formula record, whose value is an error ([MS-XLS]).
_ERROR_CELL = re.compile(
    rb"\x05\x02\x08\x00(..)(.)\x00...\x01|\x06\x00..(..)(.)\x00..\x02\x00.\x00\x00\x00\xff\xff", re.S
)


class XlsBook:
    """The sheets of an .xls file, all read at once in another process."""

    def __init__(self, content: bytes) -> None:
        """Read the file, or raise `subprocess.SubprocessError` if it cannot be read."""
        command = [sys.executable, "-P", __file__]
        run = subprocess.run(command, input=content, capture_output=True, timeout=_MOST_SECONDS, check=True)
        self.sheets: dict[str, bool]
        """Each name, and whether the sheet is visible."""
        self._rows: dict[str, list[list[object]]]
        self.sheets, self._rows = pickle.loads(run.stdout)
        self._errors: list[tuple[int, int]] = []
        """The row and column of each cell that holds an error, on whichever sheet."""
        for value_row, value_column, formula_row, formula_column in _ERROR_CELL.findall(content):
            row = int.from_bytes(value_row or formula_row, "little")
            column = int.from_bytes(value_column or formula_column, "little")
            self._errors.append((row, column))

    def rows(self, name: str) -> Sequence[Sequence[object]]:
        return self._rows[name]

    def row_with_error(self, name: str) -> int | None:
        """Return the number of a row of this sheet that seems to hold an error such as #N/A, if any does.

        calamine gives an error as an empty cell, and the file's records do not say on which sheet they lie. So an
        error counts if its cell is empty on this sheet, and the cell above is filled.
        """
        rows = self._rows[name]
        for row, column in self._errors:
            if (
                0 < row < len(rows)
                and _is_filled(rows[row - 1], column)
                and not _is_filled(rows[row], column)
            ):
                return row + 1
        return None


def _is_filled(row: Sequence[object], column: int) -> bool:
    return column < len(row) and row[column] != ""


def with_datetimes(row: Sequence[object]) -> list[object]:
    """Return the row with each of calamine's bare dates as a datetime at midnight, which is what openpyxl gives."""
    return [datetime(cell.year, cell.month, cell.day) if type(cell) is date else cell for cell in row]


def _main() -> None:
    """Read a workbook from standard input, within the limit on memory, and write its sheets pickled."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):  # A lower limit may be in force.
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets = {
        sheet.name: sheet.visible == SheetVisibleEnum.Visible
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
    }
    rows = {
        name: list(map(with_datetimes, book.get_sheet_by_name(name).to_python(skip_empty_area=False)))
        for name in sheets
    }
    pickle.dump((sheets, rows), sys.stdout.buffer)


if __name__ == "__main__":
    _main()
