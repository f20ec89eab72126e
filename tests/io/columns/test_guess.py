"""Sheets in which the first likely column, or the first likely meaning, is the wrong one."""

import pytest

from srgm_widgets import DataError, FailureTimes
from srgm_widgets.io import read

from .sheets import DATES, FEW, FIXED, FOUND, HOURS, OPEN, SAMPLES, WEEKS, sheet, so_far

MINOR = [found - few for found, few in zip(FOUND, FEW, strict=True)]
BUILDS = [f"B{week}" for week in WEEKS]
DAYS_LEFT = [56, 49, 42, 35, 28, 21, 14, 7]


@pytest.mark.parametrize(
    ("name", "kind", "n", "end", "first"),
    [
        ("censor-flag-again.csv", "times", 4, 90, 2.5),
        ("countdown-as-length.csv", "counts", 89, 10, 17),
        ("effort-so-far.csv", "counts", 72, 12, 13),
        ("flattened-again.dat", "counts", 37, 440, 2),
        ("midnight-start.csv", "counts", 85, 8 / 3, 14),
        ("na-at-the-ends.csv", "counts", 75, 9, 9),
        ("rdc-again.xlsx", "counts", 13, 18.5, 3),
        ("reopened-first.csv", "counts", 85, 8, 14),
        ("severity-columns.csv", "counts", 85, 8, 14),
        ("total-open-closed.csv", "counts", 85, 56, 14),
    ],
)
def test_samples(name, kind, n, end, first):
    data = read(SAMPLES / name)
    assert (data.kind, data.n, data.end) == (kind, n, pytest.approx(end))
    assert (data.times if kind == "times" else data.counts)[0] == first


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("Duplicate defects,Defects found", (FEW, FOUND)),
        ("Re-opened issues,Issues", (FEW, FOUND)),
        ("Escaped defects,Defects found", (FEW, FOUND)),
        ("Known bugs,Bugs,Fixed", (OPEN, FOUND, FIXED)),
        ("Critical bugs,Bugs", (FEW, FOUND)),
        ("Open,Raised,Closed", (OPEN, FOUND, FIXED)),
        ("Open defects,Cumulative defects", (OPEN, so_far(FOUND))),
        ("Planned defects,Defects to date", (HOURS, so_far(FOUND))),
        ("Open bugs,Closed bugs,Total", (OPEN, so_far(FIXED), so_far(FOUND))),
        ("Open,Closed,Total", (OPEN, FIXED, so_far(FOUND))),
        ("Open issues,Resolved issues,All issues", (OPEN, so_far(FIXED), so_far(FOUND))),
        ("Blocker,Minor", (FEW, MINOR)),
        ("Testers,P1,P2", ([4] * 8, FEW, MINOR)),
        ("Severity 1,Severity 2,Fixed", (FEW, MINOR, FIXED)),
        ("High priority bugs,Low priority bugs", (FEW, MINOR)),
        ("Critical,Minor", ([few or "" for few in FEW], MINOR)),
        ("Sev 1,Sev 2", (so_far(FEW), so_far(MINOR))),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
@pytest.mark.parametrize(("clock", "periods"), [("Week", WEEKS), ("Date", DATES)])
def test_the_new_failures_are_found_among_other_counts(header, columns, clock, periods):
    assert read(sheet(f"{clock},{header}", periods, *columns)).counts.tolist() == FOUND


def test_severities_that_are_added_up_are_no_effort_and_one_can_be_chosen():
    text = sheet("Week,Critical,Minor,Hours", WEEKS, FEW, MINOR, HOURS)
    data = read(text)
    assert list(data.covariates) == ["Hours"]
    assert "Critical, Minor were added up" in data.reading.assumptions[0]
    assert read(text, column="Critical").counts.tolist() == FEW


@pytest.mark.parametrize("title", ["Days left", "Days until GA", "Weeks to go", "Days before release"])
@pytest.mark.parametrize(("clock", "periods"), [("Build", BUILDS), ("Phase", "abcdefgh"), ("Week", WEEKS)])
def test_a_countdown_is_neither_the_clock_nor_effort(title, clock, periods):
    data = read(sheet(f"{clock},{title},Bugs", periods, DAYS_LEFT, FOUND))
    assert data.ends.tolist() == WEEKS
    assert "effort" not in data.reading.summary


def test_a_release_that_is_put_off_is_still_counted_down_to():
    days = [56, 49, 42, 50, 43, 36, 29, 22]
    data = read(sheet("Build,Days to ship,Bugs", BUILDS, days, FOUND))
    assert (data.ends.tolist(), data.reading.assumptions) == (WEEKS, ())


def test_test_hours_that_only_fall_are_still_lengths():
    assert read(sheet("Build,Test hours,Bugs", BUILDS, DAYS_LEFT, FOUND)).ends.tolist() == so_far(DAYS_LEFT)


@pytest.mark.parametrize(
    "text",
    [
        "x,c\n3,0\n8,0\n20,0\n50,1\n",
        "c,n,x\n0,1,3\n0,1,8\n0,1,20\n1,1,50\n",
        "time,c\n3,0\n8,0\n20,0\n50,1\n",
        "Hours,event\n3,1\n8,1\n20,1\n50,0\n",
        "TBF,delta\n3,1\n5,1\n12,1\n30,0\n",
        "State,Time\nF,3\nF,8\nF,20\nS,50\n",
    ],
)
def test_a_flag_marks_the_end_of_observation(text):
    assert read(text) == FailureTimes([3, 8, 20], 50, unit="hours" if "Hours" in text else None)


