"""The rate before the busy part of a log. No forecast rests on it, so it comes from plain counts, with no model."""

from __future__ import annotations

import numpy as np
from scipy import special

from ..base.arrays import Array
from ..failures.data import FailureData
from ..trends.working_week import totals_at
from .fan import SCORES

_FAILURES_EACH = 20
"""A stretch holds about this many failures, so that its rate is not mostly noise."""
_MOST_STRETCHES = 16


def stretches_before(data: FailureData, start: float) -> tuple[Array, Array]:
    """Return the edges of equal stretches from time 0 to `start`, and the failures up to each edge."""
    failures = totals_at(data, np.array(start))
    stretches = int(np.clip(failures // _FAILURES_EACH, 1, _MOST_STRETCHES))
    edges = np.linspace(0, start, stretches + 1)
    return edges, totals_at(data, edges)


def log_rates_before(edges: Array, totals: Array) -> tuple[Array, Array]:
    """Return a time within each stretch of `stretches_before`, and the log rate there on each curve of the fan."""
    # Under Jeffreys' prior, the mean of a Poisson count n has a gamma distribution of shape n + 1/2.
    means = special.gammaincinv(np.diff(totals)[:, None] + 0.5, special.ndtr(SCORES))
    lengths = np.diff(edges)
    log_rates = np.log(means / lengths[:, None])
    middles = (edges[:-1] + edges[1:]) / 2
    # The last rate holds until just before the busy part, which may begin abruptly.
    just_before_the_end = edges[-1] - lengths[-1] / 100
    return np.append(middles, just_before_the_end), np.vstack([log_rates, log_rates[-1]])
