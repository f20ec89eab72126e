"""Counts by period, as pivot tables, sorted sheets and pandas give them."""

from datetime import date, timedelta

import pandas as pd
import pytest

from srgm_widgets import DataError
from srgm_widgets.io import read

COUNTS = [2, 1, 3, 7, 11, 6, 14, 30, 9, 41, 5, 4]
MONDAYS = [date(2026, 3, 2) + timedelta(weeks=week) for week in range(12)]
MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]


def sheet(header, rows):
    return header + "\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize("first", ["Row Labels", "Date", "Created"])
@pytest.mark.parametrize("second", ["Count of Issue key", "Count of ID", "Count of Status", "Anzahl von Key"])
def test_a_pivot_table_holds_counts(first, second):
    rows = [*zip(MONDAYS, COUNTS, strict=True), ("Grand Total", sum(COUNTS))]
    assert read(sheet(f"{first},{second}", rows)).counts.tolist() == COUNTS


def test_evenly_spaced_dates_beside_numbers_are_not_taken_for_failures_without_a_word():
    text = sheet("Date,Key figure", zip(MONDAYS, COUNTS, strict=True))
    assert "evenly spaced" in read(text).reading.assumptions[0]
    assert read(text, column="Key figure").n == sum(COUNTS)
    assert not read(text.replace("03-09", "03-10")).reading.assumptions


@pytest.mark.parametrize(
    "labels",
    [
        [f"Week {week}" for week in range(1, 13)],
        [f"Sprint {sprint}" for sprint in range(4, 16)],
        MONTHS,
    ],
)
@pytest.mark.parametrize("header", ["Period,Bugs", "Row Labels,Bugs"])
@pytest.mark.parametrize("order", [list, reversed, sorted])
def test_labelled_periods_are_put_in_order(labels, header, order):
    assert read(sheet(header, order(list(zip(labels, COUNTS, strict=True))))).counts.tolist() == COUNTS


@pytest.mark.parametrize(
    "labels",
    [
        [*range(7, 13), *range(1, 7)],
        [*MONTHS[6:], *MONTHS[:6]],
        [f"Month {month}" for month in (*range(7, 13), *range(1, 7))],
        [*range(48, 53), *range(1, 8)],
    ],
)
@pytest.mark.parametrize("order", [list, reversed])
def test_a_new_year_is_one_step(labels, order):
    assert read(sheet("Period,Bugs", order(list(zip(labels, COUNTS, strict=True))))).counts.tolist() == COUNTS


def test_falling_counts_listed_newest_first_are_no_running_total():
    rows = [(f"Week {week}", count) for week, count in zip(range(5, 0, -1), (2, 4, 5, 7, 9), strict=True)]
    assert read(sheet("Week,Bugs", rows)).counts.tolist() == [9, 7, 5, 4, 2]


@pytest.mark.parametrize(
    ("title", "ends"), [("Week starting", [7, 15, 21, 28, 35]), ("Week ending", [7, 14, 22, 28, 35])]
)
def test_a_weekly_date_that_is_a_day_late_leaves_the_weeks_whole(title, ends):
    days = [day + timedelta(days=week == 2) for week, day in enumerate(MONDAYS[:5])]
    data = read(sheet(f"{title},Bugs", zip(days, COUNTS, strict=False)))
    assert (data.ends.tolist(), data.counts.tolist()) == (ends, COUNTS[:5])
    assert "not all a week apart" in data.reading.assumptions[0]


@pytest.mark.parametrize(
    ("freq", "ends"),
    [("W", [1, 2, 3, 4]), ("Q", [1, 2, 3, 4]), ("M", [31, 61, 92, 122]), ("D", [1, 2, 3, 4])],
)
def test_the_periods_of_pandas_hold_counts(freq, ends):
    data = read(pd.Series([41, 30, 22, 14], pd.period_range("2026-03-02", periods=4, freq=freq)))
    assert (data.n, data.ends.tolist()) == (107, ends)


@pytest.mark.parametrize("header", ["Passed,Failed", "Tests run,Tests failed", "Open bugs,New bugs"])
def test_the_failures_are_preferred_to_passes_and_to_the_backlog(header):
    rows = ((day, 90 - count, count) for day, count in zip(MONDAYS, COUNTS, strict=True))
    assert read(sheet(f"Date,{header}", rows)).counts.tolist() == COUNTS


def test_a_backlog_alone_gets_a_warning():
    assert "still open" in read(sheet("Week,Open bugs", enumerate(COUNTS, 1))).reading.assumptions[0]


