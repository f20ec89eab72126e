"""The sheets of an Excel workbook."""

from __future__ import annotations

import io
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from ...core.errors import DataError
from ..limits import check_cells, check_unpacked
from ..syntax.cells import as_cell
from . import large_sheets
from .grid import Grid, Row


class Workbook:
    def __init__(self, content: bytes) -> None:
        import openpyxl

        with _damage_reported():
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                check_unpacked(sum(member.file_size for member in archive.infolist()))
                if not any(name.endswith("workbook.xml") for name in archive.namelist()):
                    raise DataError(
                        "This is an archive or a document, but not an .xlsx workbook. "
                        "Unpack it, or save the table as .xlsx or CSV."
                    )
                self._large = content if large_sheets.suits(archive) else None
            self._book = openpyxl.load_workbook(
                io.BytesIO(content), read_only=True, data_only=True, keep_links=False
            )
        sheets = self._book.worksheets
        self.names = tuple(str(sheet.title) for sheet in sheets)
        self.visible = tuple(str(sheet.title) for sheet in sheets if sheet.sheet_state == "visible")

    def grid(self, name: str) -> Grid:
        with _damage_reported():
            return Grid.of(self._rows(name), "row")

    def _rows(self, name: str) -> Iterator[tuple[int, Row]]:
        scanned = 0
        for number, row in enumerate(self._values(name), 1):
            check_cells(scanned := scanned + len(row))
            yield number, _cells(row)

    def _values(self, name: str) -> Iterator[Sequence[object]]:
        if self._large:
            return large_sheets.rows(self._large, name)
        sheet = self._book[name]
        sheet.reset_dimensions()  # Many programs write a wrong size, which would cut the table short.
        return sheet.iter_rows(values_only=True)


def _cells(row: Sequence[object]) -> Row:
    """The row's texts, without the cells at its end that hold only formatting."""
    texts = list(map(as_cell, row))
    while texts and not texts[-1]:
        texts.pop()
    return texts


@contextmanager
def _damage_reported() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # They concern styles and extensions, which are not read.
        try:
            yield
        except DataError:
            raise
        except Exception as error:  # The zip and XML layers raise nearly every type for a damaged file.
            raise DataError(f"The workbook is damaged ({error}). Save it again from Excel.") from error
