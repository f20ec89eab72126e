"""The course of the rate so far, in a few phases."""

from __future__ import annotations

from itertools import groupby
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array

_LEAST_SLOPE = 0.4
"""The gentlest slope that counts, in log rate per test length. Anything gentler looks level on a chart."""
_LEAST_CHANGE = np.log(1.3)
"""A rate that changes by a smaller factor than 1.3 is called level."""


class Phase(NamedTuple):
    """A stretch in which the rate moves one way. It begins where the phase before it ends."""

    direction: int
    """-1 for falling, 0 for level and 1 for rising."""
    until: float


def phases_of(times: Array, log_rates: Array, deviations: Array) -> list[Phase]:
    """Divide a rate curve into phases. A rise or a fall must exceed the `deviations` of the log rate at its ends."""
    slopes = np.diff(log_rates) / np.diff(times) * times[-1]
    directions = np.where(np.abs(slopes) > _LEAST_SLOPE, np.sign(slopes), 0).astype(int)
    for first, last in _runs(directions):
        change = abs(log_rates[last] - log_rates[first])
        if change < max(_LEAST_CHANGE, deviations[first], deviations[last]):
            directions[first:last] = 0
    # A pause of one step is part of the phase that follows.
    for first, last in _runs(directions)[:-1]:
        if last - first == 1 and directions[first] == 0:
            directions[first] = directions[last]
    return [Phase(int(directions[first]), float(times[last])) for first, last in _runs(directions)]


def _runs(values: Array) -> list[tuple[int, int]]:
    """Return the start and the stop, as for a slice, of each run of equal values."""
    stops = np.cumsum([len(list(run)) for _, run in groupby(values)]).tolist()
    return list(zip([0, *stops], stops, strict=False))