@pytest.mark.parametrize(
    ("counts", "warned"),
    [
        ([9, 7, 8, 0, 0, 0], True),
        ([9, 7, 8, 2, 0], True),
        ([9, 7, 8, 2], False),
        ([9, 7, 8, 2, 1, 1, 0], False),
    ],
    ids=["a template", "one week to come", "up to this week", "a simulation"],
)
def test_quiet_weeks_that_are_still_to_come_get_a_warning(counts, warned):
    days = [date.today() + timedelta(weeks=week - 3, days=-1) for week in range(len(counts))]
    assert (
        "still to come" in read(sheet("Week,Bugs", zip(days, counts, strict=True))).reading.summary
    ) == warned


def test_a_report_outside_the_bounds_only_in_utc_says_so():
    with pytest.raises(DataError, match="in UTC, where that is on 2026-03-09"):
        read("Created\n2026-03-02T08:00:00-08:00\n2026-03-08T19:00:00-08:00\n", end="2026-03-08")


@pytest.mark.parametrize(("newest", "counts"), [("Week 4,", [9, 5, 6]), ("Week 4 (so far),1", [9, 5, 6, 1])])
def test_the_newest_week_may_be_unfinished(newest, counts):
    assert read(f"Week,Bugs\n{newest}\nWeek 3,6\nWeek 2,5\nWeek 1,9\n").counts.tolist() == counts


@pytest.mark.parametrize("cell", ["", "many"])
def test_a_first_week_without_a_count_is_no_header(cell):
    with pytest.raises(DataError, match="Line 2, column Bugs"):
        read(f"Week,Bugs\nWeek 1,{cell}\nWeek 2,5\nWeek 3,6\nWeek 4,1\n")


def test_quarters_stay_in_the_order_of_the_file():
    assert read("Period,Bugs\nQ3,9\nQ4,5\nQ1,6\nQ2,1\n").counts.tolist() == [9, 5, 6, 1]


