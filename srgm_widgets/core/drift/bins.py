"""Failure data as counts in bins, on a clock that runs from 0 to 1."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..failures.data import FailureCounts, FailureData
from ..numerics.binning import shared_counts

KNOTS = 1 - np.linspace(1, 0, 17) ** 2
"""The log rate is a straight line from each of these times to the next. They crowd towards the present."""

_FINE = 1 - np.linspace(1, 0, 45) ** 2
"""Out of step with the last knots, which softens the bend in the answers as a failure passes one."""
_MOST_INTERVALS = 200
_WITHIN = (np.arange(16) + 0.5) / 16


class Bins(NamedTuple):
    """Each count has the mean `widths * exp(design @ log rate at the knots)`."""

    design: Array
    widths: Array
    counts: Array


def bins_of(data: FailureData) -> Bins:
    if isinstance(data, FailureCounts) and data.ends.size <= _MOST_INTERVALS:
        return _intervals(data.ends / data.end, data.counts)
    times, totals = data.cumulative()
    if isinstance(data, FailureCounts):
        edges = data.end * (1 - np.linspace(1, 0, 16 * (_FINE.size - 1) + 1) ** 2)
        times, totals = (edges[:-1] + edges[1:]) / 2, np.interp(edges[1:], [0, *times], [0, *totals])
    steps = np.diff(_FINE)
    before, after = np.append(0, steps), np.append(steps, 0)
    counts = shared_counts(times / data.end, np.diff(totals, prepend=0), _FINE)
    return Bins(_interpolation(_FINE + (after - before) / 3), (before + after) / 2, counts)


def _intervals(ends: Array, counts: Array) -> Bins:
    # An empty interval is empty throughout, so it can be cut at the knots with nothing assumed.
    cut = np.union1d(ends, KNOTS[1:][counts[np.searchsorted(ends, KNOTS[1:])] == 0])
    widths = np.diff(cut, prepend=0)
    design = _interpolation(cut[:, None] - widths[:, None] * _WITHIN).mean(axis=1)
    return Bins(design, widths, counts[np.searchsorted(ends, cut)].astype(float))


def _interpolation(times: Array) -> Array:
    """The weight of each knot at each time."""
    return np.stack([np.interp(times, KNOTS, knot) for knot in np.eye(KNOTS.size)], axis=-1)
