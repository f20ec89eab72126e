"""The table of bugs under filters and cuts, against the same done by pandas."""

import json
import pickle
from datetime import UTC, date, datetime, timedelta, timezone
from itertools import pairwise

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import srgm_widgets as srgm
from srgm_widgets.core.bugs.severities import severity_key
from srgm_widgets.core.bugs.versions import split_versions, version_order

from ..exports import SEVERITIES, jira_csv, jira_rows, on_line, serious_bugs

ROWS = jira_rows(size=600)
EXPORT = jira_csv(ROWS)
DATA = srgm.read(EXPORT)
SERIOUS = {"type": "bug", "severity": ["Blocker", "Critical"], "version": "3.4.*"}
BY_DAY = (
    "Created,Resolved,Sev\n2025-06-02,2025-06-09,1\n2025-06-03,2025-06-03,2\n2025-06-05,,1\n2025-06-08,,2\n"
)


def ids(data):
    return sorted(data.bugs.to_frame().id)


def test_the_table_has_a_row_for_each_bug_and_a_column_for_each_role():
    frame = DATA.bugs.to_frame()
    assert " ".join(frame) == "id title created resolved status type severity component version"
    frame, rows = frame.set_index("id").loc[ROWS.id], ROWS.set_index("id")
    for role in ("title", "created", "type", "severity", "component"):
        assert frame[role].tolist() == rows[role].tolist()
    assert frame.resolved.dropna().to_dict() == rows.resolved.dropna().to_dict()
    assert frame.version.tolist() == (rows.version + ", " + rows.also).str.strip(", ").tolist()
    assert len(DATA.bugs) == DATA.n == len(ROWS)
    assert repr(DATA.bugs).startswith(f"{len(ROWS)} bugs\n")


def test_other_data_have_no_table(xie):
    assert xie.bugs is srgm.read("Date,Bugs\n2025-06-02,4\n2025-06-09,2\n").bugs is None
    with pytest.raises(srgm.DataError, match="no table of bugs"):
        xie.where({"severity": "Blocker"})


def test_the_table_cannot_be_changed_and_pickles_whole():
    with pytest.raises(AttributeError):
        DATA.bugs.extra = 1
    frame = DATA.bugs.to_frame()
    frame.loc[0, "created"] = pd.Timestamp("2000-01-01")
    assert DATA.bugs.to_frame().created[0] == ROWS.created.min()
    copy = pickle.loads(pickle.dumps(DATA.where(SERIOUS)))
    assert copy.where(None).where({"Assignee": "secret-1"}).n == ROWS.id.str.endswith("1").sum()


@pytest.mark.parametrize(
    ("where", "kept"),
    [
        (SERIOUS, ROWS.id.isin(serious_bugs(ROWS, "3.4").id)),
        ({"version": "3.3.5"}, (ROWS.version == "3.3.5") | (ROWS.also == "3.3.5")),
        ({"affects version/s": ["2.10.*", "3.9.*"]}, on_line(ROWS, "2.10") | on_line(ROWS, "3.9")),
        ({"version": "2.*"}, on_line(ROWS, "2")),
        ({"component": "c"}, ROWS.component == "Client, C"),
        ({"Assignee": "secret-4"}, ROWS.id.str.endswith("4")),
        ({"Resolution": None}, ROWS.resolved.isna()),
    ],
)
def test_a_filter_keeps_the_right_rows_and_the_period(where, kept):
    data = DATA.where(where)
    assert (ids(data), data.start, data.end) == (sorted(ROWS.id[kept]), DATA.start, DATA.end)
    assert data.times == pytest.approx((ROWS.created[kept] - DATA.start) / pd.Timedelta(days=1))
    assert ids(srgm.read(EXPORT, where=where)) == ids(data)
    assert srgm.read(EXPORT, **json.loads(json.dumps(data.reading.options))) == data


def test_a_line_is_not_a_prefix():
    rows = ["3.1", "3.1.2", "v3.1.0-rc1", "Release 3.1.4", "3.10.0", "13.1.0", "Plugin 3.1.0"]
    data = srgm.read("Created,Version\n" + "".join(f"2025-06-0{day},{v}\n" for day, v in enumerate(rows, 1)))
    assert data.where({"version": "3.1.*"}).bugs.to_frame().version.tolist() == rows[:4]


def test_conditions_add_up_and_a_column_takes_its_new_values():
    stepwise = DATA.where({"version": "2.2.*", "type": "Bug"}).where({"Priority": SEVERITIES[:2]})
    assert stepwise.where({"version": "3.4.*"}) == DATA.where(SERIOUS)
    assert (stepwise.where(None), stepwise.where(None).reading) == (DATA, DATA.reading)


def test_a_filter_given_to_read_can_be_widened():
    narrow, rows = srgm.read(EXPORT, where=SERIOUS), serious_bugs(ROWS, "3.4")
    assert narrow.start == rows.created.min().normalize()
    assert narrow.date_at(narrow.end) == rows.created.max()
    assert narrow.where(None) == DATA


def test_rows_after_an_end_that_was_given_never_come_back():
    data = srgm.read(BY_DAY, where={"severity": 1}, end="2025-06-06")
    assert data.where(None).counts.tolist() == [1, 1, 0, 1, 0]


