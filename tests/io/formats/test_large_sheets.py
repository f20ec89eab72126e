import io
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest

from srgm_widgets.io.formats.spreadsheets import xlsx
from srgm_widgets.io.formats.spreadsheets.workbook import Workbook

CELLS = {
    "B3": "Title",
    "B5": 3,
    "C5": 0.1 + 0.2,
    "D5": -1e-9,
    "E5": " Ünï <b> ",
    "B6": datetime(2025, 3, 4, 15, 30, 7),
    "C6": datetime(2025, 3, 4),
    "D6": date(2025, 12, 31),
    "B8": time(1, 30),
    "C8": timedelta(hours=30),
    "D8": True,
    "AB8": "=1+1",
    "AC9": 12345678901,
}


def workbook(cells):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for place, value in cells.items():
        book.active[place] = value
    book.save(file)
    return Workbook(file.getvalue())


def test_both_ways_give_the_same_cells(monkeypatch):
    plain = workbook(CELLS)
    monkeypatch.setattr(xlsx, "LARGE", 0)
    quick = workbook(CELLS)
    assert (bool(plain._book._large), bool(quick._book._large)) == (False, True)
    assert quick.grid("Sheet") == plain.grid("Sheet")
    assert quick.grid("Sheet").lines == [3, 5, 6, 8, 9]


@pytest.mark.parametrize(("place", "value"), [("A2", "#N/A"), ("ZZ900000", "stray")])
def test_errors_and_stray_cells_take_the_careful_way(monkeypatch, place, value):
    monkeypatch.setattr(xlsx, "LARGE", 0)
    book = workbook({"A1": "IF", place: value})
    assert not book._book._large
    assert book.grid("Sheet").rows[-1][-1] == value
