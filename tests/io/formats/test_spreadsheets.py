"""Durations, the older and the open format, and workbooks that are larger than they look."""

import io
import zipfile
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900

from srgm_widgets import DataError, FailureTimes
from srgm_widgets.io import limits, read
from srgm_widgets.io.formats.spreadsheets import xlsx

SAMPLES = Path(__file__).parents[1] / "samples"
XLS, ODS = SAMPLES / "libreoffice.xls", SAMPLES / "libreoffice.ods"
"""One workbook, as LibreOffice saved it: a cover, a hidden sheet, and the sheets that are named below."""


def gaps(values, number_format, epoch=CALENDAR_WINDOWS_1900):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.epoch = epoch
    book.active["A1"] = "IF"
    for row, value in enumerate(values, 2):
        book.active.cell(row, 1, value).number_format = number_format
    book.save(file)
    return file.getvalue()


def rewritten(content, changes):
    """`changes` has a function from old bytes to new for some of the archive's members."""
    old, file = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as new:
        for name in {*old.namelist(), *changes}:
            new.writestr(name, changes.get(name, bytes)(old.read(name) if name in old.namelist() else b""))
    return file.getvalue()


def with_notes(note, rows, stray=""):
    """Gaps of 2, each beside the same shared text. `stray` is the value of one cell with a date's format."""
    cells = '<row r="{0}"><c r="A{0}"><v>2</v></c><c r="B{0}" t="s"><v>0</v></c>{1}</row>'
    date = stray and f'<c r="C3" s="1"><v>{stray}</v></c>'
    body = "".join(cells.format(i, date * (i == 3)) for i in range(2, rows + 2))
    head = '<row r="1"><c r="A1" t="inlineStr"><is><t>IF</t></is></c><c r="B1" t="s"><v>1</v></c></row>'
    names = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    listed = f'<Override PartName="/xl/sharedStrings.xml" ContentType="{kind}"/></Types>'.encode()
    sheet = f"<worksheet {names}><sheetData>{head}{body}</sheetData></worksheet>"
    texts = f"<sst {names}><si><t>{note}</t></si><si><t>Note</t></si></sst>"
    changes = {
        "xl/worksheets/sheet1.xml": lambda _: sheet,
        "xl/sharedStrings.xml": lambda _: texts,
        "[Content_Types].xml": lambda old: old.replace(b"</Types>", listed),
    }
    return rewritten(gaps([1], "yyyy-mm-dd"), changes)


def test_the_sheet_of_a_demonstration_chart():
    data = read(SAMPLES / "rdc.xlsx")
    assert (data.n, data.end, data.reading.sheet) == (8, 720, "Failure Data")
    assert "Input Event When Observed taken as the time" in data.reading.summary


def test_other_logs_that_begin_at_the_origin():
    assert read("Transactions,Cumulative failures\n0,0\n15,1\n42,2\n60,3\n").end == 60
    assert read("Testers,Cumulative failures\n2,0\n3,1\n5,2\n6,3\n").end == 4


def test_a_gap_of_more_than_a_day():
    assert read(SAMPLES / "gap-over-a-day.xlsx") == FailureTimes([2, 7, 37, 45, 57, 77], unit="hours")


@pytest.mark.parametrize("epoch", [CALENDAR_WINDOWS_1900, CALENDAR_MAC_1904], ids=["1900", "1904"])
@pytest.mark.parametrize("large", [0, 10**9])
def test_durations_in_either_calendar(monkeypatch, epoch, large):
    monkeypatch.setattr(xlsx, "LARGE", large)
    assert read(gaps([1.25, 1, 70.5], "h:mm", epoch)) == FailureTimes([30, 54, 1746], unit="hours")


def test_whole_numbers_with_the_format_of_a_date_are_not_taken_for_days():
    with pytest.raises(DataError, match="1900"):
        read(gaps([5, 12, 9], "yyyy-mm-dd"))


@pytest.mark.parametrize("path", [XLS, ODS], ids=["xls", "ods"])
def test_other_formats(path):
    data = read(path)
    assert (data, data.reading.sheet) == (FailureTimes([1.125, 5.125, 9.125]), "Gaps")
    assert (data.reading.sheets[:2], data.reading.assumptions) == (("Cover", "Old"), ())
    assert read(path, sheet="Log") == FailureTimes([0.25, 1.5, 3], start=datetime(2025, 6, 2))
    for sheet in ("Clock", "Elapsed"):
        assert read(path, sheet=sheet) == FailureTimes([2, 32, 56, 1748], unit="hours")


