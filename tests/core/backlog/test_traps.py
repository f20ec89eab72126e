"""Exports that would mislead a plain estimate of the pace."""

import numpy as np
import pandas as pd
import pytest

import srgm_widgets as srgm
from srgm_widgets.core.backlog.backlog import backlog_of

from .logs import END, bugs, read, sheet

TABLE = bugs()
USUAL = srgm.backlog(read(TABLE))


def with_rows(created, fixed):
    more = pd.DataFrame({"created": created, "fixed": fixed, "severity": "Minor", "closed": fixed < END})
    return srgm.backlog(read(pd.concat([TABLE, more]).sort_values("created")))


def test_a_sweep_is_not_the_usual_pace():
    swept = with_rows(np.linspace(200, 380, 600), END - 9.5)
    # At the sweep's rate of 600 in half a year, the backlog would be gone in three months.
    assert swept.now == USUAL.now
    assert swept.open(END + 30).median() > 0.9 * swept.now
    assert swept.open(END + 30).ppf(0.25) > 0.75 * swept.now


def test_a_sweep_may_come_though_there_was_none():
    assert 0.001 < USUAL.open(END + 30).cdf(USUAL.now / 2) < 0.05


def test_an_import_is_named_since_the_forecast_of_new_bugs_follows_it():
    with pytest.warns(srgm.ReliabilityWarning, match="bulk import"):
        imported = with_rows(np.full(1000, END - 9.5), np.inf)
    assert imported.open(END + 30, pace=0).median() - imported.now < 1000 / 3


def test_a_reopened_bug_is_open_whatever_its_date():
    table = TABLE.copy()
    table.loc[table.index[table.closed][:30], "closed"] = False
    never_fixed = table.assign(fixed=table.fixed.where(table.closed, np.inf))
    made = srgm.backlog(read(table))
    assert made.now == USUAL.now + 30
    assert made.open(END + 30).mean() == srgm.backlog(read(never_fixed)).open(END + 30).mean()


def test_a_closed_bug_with_no_date_is_closed_and_gives_no_pace():
    undated = TABLE.closed & (TABLE.index % 5 == 0)
    with pytest.warns(srgm.ReliabilityWarning, match=f"missing for {undated.sum()} closed bugs"):
        made = srgm.backlog(read(TABLE.assign(fixed=TABLE.fixed.mask(undated, np.inf))))
    assert made.now == USUAL.now
    # They count among the reports, so the forecast of new bugs is not that of the other rows alone.
    assert made._outlook.rates.hazards == pytest.approx(
        srgm.backlog(read(TABLE[~undated]))._outlook.rates.hazards
    )


@pytest.mark.parametrize(
    ("data", "now", "reason"),
    [
        (read(TABLE[~TABLE.closed]), USUAL.now, "only open bugs"),
        (read(TABLE[TABLE.closed]), 0, "only closed bugs"),
        (read(TABLE[TABLE.closed], end=END + 20), 0, "only closed bugs"),
        (read(TABLE[TABLE.closed][::40], end=None), 0, "only closed bugs"),
        (read(TABLE.assign(fixed=np.inf)), USUAL.now, "No closed bug has a date"),
        (
            read(TABLE.assign(fixed=TABLE.fixed.where(TABLE.index < 99, np.inf))),
            USUAL.now,
            "Most closed bugs",
        ),
        (read(pd.concat([TABLE[TABLE.closed][:2], TABLE[~TABLE.closed][-5:]])), 5, "2 fixed bugs"),
        (sheet([4, 5], [3, 2]), 2, "too few rows"),
        (sheet([4, 5, 6, 2], [3, 2, 1, np.nan]), 3, "last interval"),
        (sheet([1e6] * 4, [1e5] * 4), 1e5, "too large"),
    ],
)
def test_without_a_pace_there_is_a_count_and_a_reason(data, now, reason):
    made = srgm.backlog(data)
    assert made.now == now
    assert reason in made.why_no_forecast
    assert reason in repr(made)
    for question in (lambda: made.open(made.horizon + 1), made.backtest, *[made.time_to] * (now > 0)):
        with pytest.raises(srgm.NoEstimateError, match=reason):
            question()
    assert made.open(data.end).median() == now
    assert made.time_to(now).median() == 0


def test_without_dates_the_past_number_open_is_unknown():
    made = srgm.backlog(read(TABLE.assign(fixed=np.inf)))
    np.testing.assert_array_equal(made.flows([200, END]).open, [np.nan, USUAL.now])


def test_all_blockers_closed_is_the_good_state():
    rows = (TABLE.severity == "Blocker") & (TABLE.created < 150)
    made = backlog_of(USUAL.data, rows.to_numpy())
    assert (made.now, made.warnings) == (0, ())
    still_coming = backlog_of(USUAL.data, (TABLE.severity == "Blocker").to_numpy())
    assert made.open(END + 30).cdf(0) > max(0.5, 1.5 * still_coming.open(END + 30).cdf(0))


def test_a_team_that_keeps_up_gets_a_forecast_with_a_doubt():
    with pytest.warns(srgm.ReliabilityWarning, match="Every report is closed"):
        made = srgm.backlog(read(TABLE[(TABLE.severity == "Blocker") & (TABLE.fixed < END - 5)]))
    assert made.open(END + 30).median() <= 1


def test_an_untended_tracker_gets_a_forecast_with_a_doubt():
    with pytest.warns(srgm.ReliabilityWarning, match="0 fixed bugs"):
        made = srgm.backlog(read(TABLE[:30].assign(fixed=np.inf, closed=False)))
    assert made.open(END + 30).median() == 30


def test_fixes_long_after_the_last_report_raise_a_doubt():
    with pytest.warns(srgm.ReliabilityWarning, match="days after the reports end"):
        srgm.backlog(read(TABLE[TABLE.created < 300], end=None))