def test_columns_that_only_have_surpyvals_names():
    assert read("x,c\n10,7\n20,4\n30,1\n").counts.tolist() == [7, 4, 1]
    with pytest.raises(DataError, match="Line 3, column n: a row must stand for one failure"):
        read("x,c,n\n3,0,1\n8,0,2\n20,1,1\n")


@pytest.mark.parametrize(
    ("columns", "lengths"),
    [
        ((FOUND, [8] * 8, [1] * 8), [8] * 8),
        ((FOUND, HOURS, [2] * 8), HOURS),
        (([56] * 8, FOUND, [1] * 8), [56] * 8),
        ((FOUND, [40] * 7 + [16]), [40] * 7 + [16]),
    ],
)
def test_lengths_without_a_heading(columns, lengths):
    data = read(sheet("", *columns))
    assert (data.counts.tolist(), data.ends.tolist()) == (FOUND, so_far(lengths))


@pytest.mark.parametrize(
    ("header", "constant"),
    [
        ("Date,Hours,Cumulative failures", DATES[0]),
        ("Date,Cum. transactions,Cumulative failures", DATES[0]),
        ("Year,Test time,Cumulative failures", 2025),
    ],
)
def test_one_date_for_every_row_is_no_clock(header, constant):
    data = read(sheet(header, [constant] * 8, so_far(HOURS), so_far(FOUND)))
    assert (data.counts.tolist(), data.ends.tolist()) == (FOUND, so_far(HOURS))


@pytest.mark.parametrize(
    ("source", "where", "n", "end"),
    [
        (SAMPLES / "label-as-clock-again.csv", {"Unit": "P2"}, 4, 515.5),
        ("Rig,Cum miles,Failures\nR1,100,7\nR1,250,3\nR1,400,4\nR2,90,5\nR2,300,1\n", {"Rig": "R2"}, 6, 300),
        (
            "System,Cumulative time\nleft,4\nleft,19\nright,7\nright,12\nright,40\n",
            {"System": "right"},
            3,
            40,
        ),
        ("Rig,Hours,Failure\nA,6,1\nA,21,2\nA,77,3\nB,11,1\nB,58,2\nB,240,3\n", {"Rig": "B"}, 3, 240),
        ("x,i,c\n3,1,0\n9,1,0\n20,1,1\n4,2,0\n25,2,1\n", {"i": 2}, 1, 25),
        (sheet("Car,Hours", "aaaabbbb", (5, 12, 30, 70, 3, 20, 45, 90)), {"Car": "b"}, 4, 90),
        (
            sheet("App,Week,Bugs", "a" * 8 + "b" * 8, DATES * 2, so_far(FOUND) + so_far(FIXED)),
            {"App": "a"},
            72,
            56,
        ),
    ],
)
def test_two_series_are_refused_until_one_is_kept(source, where, n, end):
    with pytest.raises(DataError, match=f"Column {next(iter(where))} has 2 series .* where="):
        read(source)
    data = read(source, where=where)
    assert (data.n, data.end) == (n, end)


def test_counts_that_rise_in_each_phase_are_one_series():
    counts = [1, 4, 6, 9, 2, 3, 5, 8]
    assert read(sheet("Phase,Week,Bugs", "aaaabbbb", WEEKS, counts)).counts.tolist() == counts


@pytest.mark.parametrize("mark", ["NA", "n/a", "NaN", "null", "-"])
@pytest.mark.parametrize(
    ("title", "clock", "ends"),
    [
        ("Week", WEEKS, [1, 2, 3, 4, 5]),
        ("Date", DATES, [7, 14, 21, 28, 35]),
        ("T", so_far(HOURS), so_far(HOURS[2:7])),
        ("Length", HOURS, so_far(HOURS[2:7])),
    ],
)
def test_rows_before_and_after_the_counting_are_skipped_with_their_time(mark, title, clock, ends):
    data = read(sheet(f"{title},Bugs", clock, [mark, mark, *FOUND[2:7], mark]))
    assert (data.counts.tolist(), data.ends.tolist()) == (FOUND[2:7], ends)
    assert "first 2 rows skipped" in data.reading.summary
    assert "last 1 row skipped" in data.reading.summary


def test_a_missing_count_in_the_middle_is_still_refused():
    with pytest.raises(DataError, match="Line 3, column Bugs"):
        read("Week,Bugs\n1,5\n2,NA\n3,1\n")


@pytest.mark.parametrize(
    ("header", "values", "start"),
    [
        ("Hour,Errors", FOUND, "03 00"),
        ("Period ending,Errors", FOUND, "02 23"),
        ("At,CFC", so_far(FOUND), "02 23"),
    ],
)
def test_counts_by_the_hour_may_begin_at_midnight(header, values, start):
    data = read(sheet(header, [f"2025-03-03 0{hour}:00" for hour in range(8)], values), unit="hours")
    assert (data.counts.tolist(), data.ends.tolist(), f"{data.start:%d %H}") == (FOUND, WEEKS, start)
