"""The forecast of a release's last weeks, and the open bugs that follow from it."""

from datetime import date, datetime, timedelta

import numpy as np
import pandas as pd
import pytest

import srgm_widgets as srgm
from srgm_widgets.core.backlog.backlog import backlog_of

START = datetime(2026, 1, 5)


def reported(days, end):
    moments = [START + timedelta(day) for day in days]
    text = pd.DataFrame({"Created": moments}).to_csv(index=False, date_format="%Y-%m-%d %H:%M")
    return srgm.read(text, end=START + timedelta(end))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("strays", [[-2900], [-400], [-1500, -700, -300]])
def test_stray_old_bugs_move_the_forecast_by_a_few_percent_at_most(seed, strays):
    days = np.sort(120 * np.random.default_rng(seed).beta(1.3, 1.2, 90))
    plain, strayed = (srgm.Forecast(reported([*early, *days], 120)) for early in ([], strays))
    expected = plain.failures(plain.data.end + 28).ppf([0.5, 0.95])
    assert strayed.failures(strayed.data.end + 28).ppf([0.5, 0.95]) == pytest.approx(expected, rel=0.05)


def test_lately_and_the_default_horizon_follow_the_busy_part():
    days = [*np.arange(0, 100, 4.0), *np.arange(100, 120, 0.3)]
    plain, strayed = (srgm.Analysis(reported([*early, *days], 120), "recommended") for early in ([], [-2900]))
    assert strayed.ahead == plain.ahead
    assert "69 failures came in the last 30 days" in str(strayed.posterior.warnings)


def test_a_steady_new_release_may_have_a_rush_and_an_undated_test_may_not():
    counts, weeks = [10] * 16, np.arange(1, 17)
    undated, dated = (
        srgm.Forecast(srgm.FailureCounts(weeks, counts, unit="weeks", start=start)).failures(20)
        for start in (None, date(2026, 1, 5))
    )
    assert undated.sf(80) < 0.05 < dated.sf(80) / 3
    assert dated.ppf(0.05) < 40


def test_the_allowance_for_a_rush_is_not_reported_as_a_rise():
    data = srgm.FailureCounts(np.arange(1, 17), [10] * 16, unit="weeks", start=date(2026, 1, 5))
    verdict = srgm.Analysis(data, "recommended", requirement="rate", target=14).verdict
    assert verdict.ready
    assert "later-rise" not in [concern.code for concern in verdict.concerns]


def burning_down(seed):
    """About 165 reports that die away, as they stood on day 84. A tenth are blockers, and a fix takes ten days."""
    rng = np.random.default_rng(seed)
    created = pd.Series(START + pd.to_timedelta(np.sort(42 * rng.weibull(1.8, 165)), unit="D"))
    frame = pd.DataFrame({"Created": created, "Resolved": created + timedelta(10)})
    frame["Severity"] = rng.choice(["Blocker", "Major", "Minor"], 165, p=[0.1, 0.5, 0.4])
    today = START + timedelta(84)
    frame["Resolved"] = frame.Resolved.where(frame.Resolved < today)
    return srgm.read(frame[created < today].to_csv(index=False, date_format="%Y-%m-%d %H:%M"), end=today)


def test_the_open_bugs_take_their_arrivals_from_the_forecast_and_the_severities_add_up():
    data = burning_down(0)
    ship, severities = data.end + 29, data.bugs.to_frame().severity

    def new_bugs(bugs):
        return bugs.open(ship, pace=0).mean() - bugs.now

    whole = srgm.backlog(data)
    parts = [backlog_of(data, (severities == name).to_numpy()) for name in set(severities)]
    assert new_bugs(whole) == pytest.approx(srgm.Forecast(data).failures(ship).mean(), rel=0.03)
    assert sum(map(new_bugs, parts)) == pytest.approx(new_bugs(whole), rel=0.01)


def test_a_true_burn_down_is_not_called_hopeless():
    """No blocker is open on day 113 in about 93% of such releases."""
    chances = [
        srgm.Analysis(burning_down(seed), "recommended", ship=START + timedelta(113), max_open={"Blocker": 0})
        for seed in range(30)
    ]
    assert 0.65 < np.mean([analysis.verdict.probability for analysis in chances]) < 0.93


def test_no_date_is_promised_far_beyond_the_test_so_far():
    data = srgm.FailureCounts(np.arange(1, 9), [41, 30, 22, 14, 11, 6, 5, 3], unit="weeks")
    near, far = (
        srgm.Analysis(data, "recommended", requirement="rate", target=rate, ship=15) for rate in (5, 4)
    )
    assert 8 < near.verdict.earliest <= 1.4 * 8
    assert (far.verdict.earliest, far.verdict.ready) == (None, False)
    assert "would need over 40% more testing" in repr(far.verdict)
