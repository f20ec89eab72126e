from datetime import datetime
from pathlib import Path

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


def entries(loader, column):
    """The rows at each entry of a list, and whether it is ticked."""
    return {label: (rows, ticked) for label, _, rows, _, ticked in loader._filters.lists[column]["choices"]}


def ticked(loader, column):
    return [label for label, (_, is_ticked) in entries(loader, column).items() if is_ticked]


def pick(loader, column, *values, leave_out=False):
    loader._filters._lists._handle_custom_msg(
        {"name": column, "values": [*values], "leave_out": leave_out}, []
    )


def extent(loader):
    return loader.analysis.data.n, loader.analysis.data.end


@pytest.fixture
def filtered(loader):
    upload(loader, "week-1.csv", WEEK_1)
    click(loader, "Keep only bugs")
    click(loader, "Leave out duplicates")
    return loader


@pytest.mark.parametrize("order", [1, -1])
def test_two_clicks_in_either_order_settle_the_notes_and_keep_the_quiet_time(loader, order, set_today):
    set_today("2026-05-07")
    upload(loader, "week-1.csv", WEEK_1)
    assert "marked Duplicate" in loader.section().html()
    for label in ["Keep only bugs", "Leave out duplicates"][::order]:
        click(loader, label)
    assert (extent(loader), loader._notes.children) == ((2, 5.5), ())
    assert loader.analysis.data == srgm.read(WEEK_1, **loader.analysis.data.reading.options)
    assert ticked(loader, "Resolution") == ["Fixed", "(empty)", "Done"]


def test_a_filter_given_in_code_offers_the_quiet_time(loader):
    loader.load(WEEK_1, where={"type": "bug"})
    assert (extent(loader), ticked(loader, "Type")) == ((3, 3.5), ["Bug"])
    click(loader, "Keep the quiet time")
    assert extent(loader) == (3, 5.5)


def test_lists_show_counts_under_the_other_filters(loader):
    upload(loader, "week-1.csv", WEEK_1)
    assert entries(loader, "Type") == {"Bug": (3, False), "Task": (1, False)}
    pick(loader, "Type", "Task", leave_out=True)
    assert (extent(loader), entries(loader, "Type")) == ((3, 5.5), {"Bug": (3, True), "Task": (1, False)})
    assert [rows for rows, _ in entries(loader, "Resolution").values()] == [1, 1, 1, 0]
    pick(loader, "Type", "Task")
    assert (extent(loader), loader.analysis.data.reading.options) == ((4, 5.5), {})


def test_a_click_that_would_leave_no_rows_is_undone(filtered):
    pick(filtered, "Resolution", "Fixed")
    pick(filtered, "Resolution", "")
    assert "There is no row where" in filtered.error
    assert (ticked(filtered, "Resolution"), extent(filtered)) == (["(empty)", "Done"], (1, 2.5))
    pick(filtered, "Resolution")
    assert (filtered.error, extent(filtered)) == ("", (3, 5.5))


def test_any_other_column_is_added_from_a_menu(loader):
    rows = [",".join([f"<i>{day % 7}x"] * 8) + f",2026-05-{day:02} 12:00" for day in range(1, 15)]
    loader.load("\n".join([",".join([*(f"Team {letter}" for letter in "abcdefgh"), "Created"]), *rows]))
    loader._filters.another.value = "Team h"
    pick(loader, "Team h", "<i>1x")
    assert (list(loader._filters.lists), loader.analysis.data.n) == (["Team h"], 2)


def test_a_sheet_is_filtered_by_the_same_lists(loader):
    loader.load("IF,Severity\n5,1\n7,2\n9,1\n1,2\n")
    pick(loader, "Severity", "1")
    assert (loader.analysis.data.times.tolist(), ticked(loader, "Severity")) == ([5, 21], ["1"])


def test_next_weeks_export_keeps_the_filters_until_it_is_read_afresh(filtered):
    filtered.controls["end"].value, filtered.controls["unit"].value = "2026-05-07", "hours"
    upload(filtered, "week-2.csv", WEEK_2)
    assert (extent(filtered), filtered.controls["end"].value) == ((3, 276), "")
    pick(filtered, "Resolution", "Duplicate")
    assert extent(filtered) == (4, 276)
    click(filtered, "Read it afresh")
    assert (extent(filtered), filtered.analysis.data.name) == ((6, 11.5), "week-2.csv")
    assert "Read it afresh" not in filtered._notes.buttons


def test_a_reopened_analysis_tells_its_filters_and_passes_them_on(filtered, tmp_path, set_today):
    set_today("2026-05-13")
    filtered.analysis.save(tmp_path / "a.srgm")
    loader = srgm.DataLoader(tmp_path / "a.srgm")
    assert (ticked(loader, "Type"), ticked(loader, "Resolution")) == (["Bug"], ["Fixed", "(empty)", "Done"])
    (tmp_path / "week-2.csv").write_bytes(WEEK_2.replace(b"Bug,Done", b"<b>Crash,Done"))
    loader.controls["path"].value = str(tmp_path / "week-2.csv")
    loader.controls["open"].click()
    assert extent(loader) == (2, 11.5)
    assert "(&lt;b&gt;Crash)" in loader._notes.children[1].children[0].value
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
    """The caption, each row's texts, and the role of each column that has one."""
    table = loader._preview.table
    return table["caption"], table["rows"], {name: role for name, role in table["columns"] if role}


def assign(loader, column, role):
    loader._preview._handle_custom_msg({"name": column, "role": role}, [])


def test_the_preview_marks_the_columns_in_use(loader):
    assert not loader._preview.table
    upload(loader, "a.csv", b"Rig 2\nWeek,CPU hours,Bugs\n1,50,4\n2,70,2\n3,80,2\n4,95,1\n5,99,0\n")
    caption, rows, _ = preview(loader)
    assert "first 4 of 5 rows" in caption
    assert (loader._preview.table["above"], rows[0], len(rows)) == (("Rig 2",), ["3", "1", "50", "4"], 4)
    assign(loader, "CPU hours", "clock")
    assert (preview(loader)[2], extent(loader)) == ({"CPU hours": "clock", "Bugs": "counts"}, (9, 99))
    loader.controls["example"].value = "ntds"
    assert not loader._preview.table


def test_a_wide_preview_begins_with_the_columns_in_use(loader):
    others = ",".join(f"Field {letter}" for letter in "abcdefghijkl")
    loader.load(f"{others},Type,Created\n{'x,' * 12}Bug,2025-06-02\n{'y,' * 12}Task,2025-06-03\n")
    _, rows, roles = preview(loader)
    assert (roles, rows[0][:4]) == ({"Type": "type", "Created": "created"}, ["2", "Bug", "2025-06-02", "x"])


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
    assert (caption in told, rows[-1][: len(last)], marked) == (True, last, {})


def test_the_preview_follows_the_decimal_mark(loader):
    loader.load("4,5\n2,25\n")
    assert preview(loader)[1][0] == ["1", "4", "5"]
    loader.controls["decimal"].value = ","
    assert preview(loader)[1][0] == ["1", "4,5"]


@pytest.mark.parametrize("name", ["libreoffice.xls", "libreoffice.ods"])
def test_other_spreadsheets_can_be_uploaded(loader, name):
    upload(loader, name, (Path(__file__).parents[1] / "io" / "samples" / name).read_bytes(), piece=5000)
    assert loader.analysis.data.times.tolist() == [1.125, 5.125, 9.125]
