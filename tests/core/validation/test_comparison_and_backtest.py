import numpy as np
import pytest
from scipy import stats

import srgm_widgets as srgm

COUNTS = srgm.FailureCounts(np.arange(1, 11), [9, 7, 8, 4, 5, 3, 2, 3, 0, 1])


def test_every_model_keeps_its_row(xie):
    table = srgm.compare(xie.until(182.21), progress=False)
    assert len(table) == 16
    assert sum(row.probability for row in table) == pytest.approx(1)
    assert "no growth yet" in table["goel-okumoto"].reason
    assert np.isnan(table["goel-okumoto"].aic)
    assert table["delayed-s-shaped"].aic == pytest.approx(2 * 60.30850825 + 4)
    assert "beta → 0" in repr(table)


def test_the_holdout_error_uses_only_the_earlier_data():
    # 41 failures in 8 intervals, carried on at that rate.
    misses = np.array([41 * 9 / 8 - 41, 41 * 10 / 8 - 42])
    row = srgm.compare(COUNTS, ["constant-rate"], progress=False)["constant-rate"]
    assert row.holdout_error == pytest.approx(np.sqrt(np.mean(misses**2)))


def test_the_true_model_wins_on_ample_data():
    data = srgm.simulate("log-logistic", {"alpha": 3000, "beta": 0.05, "shape": 2}, 100, rng=1)
    assert srgm.compare(data, progress=False).rows[0].model == "log-logistic"


def test_a_backtest_of_a_constant_rate_is_negative_binomial():
    steps = []
    result = srgm.backtest(COUNTS, "constant-rate", cuts=[4.5, 7], progress=lambda *step: steps.append(step))
    forecasts = stats.nbinom([28, 38], [4 / 7, 7 / 10])
    assert [(row.start, row.stop, row.actual) for row in result.rows] == [(4, 7, 10), (7, 10, 4)]
    assert result.prequential_loglik == pytest.approx(forecasts.logpmf([10, 4]).sum())
    assert [row.lower for row in result.rows] == forecasts.ppf(0.05).tolist()
    assert (result.coverage, steps) == (0, [(1, 2), (2, 2)])
    u, shares = result.u_plot()
    assert np.interp(forecasts.cdf([10, 4]).max(), u, shares) == pytest.approx(1)


def test_later_failures_do_not_leak_into_a_forecast(xie):
    other = srgm.FailureTimes([*xie.times[xie.times < 300], 301, 302], 738.68)
    first, second = (srgm.backtest(d, robust=True, cuts=[300], progress=False).rows[0] for d in (xie, other))
    assert (first.lower, first.median, first.upper) == (second.lower, second.median, second.upper)
    assert (first.actual, second.actual) == (7, 2)


def test_the_u_plot_of_a_true_model_follows_the_diagonal():
    data = srgm.simulate("goel-okumoto", {"alpha": 2000, "beta": 2}, 1, rng=1)
    result = srgm.backtest(data, "goel-okumoto", cuts=np.linspace(0.2, 0.995, 160), progress=False)
    u, shares = result.u_plot()
    assert np.abs(u - shares).max() < 1.36 / 160**0.5
    assert result.coverage > 0.86


def test_a_stretch_without_a_forecast_keeps_its_row():
    result = srgm.backtest(srgm.FailureTimes([5.5, 6, 8], 10), "goel-okumoto", progress=False)
    assert [bool(row.reason) for row in result.rows] == [True] * 3 + [False] * 4
    with pytest.raises(srgm.NoEstimateError, match="No forecast"):
        srgm.backtest(srgm.FailureTimes([10]), "goel-okumoto", progress=False)
