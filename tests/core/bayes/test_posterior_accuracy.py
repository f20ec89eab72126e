"""Hard posteriors against brute force: needles, shelves, far priors and steep questions."""

import numpy as np
import pytest
from scipy import stats

import srgm_widgets as srgm

from .. import brute_force

pytestmark = pytest.mark.filterwarnings("ignore::srgm_widgets.ReliabilityWarning")
GO = "goel-okumoto"


def default_beta(end):
    return stats.lognorm(1.5, scale=2 / end).logpdf


def assert_matches(post, grid, horizons=(1.2, 8), tolerance=1e-6):
    levels = np.array([0.025, 0.5, 0.9])
    for level, x in zip(levels, post.param("alpha").ppf(levels), strict=True):
        assert grid.alpha_cdf(x) == pytest.approx(level, abs=tolerance)
    for time in np.multiply(horizons, post.data.end):
        for level, x in zip(levels, post.intensity(time).ppf(levels), strict=True):
            assert grid.intensity_cdf(time, x) == pytest.approx(level, abs=tolerance)
        count, exact = post.failures(time), grid.failures(time)
        k = count.median()
        assert count.cdf(k) == pytest.approx(grid.average(exact.cdf(k)), abs=tolerance)
        assert count.pmf(k) == pytest.approx(grid.average(exact.pmf(k)), abs=tolerance)
        assert grid.average(exact.cdf(k - 1)) < 0.5 <= grid.average(exact.cdf(k))
        with np.errstate(divide="ignore"):  # SciPy 1.13 works out the skewness too.
            means = exact.mean()
        assert count.mean() == pytest.approx(grid.average(means), rel=10 * tolerance)


@pytest.mark.parametrize("times", [[5.0], [1, 1, 1], [2, 30, 95]])
def test_very_few_failures(times):
    data = srgm.FailureTimes(times, end=100)
    assert_matches(
        srgm.posterior(data, GO), brute_force.goel_okumoto(data, default_beta(100), 1e-8, 30), (1.2, 2)
    )


def test_a_needle_at_100_000_failures():
    data = srgm.simulate(GO, {"alpha": 110_000, "beta": 2.5}, 1, rng=1)
    assert_matches(srgm.posterior(data, GO), brute_force.goel_okumoto(data, default_beta(1), 2.3, 2.7))


def test_a_long_shelf_at_100_000_failures_without_growth():
    data = srgm.FailureTimes(np.linspace(0, 1e6, 100_002)[1:-1], end=1e6)
    post = srgm.posterior(data, GO, beta=srgm.Reciprocal(1e-12, 1))
    assert_matches(post, brute_force.goel_okumoto(data, lambda beta: -np.log(beta), 1e-12, 1e-6))


@pytest.mark.parametrize(
    ("prior", "low", "high"),
    [
        (stats.gamma(400, scale=1 / 200), 0.03, 0.15),
        (stats.gamma(400, scale=1e-12), 2e-10, 8e-10),
        (stats.uniform(0.02, 0.5), 0.02, 0.04),
        (stats.triang(0.3, 0.001, 0.004), 0.0010000001, 0.0049999999),
        (stats.cauchy(0.012, 1e-5), 1e-9, 0.03),
    ],
    ids=["far-above", "far-below", "piled-on-a-bound", "kinked", "two-peaks"],
)
def test_awkward_priors_on_beta(xie, prior, low, high):
    grid = brute_force.goel_okumoto(xie, prior.logpdf, low, high, a=2, b=0.05, size=400_001)
    post = srgm.posterior(xie, GO, alpha=srgm.Gamma(2, 0.05), beta=prior)
    assert_matches(post, grid, horizons=[1.05])
    assert post.param("beta").mean() == pytest.approx(grid.average(grid.beta), rel=1e-5)


def test_a_vague_gamma_prior_keeps_the_mass_of_its_endless_shelf(xie):
    # Below 1e-14 the likelihood is level, so the prior's cdf gives that stretch's weight exactly.
    prior, data = stats.gamma(0.001, scale=1000), xie.until(400)
    grid = brute_force.goel_okumoto(data, prior.logpdf, 1e-14, 0.1)
    step = np.log(grid.beta[1] / grid.beta[0])
    shelf = grid.weights[0] * 3 / step * prior.cdf(1e-14) / (prior.pdf(1e-14) * 1e-14)
    chances = grid.failures(500).cdf(3)
    expected = (grid.average(chances) + shelf * chances[0]) / (1 + shelf)
    post = srgm.posterior(data, GO, beta=srgm.Gamma(0.001, 0.001))
    assert post.failures(500).cdf(3) == pytest.approx(expected, abs=1e-6)


