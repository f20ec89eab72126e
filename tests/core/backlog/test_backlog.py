"""The questions about open bugs, on logs whose truth is known."""

import pickle
from datetime import date, timedelta

import numpy as np
import pytest
from scipy import stats

import srgm_widgets as srgm
from srgm_widgets.core.backlog.backlog import backlog_of, has_backlog

from .logs import END, bugs, read, sheet

TABLE = bugs()
DATA = read(TABLE)
BUGS = srgm.backlog(DATA)
BLOCKERS = srgm.backlog(DATA.where({"severity": "Blocker"}))
STEADY = srgm.backlog(sheet([10, 12, 9, 11, 8, 10, 12, 9, 10, 11], [20, 22, 19, 21, 20, 18, 21, 20, 19, 20]))


def open_at(table, day):
    return int(((table.created <= day) & (table.fixed > day)).sum())


def test_the_past_is_counted():
    days = [0, 17.5, 200, END]
    found, fixed, left = BUGS.flows(days)
    assert found.tolist() == [(TABLE.created <= day).sum() for day in days]
    assert fixed.tolist() == [(TABLE.fixed <= day).sum() for day in days]
    assert left.tolist() == [open_at(TABLE, day) for day in days]
    assert BUGS.now == open_at(TABLE, END)
    assert srgm.backlog(DATA.until(200)).now == open_at(TABLE, 200)


def test_a_fix_after_the_last_report_counts():
    table = TABLE[TABLE.created < END - 10]
    made, last = srgm.backlog(read(table, end=None)), table.fixed[table.closed].max()
    assert made.now == open_at(table, END) < open_at(table, made.data.end)
    assert made.known_until == pytest.approx(last, abs=1e-4)
    certain = made.open([made.data.end, made.known_until])
    assert certain.pmf(made.now).tolist() == [1, 1]
    assert certain.ppf([[0], [1]]).tolist() == [[made.now] * 2] * 2
    assert made.time_to(made.now - 1).cdf(last - made.data.end - 0.01) == 0


def test_the_forecast_holds_on_steady_logs():
    tables = [bugs(400, seed) for seed in range(12)]
    answers = [srgm.backlog(read(table).until(300)).open(360) for table in tables]
    actual = np.array([open_at(table, 360) for table in tables])
    assert sum(0.05 < answer.cdf(count) < 0.95 for answer, count in zip(answers, actual, strict=True)) >= 10
    assert np.mean([answer.median() for answer in answers]) == pytest.approx(actual.mean(), rel=0.1)


def test_young_bugs_are_expected_to_close_sooner_than_old_ones():
    def with_more(ages):
        table = bugs(840).assign(severity="Major")
        table.loc[::21, ["created", "fixed", "closed"]] = np.nan, np.inf, False
        table.loc[::21, "created"] = END - ages
        made = srgm.backlog(read(table.sort_values("created")))
        return made.open(END + 30, pace=3).median() - made.now

    assert with_more(np.linspace(15, 45, 40)) < with_more(np.linspace(330, 390, 40)) - 5


def test_a_faster_pace_never_leaves_more_open():
    for made in (BUGS, BLOCKERS, STEADY):
        paces = np.array([0, 0.5, 1, 1.01, 2, 10, 1e4, 1e300])[:, None]
        chances = made.open(made.data.end + 20, paces).cdf(np.arange(300))
        assert (np.diff(chances, axis=0) > -1e-9).all()
        assert chances[0, : made.now].sum() < 1e-9
        assert (chances[-2:, 0] > 0.99).all()


@pytest.mark.parametrize("pace", [-1, np.nan, np.inf, None])
def test_the_pace_is_a_finite_number(pace):
    with pytest.raises(ValueError, match="The pace must be"):
        BUGS.open(END + 1, pace)
    with pytest.raises(ValueError, match="The pace must be"):
        BUGS.time_to(10_000, pace)


def test_impossible_questions_are_refused():
    with pytest.raises(ValueError, match="at least 400"):
        BUGS.open(END - 1)
    with pytest.raises(srgm.NoEstimateError, match="so far ahead"):
        BUGS.open(np.inf)
    with pytest.raises(ValueError, match="whole number"):
        BUGS.time_to(0.5)


@pytest.mark.parametrize(("made", "k", "pace"), [(BUGS, 100, 2), (BUGS, 40, 8), (STEADY, 15, 1)])
def test_the_time_to_few_is_the_running_maximum(made, k, pace):
    times = np.linspace(0, made.horizon - made.data.end, 1500)
    best = np.maximum.accumulate(made.open(made.data.end + times, pace).cdf(k))
    time = made.time_to(k, pace)
    assert 0.1 < best[-1] < 1
    assert time.cdf(times) == pytest.approx(best, abs=1e-3)
    assert made.open(made.data.end + time.ppf(best[-1] / 2), pace).cdf(k) == pytest.approx(best[-1] / 2)


def test_no_date_is_given_beyond_what_the_log_supports():
    assert BUGS.horizon == END + 365
    assert srgm.backlog(DATA.until(60)).horizon == 120
    assert BUGS.time_to(0).ppf(0.05) == np.inf
    assert BUGS.time_to([0, BUGS.now]).median().tolist() == [np.inf, 0]


