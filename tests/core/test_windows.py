"""A window on the test, and effort as the clock."""

import pickle
from datetime import date, datetime

import numpy as np
import pytest

import srgm_widgets as srgm

WEEKS = srgm.FailureCounts(
    [1, 2, 3, 4, 5],
    [6, 0, 4, 3, 1],
    covariates={"E": [2, 0, 1.5, 3, 0.5], "Test hours": [8, 8, 0, 8, 8]},
    unit="weeks",
    start=date(2026, 1, 5),
)


def test_a_window_restarts_the_clock_and_moves_the_calendar():
    window = srgm.FailureTimes([3, 10, 12, 30], 40, start=date(2026, 1, 1)).since(10)
    assert (window.times.tolist(), window.end, window.start) == ([2, 20], 30, datetime(2026, 1, 11))


def test_a_window_from_a_date_includes_that_day():
    data = srgm.FailureTimes([9.5, 10.5, 30], 40, start=date(2026, 1, 1))
    assert data.since(date(2026, 1, 11)).times.tolist() == [0.5, 20]


@pytest.mark.parametrize("time", [2, 3, 4])
def test_each_failure_is_before_the_cut_or_after_it(time):
    for data in (WEEKS, srgm.FailureTimes.from_gaps([0.1] * 50)):
        assert data.until(time).n + data.since(time).n == data.n


def test_a_window_on_counts_starts_with_a_whole_interval_and_keeps_its_covariates():
    window = WEEKS.since(1.5)
    assert (window.ends.tolist(), window.counts.tolist()) == ([1, 2, 3], [4, 3, 1])
    assert (window.start, window.covariates["E"].tolist()) == (datetime(2026, 1, 19), [1.5, 3, 0.5])
    assert window.until(2).covariates["E"].tolist() == [1.5, 3]


@pytest.mark.parametrize("time", [-1, 4.5, 5, 9, np.nan])
def test_an_empty_window_is_refused(time):
    with pytest.raises(srgm.DataError, match="window from"):
        WEEKS.since(time)


def test_on_the_clock_of_effort_idle_intervals_take_no_time():
    data = WEEKS.on_clock("E")
    assert (data.ends.tolist(), data.counts.tolist()) == ([2, 3.5, 6.5, 7], [6, 4, 3, 1])
    assert (data.unit, data.start) == ("E units", None)
    assert WEEKS.since(3).on_clock("Test hours").unit == "Test hours"


@pytest.mark.parametrize(
    ("effort", "reason"),
    [
        ([1, -2], "-2 in interval 2|−2 in interval 2"),
        ([1, None], "missing in interval 2"),
        ([0, 1], "Interval 1 has 3 failures but E is 0"),
    ],
)
def test_effort_that_cannot_be_a_clock_is_kept_and_refused_only_as_one(effort, reason):
    data = srgm.FailureCounts([1, 2], [3, 1], covariates={"E": effort})
    with pytest.raises(srgm.DataError, match=reason):
        data.on_clock("E")


def test_an_unknown_clock_gets_the_names():
    with pytest.raises(srgm.DataError, match="They have E, Test hours"):
        WEEKS.on_clock("F")
    with pytest.raises(srgm.DataError, match="Only counts"):
        srgm.FailureTimes([1, 2]).on_clock("E")


@pytest.mark.parametrize("values", [[1], ["a", "b"], [1, np.inf], [[1, 2]]])
def test_a_covariate_needs_a_number_for_each_interval(values):
    with pytest.raises(srgm.DataError, match="covariate 'E'"):
        srgm.FailureCounts([1, 2], [3, 1], covariates={"E": values})


def test_covariates_outlast_a_later_end_a_pickle_and_a_saved_file(tmp_path):
    longer = WEEKS.with_end(7)
    saved = srgm.Analysis.load(srgm.Analysis(longer).save(tmp_path / "a.srgm")).data
    for data in (saved, pickle.loads(pickle.dumps(longer))):
        np.testing.assert_array_equal(data.covariates["E"], [2, 0, 1.5, 3, 0.5, np.nan])
