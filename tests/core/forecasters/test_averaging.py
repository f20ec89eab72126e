import numpy as np
import pytest
from scipy import integrate, stats

import srgm_widgets as srgm

GO = "goel-okumoto"
irregular = pytest.mark.filterwarnings("ignore::srgm_widgets.ReliabilityWarning")


def clustered(rng, variance=0.5):
    """Goel-Okumoto counts whose rate is jolted in each stretch."""
    ends = np.arange(1, 11)
    means = 2000 * -np.diff(np.exp(-0.1 * np.arange(11)))
    return srgm.FailureCounts(ends, rng.poisson(means * rng.gamma(1 / variance, variance, 10)))


def test_weights_are_the_marginal_likelihoods(xie):
    n, total, end = xie.n, xie.times.sum(), xie.end

    def against_constant_rate(x):
        pattern = n * np.log(x / -np.expm1(-x)) - x * total / end
        return np.exp(pattern) * stats.lognorm.pdf(x, 1.5, scale=2)

    odds = integrate.quad(against_constant_rate, 0, 30)[0]
    weights = srgm.posterior(xie, [GO, "constant-rate"]).weights
    assert weights[GO] / weights["constant-rate"] == pytest.approx(odds, rel=1e-6)


def test_an_average_mixes_the_answers_of_its_members(xie):
    average = srgm.posterior(xie)
    members = {name: srgm.posterior(xie, name) for name in average.weights}
    assert len(members) == 16
    for ask in (lambda p: p.failures(1000).cdf(2), lambda p: p.time_to_target(0.004).cdf(900)):
        assert ask(average) == pytest.approx(
            sum(average.weights[m] * ask(p) for m, p in members.items()), abs=1e-6
        )
    rate = average.intensity(1000)
    assert np.mean(rate.rvs(5000, random_state=1) < rate.ppf(0.8)) == pytest.approx(0.8, abs=0.02)


@pytest.mark.parametrize("robust", [False, True])
def test_an_average_does_not_depend_on_the_unit(ntds, robust):
    days, seconds = (srgm.posterior(srgm.FailureTimes(ntds.times * k), robust=robust) for k in (1, 86400))
    assert dict(seconds.weights) == pytest.approx(dict(days.weights), abs=1e-5)


def test_questions_that_mean_nothing_for_a_member_say_so(xie):
    with pytest.raises(srgm.NoEstimateError, match=r"unbounded.*Musa-Okumoto"):
        srgm.posterior(xie, [GO, "musa-okumoto"]).remaining()
    with pytest.raises(srgm.NoEstimateError, match="one model"):
        srgm.posterior(xie, [GO, "weibull"]).param("beta")
    assert srgm.posterior(xie, [GO, "weibull"], alpha=srgm.Gamma(4, 0.1)).remaining().median() > 0


@pytest.mark.parametrize(
    ("priors", "message"),
    [
        ({"alpha": srgm.Gamma(4, 0.1)}, "cannot serve"),
        ({"beta": srgm.Flat()}, "improper"),
        ({"mu": 1}, "None of"),
    ],
)
def test_priors_that_would_make_the_weights_meaningless_are_refused(xie, priors, message):
    with pytest.raises(ValueError, match=message):
        srgm.posterior(xie, **priors)


def test_a_model_that_cannot_take_the_data_is_left_out_aloud():
    with pytest.warns(srgm.ReliabilityWarning, match="leaves out Weibull"):
        assert dict(srgm.posterior(srgm.FailureTimes([0, 1, 5], 9), [GO, "weibull"]).weights) == {GO: 1}


@irregular
def test_robust_forecasts_of_a_constant_rate_have_the_quasi_poisson_variance():
    counts = np.array([30, 5, 22, 41, 9, 18, 35, 12, 3, 25])
    post = srgm.posterior(srgm.FailureCounts(np.arange(1, 11), counts), "constant-rate", robust=True)
    dispersion = stats.chisquare(counts).statistic / 9
    k = np.arange(1000)
    chances = post.failures(11).pmf(k)
    rate_variance, frailty_variance = dispersion * 20 / 10, (dispersion - 1) / 20
    assert post.dispersion == pytest.approx(dispersion)
    assert chances @ k == pytest.approx(20)
    assert chances @ (k - 20) ** 2 == pytest.approx(20 * dispersion + rate_variance * (1 + frailty_variance))


@irregular
def test_robust_intervals_hold_where_plain_ones_fail():
    rng, hits = np.random.default_rng(1), []
    for _ in range(150):
        data = clustered(rng, variance=0.2)
        limits = [
            srgm.posterior(data.until(9), GO, robust=r).failures(10).interval(0.9) for r in (False, True)
        ]
        hits.append([low <= data.counts[-1] <= high for low, high in limits])
    plain, robust = np.mean(hits, axis=0)
    assert plain < 0.5 < 0.8 < robust


@irregular
def test_robust_answers_agree_with_each_other():
    post = srgm.posterior(clustered(np.random.default_rng(2)), [GO, "weibull"], robust=True)
    count = post.failures(10.05)
    assert post.dispersion > 10
    assert post.reliability(0.05).mean() == pytest.approx(count.pmf(0), abs=1e-6)
    assert post.failure_time(3).cdf(10.05) == pytest.approx(count.sf(2), abs=1e-6)
    assert post.intensity(10.025).mean() * 0.05 == pytest.approx(count.mean(), rel=1e-3)


def test_regular_failures_leave_the_plain_posterior():
    data = srgm.FailureTimes(-np.log(1 - np.arange(1, 60) / 70))
    assert srgm.posterior(data, GO, robust=True).failures(3).cdf(5) == srgm.posterior(data, GO).failures(
        3
    ).cdf(5)
