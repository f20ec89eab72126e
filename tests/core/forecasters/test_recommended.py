"""The recommended forecast's answers agree with each other, and with what is known of simple data."""

import pickle

import numpy as np
import pytest
from scipy import integrate, stats

import srgm_widgets as srgm

pytestmark = pytest.mark.filterwarnings("ignore::srgm_widgets.ReliabilityWarning")

DATA = {
    "times": lambda: srgm.datasets.load("xie"),
    "counts": lambda: srgm.FailureCounts(np.arange(1, 11), [31, 22, 25, 14, 9, 12, 6, 7, 2, 3]),
    "one failure": lambda: srgm.FailureTimes([4], 10),
    "one interval": lambda: srgm.FailureCounts([7], [12]),
    "100,000": lambda: srgm.simulate("goel-okumoto", {"alpha": 116_000, "beta": 0.02}, 100, rng=1),
}


@pytest.fixture(scope="module", params=DATA)
def made(request):
    return srgm.forecast(DATA[request.param]())


def test_counts_waits_and_reliability_agree(made):
    end = made.data.end
    soon = 2 / made.intensity(end).median()
    count = made.failures(end + soon)
    assert made.reliability(soon).mean() == pytest.approx(count.pmf(0), abs=1e-6)
    assert made.failure_time([1, 3]).cdf(end + soon) == pytest.approx(count.sf([0, 2]), abs=1e-6)
    assert np.cumsum(count.pmf(np.arange(6))) == pytest.approx(count.cdf(np.arange(6)), abs=1e-6)


def test_the_expected_count_is_the_area_under_the_expected_rate(made):
    end = made.data.end
    times = np.linspace(end, 1.5 * end, 401)
    expected = made.failures(times[-1]).mean()
    assert integrate.simpson(made.intensity(times).mean(), x=times) == pytest.approx(expected, rel=1e-3)
    assert made.mean_value([end, times[-1]]).mean() == pytest.approx(
        [made.data.n, made.data.n + expected], rel=1e-3
    )


def test_the_time_to_a_target_is_when_the_rate_is_that_sure_to_be_below_it(made):
    end = made.data.end
    target = made.intensity(3 * end).ppf(0.6)
    wait = made.time_to_target(target).ppf(0.6)
    chances = made.intensity(end + wait * np.array([0.9, 1, 2, 10, 1000])).cdf(target)
    assert wait == pytest.approx(2 * end, rel=1e-4)
    assert chances[0] < 0.6 < chances[1:].min() + 1e-6


QUESTIONS = {
    "count": lambda made: made.failures(1500),
    "rate": lambda made: made.intensity(900),
    "past total": lambda made: made.mean_value(400),
    "reliability": lambda made: made.reliability(50),
    "second count": lambda made: made.second_system(2).failures(300),
    "among a total": lambda made: made.second_system().failure_time(3, total=12, until=300),
}


@pytest.mark.parametrize("question", QUESTIONS)
def test_draws_agree_with_the_mean_the_deviation_and_the_cdf(xie, question):
    answer = QUESTIONS[question](srgm.forecast(xie))
    draws, high = answer.rvs(1500, random_state=1), answer.ppf(0.8)
    squares = (draws - answer.mean()) ** 2
    assert answer.mean() == pytest.approx(draws.mean(), abs=4 * stats.sem(draws))
    assert answer.var() == pytest.approx(squares.mean(), abs=4 * stats.sem(squares))
    assert np.mean(draws <= high) == pytest.approx(answer.cdf(high), abs=0.04)


@pytest.mark.parametrize(
    "ask", [lambda m: m.intensity(900), lambda m: m.reliability(50), lambda m: m.failure_time(2)]
)
def test_the_density_integrates_to_the_cdf(xie, ask):
    answer = ask(srgm.forecast(xie))
    x = np.linspace(*answer.interval(0.6), 801)
    assert integrate.trapezoid(answer.pdf(x), x) == pytest.approx(0.6, abs=1e-3)


def test_a_large_count_matches_a_dense_sum_over_the_expected_count():
    made = srgm.forecast(DATA["100,000"]())
    means = -np.log(made.reliability(1).ppf((np.arange(20_000) + 0.5) / 20_000).clip(1e-300))
    k = np.quantile(means, [0.1, 0.5, 0.9]).round()
    assert made.failures(101).cdf(k) == pytest.approx(
        stats.poisson.cdf(k[:, None], means).mean(axis=1), abs=1e-5
    )


