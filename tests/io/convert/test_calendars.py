"""Bug-tracker exports, counts by date, filters and the bounds of observation."""

import json
from datetime import UTC, date, datetime, timedelta, timezone

import pytest

from srgm_widgets import DataError, FailureCounts, FailureTimes
from srgm_widgets.io import read, survey

JUNE_2 = datetime(2025, 6, 2)
JIRA = """\
Summary,Issue key,Issue Type,Priority,Labels,Labels,Time Spent,Updated,Created
Total,PAY-4,Bug,Low,ui,,3600,30/Jun/25 8:00 AM,12/Jun/25 6:00 PM
"Refund, then ""undo""
fails",PAY-3,Bug,High,api,ui,60,30/Jun/25 8:00 AM,05/Jun/25 12:00 PM
Add coupons,PAY-2,Story,High,,,,30/Jun/25 8:00 AM,03/Jun/25 6:00 AM
# is rejected,PAY-1,Bug,Highest,api,,120,30/Jun/25 8:00 AM,02/Jun/25 6:00 AM
"""
GITLAB = """\
Title,Issue ID,State,Due Date,Created At (UTC),Closed At (UTC),Labels,Time Estimate
a,1,Closed,2025-07-01,2025-06-02 06:00:00,2025-06-20 10:00:00,"bug,severity::1",0
b,2,Open,,2025-06-03 12:00:00,,not a bug,0
c,3,Open,,2025-06-04 18:00:00,,"ui,Bug",7200
"""


def test_jira_export():
    data = read(JIRA)
    assert data == FailureTimes([0.25, 1.25, 3.5, 10.75], start=JUNE_2, unit="days")
    assert "Issue Type has Bug, Story" in data.reading.assumptions[0]


@pytest.mark.parametrize(
    ("where", "times"),
    [
        ({"issue type": "BUG"}, [0.25, 3.5, 10.75]),
        ({"Issue Type": "Bug", "Priority": ["High", "Highest"]}, [0.25, 3.5]),
        ({"Labels": "ui"}, [3.5, 10.75]),
    ],
)
def test_filters(where, times):
    assert read(JIRA, where=where, start=JUNE_2).times.tolist() == times


def test_a_filter_matches_whole_labels():
    assert read(GITLAB, where={"labels": "bug"}).times.tolist() == [0.25, 2.75]


def test_a_filter_that_matches_nothing_lists_the_values():
    with pytest.raises(DataError, match=r'No row has "Defect".*Bug, Story'):
        read(JIRA, where={"Issue Type": "Defect"})


def test_survey_offers_the_columns_that_group_rows():
    assert survey(JIRA).categories == {
        "Issue Type": ("Bug", "Story"),
        "Priority": ("High", "Highest", "Low"),
        "Labels": ("api", "ui"),
    }


def test_filtered_gaps_keep_the_time_of_the_other_failures():
    text = "IF,Severity\n5,1\n7,2\n9,1\n1,2\n"
    assert read(text, where={"Severity": 1}) == FailureTimes([5, 21], end=22)


def test_a_filtered_block_is_a_test_of_its_own():
    text = "Project,IF\nA,5\nA,7\nB,9\nB,1\n"
    assert read(text, where={"Project": "B"}) == FailureTimes([9, 10])


def test_rows_without_a_date_are_reported():
    data = read(GITLAB, column="closed at (utc)")
    assert data.n == 1
    assert "without a date skipped (2, the first at line 3" in data.reading.summary


def test_a_date_of_detection_is_preferred_only_if_it_is_always_given():
    rows = "Created,Date found\n2025-06-03,2025-06-02\n2025-06-05,"
    assert read(rows + "2025-06-04\n").reading.column == "Date found"
    assert read(rows + "\n").reading.column == "Created"


def test_github_pages_without_pull_requests():
    first = [{"created_at": "2025-06-04T12:00:00Z", "labels": [{"name": "bug"}], "user": {"login": "x"}}]
    second = [
        {
            "created_at": "2025-06-03T00:30:00Z",
            "labels": [{"name": "bug"}],
            "pull_request": {"merged_at": None},
        },
        {"created_at": "2025-06-02T06:00:00Z", "labels": [{"name": "ui"}, {"name": "bug"}]},
    ]
    data = read((json.dumps(first) + json.dumps(second)).encode(), where={"labels": "bug"})
    assert data == FailureTimes([0.25, 2.5], start=JUNE_2)
    assert "1 pull request skipped" in data.reading.summary


def test_an_incomplete_jira_response_is_reported():
    issue = {
        "key": "A-1",
        "fields": {"issuetype": {"name": "Bug"}, "created": "2025-06-02T08:00:00.000+0200"},
    }
    data = read(
        json.dumps({"startAt": 0, "total": 60, "issues": [issue]}).encode(), where={"issuetype": "bug"}
    )
    assert data == FailureTimes([0.25], start=JUNE_2)
    assert "only 1 of 60 issues" in data.reading.summary


