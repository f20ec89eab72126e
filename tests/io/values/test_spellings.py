"""The same data, saved and spelled in the ways that people and programs do."""

from datetime import datetime

import pytest

from srgm_widgets import DataError, FailureTimes
from srgm_widgets.io import read

TABLE = "Nr,Time between failures,Prüfer\n1,2.5,Ä\n2,1200,ö\n3,48,é\n"
EXPECTED = FailureTimes([2.5, 1202.5, 1250.5])


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(encoding, newline):
    data = read(TABLE.replace("\n", newline).encode(encoding))
    assert data == EXPECTED
    assert data.reading.columns[2] == "Prüfer"


def test_a_named_encoding_is_used():
    content = "IF,Součást\n4,a\n".encode("cp1250")
    assert read(content, encoding="cp1250").reading.columns == ("IF", "Součást")
    with pytest.raises(DataError, match="not valid utf-8"):
        read(content, encoding="utf-8")


@pytest.mark.parametrize("separator", [";", "\t", "|", " | ", ", ", "   "])
def test_separators(separator):
    assert read(TABLE.replace(",", separator)) == EXPECTED


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\nFN;IF\n1;2,5\n2;1.200\n3;48\n",
        'FN,IF\n1,2.5\n2,"1,200"\n3,48\n',
        'FN,IF\n1,"2,5"\n2,1200\n3,48\n',
        "FN\tIF\n1\t2,5\n2\t1\u202f200\n3\t48\n",
        "FN;IF\n1;2.5\n2;1'200\n3;48\n",
        "IF\n2,5\n1200\n48\n",
        "IF\n2,5\n1200,0\n48,0\n",
        "IF\n.25E+01\n1.2D+03\n４８\n",
        "```csv\nIF\n2.5\n1200\n48\n```\n",
    ],
)
def test_decimal_and_thousands_marks(text):
    assert read(text) == EXPECTED


def test_a_mark_that_could_be_either_is_reported_and_can_be_set():
    text = "FN\tIF\n1\t900\n2\t1,250\n"
    assert read(text).end == 2150
    assert 'decimal="," makes it 1.25' in read(text).reading.summary
    assert read(text, decimal=",").end == 901.25
    assert read(text, decimal=",").reading.assumptions == ()


def test_durations_are_hours():
    assert read("TBF\n1:30:00\n26:15:00\n") == FailureTimes([1.5, 27.75], unit="hours")


@pytest.mark.parametrize(
    "written",
    [
        "2025-06-14 18:00",
        "2025-06-14T18:00:00.000Z",
        "2025-06-14T23:30:00+0530",
        "2025-06-14 18:00:00 UTC",
        "2025-06-14 13:00:00 -0500 CDT",
        "2025/6/14 18:00",
        "14/Jun/25 6:00 PM",
        "14/06/2025 18:00",
        "6/14/25 6:00:00 p.m.",
        "14.06.2025, 18:00",
        "14. Juni 2025 18:00",
        "14 de junio de 2025 18:00",
        "June 14th, 2025 at 6pm",
        "Sat, 14 Jun 2025 20:00:00 +0200",
        "Sat Jun 14 18:00:00 UTC 2025",
        "2025年6月14日 18:00",
        "45822.75",
        "1749924000",
    ],
)
def test_date_spellings(written):
    assert read(f"ID\tCreated\n7\t{written}\n") == FailureTimes([0.75], start=datetime(2025, 6, 14))


def test_twelve_o_clock():
    assert read("Created\n14/Jun/25 12:00 PM\n15/Jun/25 12:00 AM\n").times.tolist() == [0.5, 1]


def test_day_and_month_are_never_guessed_silently():
    text = "Reported\n02/03/2025\n04/03/2025\n"
    with pytest.raises(DataError, match=r'Line 2, column Reported: in "02/03/2025".*dayfirst=True'):
        read(text)
    assert read(text, dayfirst=True).start == datetime(2025, 3, 2)
    assert read(text, dayfirst=False).start == datetime(2025, 2, 3)
    assert "day.month.year" in read(text.replace("/", ".")).reading.assumptions[0]


def test_another_column_shows_the_order_which_then_holds_for_the_end():
    data = read("Created,Updated\n02/03/2025,02/20/2025\n02/04/2025,02/21/2025\n", end="02/06/2025")
    assert (data.start, data.end) == (datetime(2025, 2, 3), 4)


def test_a_two_digit_year_may_come_first():
    data = read("Date\n25/03/04\n25/03/09\n25/03/20\n")
    assert (data.start, data.end) == (datetime(2025, 3, 4), 17)
    assert "year/month/day" in data.reading.assumptions[0]


@pytest.mark.parametrize("wrong", ["03/25/2025", "30/02/2025", "last week"])
def test_a_date_that_does_not_fit_is_an_error(wrong):
    with pytest.raises(DataError, match=f'Line 4, column Date: "{wrong}" is not a date'):
        read(f"ID,Date\n1,14/03/2025\n2,15/03/2025\n3,{wrong}\n4,16/03/2025\n")
