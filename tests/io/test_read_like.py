"""A reading remembers its options, and a newer export is read with them."""

import io
import json
import pickle
from dataclasses import replace
from datetime import UTC, date, datetime

import numpy as np
import pytest

from srgm_widgets import DataError, FailureTimes
from srgm_widgets.core.failures.reading import concerns_of
from srgm_widgets.io import read, read_like

from ..notes import remedied
from .test_formats_page import EXAMPLES

HEADER = "Key,Type,Resolution,Created\n"
FIRST = "A-1,Bug,Fixed,2026-05-01 12:00\n"
REST = "A-2,Bug,Duplicate,2026-05-02 12:00\nA-3,Bug,,2026-05-04 12:00\nA-4,Task,Done,2026-05-06 12:00\n"
NEWER = "A-5,Bug,Fixed,2026-05-09 12:00\nA-6,Task,Done,2026-05-12 06:00\n"
WEEK_1, WEEK_2 = HEADER + FIRST + REST, HEADER + FIRST + REST + NEWER
BUGS = {"Type": "Bug"}


def forgetful(data):
    return data.with_labels(reading=replace(data.reading, options=None, _left_out=None))


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"where": {1: iter(["Bug"])}, "end": date(2026, 5, 7), "column": np.int64(3), "dayfirst": np.True_},
        {"start": datetime(2026, 4, 30, 8, 0, 0, 5, UTC), "end": np.datetime64("2026-05-07T00:00")},
        {"end": "7 May 2026", "unit": "hours", "where": {"resolution": {"Fixed", None}}},
        {"end": np.float32(40)},
    ],
)
def test_options_survive_json_and_give_the_same_data(options):
    data = read(WEEK_1, name="bugs", **options)
    assert data.reading.options.keys() == options.keys()
    again = read(WEEK_1, **json.loads(json.dumps(data.reading.options)))
    assert (again, again.reading) == (data, data.reading)


def test_a_reading_is_immutable_hashable_and_picklable():
    reading = read(WEEK_1, where={"Type": ["Bug"]}).reading
    with pytest.raises(TypeError):
        reading.options["where"]["Type"] = "Task"
    copy = pickle.loads(pickle.dumps(reading))
    assert {copy} == {reading}
    assert [note.remedies for note in concerns_of(copy)] == [note.remedies for note in concerns_of(reading)]
    del vars(copy)["options"]
    assert pickle.loads(pickle.dumps(copy)).options is None


@pytest.mark.parametrize("text", [example[0] for example in EXAMPLES])
def test_every_format_is_read_like_itself(text):
    assert read_like(read(text), text) == read(text)


def test_filters_unit_and_start_stay_and_the_end_moves_to_the_last_report():
    earlier = read(WEEK_1, where=BUGS, unit="hours", end="2026-05-07")
    data = read_like(earlier, io.StringIO(HEADER + REST + NEWER))
    assert (data.start, data.times.tolist(), data.end) == (earlier.start, [36, 84, 204], 270)
    assert read(HEADER + REST + NEWER, **data.reading.options) == data
    assert read_like(earlier, WEEK_2, end="2026-05-20").end == 480
    assert read_like(earlier, WEEK_2, where=None).n == 6


def test_bare_dates_run_to_the_end_of_the_last_day_whatever_else_a_dropped_row_holds():
    export = "Type,Created\nBug,2026-05-01\nBug,2026-05-02\nTask,soon\n"
    data = read_like(read(export, where=BUGS), export + "Task,2026-05-05\n")
    assert (data.n, data.end) == (2, 5)


def test_a_guessed_kind_and_a_chosen_clock_stay():
    assert read_like(read("5\n3\n4\n"), "5\n6\n7\n").end == 18
    counts = "Week,Test hours,Failures\n1,10,4\n2,25,2\n"
    earlier = read(counts, column="Week")
    assert read_like(earlier, counts + "3,30,1\n").ends.tolist() == [1, 2, 3]
    with pytest.raises(DataError, match="no column T,"):
        read_like(read("T,FC\n1,4\n2,2\n"), "FC\n4\n2\n1\n")


