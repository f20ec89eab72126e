"""The number open some days ahead: today's bugs that are not yet fixed, plus new ones that are not."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import signal, special

from ..arrays import Array
from .hazard import Hazard
from .survivors import survivors


class Outlook(NamedTuple):
    hazard: Hazard
    counts: Array
    ages: Array
    rate: float
    size: float

    def pmf(self, days: float, pace: float, most: float = np.inf) -> Array:
        now = int(self.counts.sum())
        if not days:
            return np.eye(1, now + 1, now)[0]
        scores = np.linspace(-4, 4, 81)
        weights = special.softmax(-(scores**2) / 2)
        load = self.hazard.cumulative(self.ages + days) - self.hazard.cumulative(self.ages)
        chances = np.exp(-np.outer(pace * np.exp(0.8 * scores), load))
        mean = max(self.rate * self.hazard.time_open(days, pace), 1e-12)
        top = int(min(most, now + 30 + mean * (3 + 25 / self.size)))
        k, size = np.arange(top + 1), self.size
        new = np.exp(
            special.gammaln(k + size)
            - special.gammaln(size)
            - special.gammaln(k + 1)
            - size * np.log1p(mean / size)
            - k * np.log1p(size / mean)
        )
        return signal.convolve(survivors(self.counts, chances, weights, top), new)[: top + 1].clip(0)