def test_bare_dates_become_daily_counts():
    data = read("Found\n2025-06-04\n2025-06-02\n2025-06-04\n", start="2025-06-01", end=date(2025, 6, 10))
    assert data == FailureCounts([1, 2, 3, 4, 10], [0, 1, 0, 2, 0], start=date(2025, 6, 1))


def test_date_and_time_in_two_columns():
    data = read("Date,Time,What\n2025-06-02,06:00,hang\n2025-06-03,18:30,crash\n", unit="hours")
    assert data == FailureTimes([6, 42.5], start=JUNE_2, unit="hours")


@pytest.mark.parametrize(
    ("text", "ends", "counts", "start"),
    [
        ("Date,Bugs\n2025-06-02,4\n2025-06-03,2\n2025-06-05,1\n", [1, 2, 3, 4], [4, 2, 0, 1], JUNE_2),
        ("Date,Bugs\n2025-06-09,2\n2025-06-02,4\n", [7, 14], [4, 2], JUNE_2),
        ("Week ending,Bugs\n2025-06-08,4\n2025-06-15,2\n", [7, 14], [4, 2], JUNE_2),
        ("Week,Bugs\n2025-W23,4\n2025-W24,2\n", [7, 14], [4, 2], JUNE_2),
        ("Date,Cumulative bugs\n2025-06-08,4\n2025-06-15,6\n", [7, 14], [4, 2], JUNE_2),
        ("Date,Cumulative bugs\n2025-06-02,4\n2025-06-05,6\n2025-06-10,7\n", [1, 4, 9], [4, 2, 1], JUNE_2),
        ("Month,Bugs\nJan 2024,4\nFeb 2024,2\n", [31, 60], [4, 2], datetime(2024, 1, 1)),
        ("Date,Bugs\n2024-01-31,4\n2024-02-29,2\n", [31, 60], [4, 2], datetime(2024, 1, 1)),
    ],
)
def test_counts_by_date(text, ends, counts, start):
    assert read(text) == FailureCounts(ends, counts, start=start)


@pytest.mark.parametrize(
    ("end", "days"),
    [
        (20, 20),
        ("20.5", 20.5),
        ("2025-06-12", 11),
        ("13 June 2025 12:00", 11.5),
        (datetime(2025, 6, 14), 12),
    ],
)
def test_the_end_of_observation(end, days):
    assert read(JIRA, end=end).end == days


def test_bounds_in_another_time_zone():
    start = datetime(2025, 6, 2, 2, tzinfo=timezone(timedelta(hours=2)))
    data = read("Created\n2025-06-02T06:00Z\n", start=start, end=datetime(2025, 6, 3, tzinfo=UTC))
    assert data == FailureTimes([0.25], end=1, start=start)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"end": "2025-06-11"}, "Line 2, column Created: .* after the end"),
        ({"end": 5}, "after the end"),
        ({"start": "2025-06-03"}, "Line 6, column Created: .* before the start"),
        ({"start": 3}, "give the start as a date"),
        ({"end": "soon"}, "number or a date"),
        ({"end": "07/08/2025"}, "either way round"),
        ({"unit": "test runs"}, "one of the units"),
        ({"kind": "weeks"}, "no kind"),
        ({"column": "Opened"}, "no column .* Summary, Issue key"),
    ],
)
def test_options_that_do_not_fit(options, message):
    with pytest.raises(DataError, match=message):
        read(JIRA, **options)


def test_a_mistyped_year_is_reported():
    reading = read("Date\n2025-06-02\n2025-06-03\n2015-06-04\n2025-06-09\n").reading
    assert '"2015-06-04" (line 4, column Date) is far from all other dates' in reading.summary


def test_numbers_get_a_calendar_from_a_start_date():
    data = read("IF (h)\n3\n33\n", start="2025-06-02", end="2025-06-04")
    assert data == FailureTimes([3, 36], end=72, start=JUNE_2, unit="hours")


def test_a_numeric_start_moves_the_origin():
    assert read("FT\n103\n133\n", start=100, end=200) == FailureTimes([3, 33], end=100)


def test_a_unit_that_contradicts_the_file_is_reported():
    data = read("IF (min)\n3\n", unit="hours")
    assert data == FailureTimes([3], unit="hours")
    assert "not converted" in data.reading.assumptions[0]


def test_rows_that_are_filtered_out_still_show_the_order_of_day_and_month():
    text = "Date,Team,Bugs\n01/03/2022,A,5\n08/03/2022,A,3\n15/03/2022,B,2\n"
    assert "dates are day/month/year" in read(text, where={"Team": "A"}).reading.summary