def test_many_failures_give_the_true_rate_count_and_faults_left():
    made, truth = (
        srgm.forecast(DATA["100,000"]()),
        srgm.Process("goel-okumoto", {"alpha": 116_000, "beta": 0.02}),
    )
    assert made.intensity([10, 50, 100]).median() == pytest.approx(truth.intensity([10, 50, 100]), rel=0.03)
    assert made.failures(120).median() == pytest.approx(
        truth.mean_value(120) - truth.mean_value(100), rel=0.04
    )
    assert made.remaining().median() == pytest.approx(116_000 - truth.mean_value(100), rel=0.06)


def test_the_forecast_follows_a_rate_that_has_stepped_up():
    made = srgm.forecast(srgm.FailureCounts(np.arange(1, 25), [20] * 16 + [60] * 8))
    assert made.intensity([8, 24]).median() == pytest.approx([20, 60], rel=0.15)


@pytest.mark.parametrize("factor", [1e-9, 86400])
def test_the_unit_does_not_matter(ntds, factor):
    days, other = srgm.forecast(ntds), srgm.forecast(srgm.FailureTimes(ntds.times * factor))
    assert other.failures(1000 * factor).cdf(2) == pytest.approx(days.failures(1000).cdf(2), abs=1e-6)
    wait = days.time_to_target(0.01).ppf(0.8)
    assert other.time_to_target(0.01 / factor).ppf(0.8) == pytest.approx(wait * factor, rel=1e-5)


@pytest.mark.parametrize("intervals", [150, 200, 201, 5000])
def test_fine_counts_say_what_the_times_do(intervals):
    times = srgm.datasets.load("csr2")
    counts = times.grouped(np.linspace(0, times.end, intervals + 1)[1:])
    limits = [srgm.forecast(data).intensity(times.end).ppf([0.05, 0.5, 0.95]) for data in (times, counts)]
    assert limits[1] == pytest.approx(limits[0], rel=0.05)


def test_the_same_data_give_the_same_numbers_and_pickle(xie):
    first, second = srgm.forecast(xie), pickle.loads(pickle.dumps(srgm.forecast(xie)))
    assert first.failures(1000).cdf(3) == pickle.loads(pickle.dumps(second.failures(1000))).cdf(3)
    assert repr(first) == repr(second)
    assert repr(first).startswith("Recommended forecast, from 30 failures")


def test_the_faults_left_state_their_condition():
    def label(model, **params):
        return srgm.forecast(srgm.simulate(model, params, 1, rng=1)).remaining().label

    nearly_sure = label("delayed-s-shaped", alpha=5000, beta=8)
    assert "if faults run out (the chance of that is more than 99.9%)" in nearly_sure
    assert "if faults run out (the chance of that is only " in label("musa-okumoto", alpha=300, beta=10)


def test_an_empty_period_holds_no_failures(made):
    assert made.failures(made.data.end).interval(0.9) == (0, 0)
    assert made.reliability(0).interval(0.9) == (1, 1)
    assert made.mean_value(0).cdf(0) == 1


def test_questions_broadcast(xie):
    made = srgm.forecast(xie)
    assert made.failures([[800], [900]]).cdf([0, 1, 2]).shape == (2, 3)
    assert made.time_to_target([0.02, 0.01]).median()[1] == pytest.approx(made.time_to_target(0.01).median())


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda xie: srgm.forecast(srgm.FailureTimes([], 5)), "With no failures"),
        (lambda xie: srgm.forecast([1, 2]), "Expected failure data"),
        (lambda xie: srgm.forecast(xie).param("alpha"), "no single curve"),
        (lambda xie: srgm.forecast(xie).failures(np.inf), "need never run out"),
        (lambda xie: srgm.posterior(xie, "recommended"), "srgm.forecast"),
        (lambda xie: srgm.backtest(xie, "recommended", beta=1), "takes no priors"),
        (lambda xie: srgm.Analysis(xie, "recommended", priors={"alpha": 40}), "takes no priors"),
    ],
)
def test_what_it_cannot_answer_is_explained(xie, ask, message):
    with pytest.raises(ValueError, match=message):
        ask(xie)