@pytest.mark.parametrize(
    ("where", "message"),
    [
        (
            {"release": "3.4"},
            'no role or column "release". The roles are: .*version.* The columns are: Summary',
        ),
        ({"version": "7.*"}, r'No row has "7.\*" in column Affects Version/s. It holds: 2.10.0'),
        ({"version": "2.2.0", "Created": "x"}, "No row has"),
        ({"status": "In Progress", "Resolution": "Fixed"}, "There is no row where Status is In Progress and"),
        ("Blocker", "as a mapping"),
    ],
)
def test_a_wrong_filter_says_what_there_is(where, message):
    with pytest.raises(srgm.DataError, match=message):
        DATA.where(where)


@given(st.integers(0, len(ROWS) - 2), st.integers(0, 1))
def test_a_rewind_hides_later_reports_and_fixes(row, just_before):
    moment = ROWS.created[row + 1] - pd.Timedelta(seconds=just_before)
    known, rows = DATA.until(moment), ROWS[ROWS.created <= moment]
    frame, is_open = known.bugs.to_frame(), ~(rows.resolved <= moment)
    assert (ids(known), len(known.bugs)) == (sorted(rows.id), known.n)
    assert (
        set(frame.id[frame.resolved.isna()])
        == set(frame.id[frame.status != "Closed"])
        == set(rows.id[is_open])
    )
    assert ids(DATA.since(moment)) == sorted(ROWS.id[ROWS.created > moment])


def test_cuts_and_filters_may_come_in_any_order():
    first, last, where = date(2025, 8, 1), date(2025, 11, 30), SERIOUS | {"Resolution": "Fixed"}
    one = DATA.where(where).until(last).since(first)
    other = DATA.where({"Resolution": "Fixed"}).since(first).until(last).where(SERIOUS)
    assert (one.start, ids(one)) == (other.start, ids(other))
    assert [*one.times, one.end] == pytest.approx([*other.times, other.end])


def test_daily_counts_keep_their_days():
    data = srgm.read(BY_DAY)
    serious = data.where({"severity": 1})
    assert (serious.ends.tolist(), serious.counts.tolist()) == ([1, 2, 3, 4, 5, 6, 7], [1, 0, 0, 1, 0, 0, 0])
    assert data.bugs.to_frame().resolved[0] == pd.Timestamp("2025-06-09")  # After the last report.
    assert data.until(date(2025, 6, 3)).bugs.to_frame().resolved.isna().tolist() == [True, False]
    assert [len(cut.bugs) for cut in (data.until(3), data.since(3), data.with_end(30))] == [2, 2, 4]


def test_monthly_counts_keep_their_months():
    data = srgm.read("Created,Sev\n2025-01,1\n2025-02,2\n2025-03,1\n2025-04,2\n").where({"severity": 1})
    assert (data.ends.tolist(), data.counts.tolist()) == ([31, 59, 90, 120], [1, 0, 1, 0])


def test_a_start_in_another_time_zone():
    start = datetime(2025, 6, 2, 2, tzinfo=timezone(timedelta(hours=2)))
    data = srgm.read("Created,Sev\n2025-06-02T06:00Z,1\n2025-06-02T12:00Z,2\n", start=start)
    assert data.where({"severity": 1}) == srgm.FailureTimes([0.25], 0.5, start=start)
    assert len(data.until(datetime(2025, 6, 2, 11, tzinfo=UTC)).bugs) == 1


def test_another_calendar_drops_the_table():
    assert DATA.with_labels(name="x").bugs is DATA.bugs
    assert DATA.with_labels(unit="hours").bugs is None


@pytest.mark.parametrize(
    "parts",
    [
        ["3.3.2", "3.4.0"],
        ["Release 3.4"],
        ["2.6 Beta 1", "2.5"],
        ["XI 10.0 (iOS 10.1)"],
        ["Shop 0.10", "Shop 0.9"],
        ["trunk", "1.x", "core-1.1.0"],
    ],
)
def test_spaces_part_versions_but_not_words(parts):
    assert split_versions(" ".join(parts)) == parts


@pytest.mark.parametrize(
    ("key", "ordered"),
    [
        (
            version_order,
            ["2.9", "3.0-alpha-2", "3.0-alpha-10", "3.0-rc1", "3.0.0", "v3.0.1", "3.10", "master"],
        ),
        (severity_key, ["Show-stopper", "Critical", "major", "Normal", "Minor", "Trivial", "Undecided"]),
        (severity_key, ["Immediate", "Urgent", "High", "Medium", "Low", "Lowest"]),
        (severity_key, ["P0", "S2 - Critical", "3", "Sev 4", "10"]),
        (
            severity_key,
            ["Release Blocker", "Very Critical", "5 - Critical", "P3", "Minor (P4)", "1 - Trivial", "0"],
        ),
        (severity_key, ["A", "B", "C", "Non-blocker"]),
        (severity_key, ["Sofort", "Dringend", "Hoch", "Normal", "Niedrig"]),
    ],
)
def test_orders(key, ordered):
    assert all(key(a) < key(b) for a, b in pairwise(ordered))
