"""The new bugs to come. They are taken from the recommended forecast of failures, so that the two forecasts agree."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..drift.fan import SCORES, scattered
from ..failures.data import FailureData
from ..predict.answers.of_fan import fan_answers
from .history import days_per_unit

_USUAL_VARIANCE = 0.25
"""The relative variance of a steady rate of new bugs, even if it was estimated from very many reports."""


class Arrivals(NamedTuple):
    """The new bugs that the recommended forecast of `data` expects."""

    data: FailureData
    today: float
    """In days on the test clock."""

    def still_open(self, edges: Array, staying: Array) -> Array:
        """Return, along each curve of the fan, the mean number of new bugs still open at the last of the `edges`.

        The edges are days from today, and bound the steps. `staying` is the share of each step's new bugs left open.
        """
        answers = fan_answers(self.data)
        times = (self.today + edges) / days_per_unit(self.data)
        means = staying @ answers.fan.expected(times[:-1], times[1:])
        # If bugs are fixed quickly, only the last days count, and a short period scatters more than a long one.
        # The weighted count scatters like a plain count over a period of (Σ share · length)² / Σ (share² · length).
        lengths = np.diff(times)
        effective_length = (staying @ lengths) ** 2 / max(staying**2 @ lengths, 1e-300)
        relative_variance = answers.scatter.relative_variance(np.array([effective_length]))
        log_means = np.log(np.maximum(means, 1e-300))[None]
        return np.exp(scattered(log_means, relative_variance)[0])


class SteadyArrivals(NamedTuple):
    """New bugs at a constant rate, for released pickles. Those hold a rate for each severity, and not the data."""

    reports: float
    """The number of reports behind the rate."""

    def still_open(self, edges: Array, staying: Array) -> Array:
        """Return the same as `Arrivals.still_open`. Here `staying` includes the rate, in bugs a day."""
        log_means = np.full((1, SCORES.size), np.log(staying @ np.diff(edges) + 1e-300))
        relative_variance = _USUAL_VARIANCE + 1 / (self.reports + 1)
        return np.exp(scattered(log_means, np.array([relative_variance]))[0])
