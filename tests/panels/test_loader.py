from datetime import datetime

import openpyxl
import pytest

import srgm_widgets as srgm

TRACKER = (
    "Key,Issue Type,Created\nA-1,Bug,03/04/2025 09:00\nA-2,Task,05/04/2025 10:00\n"
    "A-3,Bug,02/05/2025 12:00\nA-4,Bug,11/06/2025 18:00\nA-5,Task,12/06/2025 12:00\n"
)


@pytest.fixture
def loader():
    return srgm.DataLoader()


def upload(loader, name, content, piece=7):
    for offset in range(0, len(content), piece):
        message = {"name": name, "size": len(content), "offset": offset}
        loader.controls["upload"]._handle_custom_msg(message, [memoryview(content[offset : offset + piece])])


def test_every_way_in(loader, tmp_path):
    upload(loader, "a.csv", b"FN,IF\n1,3\n2,30\n3,113\n")
    assert (loader.analysis.data.name, loader.analysis.data.times.tolist()) == ("a.csv", [3, 33, 146])
    loader.controls["paste"].value = "| Week | Failures |\n|---|---|\n| 1 | 6 |\n| 2 | 3 |"
    loader.controls["read"].click()
    assert loader.analysis.data.counts.tolist() == [6, 3]
    (tmp_path / "b.csv").write_text("FT\n5\n9\n")
    loader.controls["path"].value = f'"{tmp_path / "b.csv"}"'
    assert loader.answer == "b.csv: 2 failures in 9 time units."
    loader.controls["example"].value = "ntds"
    assert loader.analysis.data == srgm.datasets.load("ntds")


def test_bad_data_leave_the_old_in_use_and_say_so(loader):
    upload(loader, "bad.csv", b"FN,IF\n1,4\n2,about 9\n")
    assert "line 3" in loader.error.lower()
    assert "Still in use: xie" in loader.error
    assert loader.analysis.data.n == 30


def test_an_ambiguous_file_is_settled_and_filtered_with_the_menus(loader):
    assert not loader.load(TRACKER.encode(), name="bugs.csv")
    assert "Set “Dates: Day first”" in loader._message.value
    loader.controls["dayfirst"].value = True
    assert (loader.error, loader.analysis.data.start) == ("", datetime(2025, 4, 3))
    loader.controls["filter"].value = "Issue Type"
    loader.controls["values"].value = ["Bug"]
    assert loader.analysis.data.n == 3
    assert (
        "quiet time is lost (set “End of observation”)"
        in srgm.PredictionPanel(loader.analysis)._box._words.value
    )
    loader.controls["end"].value = "2025-06-30"
    assert loader.analysis.data.end == 89
    loader.controls["filter"].value = None
    assert loader.analysis.data.n == 5


def test_sheet_column_and_kind_change_in_one_click(loader, tmp_path):
    book = openpyxl.Workbook()
    for sheet, rows in (
        (book.active, [["IF"], [1], [2]]),
        (book.create_sheet("Later"), [["FT", "x"], [2, 7], [5, 1]]),
    ):
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "book.xlsx")
    loader.load(tmp_path / "book.xlsx")
    loader.controls["sheet"].value = "Later"
    assert loader.analysis.data.times.tolist() == [2, 5]
    loader.controls["kind"].value = "gaps"
    assert loader.analysis.data.times.tolist() == [2, 7]
    loader.controls["sheet"].value = "Sheet"
    assert loader.analysis.data.times.tolist() == [1, 3]
    loader.controls["sheet"].value = "Later"
    assert loader.analysis.data.times.tolist() == [2, 7]
    loader.controls["column"].value = "x"
    assert loader.analysis.data.reading.column == "x"


def test_end_and_unit_apply_to_bundled_data_too(loader):
    loader.analysis.target = 0.002
    loader.controls["end"].value, loader.controls["unit"].value = "800", "days"
    assert loader.answer == "xie: 30 failures in 800 days."
    assert loader.analysis.target == 0.002
    loader.controls["end"].value = "700"
    assert loader.error
    assert loader.analysis.data.end == 800


def test_rewinding_loses_nothing(loader):
    loader.controls["until"].value = 182.21
    assert (loader.analysis.observed.n, loader.analysis.data.n) == (19, 30)
    loader.controls["until"].value = 5000
    assert "Cannot rewind" in loader.error
    loader.controls["until"].slider.value = loader.controls["until"].slider.max
    assert loader.analysis.until is None


def test_a_saved_analysis_can_be_uploaded(loader, ntds, tmp_path):
    srgm.Analysis(ntds, "weibull", priors={"shape": 1.2}, ahead=77).save(tmp_path / "a.srgm")
    upload(loader, "a.srgm", (tmp_path / "a.srgm").read_bytes(), piece=500)
    analysis = loader.analysis
    assert (analysis.data, analysis.model, dict(analysis.priors), analysis.ahead) == (
        ntds,
        "weibull",
        {"shape": 1.2},
        77,
    )


def test_a_dashboard_opens_an_unreadable_file_where_it_can_be_mended(tmp_path):
    (tmp_path / "bugs.csv").write_text(TRACKER)
    dashboard = srgm.Dashboard(tmp_path / "bugs.csv")
    assert dashboard.tab == "data"
    dashboard.panel(srgm.DataLoader).controls["dayfirst"].value = False
    assert dashboard.analysis.data.n == 5
