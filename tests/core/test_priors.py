import warnings

import numpy as np
import pytest
from scipy import stats

import srgm_widgets as srgm

GO = "goel-okumoto"


@pytest.mark.parametrize(("low", "high", "sure"), [(80, 200, 0.9), (1e-9, 5, 0.5), (100, 100.1, 0.99)])
def test_a_belief_becomes_a_gamma_with_those_quantiles(low, high, sure):
    prior = srgm.Gamma.from_range(low, high, probability=sure)
    assert stats.gamma(prior.shape, scale=1 / prior.rate).interval(sure) == pytest.approx(
        (low, high), rel=1e-7
    )


@pytest.mark.parametrize(
    ("prior", "twin"),
    [
        (srgm.Gamma(0.7, 2), stats.gamma(0.7, scale=0.5)),
        (srgm.Gamma(5000, 4000), stats.gamma(5000, scale=1 / 4000)),
        (srgm.LogNormal(2, 0.8), stats.lognorm(0.8, scale=2)),
        (srgm.Reciprocal(0.5, 4), stats.loguniform(0.5, 4)),
        (srgm.Flat(0.5, 4), stats.uniform(0.5, 3.5)),
    ],
)
def test_priors_match_scipy(prior, twin):
    assert prior.pdf([-1, 0.2, 1.25, 5]) == pytest.approx(twin.pdf([-1, 0.2, 1.25, 5]))
    assert prior.interval(0.8) == pytest.approx(twin.interval(0.8))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: {"alpha": srgm.Gamma(0, 1)}, "Reciprocal"),
        (lambda: {"alpha": srgm.Gamma.from_range(5, 2)}, "below its upper end"),
        (lambda: {"beta": srgm.Flat(3, 1)}, "in order"),
        (lambda: {"beta": srgm.Flat(-3, 1)}, "positive"),
        (lambda: {"beta": -1}, "positive"),
        (lambda: {"beta": "gamma"}, "must be Gamma"),
        (lambda: {"beta": stats.poisson(3)}, "continuous"),
        (lambda: {"alpha": stats.lognorm(1)}, "prior on alpha"),
        (lambda: {"shape": 2}, "no parameter 'shape'"),
    ],
)
def test_an_impossible_prior_is_explained(xie, make, message):
    with pytest.raises(ValueError, match=message):
        srgm.posterior(xie, GO, **make())


@pytest.mark.parametrize("model", [GO, "musa-okumoto", "delayed-s-shaped"])
def test_an_improper_posterior_is_cut_and_says_so(xie, model):
    data = xie.until(182.21)
    with pytest.warns(srgm.ImproperPosteriorWarning, match="cut off at 0.00000549"):
        cut = srgm.posterior(data, model, beta=srgm.Reciprocal())
    with warnings.catch_warnings(action="error"):
        bounded = srgm.posterior(data, model, beta=srgm.Reciprocal(1e-3 / data.end, 1e6 / data.end))
    assert cut.failures(250).cdf(5) == pytest.approx(bounded.failures(250).cdf(5))


def test_flat_beta_fails_at_infinity_under_musa_okumoto(xie):
    with pytest.warns(srgm.ImproperPosteriorWarning, match="upper cut"):
        srgm.posterior(srgm.FailureTimes([1, 4, 30], 100), "musa-okumoto", beta=srgm.Flat())


def test_a_flat_alpha_can_make_a_proper_beta_prior_improper(xie):
    with pytest.warns(srgm.ImproperPosteriorWarning, match="lower cut"):
        srgm.posterior(xie, GO, alpha=srgm.Flat(), beta=srgm.Gamma(0.8, 100))


def test_sound_priors_raise_no_doubt(xie):
    strong = srgm.simulate(GO, {"alpha": 300, "beta": 3}, 1, rng=1)
    with warnings.catch_warnings(action="error"):
        assert not srgm.posterior(xie, GO).warnings
        assert not srgm.posterior(xie, GO, alpha=srgm.Gamma.from_range(20, 60), beta=0.003962).warnings
        assert not srgm.posterior(xie, GO, alpha=srgm.Flat(), beta=srgm.Gamma(2, 500)).warnings
        assert not srgm.posterior(strong, GO, beta=srgm.Reciprocal()).warnings


@pytest.mark.parametrize(
    "priors",
    [
        {"alpha": srgm.Gamma(2, 0.5)},
        {"beta": srgm.Gamma(1e4, 1e5)},
        {"beta": 0.1},
        {"alpha": srgm.Flat(1, 5)},
    ],
)
def test_a_prior_against_the_data_is_pointed_out(xie, priors):
    with pytest.warns(srgm.PriorConflictWarning, match="the data point to about (33.4|0.00309)"):
        srgm.posterior(xie, GO, **priors)


def test_no_failures_need_a_prior_on_alpha():
    with pytest.raises(srgm.NoEstimateError, match="gamma prior on alpha"):
        srgm.posterior(srgm.FailureTimes([], 10), GO)


@pytest.mark.parametrize("model", ["delayed-s-shaped", "log-logistic"])
@pytest.mark.parametrize("analyse", [srgm.fit, srgm.posterior])
def test_a_failure_at_time_zero_is_explained(analyse, model):
    data = srgm.FailureTimes([0, 1, 2, 5, 20], 40)
    with pytest.raises(srgm.DataError, match=r"time 0.*intensity is 0"):
        analyse(data, model)
    assert np.isfinite(srgm.posterior(data, GO).intensity(40).median())
