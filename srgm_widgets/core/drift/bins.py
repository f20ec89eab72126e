"""Failure data as counts in bins, on a clock that runs from 0 to 1."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..failures.data import FailureCounts, FailureData
from ..numerics.binning import shared_counts

KNOTS = 1 - np.linspace(1, 0, 17) ** 2
"""The log rate is a straight line from each of these times to the next. They crowd towards the present."""

_FINE_GRID = 1 - np.linspace(1, 0, 45) ** 2
"""The grid on which failures are counted. Each failure is split between the two points beside it.

The points do not line up with the last knots. That softens the kink in the answers as a failure passes a knot.
"""
_MOST_INTERVALS = 200
"""Counts with more intervals than this are moved to the fine grid, which bounds the work."""
_SAMPLES = 16
"""The number of points at which an interval is sampled."""
_SAMPLE_POSITIONS = (np.arange(_SAMPLES) + 0.5) / _SAMPLES


class Bins(NamedTuple):
    """Counts of failures, each with the mean `widths * exp(design @ log rate at the knots)`."""

    design: Array
    """The weight of each knot (columns) in each bin (rows)."""
    widths: Array
    counts: Array


def bins_of(data: FailureData) -> Bins:
    """Return the data as bins: their own intervals if these are few, and otherwise those of the fine grid."""
    if isinstance(data, FailureCounts) and data.ends.size <= _MOST_INTERVALS:
        return _bins_of_intervals(data.ends / data.end, data.counts)
    times, totals = data.cumulative()
    if isinstance(data, FailureCounts):
        # Spread each interval's failures evenly over it, in slices much finer than the grid.
        edges = data.end * (1 - np.linspace(1, 0, _SAMPLES * (_FINE_GRID.size - 1) + 1) ** 2)
        totals = np.interp(edges[1:], [0, *times], [0, *totals])
        times = (edges[:-1] + edges[1:]) / 2
    counts = shared_counts(times / data.end, np.diff(totals, prepend=0), _FINE_GRID)

    # A point's share of the failures is a triangle between its two neighbours. The triangle's area is the width of
    # the bin, and the rate is taken at its centroid.
    steps = np.diff(_FINE_GRID)
    step_before = np.append(0, steps)
    step_after = np.append(steps, 0)
    centroids = _FINE_GRID + (step_after - step_before) / 3
    return Bins(_knot_weights(centroids), (step_before + step_after) / 2, counts)


def _bins_of_intervals(ends: Array, counts: Array) -> Bins:
    """Return a bin for each interval. A bin's log rate is the average over its interval."""
    # Split the intervals that have no failures at the knots. That assumes nothing, since every piece is empty too.
    is_in_empty_interval = counts[np.searchsorted(ends, KNOTS[1:])] == 0
    bin_ends = np.union1d(ends, KNOTS[1:][is_in_empty_interval])
    widths = np.diff(bin_ends, prepend=0)
    sample_times = bin_ends[:, None] - widths[:, None] * _SAMPLE_POSITIONS
    design = _knot_weights(sample_times).mean(axis=1)
    return Bins(design, widths, counts[np.searchsorted(ends, bin_ends)].astype(float))


def _knot_weights(times: Array) -> Array:
    """Return the weight of each knot in a linear interpolation at each time. The knots are the last axis."""
    return np.stack([np.interp(times, KNOTS, knot) for knot in np.eye(KNOTS.size)], axis=-1)