DAYS = [date(2024, 11, 4) + timedelta(weeks=week) for week in range(12)]
FIRSTS = [date(2024 + month // 12, month % 12 + 1, 1) for month in range(5, 17)]
SPELLED = [
    *(
        [f"{day:{form}}" for day in FIRSTS]
        for form in ("%b-%y", "%Y/%m", "%m-%Y", "%m/%y", "%b '%y", "%Y.%m", "%m.%Y")
    ),
    *(
        [f"{day:{form}}" for day in DAYS]
        for form in ("%d %b", "w/c %d %b", "Week of %b %d %Y", "CW%V/%G", "%G.%V", "%d.%m.")
    ),
    [f"{day:%m/%d/%Y} - {day + timedelta(days=6):%m/%d/%Y}" for day in DAYS],
    [f"{24 + sprint // 6}.{sprint % 6 + 1}" for sprint in range(12)],
]


@pytest.mark.parametrize("labels", SPELLED, ids=lambda labels: labels[0])
@pytest.mark.parametrize("order", [list, reversed])
def test_periods_with_a_year_or_a_day_are_equal_and_in_order(labels, order):
    data = read(sheet("Period,Bugs", order(list(zip(labels, COUNTS, strict=True)))))
    assert (data.counts.tolist(), data.end) == (COUNTS, 12)


@pytest.mark.parametrize(
    "form",
    [
        "T-{}",
        "R-{}",
        "Week -{}",
        "{} weeks to go",
        "GA-{}",
        "T - {}",
        "T minus {}",
        "-{}w",
        "{} weeks to release",
    ],
)
def test_a_countdown_is_in_order_already(form):
    labels = map(form.format, range(12, 0, -1))
    assert read(sheet("Week,Bugs", zip(labels, COUNTS, strict=True))).counts.tolist() == COUNTS


def test_fractions_of_a_period_are_still_times():
    assert read("Week,Bugs\n0.5,4\n1.5,3\n2.0,1\n").ends.tolist() == [0.5, 1.5, 2]


@pytest.mark.parametrize(("name", "form", "days"), [("Week", "%G,%V", DAYS), ("Month", "%Y,%b", FIRSTS)])
@pytest.mark.parametrize("order", [list, reversed])
def test_a_column_of_years_only_groups_the_rows(name, form, days, order):
    rows = order([(f"{day:{form}}", count) for day, count in zip(days, COUNTS, strict=True)])
    assert read(sheet(f"Year,{name},Bugs", rows)).counts.tolist() == COUNTS


@pytest.mark.parametrize(
    "header",
    ["Count of Test ID,Sum of Failed", "Count of ID,Sum of Failed", "Planned defects,Actual defects"],
)
def test_the_failures_are_preferred_to_the_tests_and_to_the_plan(header):
    rows = ((week, 90 - count, count) for week, count in enumerate(COUNTS, 1))
    assert read(sheet(f"Week,{header}", rows)).counts.tolist() == COUNTS


@pytest.mark.parametrize(
    "header", ["Week,Critical bugs,Minor bugs,Total", "Row Labels,Critical,Minor,Grand Total"]
)
def test_the_total_of_the_severities_holds_the_counts(header):
    rows = (
        (f"Week {week}", count // 3 or "", count - count // 3, count) for week, count in enumerate(COUNTS, 1)
    )
    data = read(sheet(header, rows))
    assert (data.counts.tolist(), dict(data.covariates)) == (COUNTS, {})


def test_the_extra_rows_of_a_pivot_table_are_no_periods():
    header, months = "Row Labels,Count of Key", [("Nov", 12), ("Dec", 19), ("Jan", 8), ("Feb", 3)]
    with pytest.raises(DataError, match="subtotals"):
        read(sheet(header, [(2024, 31), *months[:2], (2025, 11), *months[2:], ("Grand Total", 42)]))
    rows = [
        ("<11/1/2024", ""),
        *months[:2],
        ("2024 Total", 31),
        *months[2:],
        ("2025 Total", 11),
        ("(blank)", 5),
    ]
    data = read(sheet(header, [*rows, ("Grand Total", 47)]))
    assert data.counts.tolist() == [12, 19, 8, 3]
    assert "is 47, but the rows add up to 42" in data.reading.assumptions[0]


def test_the_csv_of_a_series_without_a_name():
    counts = pd.Series([12, 19, 8, 3], pd.period_range("2025-03-03", periods=4, freq="W", name="created"))
    assert read(counts.to_csv()).counts.tolist() == [12, 19, 8, 3]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Pass,Fail,Total", lambda n: (100 - n, n, 100)),
        ("Bugs,Features,Total", lambda n: (n, 50, n + 50)),
        ("Failures,Manual,Automated,Total", lambda n: (n, 30, 70, 100)),
        ("Tests failed,Defects", lambda n: (n + 9, n)),
        ("Passed,Failed,Defects found", lambda n: (90, n + 9, n)),
        ("Failures on target", lambda n: (n,)),
        ("New open bugs,Reopened bugs", lambda n: (n, 1)),
    ],
)
def test_a_column_that_names_the_failures_is_not_passed_over(header, row):
    rows = ((week, *row(count)) for week, count in enumerate(COUNTS, 1))
    assert read(sheet(f"Week,{header}", rows)).counts.tolist() == COUNTS


@pytest.mark.parametrize(
    ("rows", "times"),
    [
        ("Week,TBF 51,3 51,10 2,25 2,40", [3, 13, 38, 78]),
        ("Month,TBF Nov,3 Nov,10 Jan,25 Jan,40", [3, 13, 38, 78]),
        ("#,Summary,TBF 3,Timed-out,40 2,Crash,10 1,Hang,3", [3, 13, 53]),
        ("Hours,Failed 3,1 10,1 7,0 25,1 5,1", [3, 13, 20, 45, 50]),
        ("Module,TBF UI,3 (blank),10 DB,7 UI,20", [3, 13, 20, 40]),
    ],
)
def test_the_rules_for_periods_leave_a_list_of_failures_alone(rows, times):
    assert read(rows.replace(" ", "\n")).times.tolist() == times


@pytest.mark.parametrize(
    "rows",
    [
        "Iteration,Bugs/Beta 3,12/Beta 4,9/Beta 5,7/RC 1,4/RC 2,2",
        "Release,Sprint,Bugs/A,Sprint 3,12/A,Sprint 4,9/A,Sprint 5,7/B,Sprint 1,4/B,Sprint 2,2",
        "Week,Month,Bugs/1,Jan,12/3,Jan,7/2,Jan,9/5,Feb,2/4,Feb,4",
        "Project X/Build 2025,Bugs/Build 1,12/Build 2,9/Build 3,7/Build 4,4/Build 5,2",
        "Year,Quarter,Bugs/2023,1,12/2023,2,9/2023,3,7/2023,4,4/2024,1,2",
        "Period,Bugs/2021 Total,12/2022 Total,9/2023 Total,7/2024 Total,4/2025 Total,2",
        "Week,Bugs,Testers/1,12,2/2,9,2/3,7,2/4,4,1/5,2,1/Total,34,4",
    ],
)
def test_tables_that_only_look_out_of_order_or_like_a_pivot_table(rows):
    assert read(rows.replace("/", "\n")).counts.tolist() == [12, 9, 7, 4, 2]


def test_scattered_days_and_fractional_days_stay_as_they_are():
    assert read("Date,Bugs\n2025-03-03,3\n2025-03-05,2\n2025-03-12,1\n2025-03-23,1\n").end == 21
    assert read("Day,Bugs\n30.0,12\n32.5,9\n33.0,10\n38.0,7\n", start=28).ends.tolist() == [2, 4.5, 5, 10]
    assert read("Year,Bugs\n2020.25,12\n2020.5,9\n2021.0,7\n", start=2020).ends.tolist() == [0.25, 0.5, 1]
    with pytest.raises(DataError, match="falls from 8 to 4"):
        read("Interval,Bugs\n8,12\n8,9\n4,10\n4,7\n2,5\n")
