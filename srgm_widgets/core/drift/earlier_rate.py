"""The rate before the busy part of a log. No forecast rests on it, so it is only counted."""

from __future__ import annotations

import numpy as np
from scipy import special

from ..base.arrays import Array
from ..failures.data import FailureData
from ..trends.working_week import totals_at
from .fan import SCORES

_MOST_STRETCHES, _FAILURES_EACH = 16, 20


def stretches_before(data: FailureData, start: float) -> tuple[Array, Array]:
    """Return the edges of equal stretches from time 0 to `start`, and the failures up to each edge."""
    failures = totals_at(data, np.array(start))
    edges = np.linspace(0, start, int(np.clip(failures // _FAILURES_EACH, 1, _MOST_STRETCHES)) + 1)
    return edges, totals_at(data, edges)


def log_rates_before(edges: Array, totals: Array) -> tuple[Array, Array]:
    """Return times within those stretches, and the fan's log rates at each: the quantiles of a Poisson rate."""
    means = special.gammaincinv(np.diff(totals)[:, None] + 0.5, special.ndtr(SCORES))
    log_rates = np.log(means / np.diff(edges)[:, None])
    # The last rate holds until just before the busy part, which may begin abruptly.
    times = np.append((edges[:-1] + edges[1:]) / 2, edges[-1] - np.diff(edges)[-1] / 100)
    return times, np.vstack([log_rates, log_rates[-1]])
