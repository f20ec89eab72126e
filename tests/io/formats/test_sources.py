"""Paths, files, workbooks, JSON and DataFrames, and the limits on their size."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile
from datetime import datetime

import openpyxl
import pandas as pd
import pytest

from srgm_widgets import DataError, FailureCounts, FailureTimes
from srgm_widgets.io import Survey, limits, read, survey

TEXT = "FN,IF\n1,1.125\n2,4\n"
EXPECTED = FailureTimes([1.125, 5.125])


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


BOOK = workbook(
    Cover=[["Test report"], ["Version", 3]],
    Gaps=[["Rig 2"], [], [None, "FN", "IF"], [None, 1, 1.125], [None, 2, "4"]],
    Log=[["ID", "Reported"], [1, datetime(2025, 6, 2, 6)], [2, datetime(2025, 6, 3, 12)]],
    Broken=[["T", "FC"], [1, 4], [2, "#REF!"], [3, 1]],
)


def test_paths_and_files(tmp_path):
    path = tmp_path / "rig.xlsx"  # The content decides, not the extension.
    path.write_text(TEXT)
    with path.open() as text, path.open("rb") as binary:
        named = [read(source) for source in (path, str(path), text, binary)]
    assert [(data, data.name) for data in named] == [(EXPECTED, "rig.xlsx")] * 4


@pytest.mark.parametrize("source", [TEXT, TEXT.encode(), memoryview(TEXT.encode()), io.StringIO(TEXT)])
def test_content_in_memory(source):
    data = read(source, name="upload")
    assert (data, data.name) == (EXPECTED, "upload")


def test_the_first_sheet_with_data_is_the_default():
    data = read(BOOK)
    assert data == EXPECTED
    assert (data.reading.sheet, data.reading.sheets) == ("Gaps", ("Cover", "Gaps", "Log", "Broken"))


@pytest.mark.parametrize("sheet", ["Log", "LOG", 2, "2"])
def test_choosing_a_sheet(sheet):
    assert read(BOOK, sheet=sheet) == FailureTimes([0.25, 1.5], start=datetime(2025, 6, 2))


def test_an_error_names_the_sheet_and_survey_still_lists_the_choices():
    with pytest.raises(DataError, match='Sheet Broken: row 3, column FC: "#REF!"'):
        read(BOOK, sheet="Broken")
    found = survey(BOOK, sheet="Broken")
    assert (found.sheets, found.columns) == (("Cover", "Gaps", "Log", "Broken"), ("T", "FC"))
    assert survey(BOOK[:200]) == Survey()


def test_every_listed_column_can_be_chosen():
    text = "IF,if,IF,\n1,2,3,4\n"
    assert [read(text, column=name, kind="gaps").end for name in survey(text).columns] == [1, 2, 3, 4]


def test_a_column_of_times_can_be_chosen_as_the_clock():
    data = read("Week,CPU hours,Bugs\n1,50,4\n2,70,2\n", column="CPU hours")
    assert data == FailureCounts([50, 70], [4, 2], unit="hours")


@pytest.mark.parametrize(
    "content",
    [
        b'{"gaps": [1.125, 4]}',
        b'[{"FN": 1, "IF": 1.125}, {"IF": "4", "FN": 2}]',
        b'{"IF": 1.125}\n{"IF": 4}\n',
        b'[["FN", "IF"], [1, 1.125], [2, 4]]',
        b'{"data": {"failures": [{"IF": 1.125}, {"IF": 4}]}}',
        b'{"IF": {"0": 1.125, "1": 4}}',
    ],
)
def test_json_shapes(content):
    assert read(content) == EXPECTED


def test_japanese_json_whose_letters_end_in_the_byte_of_a_backslash():
    records = ", ".join(['{"id": "A-1", "state": "open", "IF": 2, "title": "表示エラー"}'] * 9)
    assert survey(f"[{records}]".encode("cp932")).first_rows.rows[0][1][-1] == "表示エラー"


def test_a_json_list_of_numbers():
    assert read(b"[4, 1.125]") == FailureTimes([4, 5.125])


def test_pandas_objects():
    assert read(pd.DataFrame({"IF": [1.125, 4]})) == EXPECTED
    assert read(pd.Series([1.125, 4]), kind="gaps") == EXPECTED
    assert read(pd.Series(pd.to_timedelta([90, 30], unit="min"), name="gap")) == FailureTimes(
        [1.5, 2], unit="hours"
    )
    daily = pd.Series([3, 1], index=pd.date_range("2025-06-02", periods=2), name="bugs")
    assert read(daily) == FailureCounts([1, 2], [3, 1], start=datetime(2025, 6, 2))


def test_a_first_value_that_pandas_took_for_the_header_is_kept():
    assert read(pd.read_csv(io.StringIO("4\n1.5\n2\n"))) == FailureTimes([4, 5.5, 7.5])


def test_a_missing_value_in_a_dataframe_is_reported():
    assert "1 empty row skipped" in read(pd.DataFrame({"IF": [4, None, 2]})).reading.summary


def archive():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as opened:
        opened.writestr("failures.csv", TEXT)
    return file.getvalue()


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("no-such-file.csv", "Cannot open 'no-such-file.csv'"),
        ("https://example.invalid/a.csv", "Web addresses are not opened"),
        (b"\xd0\xcf\x11\xe0rest", r"\.xls"),
        (b"%PDF-1.7", "PDF"),
        (b"<html><table>", "web page"),
        (bytes(range(256)), "not a text file"),
        (archive(), "not an .xlsx workbook"),
        (BOOK[:-50], "damaged"),
        (b'[{"IF": 1},\n{"IF": }]', "Line 2, column 8: not valid JSON"),
        (b"[" * 100_000, "nested too deeply"),
        ([1, 2], "srgm.FailureTimes"),
    ],
    ids=lambda value: value if isinstance(value, str) else "content",
)
def test_what_cannot_be_read_is_named(source, message):
    with pytest.raises(DataError, match=message):
        read(source)


@pytest.mark.parametrize(
    ("limit", "source", "message"),
    [
        ("MAX_BYTES", TEXT.encode(), "larger than the limit"),
        ("MAX_BYTES", io.StringIO(TEXT), "larger than the limit"),
        ("MAX_UNPACKED_BYTES", BOOK, "unpacks to more"),
        ("MAX_ROWS", TEXT, "limit of 1 rows"),
        ("MAX_ROWS", BOOK, "limit of 1 rows"),
        ("MAX_ROWS", b"[1, 2]", "limit of 1 rows"),
        ("MAX_ROWS", pd.Series([1, 2]), "limit of 1 rows"),
        ("MAX_COLUMNS", TEXT, "limit of 1 columns"),
        ("MAX_CELLS", TEXT, "limit of 1 cells"),
    ],
    ids=lambda value: value if isinstance(value, str) else "content",
)
def test_limits(monkeypatch, limit, source, message):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(DataError, match=message):
        read(source)


def tarred(content):
    file = io.BytesIO()
    with tarfile.open(fileobj=file, mode="w") as opened:
        opened.addfile(tarfile.TarInfo("failures.csv"), io.BytesIO(content))
    return file.getvalue()


PACKERS = {
    "gz": gzip.compress,
    "bz2": bz2.compress,
    "xz": lzma.compress,
    "lzma": lambda content: lzma.compress(content, lzma.FORMAT_ALONE),
    "tar": tarred,
    "zst": bytes.fromhex("28b52ffd").__add__,
    "7z": bytes.fromhex("377abcaf271c").__add__,
    "rar": bytes.fromhex("526172211a0700").__add__,
}


@pytest.mark.parametrize("pack", PACKERS.values(), ids=PACKERS)
def test_a_packed_file_is_to_be_unpacked(pack):
    with pytest.raises(DataError, match="Unpack it"):
        read(pack(TEXT.encode()))
