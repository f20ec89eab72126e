import csv
import io
import os
import stat
from datetime import UTC, datetime

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from srgm_widgets import FailureCounts, FailureTimes
from srgm_widgets.io import read, write_csv
from srgm_widgets.io.atomic import write_atomically

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=100)

amounts = st.floats(1e-9, 1e12) | st.integers(1, 3000) | st.integers(1000, 9999).map(lambda n: n / 1000)
labels = st.fixed_dictionaries({"unit": st.none() | st.text(min_size=1, max_size=8)}) | st.fixed_dictionaries(
    {"unit": st.sampled_from(["hours", "weeks"]), "start": st.datetimes(timezones=st.none() | st.just(UTC))}
)


def test_sfrat_columns():
    assert write_csv(FailureTimes([0.1, 0.3, 12])) == "FN,IF,FT\n1,0.1,0.1\n2,0.2,0.3\n3,11.7,12\n"
    assert write_csv(FailureCounts([1, 2.5], [6, 2])) == "T,FC,CFC\n1,6,6\n2.5,2,8\n"


def test_a_row_that_looks_like_one_grouped_number_comes_back_equal():
    data = FailureTimes([100], unit="weeks")
    assert read(write_csv(data)) == data


def test_what_sfrat_has_no_column_for():
    assert write_csv(FailureTimes([], end=9, start=datetime(2025, 6, 2))).splitlines() == [
        "FN,IF,FT,Observation end,Observation unit,Observation start",
        ",,,9,days,2025-06-02T00:00:00",
    ]


@seeded
@given(st.lists(amounts | st.just(0), max_size=8), amounts | st.just(0), labels)
def test_failure_times_come_back_equal(times, quiet, labels):
    data = FailureTimes(sorted(times), end=max(times, default=0) + quiet or 1, **labels)
    again = read(write_csv(data))
    assert again == data
    assert "disagree" not in again.reading.summary


@seeded
@given(st.dictionaries(amounts, st.integers(0, 5000), min_size=1, max_size=8), labels)
def test_counts_come_back_equal(counts, labels):
    data = FailureCounts(sorted(counts), list(counts.values()), **labels)
    assert read(write_csv(data)) == data


@pytest.mark.parametrize("unit", ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", "a;=1", "a,=1", "a\n=1", "a -1"])
@pytest.mark.parametrize("separator", ",;\t ")
def test_a_unit_never_becomes_a_formula(unit, separator):
    text = write_csv(FailureTimes(np.arange(1, 3), unit=unit))
    cells = [cell for row in csv.reader(io.StringIO(text), delimiter=separator) for cell in row]
    assert not any(cell.lstrip().startswith(tuple("=+-@")) for cell in cells)
    assert read(text).unit == unit


def test_saving_replaces_the_file(tmp_path):
    path = tmp_path / "out.csv"
    path.write_text("old")
    assert write_csv(FailureTimes([3]), path) == path.read_text() == "FN,IF,FT\n1,3,3\n"
    assert list(tmp_path.iterdir()) == [path]


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    path = tmp_path / "out.csv"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match=r"No space.*out\.csv"):
        write_atomically(path, "new")
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


@pytest.mark.skipif(os.name != "posix", reason="POSIX permissions and links")
def test_permissions_and_links_are_as_for_a_plain_write(tmp_path):
    plain, new, link = (tmp_path / name for name in ("plain", "new", "link"))
    plain.write_text("")
    write_atomically(new, b"1")
    assert new.stat().st_mode == plain.stat().st_mode
    new.chmod(0o640)
    link.symlink_to(new)
    write_atomically(link, "2")
    assert (link.is_symlink(), new.read_text(), stat.S_IMODE(new.stat().st_mode)) == (True, "2", 0o640)
