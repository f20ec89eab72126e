"""Failure data as counts in a few cells, on a clock that runs from 0 to 1."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..data import FailureCounts, FailureData
from ..numerics.binning import shared_counts

KNOTS = np.linspace(0, 1, 13)
"""The log rate is a straight line from each of these times to the next."""

_FINE = np.linspace(0, 1, 25)
_MOST_INTERVALS = 200
_WITHIN = (np.arange(16) + 0.5) / 16


class Cells(NamedTuple):
    """Each count is Poisson, with mean `widths * exp(design @ log rate at the knots)`."""

    design: Array
    widths: Array
    counts: Array


def cells_of(data: FailureData) -> Cells:
    if isinstance(data, FailureCounts) and data.ends.size <= _MOST_INTERVALS:
        return _intervals(data.ends / data.end, data.counts)
    times, totals = data.cumulative()
    if isinstance(data, FailureCounts):
        edges = np.linspace(0, data.end, 16 * (_FINE.size - 1) + 1)
        times, totals = (edges[:-1] + edges[1:]) / 2, np.interp(edges[1:], [0, *times], [0, *totals])
    widths = np.convolve(np.diff(_FINE), [0.5, 0.5])
    return Cells(
        _interpolation(_FINE), widths, shared_counts(times / data.end, np.diff(totals, prepend=0), _FINE)
    )


def _intervals(ends: Array, counts: Array) -> Cells:
    # An empty interval is empty throughout, so it can be cut at the knots with nothing assumed.
    cut = np.union1d(ends, KNOTS[1:][counts[np.searchsorted(ends, KNOTS[1:])] == 0])
    widths = np.diff(cut, prepend=0)
    design = _interpolation(cut[:, None] - widths[:, None] * _WITHIN).mean(axis=1)
    return Cells(design, widths, counts[np.searchsorted(ends, cut)].astype(float))


def _interpolation(times: Array) -> Array:
    """The weight of each knot at each time."""
    return np.maximum(1 - np.abs(times[..., None] - KNOTS) / KNOTS[1], 0)
