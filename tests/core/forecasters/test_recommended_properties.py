"""What good news and bad news do to the recommended forecast, and whether its intervals hold."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import srgm_widgets as srgm

pytestmark = pytest.mark.filterwarnings("ignore::srgm_widgets.ReliabilityWarning")


def drifting_counts(rng, weeks=60):
    """A falling rate that wanders, with bursts. It is not the forecast's own model."""
    wander = np.cumsum(rng.normal(0, rng.choice([0.02, 0.08, 0.15]), weeks))
    rates = rng.choice([2, 6, 20]) * np.exp(wander) / (1 + np.arange(weeks) / rng.uniform(10, 100))
    return srgm.FailureCounts(np.arange(1, weeks + 1), rng.poisson(rates * rng.gamma(4, 1 / 4, weeks)))


@st.composite
def logs(draw):
    rng = np.random.default_rng(draw(st.integers(0, 1000)))
    counts = drifting_counts(rng, draw(st.sampled_from([12, 40])))
    if draw(st.booleans()):
        return counts
    return srgm.FailureTimes(np.sort(counts.ends.repeat(counts.counts) - rng.random(counts.n)), counts.end)


def gloom(data):
    """Answers that are all the higher, the worse the news is."""
    made = srgm.forecast(data)
    rate, count = made.intensity(data.end), made.failures(data.end + 4)
    return np.array([*rate.ppf([0.1, 0.5, 0.9]), count.mean(), 1 - made.reliability(0.05).mean()])


def with_quiet(data, weeks):
    if data.kind == "times":
        return data.with_end(data.end + weeks)
    return srgm.FailureCounts(np.arange(1, data.end + weeks + 1), [*data.counts, *[0] * weeks])


def with_burst(data, size):
    if data.kind == "times":
        return srgm.FailureTimes(
            np.sort([*data.times, *np.linspace(data.end - 0.5, data.end, size)]), data.end
        )
    return srgm.FailureCounts(data.ends, [*data.counts[:-1], data.counts[-1] + size])


@given(logs())
def test_more_quiet_time_is_never_bad_news(data):
    assert (np.diff([gloom(with_quiet(data, weeks)) for weeks in (0, 1, 3, 20)], axis=0) < 0).all()


@given(logs())
def test_a_late_burst_is_never_good_news(data):
    assert (np.diff([gloom(with_burst(data, size)) for size in (0, 1, 5, 40)], axis=0) > 0).all()


@given(logs())
def test_answers_move_smoothly_with_the_end_of_observation(data):
    # Quiet time in which a hundredth of a failure was expected can change little.
    before = gloom(data)
    assert gloom(data.with_end(data.end + min(0.01 / before[2], data.end / 1000))) == pytest.approx(
        before, rel=0.02
    )


def test_no_step_shows_as_failures_pass_the_knots(xie):
    rates = np.log([gloom(xie.with_end(end))[:3] for end in np.linspace(740, 900, 101)])
    assert np.abs(np.diff(rates, 2, axis=0)).max() < 0.1 * np.abs(np.diff(rates, axis=0)).max()


def test_forecasts_of_drifting_rates_are_calibrated_and_beat_the_recent_rate():
    rng, places, gains = np.random.default_rng(1), [], []
    for _ in range(200):
        data = drifting_counts(rng)
        count, actual = srgm.forecast(data.until(48)).failures(60), data.counts[48:].sum()
        recent = data.counts[36:48].sum() + 0.5
        size = 3 * recent / (recent + 4)
        places.append(count.cdf(actual - 1) + rng.random() * count.pmf(actual))
        gains.append(np.log(count.pmf(actual)) - stats.nbinom.logpmf(actual, size, size / (size + recent)))
    # Each tail should hold 10 of the 200, give or take 3.
    assert 3 <= np.sum(np.array(places) > 0.95) <= 17
    assert 3 <= np.sum(np.array(places) < 0.05) <= 17
    assert np.mean(gains) > 0.03