def test_dates_and_units_mean_the_same():
    expected = BUGS.open(END + 28).cdf(BUGS.now)
    assert BUGS.open(date(2024, 1, 1) + timedelta(END + 27)).cdf(BUGS.now) == pytest.approx(expected)
    for unit, days in (("hours", 1 / 24), ("weeks", 7)):
        made = srgm.backlog(read(TABLE, unit=unit))
        assert made.open((END + 28) / days).cdf(BUGS.now) == pytest.approx(expected)
        assert made.time_to(80, 4).median() * days == pytest.approx(BUGS.time_to(80, 4).median())
        assert made.time_to(80, 4).cdf(timedelta(30)) == pytest.approx(BUGS.time_to(80, 4).cdf(30))
        assert made.backtest().rows[-1].stop * days == pytest.approx(END)


def test_bare_dates_count_for_their_whole_day():
    made = srgm.backlog(read(TABLE, "%Y-%m-%d"))
    assert made.data.kind == "counts"
    assert made.flows([100, END]).open.tolist() == [open_at(TABLE, 100), open_at(TABLE, END)]
    assert made.open(END + 28).interval() == pytest.approx(BUGS.open(END + 28).interval(), abs=3)


def test_reports_known_by_month_are_counted_in_their_month():
    table = TABLE[TABLE.created < 366].assign(closed=lambda table: table.fixed < 366)
    made = srgm.backlog(read(table.assign(fixed=table.fixed.where(table.closed, np.inf)), "%Y-%m", end=None))
    assert made.flows([31, 182, 366]).open.tolist() == [open_at(table, day) for day in (31, 182, 366)]
    assert made.open(END).median() == pytest.approx(srgm.backlog(DATA.until(366)).open(END).median(), rel=0.1)


def test_any_rows_of_the_export_may_be_asked_about():
    majors = backlog_of(BLOCKERS.data, (TABLE.severity == "Major").to_numpy())
    assert majors.now == open_at(TABLE[TABLE.severity == "Major"], END)
    nothing = backlog_of(DATA, np.zeros(len(TABLE), dtype=bool))
    assert nothing.now == 0
    assert nothing.open(END + 30).cdf(0) > 0.9
    assert nothing.backtest().rows[-1].actual == 0


def test_a_sheet_gives_totals_and_a_forecast():
    made = srgm.backlog(sheet([5, 7, 4, 6, 9, 8], [13, 15, np.nan, 12, 11, 9]))
    found, fixed, left = made.flows([1, 2.5, 3, 6])
    assert found.tolist() == [5, 12, 16, 39]
    np.testing.assert_array_equal(fixed, [0, 5, np.nan, 38])
    np.testing.assert_array_equal(left, [13, 15, np.nan, 9])
    assert made.now == 9
    assert STEADY.open(14).median() == pytest.approx(20, abs=2)
    assert made.method.startswith("Counts give no ages")
    assert "age" in BUGS.method.split()


def test_a_sheet_that_burns_down_is_forecast_to_go_on():
    found, left = [30, 28, 22, 17, 12, 9, 6, 4, 3, 2], [25, 45, 55, 56, 52, 46, 39, 32, 26, 21]
    assert srgm.backlog(sheet(found, left)).open(14).cdf(20) > 0.5
    in_hours = srgm.backlog(sheet(found, left, 40, "hours")).open(14 * 40)
    assert in_hours.cdf(20) == pytest.approx(srgm.backlog(sheet(found, left)).open(14).cdf(20))


def test_data_without_fixes_have_no_backlog():
    for data in (
        srgm.datasets.load("xie"),
        srgm.read("Created\n2025-06-02\n2025-06-03"),
        sheet([1], [np.nan]),
    ):
        assert not has_backlog(data)
        with pytest.raises(srgm.NoEstimateError, match="Export each bug's status"):
            srgm.backlog(data)


def test_the_backtest_sees_only_the_past():
    replay = BUGS.backtest()
    assert [row.stop for row in replay.rows] == list(range(END - 7 * 28, END + 1, 28))
    for row in replay.rows[::3]:
        then = srgm.backlog(DATA.until(row.start)).open(row.stop)
        assert row.actual == open_at(TABLE, row.stop)
        assert [row.lower, row.median, row.upper] == then.ppf([0.05, 0.5, 0.95]).tolist()
        assert row.log_score == pytest.approx(np.log(then.pmf(row.actual)))
        past = [
            open_at(TABLE, row.start - 7 * weeks) for weeks in range(min(26, int(row.start // 7) + 1) + 1)
        ]
        rule = stats.t(5, past[0], 0.85 * np.sqrt(4 * (np.mean(np.diff(past) ** 2) + 0.05)))
        assert np.exp(row.no_change_score) == pytest.approx(
            rule.cdf(row.actual + 0.5) - rule.cdf(row.actual - 0.5)
        )
    hits = sum(row.lower <= row.actual <= row.upper for row in replay.rows)
    assert f"in {hits} of 8 past forecasts" in repr(replay)
    assert [row.actual for row in STEADY.backtest().rows[-3:]] == [20, 19, 20]
    with pytest.raises(srgm.NoEstimateError, match="too short"):
        srgm.backlog(read(bugs(4000)).until(12)).backtest()


def test_a_backlog_prints_pickles_and_cannot_be_changed():
    assert repr(BUGS).startswith(f"{BUGS.now} bugs open, as of 3 February 2025")
    assert repr(pickle.loads(pickle.dumps(BUGS))) == repr(BUGS)
    with pytest.raises(AttributeError):
        BUGS.now = 0
