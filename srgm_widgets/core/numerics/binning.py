"""Counts on a grid that change smoothly as the points move."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Array


def shared_counts(points: Array, weights: Array, grid: Array) -> Array:
    """Return the total weight at each point of the grid.

    Each point's weight is shared between the two grid points beside it, by how near it is to each.
    """
    place = np.interp(points, grid, np.arange(grid.size))
    left = np.minimum(place.astype(int), grid.size - 2)
    to_right = weights * (place - left)
    return np.bincount(left, weights - to_right, grid.size) + np.bincount(left + 1, to_right, grid.size)
