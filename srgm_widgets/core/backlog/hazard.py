"""A bug's chance of being closed, by its age."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import special

from ..arrays import Array

EDGES = np.array([0, 1, 3, 7, 14, 30, 60, 120, 240, 480.0])
WIDTHS = np.diff(EDGES, append=np.inf)


class Hazard(NamedTuple):
    rates: Array

    def cumulative(self, ages: Array) -> Array:
        return np.clip(ages[:, None] - EDGES, 0, WIDTHS) @ self.rates

    def time_open(self, days: float, pace: float) -> float:
        spans = np.clip(days - EDGES, 0, WIDTHS)
        return float(
            np.exp(-pace * self.cumulative(EDGES)) @ (spans * special.exprel(-pace * self.rates * spans))
        )


def estimate(created: Array, fixed: Array, now: float) -> Hazard:
    starts = created[:, None] + EDGES
    stops = np.minimum(starts + WIDTHS, np.minimum(fixed, now)[:, None])
    decay, done = np.log(2) / 300, np.isfinite(fixed)
    exposure = (np.exp(decay * (stops - now)) - np.exp(decay * (np.minimum(starts, stops) - now))).sum(
        0
    ) / decay
    bands = np.searchsorted(EDGES, (fixed - created)[done], "right") - 1
    fixes = np.bincount(bands, np.exp(decay * (fixed[done] - now)), EDGES.size)
    shape = (1.5 * EDGES + 0.5) ** -0.85
    prior = shape * (fixes.sum() + 0.5) / (exposure @ shape + 1)
    return Hazard((fixes + 2) / (exposure + 2 / prior))
