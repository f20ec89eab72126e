"""Rows that would pass for failures, or for testing without one."""

import pytest

from srgm_widgets import Analysis, DataError
from srgm_widgets.io import read

from ...notes import remedied

BUGS = [30, 26, 22, 19, 17, 15, 13, 12]


def weeks(rows, first=1):
    return "Week,Test hours,Bugs\n" + "".join(
        f"{week},{hours},{bugs}\n" for week, (hours, bugs) in enumerate(rows, first)
    )


@pytest.mark.parametrize(
    ("last", "told"),
    [
        ([(0, 0)] * 3, "effort in column Test hours fell"),
        ([(0, 0)], "effort in column Test hours fell"),
        ([(4, 1)] * 3, "effort in column Test hours fell"),
        ([(14, 11)] * 2, ""),
        ([(40, 5), (40, 2), (40, 1), (40, 0), (40, 0)], ""),
    ],
)
def test_testing_that_slowed_after_real_growth_gets_a_warning(last, told):
    notes = read(weeks([(40, bugs) for bugs in BUGS] + last)).reading.assumptions
    assert [told in note for note in notes] == [True] * bool(told)


@pytest.mark.parametrize("last", [[("", 0)] * 3, [(40, 0)] * 2])
def test_failures_that_stop_dead_are_asked_about_once(last):
    data = read(weeks([(40, bugs) for bugs in BUGS] + last))
    analysis = Analysis(data, "recommended", requirement="rate", target=5)
    assert [concern.code for concern in analysis.verdict.concerns] == ["rests-on-drop"]
    analysis.tested_until = data.end
    assert (analysis.verdict.concerns, data.reading.assumptions) == ((), ())


@pytest.mark.parametrize(
    ("title", "passed", "failed"),
    [
        ("Result", "Pass", "Fail"),
        ("Status", "PASSED", "FAILED"),
        ("Outcome", "OK", "NOK"),
        ("conclusion", "success", "failure"),
        ("Passed", "TRUE", "FALSE"),
        ("Failed?", "No", "Yes"),
    ],
)
def test_the_passes_in_a_log_of_test_runs_are_one_click_from_gone(title, passed, failed):
    runs = f"Date,Test,{title}\n" + "".join(
        f"2025-03-0{day} 09:00,login,{failed if day in (2, 5) else passed}\n" for day in range(1, 7)
    )
    (note,) = read(runs).reading.assumptions
    assert read(runs, **remedied(read(runs), note)).n == 2


def test_the_passes_among_counts_too():
    counts = "Week,Status,Count\n1,Passed,88\n1,Failed,12\n2,Passed,93\n2,Failed,7\n"
    added_up = read(counts)
    assert read(counts, **remedied(added_up, added_up.reading.assumptions[-1])).counts.tolist() == [12, 7]


def test_a_sheet_that_drops_its_first_week_is_no_update():
    rows = [(40, bugs) for bugs in BUGS]
    analysis = Analysis(read(weeks(rows)))
    with pytest.raises(DataError, match="begins with interval 2"):
        analysis.refresh(weeks([*rows[1:], (40, 4)], first=2))
    analysis.refresh(weeks([*rows, (40, 4)]))
    assert analysis.data.n == sum(BUGS) + 4


@pytest.mark.parametrize(
    "text",
    [
        weeks([(8, 5), (8, 4), (8, 6), (8, 4), (8, 5), (0, 0), (0, 0)] * 3),
        weeks([(40, bugs) for bugs in (20, 14, 9, 5, 4, 3, 0, 0, 0, 0)]),
        "Week,Defects,Status\n1,12,Fail\n2,9,Fail\n3,5,Pass\n4,2,Pass\n",
        "Created,Retest\n2025-03-03 09:00,Passed\n2025-03-05 10:00,Failed\n",
    ],
    ids=["weekends", "a smooth decline", "a weekly status", "bugs that were retested"],
)
def test_sound_data_get_no_warning(text):
    assert not read(text).reading.assumptions


def test_dated_counts_can_neither_drop_their_first_week_nor_run_into_the_future():
    rows = [f"2025-03-{day:02},{bugs}\n" for day, bugs in ((3, 2), (10, 19), (17, 7), (24, 5), (31, 1))]
    analysis = Analysis(read("Week,Bugs\n" + "".join(rows[:4])))
    with pytest.raises(DataError, match="put the earlier rows back"):
        analysis.refresh("Week,Bugs\n" + "".join(rows[1:]))
    with pytest.raises(DataError, match="still to come"):
        analysis.refresh("Week,Bugs\n" + "".join(rows), end="2190-01-01")


def test_a_revised_count_is_not_taken_for_dropped_weeks():
    analysis = Analysis(read(weeks((40, bugs) for bugs in (5, 3, 4, 2, 5, 3, 4, 2))))
    analysis.refresh(weeks((40, bugs) for bugs in (5, 3, 4, 2, 5, 3, 4, 3, 1)))
    assert analysis.data.n == 30