def test_an_error_in_a_cell_is_not_passed_over():
    with pytest.raises(DataError, match='row 3, column IF: "#N/A"'):
        read(ODS, sheet="Broken")
    assert "Row 3 seems to hold an error" in read(XLS, sheet="Broken").reading.assumptions[0]


@pytest.mark.parametrize("path", [XLS, ODS], ids=["xls", "ods"])
def test_half_a_file_is_refused(path):
    with pytest.raises(DataError, match="damaged"):
        read(path.read_bytes()[:4000])


def ods(rows):
    table = f'<table:table table:name="A">{rows}</table:table></office:spreadsheet>'.encode()
    return rewritten(
        ODS.read_bytes(), {"content.xml": lambda old: old.replace(b"</office:spreadsheet>", table)}
    )


def test_ods_repeats_merged_cells_and_comments():
    content = ods(
        '<table:table-row><table:table-cell table:number-columns-repeated="2"><text:p>x</text:p>'
        "</table:table-cell><table:table-cell>"
        "<office:annotation><text:p>Ask</text:p></office:annotation>"
        "<text:p>Time<text:s/>between <text:span>failures</text:span></text:p></table:table-cell></table:table-row>"
        '<table:table-row table:number-rows-repeated="3"><table:covered-table-cell/>'
        '<table:table-cell table:number-columns-repeated="2" office:value-type="float" office:value="1.5">'
        "<text:p>2</text:p></table:table-cell></table:table-row>"
    )
    data = read(content, sheet="A")
    assert (data.times.tolist(), data.reading.column) == ([1.5, 3, 4.5], "Time between failures")


@pytest.mark.parametrize(("rows", "columns"), [(10**12, 1), (1, 10**12)])
def test_endless_repeats_are_refused(rows, columns):
    cell = (
        f'<table:table-cell table:number-columns-repeated="{columns}"><text:p>1</text:p></table:table-cell>'
    )
    with pytest.raises(DataError, match="more than the limit"):
        read(ods(f'<table:table-row table:number-rows-repeated="{rows}">{cell}</table:table-row>'), sheet="A")


def test_a_long_note_on_every_row_is_kept_from_calamine(monkeypatch):
    monkeypatch.setattr(xlsx, "LARGE", 0)
    long, short = with_notes("word " * 6400, 10_000), with_notes("word " * 6400, 10)
    assert [xlsx._suits_calamine(zipfile.ZipFile(io.BytesIO(book))) for book in (long, short)] == [
        False,
        True,
    ]
    assert read(short).end == 20
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 3_000_000)
    with pytest.raises(DataError, match="3 MB of text"):
        read(long)


def test_a_date_outside_the_calendar_in_an_unused_column(monkeypatch):
    monkeypatch.setattr(xlsx, "LARGE", 0)
    assert read(with_notes("ok", 10, stray="-1e12")).end == 20


def test_an_error_that_openoffice_stored_as_zero():
    with pytest.raises(DataError, match="#N/A"):
        read(ODS.with_name("error-as-zero.ods"))


def gaps_shown_as(text, stored='office:value-type="float" office:value="0"'):
    cells = [("", "IF"), ("", "4"), (stored, text), ("", "2")]
    row = "<table:table-row><table:table-cell {}><text:p>{}</text:p></table:table-cell></table:table-row>"
    return ods("".join(row.format(*cell) for cell in cells))


@pytest.mark.parametrize("error", ["#DIV/0!", "#WERT!", "#¡REF!", "#Н/Д", "Err:502", "Fehler:522"])
@pytest.mark.parametrize("kind", ["float", "currency"])
def test_other_errors_stored_as_zero(error, kind):
    with pytest.raises(DataError, match=f'"{error}" is not a number'):
        read(gaps_shown_as(error, f'office:value-type="{kind}" office:value="0"'), sheet="A")


@pytest.mark.parametrize("shown", ["-", "#0", "###"])
def test_a_zero_in_any_format_is_zero(shown):
    assert read(gaps_shown_as(shown), sheet="A").times.tolist() == [4, 4, 6]