def test_no_failures_under_a_proper_prior():
    data = srgm.FailureTimes([], end=50)
    post = srgm.posterior(data, GO, alpha=srgm.Gamma(2.5, 0.4))
    assert_matches(post, brute_force.goel_okumoto(data, default_beta(50), 1e-8, 1e4, a=2.5, b=0.4), [1.01])


@pytest.mark.parametrize("name", ["xie", "akuno-two"])
def test_two_unknowns_with_steep_questions(name):
    data = srgm.datasets.load(name)
    grid = brute_force.log_logistic(data, np.array([1e-5, 1e4]) / data.end, (0.1, 6))
    post = srgm.posterior(data, "log-logistic")
    assert_matches(post, grid, horizons=(1.2, 30), tolerance=1e-5)
    assert post.param("shape").mean() == pytest.approx(grid.average(grid.shape_parameter), rel=1e-5)
    assert post.param("beta").mean() == pytest.approx(grid.average(grid.beta), rel=1e-4)


@pytest.mark.parametrize(
    ("prior", "log_prior"),
    [
        (srgm.Flat(35, 60), np.zeros_like),
        (srgm.Reciprocal(10, 30), lambda alpha: -np.log(alpha)),
        (srgm.Flat(2000, 3000), np.zeros_like),
    ],
    ids=["flat", "reciprocal", "far-above"],
)
def test_bounds_on_alpha(xie, prior, log_prior):
    alpha, beta, weights = brute_force.joint_goel_okumoto(
        xie, (prior.low, prior.high), log_prior, (2e-6, 0.02)
    )
    post = srgm.posterior(xie, GO, alpha=prior)
    count = stats.poisson(alpha * (np.exp(-beta * xie.end) - np.exp(-beta * 900)))
    assert post.failures(900).cdf(2) == pytest.approx((weights * count.cdf(2)).sum(), abs=1e-6)
    assert post.failures(900).pmf(2) == pytest.approx((weights * count.pmf(2)).sum(), abs=1e-6)
    assert post.param("alpha").mean() == pytest.approx((weights * alpha).sum(), rel=1e-6)
    assert prior.low < post.param("alpha").ppf(0.001) < post.param("alpha").ppf(0.999) < prior.high


def test_known_alpha(xie):
    beta = np.geomspace(1e-4, 0.02, 2_000_001)
    log_weights = 31 * np.log(beta) - beta * xie.times.sum() + 40 * np.expm1(-beta * xie.end)
    weights = stats.lognorm(1.5, scale=2 / xie.end).pdf(beta) * np.exp(log_weights - log_weights.max())
    weights /= weights.sum()
    post, rates = srgm.posterior(xie, GO, alpha=40), 40 * beta * np.exp(-beta * 900)
    count = stats.poisson(40 * (np.exp(-beta * xie.end) - np.exp(-beta * 900)))
    assert post.failures(900).cdf(1) == pytest.approx(weights @ count.cdf(1), abs=1e-6)
    assert weights[rates <= post.intensity(900).ppf(0.9)].sum() == pytest.approx(0.9, abs=5e-6)
    binned = weights[abs(rates - 0.008) < 5e-5].sum() / 1e-4
    assert post.intensity(900).pdf(0.008) == pytest.approx(binned, rel=1e-3)
    assert post.param("alpha").interval(0.9) == (40, 40)


def test_everything_known_is_a_poisson_process(xie):
    post = srgm.posterior(xie, GO, alpha=40, beta=0.003)
    mean = 40 * (np.exp(-0.003 * xie.end) - np.exp(-2.7))
    assert post.failures(900).cdf([0, 2]) == pytest.approx(stats.poisson.cdf([0, 2], mean))
    assert post.intensity(900).interval(0.9) == pytest.approx([0.12 * np.exp(-2.7)] * 2)
    assert post.time_to_target(0.001).median() == pytest.approx(np.log(120) / 0.003 - xie.end)


def test_a_mean_that_a_far_tail_rules_or_makes_infinite(xie):
    grid = brute_force.goel_okumoto(xie, stats.gamma(1.5, scale=0.01).logpdf, 1e-40, 0.1)
    heavy = srgm.posterior(xie, GO, beta=srgm.Gamma(1.5, 100))
    assert heavy.param("alpha").mean() == pytest.approx(grid.average(grid.shape / grid.rate), rel=1e-5)
    # Here the density of beta is level at 0, and alpha goes as 1 / beta.
    endless = srgm.posterior(xie, GO, beta=srgm.Gamma(1, 100))
    assert endless.param("alpha").mean() == np.inf
    assert endless.time_to_target(0.003).mean() == np.inf
