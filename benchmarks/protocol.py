"""How forecasts are scored: where a test is cut, and what counts as too low or too high."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

import srgm_widgets as srgm
from srgm_widgets.core.validation.recent_rate import recent_rate

HORIZONS = {0.4: (0.1, 0.2), 0.5: (0.5,), 0.6: (0.1, 0.2), 0.8: (0.1, 0.2)}
"""For each cut, how far to forecast. Both are shares of the whole test."""
LEAST_FAILURES = 5


class Score(NamedTuple):
    log_score: float
    too_low: float
    too_high: float


class RecentRate:
    """The simple rule, with the two questions that the benchmark asks."""

    def __init__(self, known: Any) -> None:
        rate = recent_rate(known)
        self.end, self.shape, self.scale = known.end, rate.shape, np.exp(-rate.log_rate)

    def failures(self, until: float) -> Any:
        return stats.nbinom(self.shape, 1 / (1 + self.scale * (until - self.end)))

    def intensity(self, time: float) -> Any:
        return stats.gamma(self.shape, scale=self.scale)


def cuts(data: Any) -> Iterator[tuple[Any, list[float]]]:
    """What was known at each cut, and the times to forecast up to. Counts are cut at whole intervals."""
    for cut, horizons in HORIZONS.items():
        if data.kind == "times":
            start, stops = cut * data.end, [min(cut + ahead, 1) * data.end for ahead in horizons]
        else:
            size = data.ends.size
            first = max(round(cut * size), 1)
            start = data.ends[first - 1]
            stops = [data.ends[min(first + max(round(ahead * size), 1), size) - 1] for ahead in horizons]
        if (known := data.until(start)).n >= LEAST_FAILURES and start < data.end:
            yield known, stops


def forecasts(data: Any, method: Callable[[Any], Any]) -> list[tuple[Any, Any, list[float]]]:
    with warnings.catch_warnings(action="ignore", category=srgm.ReliabilityWarning):
        return [(method(known), known, stops) for known, stops in cuts(data)]


def scores(data: Any, made: list[tuple[Any, Any, list[float]]]) -> list[Score]:
    return [
        score(forecast.failures(stop), data.until(stop).n - known.n)
        for forecast, known, stops in made
        for stop in stops
    ]


def score(count: Any, actual: int) -> Score:
    """An outcome that straddles the 95% or the 5% point counts by the part of its probability beyond."""
    chance, below = max(count.pmf(actual), 1e-12), count.cdf(actual - 1)
    return Score(np.log(chance), *np.clip([(below + chance - 0.95) / chance, (0.05 - below) / chance], 0, 1))
