import re
from datetime import datetime
from pathlib import Path
from xml.etree import ElementTree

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
        in srgm.PredictionPanel(loader.analysis)._box._doubts.value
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


WEEK_1 = (
    b"Key,Summary,Type,Resolution,Created\nA-1,Crash,Bug,Fixed,2026-05-01 12:00\n"
    b"A-2,Crash,Bug,Duplicate,2026-05-02 12:00\nA-3,Hang,Bug,,2026-05-04 12:00\n"
    b"A-4,Docs,Task,Done,2026-05-06 12:00\n"
)
WEEK_2 = WEEK_1 + b"A-5,Leak,Bug,Done,2026-05-09 12:00\nA-6,Docs,Task,Done,2026-05-12 12:00\n"


def click(loader, label):
    loader._notes.buttons[label].click()


def box(loader, column, value):
    return loader._filters.groups[column].boxes[value]


def extent(loader):
    return loader.analysis.data.n, loader.analysis.data.end


@pytest.fixture
def filtered(loader):
    upload(loader, "week-1.csv", WEEK_1)
    click(loader, "Keep only bugs")
    click(loader, "Leave out duplicates")
    return loader


@pytest.mark.parametrize("order", [1, -1])
def test_two_clicks_in_either_order_settle_the_notes_and_keep_the_quiet_time(loader, order):
    upload(loader, "week-1.csv", WEEK_1)
    assert "marked Duplicate" in loader.section().html()
    for label in ["Keep only bugs", "Leave out duplicates"][::order]:
        click(loader, label)
    assert (extent(loader), loader._notes.children) == ((2, 5.5), ())
    assert loader.analysis.data == srgm.read(WEEK_1, **loader.analysis.data.reading.options)
    assert [
        value for value, made in loader._filters.groups["Resolution"].boxes.items() if not made.value
    ] == ["Duplicate"]


def test_a_filter_given_in_code_offers_the_quiet_time(loader):
    loader.load(WEEK_1, where={"type": "bug"})
    assert (extent(loader), box(loader, "Type", "Bug").value, box(loader, "Type", "Task").value) == (
        (3, 3.5),
        True,
        False,
    )
    click(loader, "Keep the quiet time")
    assert extent(loader) == (3, 5.5)


def test_boxes_show_counts_and_filter(loader):
    upload(loader, "week-1.csv", WEEK_1)
    shown = {
        name: [re.sub("<.*?>", "", made.input.description) for made in group.boxes.values()]
        for name, group in loader._filters.groups.items()
    }
    assert shown == {
        "Type": ["Bug (3)", "Task (1)"],
        "Resolution": ["Done (1)", "Duplicate (1)", "Fixed (1)", "(empty) (1)"],
    }
    box(loader, "Type", "Task").value = False
    assert extent(loader) == (3, 5.5)
    box(loader, "Type", "Task").value = True
    assert (extent(loader), loader.analysis.data.reading.options) == ((4, 5.5), {})


def test_a_click_that_would_leave_no_rows_is_undone(filtered):
    box(filtered, "Type", "Bug").value = False
    assert "Tick another box under Type" in filtered.error
    assert box(filtered, "Type", "Bug").value
    box(filtered, "Resolution", "Fixed").value = False
    box(filtered, "Resolution", "").value = False
    assert "There is no row where" in filtered.error
    assert (box(filtered, "Resolution", "").value, extent(filtered)) == (True, (1, 2.5))


def test_many_columns_fold_and_many_values_have_a_shortcut(loader):
    rows = [",".join([f"<i>{day % 7}x"] * 8) + f",2026-05-{day:02} 12:00" for day in range(1, 15)]
    loader.load("\n".join([",".join([*(f"Team {letter}" for letter in "abcdefgh"), "Created"]), *rows]))
    assert len(loader._filters.groups) == 6
    loader._filters._more.button.click()
    loader._filters.groups["Team h"].shortcut.value = ("<i>1x",)
    loader._filters._more.button.click()
    assert (list(loader._filters.groups)[5:], loader.analysis.data.n) == (["Team f", "Team h"], 2)


def test_next_weeks_export_keeps_the_filters_until_it_is_read_afresh(filtered):
    filtered.controls["end"].value, filtered.controls["unit"].value = "2026-05-07", "hours"
    upload(filtered, "week-2.csv", WEEK_2)
    assert (extent(filtered), filtered.controls["end"].value) == ((3, 276), "")
    box(filtered, "Resolution", "Duplicate").value = True
    assert extent(filtered) == (4, 276)
    click(filtered, "Read it afresh")
    assert (extent(filtered), filtered.analysis.data.name) == ((6, 11.5), "week-2.csv")
    assert "Read it afresh" not in filtered._notes.buttons


