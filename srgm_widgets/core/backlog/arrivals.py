"""The new bugs to come. They are the recommended forecast's, so that the two cannot disagree."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..drift.fan import SCORES, scattered
from ..failures.data import FailureData
from ..predict.answers.of_fan import fan_answers
from .history import days_per_unit

_USUAL_VARIANCE = 0.25


class Arrivals(NamedTuple):
    data: FailureData
    today: float
    """In days on the test clock."""

    def still_open(self, edges: Array, staying: Array) -> Array:
        """Return, along each curve of the fan, the bugs that come and are still open at the last of the `edges`.

        The edges are days from today. Of the bugs that come between two of them, the share `staying` counts.
        """
        answers, times = fan_answers(self.data), (self.today + edges) / days_per_unit(self.data)
        means = staying @ answers.fan.expected(times[:-1], times[1:])
        # If bugs are fixed quickly, only the last days count, and a short period scatters more than a long one.
        lengths = np.diff(times)
        period = (staying @ lengths) ** 2 / max(staying**2 @ lengths, 1e-300)
        log_means = np.log(np.maximum(means, 1e-300))[None]
        return np.exp(scattered(log_means, answers.scatter.relative_variance(np.array([period])))[0])


class SteadyArrivals(NamedTuple):
    """For released pickles, which hold a rate for each severity and not the data that a forecast needs."""

    reports: float

    def still_open(self, edges: Array, staying: Array) -> Array:
        log_means = np.full((1, SCORES.size), np.log(staying @ np.diff(edges) + 1e-300))
        relative_variance = _USUAL_VARIANCE + 1 / (self.reports + 1)
        return np.exp(scattered(log_means, np.array([relative_variance]))[0])
