"""With beta known, Goel-Okumoto's answers are gamma or negative binomial, so scipy.stats gives the truth."""

from datetime import date

import numpy as np
import pytest
from scipy import stats

import srgm_widgets as srgm

BETA, END, FAILURES = 0.1, 10.0, 8
TIMES = [0.5, 1, 2, 2.5, 4, 5, 7, 9]


def curve(time):
    return 1 - np.exp(-BETA * np.asarray(time, dtype=float))


def true_count(start, stop):
    return stats.nbinom(FAILURES, curve(END) / (curve(END) + curve(stop) - curve(start)))


def true_rate(time):
    return stats.gamma(FAILURES, scale=BETA * np.exp(-BETA * np.asarray(time)) / curve(END))


@pytest.fixture(scope="module")
def data():
    return srgm.FailureTimes(TIMES, end=END, unit="days", start=date(2024, 3, 1))


@pytest.fixture(scope="module")
def post(data):
    return srgm.posterior(data, "goel-okumoto", beta=BETA)


@pytest.fixture(scope="module", params=["one model", "recommended"])
def forecaster(request, data, post):
    return post if request.param == "one model" else srgm.forecast(data)


@pytest.mark.parametrize(("start", "stop"), [(10, 15), (12, 20), (14, np.inf), ([10, 12], [[13], [30]])])
def test_the_failures_in_a_period_are_negative_binomial(post, start, stop):
    count, truth = post.failures_between(start, stop), true_count(start, stop)
    assert count.cdf(2) == pytest.approx(truth.cdf(2))
    assert count.mean() == pytest.approx(truth.mean())


def test_a_period_includes_both_of_its_dates(post):
    count = post.failures_between(date(2024, 3, 13), date(2024, 3, 15))
    assert count.pmf(1) == pytest.approx(true_count(12, 15).pmf(1))


def test_an_empty_period_has_no_failures(forecaster):
    assert forecaster.failures_between(12, 12).pmf(0) == pytest.approx(1)


@pytest.mark.parametrize(
    ("start", "stop", "message"),
    [
        (9, 12, "`start` .* at least 10, not 9"),
        (np.nan, 12, "`start` .* not nan"),
        (np.inf, np.inf, "start at a finite time"),
        (12, 11, "not stop before it starts"),
        (12, np.nan, "`stop` is not a number"),
        (12, None, "`stop` is not a number"),
        ([11, 12], [13, 14, 15], r"matching shapes, not \(2,\) and \(3,\)"),
    ],
)
def test_an_impossible_period_is_refused(forecaster, start, stop, message):
    with pytest.raises(ValueError, match=message):
        forecaster.failures_between(start, stop)


def test_an_endless_period_needs_failures_that_run_out(data):
    for endless in (srgm.posterior(data, "musa-okumoto"), srgm.forecast(data)):
        with pytest.raises(srgm.NoEstimateError):
            endless.failures_between(12, np.inf)


def test_each_forecaster_describes_its_own_method(data, post):
    assert "negative binomial" in post.method_of("count")
    assert "fan of possible rate curves" in srgm.forecast(data).method_of("count")


@pytest.mark.parametrize("section", ["counts", None, ["count"]])
def test_an_unknown_section_is_refused_with_the_choices(forecaster, section):
    with pytest.raises(ValueError, match="Choose from: forecast, count, target"):
        forecaster.method_of(section)


def test_a_sketch_is_within_half_a_percent_of_probability(post):
    times, levels = [5, 10, 20], [0, 0.05, 0.5, 0.95, 1]
    sketch = post.intensity(times).sketch(levels)
    assert sketch.shape == (5, 3)
    assert true_rate(times).cdf(sketch) == pytest.approx(np.transpose([levels] * 3), abs=0.005)


def test_a_sketch_of_one_probability_has_one_row(forecaster):
    assert forecaster.intensity([10, 20]).sketch(0.5).shape == (1, 2)
    assert forecaster.failures(20).sketch([0.5]).shape == (1, 1)


@pytest.mark.parametrize(
    ("probabilities", "message"),
    [
        ([-0.1], "between 0 and 1"),
        ([0.5, 90], "between 0 and 1"),
        ([np.nan], "between 0 and 1"),
        ([], "flat list"),
        ([[0.1, 0.9]], "flat list"),
    ],
)
def test_a_sketch_refuses_what_is_no_list_of_probabilities(forecaster, probabilities, message):
    with pytest.raises(ValueError, match=message):
        forecaster.intensity(10).sketch(probabilities)


@pytest.mark.parametrize("x", [0.4, [-1, 0, 0.2, 0.5, 1], [[0.2, 0.3], [0.4, 0.5]], []])
def test_sketched_curves_are_those_of_the_gamma(post, x):
    cdf, density = post.intensity(10).sketch_curves(x)
    assert cdf.shape == density.shape == np.shape(x)
    assert cdf == pytest.approx(true_rate(10).cdf(x), abs=1e-6)
    assert density == pytest.approx(true_rate(10).pdf(x), abs=1e-6)


def test_sketched_curves_read_dates(post):
    cdf, _ = post.failure_time().sketch_curves(date(2024, 3, 15))
    assert cdf == pytest.approx(true_count(10, 15).sf(0))


def test_a_wait_that_may_be_over_already_is_never_negative(post):
    cdf, density = post.time_to_target(0.5).sketch_curves([-1, 0])
    assert cdf == pytest.approx([0, true_rate(10).cdf(0.5)])
    assert density.tolist() == [0, 0]


@pytest.mark.parametrize(
    ("x", "message"),
    [
        (np.nan, "not a number"),
        (date(2024, 3, 15), "not a date"),
        ([1, 2, 3], r"\(3,\), which does not match"),
    ],
)
def test_sketched_curves_refuse_bad_values(forecaster, x, message):
    with pytest.raises(ValueError, match=message):
        forecaster.intensity([10, 20]).sketch_curves(x)


@pytest.mark.parametrize(
    ("ask", "name", "values"),
    [
        (lambda post: post.failures([12, 15]), "Test time (days)", [12, 15]),
        (lambda post: post.intensity(date(2024, 3, 15)), "Test time (days)", 15),
        (lambda post: post.reliability([1, 2]), "Duration (days)", [1, 2]),
        (lambda post: post.reliability(1, start=[11, 12]), "Test time (days)", [11, 12]),
        (lambda post: post.time_to_target([0.1, 0.2]), "Target rate", [0.1, 0.2]),
        (lambda post: post.failures_between([11, 12], 20), "Place in the array", [0, 1]),
        (lambda post: post.reliability([1, 2], start=[[11], [12]]), "Place in the array", [[0, 1], [2, 3]]),
        (lambda post: post.param("alpha"), "Place in the array", 0),
    ],
)
def test_the_argument_has_a_value_for_each_answer(post, ask, name, values):
    argument = ask(post).argument
    assert (argument[0], argument[1].tolist()) == (name, values)


def test_the_argument_does_not_follow_the_callers_array(post):
    times = np.array([12.0, 15.0])
    answer = post.failures(times)
    times[0] = 99
    assert answer.argument[1].tolist() == [12, 15]
    assert not answer.argument[1].flags.writeable
