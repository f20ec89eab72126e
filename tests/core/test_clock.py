from datetime import date, datetime, timedelta

import numpy as np
import pandas as pd
import pytest

import srgm_widgets as srgm

# Day 14 ends at midnight after 15 March.
DATA = srgm.FailureTimes([0.5, 1, 1.5, 3, 4.5, 8, 12.5], 14, start=date(2026, 3, 2))
TIMES = [
    date(2026, 3, 21),
    datetime(2026, 3, 22),
    np.datetime64("2026-03-21"),
    pd.Timestamp("2026-03-22"),
    timedelta(days=20),
]
WEEKS = [
    timedelta(weeks=1),
    np.timedelta64(168, "h"),
    np.timedelta64(7 * 86400 * 10**9, "ns"),
    pd.Timedelta("7D"),
]


@pytest.fixture(scope="module", params=["recommended", "goel-okumoto"])
def made(request):
    return srgm.Analysis(DATA, request.param).posterior


@pytest.mark.parametrize("time", TIMES, ids=repr)
def test_a_date_is_a_time_and_includes_its_day(made, time):
    for ask in (made.failures, made.intensity, made.mean_value):
        assert ask(time).mean() == ask(20).mean()
    assert made.failure_time().cdf(time) == made.failure_time().cdf(20)
    assert DATA.with_end(time).end == 20
    fit = srgm.fit(DATA, "goel-okumoto")
    assert fit.intensity(time).value == fit.intensity(20).value


@pytest.mark.parametrize("week", WEEKS, ids=repr)
def test_a_duration_is_measured_in_the_unit_of_the_data(made, week):
    assert made.reliability(week, date(2026, 3, 22)).mean() == made.reliability(7, 20).mean()
    assert made.time_to_target(0.2).cdf(week) == made.time_to_target(0.2).cdf(7)
    assert made.second_system().failures(week).mean() == made.second_system().failures(7).mean()
    costs = {"test_cost": 1, "fix_cost": 1, "field_cost": 9}
    assert made.release(**costs, life=week).cost(week) == made.release(**costs, life=7).cost(7)
    assert srgm.Analysis("xie", ahead=week).ahead == 168


def test_arrays_of_dates(made):
    expected = made.intensity([20, 21]).median()
    for days in ([date(2026, 3, 21), date(2026, 3, 22)], pd.date_range("2026-03-22", periods=2)):
        assert made.intensity(days).median() == pytest.approx(expected)


def test_rewinding_and_backtesting_by_date():
    assert DATA.until(date(2026, 3, 6)) == DATA.until(5)
    (row,) = srgm.backtest(DATA, "goel-okumoto", cuts=[date(2026, 3, 6)], ahead=timedelta(days=4)).rows
    assert row[:3] == (5, 9, 1)


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda xie: srgm.forecast(xie).failures(date(2026, 6, 15)), "no calendar"),
        (lambda xie: xie.until(np.datetime64("2026-06-15")), "no calendar"),
        (
            lambda xie: srgm.forecast(xie.with_labels(unit=None)).reliability(pd.Timedelta("1D")),
            "no stated unit",
        ),
        (lambda xie: srgm.forecast(DATA).reliability(date(2026, 6, 15)), "length of time"),
        (lambda xie: srgm.forecast(DATA).failures(pd.NaT), "missing"),
        (lambda xie: srgm.forecast(DATA).reliability(np.timedelta64(1, "M")), "no fixed length"),
        (lambda xie: srgm.forecast(DATA).intensity(20).cdf(pd.Timedelta("1D")), "not a date or a duration"),
        (lambda xie: srgm.fit(xie, "goel-okumoto").intensity(date(2026, 6, 15)), "no calendar"),
        (
            lambda xie: srgm.Process("constant-rate", {"alpha": 1}).mean_value(np.timedelta64(1, "D")),
            "not a date",
        ),
        (lambda xie: srgm.FailureTimes([1], np.timedelta64(10**9, "ns")), "must be a number"),
        (lambda xie: srgm.Analysis(xie, ahead="15/06/2026"), "no calendar"),
        (lambda xie: srgm.Analysis(DATA, ship="03/04/2026"), "either way round"),
        (lambda xie: srgm.Analysis(DATA, ahead="2026-03-10"), "not after the end of observation, 15 March"),
        (lambda xie: srgm.Analysis(DATA, ahead="3 months"), "is not a number, a date"),
    ],
)
def test_what_cannot_be_put_on_the_clock_is_refused(xie, ask, message):
    with pytest.raises(ValueError, match=message):
        ask(xie)


@pytest.mark.parametrize(
    ("typed", "days"), [("15/06/2026", 92), ("2026-03-22", 7), ("2 weeks", 14), ("36h", 1.5), ("1e1", 10)]
)
def test_typed_text(typed, days):
    assert srgm.Analysis(DATA, ahead=typed).ahead == days