@pytest.mark.parametrize(
    ("export", "message"),
    [
        (WEEK_2.replace("Type", "Sort"), "no column Type.*Export it again"),
        (WEEK_2.replace("Created", "Updated"), "no column Created"),
        (HEADER + FIRST, "older.*1 May 2026 at 12:00.*4 May 2026.*end="),
        (HEADER + FIRST.replace("05-01", "04-01"), "older"),
        (WEEK_2 + "A-0,Bug,,2026-04-20 09:00\n", 'before the earlier data begin.*start="2026-04-20"'),
    ],
)
def test_an_unfit_export_is_refused_with_what_to_do(export, message):
    with pytest.raises(DataError, match=message):
        read_like(read(WEEK_1, where=BUGS), export)


def test_a_new_value_is_pointed_out_and_a_vanished_one_is_no_error():
    earlier = read(WEEK_1, where={"Type": "Bug", "Resolution": ["Fixed", ""]})
    assert not read_like(earlier, WEEK_2).reading.assumptions
    export = WEEK_2.replace("Bug,,", "Bug,Deferred,")
    data = read_like(earlier, export)
    note = data.reading.assumptions[-1]
    assert note == "Rows with a new value of Resolution (Deferred) were left out by the filter."
    assert data.reading.summary.endswith("; r" + note[1:])
    assert (data.n, read(export, **remedied(data, note)).n) == (2, 3)


def test_options_that_were_not_recorded_are_asked_for():
    earlier = forgetful(read(WEEK_1, where=BUGS))
    with pytest.raises(DataError, match="where Type is Bug, but that filter was not saved"):
        read_like(earlier, WEEK_2)
    assert read_like(earlier, WEEK_2, where=BUGS).n == 4
    assert read_like(forgetful(read(WEEK_1)), WEEK_2).n == 6
    with pytest.raises(DataError, match="start date"):
        read_like(forgetful(read("FT\n1\n2\n", start="2026-05-01")), "FT\n1\n2\n3\n")


def test_data_without_a_reading_lend_their_unit_and_start():
    earlier = FailureTimes([5], unit="hours", start=date(2026, 4, 30))
    assert read_like(earlier, WEEK_1).times[0] == 36
    assert read_like(earlier, "FT\n5\n9\n") == FailureTimes([5, 9], unit="hours", start=earlier.start)
    with pytest.raises(TypeError, match="Unknown option 'until'"):
        read_like(earlier, WEEK_1, until=3)


def test_a_filter_that_dropped_only_duplicates_keeps_a_new_value():
    rows = "Resolution,Created\nFixed,2026-03-02\nDuplicate,2026-03-03\nFixed,2026-03-05\n"
    earlier = read(rows, where={"Resolution": "Fixed"})
    later = read_like(earlier, rows + "Unresolved,2026-03-09\nDuplicate,2026-03-10\n")
    assert (later.n, later.reading.options["where"]["Resolution"]) == (3, ("Fixed", "Unresolved"))


def test_a_new_value_is_pointed_out_every_week_until_the_user_has_chosen():
    data, export = read(WEEK_1, where=BUGS), WEEK_2
    for day in (13, 14, 15):
        export += f"A-{day},Defect,Fixed,2026-05-{day} 12:00\n"
        data = read_like(data, export)
        assert "new value of Type (Defect)" in data.reading.assumptions[-1]
    chosen = read_like(data, export, where=BUGS)
    assert "Defect" not in read_like(chosen, export).reading.summary


def test_an_end_that_was_given_is_not_advised_again():
    with pytest.raises(DataError, match=r"close of 13 May 2026.*undo the update"):
        read_like(read(WEEK_2, end="2026-06-13"), WEEK_2, end="2026-05-13")
