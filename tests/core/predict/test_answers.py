import pickle

import numpy as np
import pytest
from scipy import integrate, stats

import srgm_widgets as srgm

QUESTIONS = {
    "alpha": lambda post: post.param("alpha"),
    "beta": lambda post: post.param("beta"),
    "intensity": lambda post: post.intensity(900),
    "mean value": lambda post: post.mean_value(400),
    "reliability": lambda post: post.reliability(100),
    "time to target": lambda post: post.time_to_target(0.0001),
    "second system": lambda post: post.second_system(2).failure_time(4),
    "among a total": lambda post: post.second_system().failure_time(3, total=12, until=300),
}


@pytest.fixture(scope="module", params=["delayed-s-shaped", "log-logistic"])
def post(request):
    return srgm.posterior(srgm.datasets.load("xie"), request.param)


@pytest.mark.parametrize("question", QUESTIONS)
def test_density_draws_and_quantiles_agree(post, question):
    answer = QUESTIONS[question](post)
    low, high = answer.interval(0.6)
    x = np.linspace(low, high, 65)
    assert integrate.simpson(answer.pdf(x), x=x) == pytest.approx(0.6, abs=1e-5)
    draws = answer.rvs(8000, random_state=1)
    assert [np.mean(draws <= low), np.mean(draws <= high)] == pytest.approx([0.2, 0.8], abs=0.018)
    assert answer.sf(high) == pytest.approx(0.2, abs=1e-6)
    assert (answer.cdf(-1), answer.pdf(-1)) == (0, 0)
    assert answer.cdf(np.inf) == pytest.approx(1)


@pytest.mark.parametrize("question", sorted(QUESTIONS.keys() - {"second system"}))
def test_the_mean_is_that_of_the_draws(xie, question):
    answer = QUESTIONS[question](srgm.posterior(xie, "delayed-s-shaped"))
    draws = answer.rvs(20_000, random_state=2)
    assert answer.mean() == pytest.approx(draws.mean(), abs=4 * stats.sem(draws))


def test_counts_are_whole_and_their_quantiles_are_the_smallest_that_reach(post):
    count = post.failures(3000)
    assert count.ppf(count.cdf(np.arange(6))).tolist() == list(range(6))
    assert count.cdf(2.7) == count.cdf(2)
    assert count.pmf([-1, 0.5]).tolist() == [0, 0]
    draws = count.rvs(8000, random_state=3)
    assert draws.dtype.kind == "i"
    assert np.mean(draws <= 1) == pytest.approx(count.cdf(1), abs=0.02)


def test_known_beta_gives_the_closed_forms(xie):
    post, rate = srgm.posterior(xie, "goel-okumoto", beta=0.004), 1 - np.exp(-0.004 * xie.end)
    left = stats.nbinom(30, rate)
    assert post.remaining().pmf([0, 1, 5]) == pytest.approx(left.pmf([0, 1, 5]))
    assert post.remaining().mean() == pytest.approx(left.mean())
    assert post.mean_value(100).ppf(0.3) == pytest.approx(
        stats.gamma.ppf(0.3, 30) * (1 - np.exp(-0.4)) / rate
    )
    second = stats.nbinom(30, rate / (rate + 2.5 * (1 - np.exp(-0.4))))
    assert post.second_system(ratio=2.5).failures(100).cdf(25) == pytest.approx(second.cdf(25))
    assert post.second_system(ratio=2.5).failure_time(26).sf(100) == pytest.approx(second.cdf(25))


def test_a_failure_that_may_never_come_has_infinite_quantiles(post):
    never, time = post.remaining().cdf(1), post.failure_time(2)
    assert time.cdf(np.inf) == pytest.approx(1 - never, abs=1e-6)
    assert np.isfinite(time.ppf(0.99 * (1 - never)))
    assert time.ppf(1 - never / 2) == time.mean() == np.inf
    assert np.isinf(time.rvs(4000, random_state=1)).mean() == pytest.approx(never, abs=0.03)


def test_a_target_may_be_met_already(post):
    now = post.intensity(post.data.end).cdf(0.008)
    assert post.time_to_target(0.008).cdf(0) == pytest.approx(now, abs=1e-3)
    assert post.time_to_target(0.008).ppf(now / 2) == 0


