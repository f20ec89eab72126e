"""The course of the rate so far, in a few phases."""

from __future__ import annotations

from itertools import groupby
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array

_LEAST_SLOPE = 0.4
"""In log rate per test length: anything gentler looks level on a chart."""
_LEAST_CHANGE = np.log(1.3)


class Phase(NamedTuple):
    direction: int
    """-1 for falling, 0 for level and 1 for rising."""
    until: float


def phases_of(times: Array, log_rates: Array, deviations: Array) -> list[Phase]:
    """A rise or a fall counts only if it is larger than the uncertainty of the rate."""
    slopes = np.diff(log_rates) / np.diff(times) * times[-1]
    directions = (np.sign(slopes) * (np.abs(slopes) > _LEAST_SLOPE)).astype(int)
    for first, last in _runs(directions):
        if abs(log_rates[last] - log_rates[first]) < max(_LEAST_CHANGE, *deviations[[first, last]]):
            directions[first:last] = 0
    # A pause of one step is part of the phase that follows.
    for first, last in _runs(directions)[:-1]:
        if last - first == 1 and not directions[first]:
            directions[first] = directions[last]
    return [Phase(int(directions[first]), float(times[last])) for first, last in _runs(directions)]


def _runs(values: Array) -> list[tuple[int, int]]:
    ends = np.cumsum([len(list(run)) for _, run in groupby(values)]).tolist()
    return list(zip([0, *ends], ends, strict=False))
