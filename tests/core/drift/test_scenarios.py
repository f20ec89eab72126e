"""Laplace's approximation beside importance sampling, and the fan beside plain arithmetic."""

import numpy as np
import pytest
from scipy import special, stats

import srgm_widgets as srgm
from srgm_widgets.core.drift.bins import KNOTS
from srgm_widgets.core.drift.fan import Fan, scattered
from srgm_widgets.core.drift.phases import phases_of
from srgm_widgets.core.drift.scenarios import ROUGHNESSES, TRENDS, scenarios_for


@pytest.mark.slow
def test_weights_and_rates_match_draws_from_the_prior():
    counts, rng, draws = np.array([9, 7, 8, 4, 5, 2, 3, 3, 1, 2, 1, 1]), np.random.default_rng(1), 60_000
    n, evidence, rate_now, ages = counts.sum(), [], [], 1 - KNOTS
    within = (np.arange(12 * 20) + 0.5) / (12 * 20)
    to_intervals = np.array([np.interp(within, KNOTS, k).reshape(12, 20).mean(axis=1) for k in np.eye(17)])

    def walk(variances):
        """Back from the end."""
        steps = rng.normal(0, np.sqrt(np.abs(np.diff(variances, append=0))), (draws, 17))
        return np.cumsum(steps[:, ::-1], axis=1)[:, ::-1]

    for trend in TRENDS:
        for drift, burst, upheaval in ROUGHNESSES:
            slope, power = (rng.normal(*prior, (draws, 1)) for prior in (trend.slope, trend.power))
            smooth = slope * KNOTS + power * np.log(KNOTS + 0.03) + walk(drift**2 * ages)
            if upheaval:
                smooth += walk(0.8**2 * np.minimum(ages / upheaval, 1))
            bursts = rng.normal(0, burst, (draws, 17))
            for at, kept in enumerate(np.exp(-np.diff(KNOTS) / 0.05), 1):
                bursts[:, at] = kept * bursts[:, at - 1] + np.sqrt(1 - kept**2) * bursts[:, at]
            means = np.exp((smooth + bursts) @ to_intervals) / 12
            # Under a flat prior on the level, the counts are multinomial given their total.
            likelihood = np.prod((means / means.sum(axis=1, keepdims=True)) ** counts, axis=1)
            evidence.append(likelihood.mean())
            level = special.digamma(n) - np.log(means.sum(axis=1)) + smooth[:, -1]
            rate_now.append(np.average(level, weights=likelihood))
    found = scenarios_for(srgm.FailureCounts(np.arange(1, 13), counts), 0)
    assert special.softmax(found.evidence) == pytest.approx(evidence / np.sum(evidence), rel=0.15, abs=5e-4)
    assert found.mean[:, 0] == pytest.approx(rate_now, abs=0.06)


def test_scatter_widens_a_log_normal_fan_as_a_product_of_log_normals_would():
    scores, variance = np.linspace(-6, 6, 121), 0.3**2 + np.log(1.25)
    wider = scattered(2 + 0.3 * scores[None], np.array([0.25]))[0]
    assert wider == pytest.approx(2 + (0.3**2 - variance) / 2 + np.sqrt(variance) * scores, abs=1e-6)


def test_a_fan_integrates_its_curves_exactly_even_far_down_their_tails():
    times = np.array([0.0, 1, 3, 10, 100])
    fan, start, stop = Fan(times, -np.outer(times, [1, 2])), np.array([0.2, 0.5, 60]), np.array([0.7, 12, 70])
    expected = [(stats.expon.sf(k * start) - stats.expon.sf(k * stop)) / k for k in (1, 2)]
    assert pytest.approx(np.array(expected), rel=1e-12, abs=0) == fan.expected(start, stop).T
    assert fan.expected(np.array([200.0]), np.array([205.0]))[0] == pytest.approx(
        5 * np.exp([-100, -200]), abs=0
    )


def test_a_change_within_the_uncertainty_is_no_phase():
    times, log_rates = np.arange(7.0), np.array([3, 2, 1, 0, 0, 0.02, 0])
    assert phases_of(times, log_rates, np.full(7, 0.2)) == [(-1, 3), (0, 6)]
    assert phases_of(times, log_rates, np.full(7, 4)) == [(0, 6)]