def test_a_low_rate_before_the_peak_does_not_count_as_meeting_the_target():
    early = srgm.FailureTimes([8], end=10)
    post = srgm.posterior(early, "delayed-s-shaped", alpha=srgm.Gamma(50, 0.5), beta=0.01)
    alpha = stats.gamma(51, scale=1 / (0.5 + 1 - 1.1 * np.exp(-0.1)))
    assert post.intensity(10).cdf(0.3) > 0.999
    assert post.time_to_target(0.3).cdf([0, 89]) == pytest.approx([alpha.cdf(0.3 * np.e / 0.01)] * 2)
    assert post.time_to_target(0.3).cdf(190) == pytest.approx(alpha.cdf(0.3 * np.e**2 / 0.02))


def test_questions_broadcast(post):
    times = np.array([0, 100, 800.0])
    lower, upper = post.mean_value(times).interval(0.9)
    assert (lower[0], upper[0]) == (0, 0)
    assert (lower[2], upper[2]) == pytest.approx(post.mean_value(800).interval(0.9))
    assert post.failures([[800], [900]]).cdf([0, 1, 2]).shape == (2, 3)
    assert post.failures([800, 900]).rvs((5, 2), random_state=0).shape == (5, 2)
    among = post.second_system().failure_time
    assert among(2, [5, 9], 300).median() == pytest.approx([among(2, m, 300).median() for m in (5, 9)])
    assert isinstance(post.intensity(900).median(), float)


def test_an_empty_period_holds_no_failures(post):
    assert post.failures(post.data.end).pmf(0) == pytest.approx(1)
    assert post.failures(post.data.end).interval(0.9) == (0, 0)
    assert post.reliability(0).interval(0.9) == (1, 1)


def test_sketched_bands_are_within_half_a_percent_of_probability(post):
    band, levels = post.intensity(np.linspace(50, 1500, 12)), np.array([0.05, 0.5, 0.95])
    assert np.abs(band.cdf(band.sketch(levels)) - levels[:, None]).max() < 0.005


def test_results_pickle_print_and_stay_as_they_are(post):
    fit = srgm.fit(post.data, post.model)
    for result in (post, post.failures(900), post.param("beta"), post.second_system(), fit, fit.remaining()):
        assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
        assert "<table>" in result._repr_html_()
        with pytest.raises(AttributeError):
            result.label = "changed"


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda post: post.failures(100), "test clock"),
        (lambda post: post.intensity(-1), "at least 0"),
        (lambda post: post.time_to_target(0), "greater than 0"),
        (lambda post: post.failure_time(1.5), "whole number"),
        (lambda post: post.intensity(900).ppf(90), "0.9 means 90%"),
        (lambda post: post.intensity(900).cdf(np.nan), "not a number"),
        (lambda post: post.param("gamma"), "no parameter 'gamma'"),
        (lambda post: post.second_system().failure_time(3, total=5), "both"),
        (lambda post: post.second_system().failure_time(6, total=5, until=9), "cannot exceed"),
        (lambda post: post.second_system(0), "positive"),
    ],
)
def test_a_meaningless_question_is_refused(post, ask, message):
    with pytest.raises(ValueError, match=message):
        ask(post)


def test_faults_remaining_are_unbounded_under_musa_okumoto(xie):
    for result in (srgm.posterior(xie, "musa-okumoto"), srgm.fit(xie, "musa-okumoto")):
        with pytest.raises(srgm.NoEstimateError, match="unbounded"):
            result.remaining()


@pytest.mark.parametrize("question", sorted(QUESTIONS.keys() - {"second system"}))
def test_the_deviation_is_that_of_the_draws(xie, question):
    answer = QUESTIONS[question](srgm.posterior(xie, "delayed-s-shaped"))
    squares = (answer.rvs(20_000, random_state=2) - answer.mean()) ** 2
    assert answer.var() == pytest.approx(squares.mean(), abs=4 * stats.sem(squares))
    assert answer.std() ** 2 == pytest.approx(answer.var())


def test_variances_have_their_closed_forms(xie):
    post, seen = srgm.posterior(xie, "goel-okumoto", beta=0.004), 1 - np.exp(-0.004 * xie.end)
    assert post.remaining().var() == pytest.approx(stats.nbinom(30, seen).var())
    assert post.param("alpha").std() == pytest.approx(stats.gamma(30, scale=1 / seen).std())
    assert (post.param("beta").std(), post.failure_time().var()) == (0, np.inf)
    # At a constant rate, the wait for a failure has a Lomax distribution.
    wait = srgm.posterior(xie, "constant-rate").failure_time()
    assert wait.std() == pytest.approx(stats.lomax(30, scale=xie.end).std(), rel=1e-5)
    assert post.failures([800, 900]).std().shape == (2,)
