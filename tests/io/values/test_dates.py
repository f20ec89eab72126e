"""Times of day and months as other countries write them, and whole columns of dates."""

import random
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest

from srgm_widgets import DataError
from srgm_widgets.io import parse_bound, read
from srgm_widgets.io.notes import Notes
from srgm_widgets.io.tables.table import Column, Table
from srgm_widgets.io.values.dates import DateParser

SAMPLES = Path(__file__).parents[1] / "samples"


def moments(cells):
    column = Column("Created", "Created", cells, range(len(cells)), "line")
    parser = DateParser(Table([column]), None, Notes())
    parser.order_for(column)
    return parser.peek(column).tolist()


def test_a_time_with_a_suffix():
    data = read(SAMPLES / "hour-suffix.csv")
    assert (data.n, data.times[0], data.end) == (12, 0.375, 39.5)


def test_numbered_months():
    data = read(SAMPLES / "numbered-months.csv")
    assert (data.n, data.end) == (7, 55)


@pytest.mark.parametrize(
    "cell",
    [
        "14/03/2025 21:05 h",
        "14/03/2025 21:05hs",
        "14/03/2025 21:05:00 hrs.",
        "14.03.2025, 21:05 Uhr",
        "14. März 2025 um 21.05 Uhr",
        "14-03-2025 21:05 uur",
        "14/03/2025 21h05",
        "14.03.2025 kl. 21.05",
        "14.3.2025 21.05.00",
        "14.03.2025 21:05 ч.",
        "2025 年 3 月 14 日 21:05",
        "3月 14日, 2025 21:05",
        "14 mars 2025 à 21 h 05",
        "14/03/2025 às 21h05min",
        "14/03/2025 9:05 p. m.",
        "14/3月/25 9:05 下午",
        "14/三月/25 9:05 下午",
        "14/3月/25 午後9:05",
        "14/3월/25 9:05 오후",
        "3月 14, 2025 21:05",
        "2025/03/14 午後 09:05:00",
        "2025年3月14日(金) 21時05分",
        "2025年3月14日 星期五 下午9:05",
        "2025年03月14日21时05分00秒",
        "2025년 3월 14일 금요일 오후 9시 5분",
        "2025. 3. 14. 오후 9:05",
    ],
)
def test_five_past_nine_in_the_evening(cell):
    assert [*moments([cell]), parse_bound(cell, "end")] == [datetime(2025, 3, 14, 21, 5)] * 2


@pytest.mark.parametrize(
    ("clock", "hour"),
    [("午前12:00", 0), ("12:00 上午", 0), ("午後0:00", 12), ("오후 12:00", 12), ("9 Uhr", 9)],
)
def test_whole_hours(clock, hour):
    assert moments([f"14/11月/25 {clock}"]) == [datetime(2025, 11, 14, hour)]


@pytest.mark.parametrize(
    "cell", ["14/13月/25", "2025-02-30 09:00", "2025-03-14 25:00", "2025-03-14 09:00:61", ""]
)
def test_what_is_no_date(cell):
    assert moments(["2025-03-14 09:00", cell]) == [datetime(2025, 3, 14, 9), None]


def test_numbered_months_with_the_year_first():
    data = read("Key,Created\nA-1,25/3月/04\nA-2,25/3月/19\nA-3,25/4月/02\n")
    assert (data.start, data.end) == (datetime(2025, 3, 4), 30)
    assert "year/month/day" in data.reading.assumptions[0]


def test_an_unknown_spelling_is_not_split_at_its_spaces():
    with pytest.raises(DataError, match="is not a date"):
        read("Key;Created\nA-1;14.03.2025 09.00\nA-2;15.03.2025 11.30\n")


def test_hours_after_a_date_are_a_second_column():
    assert read("Date Gap\n2025-03-14 5h\n2025-03-15 12h\n", column="Gap").end == 17


@pytest.mark.parametrize(
    "spelling",
    [
        "%d/%b/%y %I:%M %p",
        "%m/%d/%Y %I:%M:%S %p",
        "%d.%m.%Y %H:%M:%S,%f",
        "%Y-%m-%dT%H:%M:%S.%f-0330",
        "%Y-%m-%d %H:%M:%S.%f +05:45",
        "%Y%m%dT%H%M%S",
        "%a %b %d %H:%M:%S %Y",
        "%B %d, %Y at %I:%M %p",
    ],
)
def test_a_column_agrees_with_strptime(spelling):
    rng = random.Random(1)
    cells = [f"{datetime(2024, 1, 1) + timedelta(rng.uniform(0, 400)):{spelling}}" for _ in range(300)]
    pattern = spelling.replace("-0330", "%z").replace("+05:45", "%z")
    parsed = (datetime.strptime(cell, pattern) for cell in cells)
    assert moments(cells) == [m.astimezone(UTC).replace(tzinfo=None) if m.tzinfo else m for m in parsed]