def test_a_reopened_analysis_tells_its_filters_and_passes_them_on(filtered, tmp_path):
    filtered.analysis.save(tmp_path / "a.srgm")
    loader = srgm.DataLoader(tmp_path / "a.srgm")
    assert "Type is Bug, and Resolution is Done or Fixed or empty" in loader._filters._heading.value
    (tmp_path / "week-2.csv").write_bytes(WEEK_2.replace(b"Bug,Done", b"<b>Crash,Done"))
    loader.controls["path"].value = str(tmp_path / "week-2.csv")
    loader.controls["open"].click()
    assert extent(loader) == (2, 11.5)
    assert "(&lt;b&gt;Crash)" in loader._notes.children[1].children[0].value
    assert "&lt;b&gt;Crash (1)" in box(loader, "Type", "<b>Crash").input.description
    click(loader, "Keep them too")
    assert extent(loader) == (3, 11.5)
    (tmp_path / "week-2.csv").write_bytes(WEEK_2 + b"A-7,Leak,Bug,Fixed,2026-05-13 12:00\n")
    loader.controls["open"].click()
    assert extent(loader) == (4, 12.5)


def test_an_older_export_changes_nothing_even_with_a_later_end(filtered):
    upload(filtered, "week-2.csv", WEEK_2)
    upload(filtered, "week-1.csv", WEEK_1)
    assert "older" in filtered.error
    assert (extent(filtered), list(filtered._notes.buttons)) == ((3, 11.5), ["Read it afresh"])
    filtered.controls["end"].value = "2026-05-20"
    assert ("older" in filtered.error, extent(filtered)) == (True, (3, 11.5))


def test_other_columns_and_calls_of_load_start_afresh(filtered):
    upload(filtered, "other.csv", WEEK_2.replace(b"Summary", b"Title"))
    assert filtered.analysis.data.n == 6
    click(filtered, "Keep only bugs")
    filtered.load(WEEK_2.replace(b"Summary", b"Title"))
    assert filtered.analysis.data.n == 6


def test_a_folded_option_comes_into_view_when_a_message_names_it(loader):
    assert loader._reading._folded.layout.display == "none"
    loader.load(TRACKER.encode())
    assert loader._reading._folded.layout.display is None


def preview(loader):
    """The caption, each row's texts, and the texts in the marked headings."""
    page = ElementTree.fromstring(loader._preview.value.replace(" open>", ">", 1))
    rows = [["".join(cell.itertext()) for cell in row] for row in page.iter("tr")]
    marked = [tuple(cell.itertext()) for cell in page.iter("th") if cell.get("class")]
    return page.findtext("summary"), rows, marked


def test_the_preview_marks_the_columns_in_use(loader):
    assert not loader._preview.value
    upload(loader, "a.csv", b"Rig 2\nWeek,CPU hours,Bugs\n1,50,4\n2,70,2\n3,80,2\n4,95,1\n5,99,0\n")
    caption, rows, _ = preview(loader)
    assert "first 4 of 5 rows" in caption
    assert (rows[0], rows[2], len(rows)) == (["", "Rig 2"], ["3", "1", "50", "4"], 6)
    loader.controls["column"].value = "CPU hours"
    assert preview(loader)[2] == [("Interval ends", "CPU hours"), ("Failures in each interval", "Bugs")]
    loader.controls["example"].value = "ntds"
    assert not loader._preview.value


def test_a_wide_preview_keeps_the_columns_in_use(loader):
    others = ",".join(f"Field {letter}" for letter in "abcdefghijkl")
    loader.load(
        f"{others},Type,Created\n{'x,' * 12}Bug,2025-06-02\n{'y,' * 12}Task,2025-06-03\n",
        where={"Type": "Bug"},
    )
    caption, rows, marked = preview(loader)
    assert marked == [("Filter", "Type"), ("Date of each failure", "Created")]
    assert ("without 7 other columns" in caption, rows[1][-2:]) == (True, ["Bug", "2025-06-02"])


def test_the_preview_shows_text_as_text(loader):
    markup = "<img src=x onerror='a()'>&amp;"
    loader.load(f'{markup}\nIF,{markup}\n4,"{markup}"""\n9,ok\n')
    rows = preview(loader)[1]
    assert [row[-1] for row in rows] == [markup, markup, markup + '"', "ok"]


@pytest.mark.parametrize(
    ("content", "caption", "last"),
    [
        (b"FN,IF\n1,4\n2,about 9\n", "not in use", ["3", "2", "about 9"]),
        (b"Dear all,\n\nno news\n", "No table", ["3", "no news"]),
        (b'[{"IF": 1},\n{"IF": }]', "No table", ["2", '{"IF": }]']),
    ],
)
def test_the_preview_of_a_file_that_cannot_be_read(loader, content, caption, last):
    loader.load("IF\n3\n5\n")
    upload(loader, "bad.csv", content)
    told, rows, marked = preview(loader)
    assert (caption in told, rows[-1][: len(last)], marked) == (True, last, [])


def test_the_preview_follows_the_decimal_mark(loader):
    loader.load("4,5\n2,25\n")
    assert preview(loader)[1][1] == ["1", "4", "5"]
    loader.controls["decimal"].value = ","
    assert preview(loader)[1][1] == ["1", "4,5"]


@pytest.mark.parametrize("name", ["libreoffice.xls", "libreoffice.ods"])
def test_other_spreadsheets_can_be_uploaded(loader, name):
    upload(loader, name, (Path(__file__).parents[1] / "io" / "samples" / name).read_bytes(), piece=5000)
    assert loader.analysis.data.times.tolist() == [1.125, 5.125, 9.125]
