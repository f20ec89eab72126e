"""The suite that every model passes."""

import mpmath as mp
import numpy as np
import pytest
from scipy import optimize, stats

import srgm_widgets as srgm
from srgm_widgets.core.models import BUILT_IN, get_model

from .. import textbook

pytestmark = pytest.mark.parametrize("name", BUILT_IN)


def truth_of(name, failures=150):
    params = textbook.EXAMPLES[name]
    return {"alpha": failures / float(textbook.G[name](mp.mpf(100), **params))} | params


@pytest.mark.parametrize("time", [1e-9, 0.3, 20, 100, 350])
def test_curves_match_the_textbook(name, time):
    params = textbook.EXAMPLES[name]
    process = srgm.Process(name, {"alpha": 1} | params)
    with mp.workdps(400):
        expected = float(textbook.G[name](mp.mpf(time), **params)), float(textbook.g(name, time, **params))
    assert (process.mean_value(time), process.intensity(time)) == pytest.approx(
        expected, rel=1e-9, abs=1e-300
    )


def test_it_knows_whether_failures_run_out(name):
    process = srgm.Process(name, {"alpha": 7} | textbook.EXAMPLES[name])
    assert process.mean_value(0) == 0
    assert process.model.finite == (name not in textbook.ENDLESS)
    if process.model.finite:
        assert process.mean_value(np.inf) == pytest.approx(7)


def test_the_peak_is_where_the_intensity_stops_rising(name):
    params, times = textbook.EXAMPLES[name], np.linspace(1e-6, 200, 20_001)
    highest = times[srgm.Process(name, {"alpha": 1} | params).intensity(times).round(15).argmax()]
    with np.errstate(all="ignore"):
        peak = get_model(name).peak(**{key: np.float64(value) for key, value in params.items()})
    assert peak == pytest.approx(highest, abs=0.011)


@pytest.mark.parametrize("grouped", [False, True])
def test_no_other_optimiser_beats_the_fit(name, grouped):
    truth = truth_of(name)
    data = srgm.simulate(name, truth, 100, rng=3)
    data = data.grouped([4, 10, 15, 25, 30, 45, 60, 80, 100]) if grouped else data
    fit = srgm.fit(data, name)

    def cost(logs):
        return -srgm.Process(name, dict(zip(truth, np.exp(logs) * list(truth.values()), strict=True))).loglik(
            data
        )

    rival = optimize.minimize(cost, np.zeros(len(truth)), method="Nelder-Mead", options={"xatol": 1e-8})
    assert fit.loglik == pytest.approx(textbook.loglik(name, data, **fit.params), abs=1e-8)
    assert fit.loglik == pytest.approx(-rival.fun, abs=1e-7)


@pytest.mark.slow
def test_a_large_test_recovers_the_truth(name):
    truth = truth_of(name, failures=100_000)
    data = srgm.simulate(name, truth, 100, rng=5)
    fit, post = srgm.fit(data, name), srgm.posterior(data, name)
    for parameter, value in truth.items():
        estimate = fit.param(parameter)
        assert abs(estimate.value - value) < 4 * estimate.se
        # With this much data, the prior is forgotten and all methods agree.
        for limits in (post.param(parameter).interval(0.95), estimate.interval(0.95)):
            assert limits == pytest.approx(estimate.interval(0.95, "log-wald"), abs=0.1 * estimate.se)


@pytest.mark.parametrize("method", ["inversion", "thinning"])
def test_simulated_failures_follow_the_mean_value(name, method):
    params = textbook.EXAMPLES[name]
    data = srgm.simulate(name, truth_of(name, failures=1500), 100, rng=11, method=method)
    G = np.vectorize(lambda t: float(textbook.G[name](mp.mpf(t), **params)))
    assert abs(data.n - 1500) < 4 * 1500**0.5
    assert stats.kstest(G(data.times) / G(100.0), "uniform").pvalue > 0.001
    assert data == srgm.simulate(name, truth_of(name, failures=1500), 100, rng=11, method=method)


def test_questions_agree_with_each_other(name):
    post = srgm.posterior(srgm.simulate(name, truth_of(name, failures=25), 100, rng=2), name)
    count = post.failures(130)
    assert post.reliability(30).mean() == pytest.approx(count.pmf(0), abs=1e-6)
    assert post.failure_time(3).cdf(130) == pytest.approx(count.sf(2), abs=1e-6)
    assert count.pmf(np.arange(5)).sum() == pytest.approx(count.cdf(4), abs=1e-6)
    assert count.mean() == pytest.approx(np.diff(post.mean_value([100, 130]).mean())[0], rel=1e-5)
