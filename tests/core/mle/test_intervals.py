"""Expected values: closed forms, or recomputations of the papers made outside this project."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

import srgm_widgets as srgm

GO = "goel-okumoto"


def test_wald_and_profile_on_xie(xie):
    fit = srgm.fit(xie, GO)
    assert fit.param("alpha").interval(0.95, "wald") == pytest.approx((20.327, 46.490), rel=1e-4)
    assert fit.param("beta").interval(0.95, "wald") == pytest.approx((0.0011959, 0.0049841), rel=1e-4)
    assert fit.param("alpha").interval(0.95) == pytest.approx((22.37122, 53.21408), rel=1e-6)
    assert fit.param("beta").interval(0.95) == pytest.approx((0.00126953, 0.00508481), rel=1e-5)
    assert (fit.aic, fit.bic) == pytest.approx((240.68608 + 4, 240.68608 + 2 * np.log(30)))


def test_the_covariance_inverts_the_observed_information(xie):
    fit = srgm.fit(xie, GO)
    (alpha, beta), end = fit.params.values(), xie.end
    cross = end * np.exp(-beta * end)
    information = [[30 / alpha**2, cross], [cross, 30 / beta**2 - alpha * end * cross]]
    assert fit.cov == pytest.approx(np.linalg.inv(information), rel=1e-5)
    spread = np.exp(stats.norm.ppf(0.95) * np.sqrt(np.linalg.inv(information)[1, 1]) / beta)
    assert fit.param("beta").interval(0.9, "log-wald") == pytest.approx(
        (beta / spread, beta * spread), rel=1e-5
    )


@pytest.mark.parametrize(
    ("name", "r2", "alpha", "gamma", "further", "reliability"),
    [
        ("ntds", 0.9600, (23.734, 49.272), (-0.0013281, 0.0032985), 35, (0.75668, 0.99973)),
        ("csr2", 0.9617, (119.91, 179.72), (-1.8318e-5, 5.459e-5), 76, (0.97487, 0.99125)),
        ("sys2", 0.9972, (53.472, 272.61), (-2.6981e-5, 5.9136e-5), 3902, (0.056511, 0.40613)),
    ],
)
def test_the_delta_method_on_the_log_logistic_paper(name, r2, alpha, gamma, further, reliability):
    fit = srgm.fit(srgm.datasets.load(name), "log-logistic")
    power = fit.function(lambda alpha, beta, shape: math.pow(beta, shape))
    assert fit.r2 == pytest.approx(r2, abs=5e-5)
    assert fit.param("alpha").interval(0.95, "wald") == pytest.approx(alpha, rel=1e-4)
    assert power.interval(0.95, "wald") == pytest.approx(gamma, rel=1e-4)
    assert fit.reliability(further).interval(0.95, "wald") == pytest.approx(reliability, rel=1e-4)
    assert power.interval(0.95)[0] > 0


@pytest.mark.parametrize("model", [GO, "log-logistic"])
@pytest.mark.parametrize("grouped", [False, True])
@pytest.mark.parametrize(("question", "time"), [("intensity", 1500), ("mean_value", 60)])
def test_at_a_profile_limit_the_deviance_is_the_chi_square_quantile(ntds, model, grouped, question, time):
    data = ntds.grouped([50, 100, 150, 250, 400, 600, 849]) if grouped else ntds
    fit = srgm.fit(data, model)
    _, *names = fit.params
    for limit in getattr(fit, question)(time).interval(0.9):

        def cost(logs, limit=limit):
            rest = dict(zip(names, np.exp(logs), strict=True))
            alpha = limit / getattr(srgm.Process(model, {"alpha": 1} | rest), question)(time)
            return -srgm.Process(model, {"alpha": alpha} | rest).loglik(data)

        start = np.log([fit.params[name] for name in names])
        best = optimize.minimize(cost, start, method="Nelder-Mead", options={"xatol": 1e-7})
        assert 2 * (fit.loglik + best.fun) == pytest.approx(stats.chi2.ppf(0.9, 1), abs=1e-5)


@pytest.mark.parametrize(
    ("name", "until", "model"), [("akuno-one", 200, GO), ("xie", 182.21, "log-logistic")]
)
def test_a_side_that_the_data_do_not_bound_is_open(name, until, model):
    fit = srgm.fit(srgm.datasets.load(name).until(until), model)
    assert fit.param("alpha").interval()[1] == fit.remaining().interval()[1] == np.inf
    assert fit.param("beta").interval()[0] == 0
    assert 0 < fit.intensity(until).interval()[0] < fit.intensity(until).interval()[1] < 1


def test_a_model_that_tends_to_a_good_fit_is_open_that_way(ntds):
    # As its shape grows and beta falls, Pareto becomes Goel-Okumoto, which lies well within the region.
    fit = srgm.fit(ntds, "pareto")
    assert 2 * (fit.loglik - srgm.fit(ntds, GO).loglik) < stats.chi2.ppf(0.95, 1)
    assert (fit.param("beta").interval()[0], fit.param("shape").interval()[1]) == (0, np.inf)


def test_a_slight_peak_on_a_long_ridge_is_a_maximum():
    data = srgm.datasets.load("akuno-two")
    logs, end = np.log(data.times), np.log(data.end)

    def best_at(sigma):
        def cost(mu):
            densities = stats.norm.logpdf(logs, mu, sigma) - logs - stats.norm.logcdf(end, mu, sigma)
            return -densities.sum() - data.n * (np.log(data.n) - 1)

        return -optimize.minimize_scalar(cost, (0, 100)).fun

    top = optimize.minimize_scalar(lambda sigma: -best_at(sigma), (3, 10, 100))
    fit = srgm.fit(data, "log-normal")
    assert best_at(100) < -top.fun - 1e-4
    assert fit.loglik == pytest.approx(-top.fun, abs=1e-8)
    assert 1 / fit.params["shape"] == pytest.approx(top.x, rel=1e-3)


def test_reliability_intervals_broadcast_and_stay_probabilities(xie):
    curve = srgm.fit(xie, GO).reliability([0, 24, 500])
    for method in ("profile", "log-wald"):
        lower, upper = curve.interval(0.95, method)
        assert (lower[0], upper[0]) == (1, 1)
        assert np.all((lower > 0) & (lower <= curve.value) & (curve.value <= upper) & (upper <= 1))


@pytest.mark.parametrize("grouped", [False, True])
def test_the_bootstrap_of_the_expected_total_is_poisson(grouped):
    data = srgm.simulate(GO, {"alpha": 400, "beta": 3}, 1, rng=1)
    total = srgm.fit(data.grouped([0.2, 0.5, 1]) if grouped else data, GO).mean_value(1)
    limits = total.interval(0.9, "bootstrap", replicates=600, rng=5)
    assert limits == pytest.approx(stats.poisson.interval(0.9, data.n), abs=5)


def test_bootstrap_replicates_without_an_estimate_are_kept_and_reported():
    fit = srgm.fit(srgm.datasets.load("akuno-one"), GO)
    with pytest.warns(srgm.ReliabilityWarning, match="of the 200 simulated tests had no estimate"):
        assert fit.param("alpha").interval(0.9, "bootstrap", replicates=200)[1] == np.inf


@pytest.mark.parametrize(
    ("data", "model", "reason"),
    [
        (srgm.FailureTimes([], 5), GO, "no failures"),
        (srgm.FailureTimes([1, 3], 4), GO, "no growth yet"),
        (srgm.FailureTimes([2], 9), "log-logistic", "all fall together"),
        (srgm.FailureCounts([1, 2, 3, 4], [0, 9, 0, 0]), "weibull", "all fall together"),
        (srgm.FailureCounts([5], [30]), GO, "1 interval cannot settle 2"),
        (srgm.FailureCounts([5, 10], [30, 9]), "log-logistic", "2 intervals cannot settle 3"),
        (srgm.FailureCounts([1, 2, 3], [9, 0, 0]), GO, "beta grows without bound"),
    ],
)
def test_a_missing_maximum_is_explained(data, model, reason):
    with pytest.raises(srgm.NoEstimateError, match=reason):
        srgm.fit(data, model)


def test_a_maximum_close_to_the_boundary_is_found():
    # To first order, the mean failure time is 1/2 - beta/12.
    data = srgm.FailureTimes(np.linspace(0.01, 0.99, 30) - 0.002 / 12, 1)
    assert srgm.fit(data, GO).params["beta"] == pytest.approx(0.002, rel=1e-4)


def test_mistaken_names_get_a_hint(xie):
    with pytest.raises(ValueError, match="Did you mean 'goel-okumoto'"):
        srgm.fit(xie, "goel-okomoto")
    with pytest.raises(ValueError, match="profile, wald"):
        srgm.fit(xie, GO).param("beta").interval(0.9, "exact")
