"""The probabilities, against exact sums and a plain simulation of the same model."""

from functools import reduce

import numpy as np
import pytest
from scipy import stats

from srgm_widgets.core.backlog.answers import OpenCount, TimeToFew
from srgm_widgets.core.backlog.history import history_of
from srgm_widgets.core.backlog.outlook import outlook_of
from srgm_widgets.core.backlog.probabilities import survivors
from srgm_widgets.core.backlog.rates import EDGES
from srgm_widgets.core.drift.fan import SCORES

from .logs import bugs, read


@pytest.mark.parametrize("counts", [[], [1], [3, 1, 5], [20, 30, 1], [2000, 900, 100]])
def test_survivors_are_a_sum_of_binomial_counts(counts):
    chances = np.array([[0.5, 0.5, 0.5], [0.999, 0.9, 0], [1, 1, 1], [0.002, 0.01, 0.97]])[:, : len(counts)]
    weights = np.array([0.4, 0.3, 0.2, 0.1])
    parts = [
        reduce(
            np.convolve,
            [stats.binom.pmf(np.arange(n + 1), n, p) for n, p in zip(counts, row, strict=True)],
            [1],
        )
        for row in chances
    ]
    for most in (0, 7, 5000):
        found = survivors(np.array(counts, dtype=float), chances, weights, most)
        assert found == pytest.approx((weights @ parts)[: most + 1], abs=1e-9)


def cumulative_hazard(hazard, ages):
    edges = np.append(EDGES, 1e5)
    return np.interp(ages, edges, np.append(0, np.cumsum(hazard * np.diff(edges))))


STEADY_RATES = 2 * np.exp(0.3 * SCORES)


class SteadyCurves:
    """In place of the forecast: a rate that stays level, and is log-normal around two bugs a day."""

    def still_open(self, edges, staying):
        return STEADY_RATES * (staying @ np.diff(edges))


def simulated(outlook, days, pace, runs):
    """Bug by bug. Of the code under test it uses only the rates, and each regime's weight, level and spread."""
    rng, rates, outcomes = np.random.default_rng(1), outlook.rates, []
    loads = np.array(
        [
            np.diff(cumulative_hazard(rates.hazards[severity], [age, age + days]))[0]
            for severity, age in zip(rates.severities, rates.ages, strict=True)
        ]
    )
    regimes = outlook.regimes(days, pace, np.median(outlook.new_open(days, 1)))
    for regime, size in zip(regimes, rng.multinomial(runs, [r.weight for r in regimes]), strict=True):
        level = np.polyfit(loads, regime.loads, 1)
        factors = rng.lognormal(0, regime.deviation, (size, 1))
        left = (rng.exponential(size=(size, loads.size)) > factors * np.polyval(level, loads)).sum(axis=1)
        busy = np.interp(rng.normal(size=size), SCORES, STEADY_RATES)
        for hazard, share in zip(rates.hazards, rates.shares, strict=True):
            run = np.repeat(np.arange(size), rng.poisson(busy * share * days))
            ages = rng.uniform(0, days, run.size)
            stays = rng.exponential(size=run.size) > pace * cumulative_hazard(hazard, ages)
            left += np.bincount(run[stays], minlength=size)
        outcomes.append(left)
    return np.sort(np.concatenate(outcomes))


@pytest.mark.parametrize(("size", "days", "pace"), [(40, 30, 1), (40, 100, 5), (800, 10, 0.5), (2500, 45, 2)])
def test_the_number_open_agrees_with_a_simulation(size, days, pace):
    data = read(bugs(size))
    history = history_of(data, None)
    outlook, runs = outlook_of(data, history)._replace(arrivals=SteadyCurves()), 20_000
    outcomes, answer = simulated(outlook, days, pace, runs), OpenCount("", history.now, outlook, days, pace)
    k = np.arange(outcomes[-1] + 1)
    # The 0.1% point of Kolmogorov's distribution.
    assert np.abs(answer.cdf(k) - np.searchsorted(outcomes, k, "right") / runs).max() < 1.95 / runs**0.5
    assert answer.mean() == pytest.approx(outcomes.mean(), abs=4 * outcomes.std() / runs**0.5)
    assert answer.cdf(1e9) == pytest.approx(1, abs=1e-7)


def test_a_time_keeps_the_highest_probability_so_far():
    time = TimeToFew("", np.array([0.0, 2, 4, 8]), np.array([0, 0.4, 0.2, 0.6]))
    assert time.cdf([-1, 1, 3, 6, 7, 100, np.inf]) == pytest.approx([0, 0.2, 0.4, 0.4, 0.5, 0.6, 1])
    assert time.ppf([0, 0.2, 0.4, 0.5, 0.61]) == pytest.approx([0, 1, 2, 7, np.inf])
    assert time.pdf([1, 5, 7, 9]) == pytest.approx([0.2, 0, 0.1, 0])
    assert time.mean() == np.inf
    uniform = TimeToFew("", np.array([0.0, 6]), np.array([0, 1.0]))
    assert (uniform.mean(), uniform.var()) == pytest.approx((3, 3))
