"""Replace many points by a few weighted ones that sum any smooth function to the same total."""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from .piecewise import NODES, ORDER, TO_SERIES, chebyshev

_WIDEST_GROUP = 0.5
_GROUPS_BY_COUNT = 12


def condense(points: Array, weights: Array) -> tuple[Array, Array]:
    """Interpolate in log(point) within groups, which are narrow wherever the points are crowded.

    `points` are sorted and not negative. Groups too small to gain from it are kept as they are.
    """
    positive = points[points > 0]
    if positive.size <= ORDER:
        return points, weights
    span = np.log(positive[-1]) - np.log(positive[0])
    by_width = np.geomspace(positive[0], positive[-1], int(span / _WIDEST_GROUP) + 2)[:-1]
    # Groups halve towards either end, so that a few stragglers cannot stretch a crowded one.
    step = -(-positive.size // _GROUPS_BY_COUNT)
    tail = step >> np.arange(1, max(step // ORDER, 1).bit_length() + 1)
    by_count = positive[np.concatenate([np.arange(0, positive.size, step), tail, -tail])]
    cuts = np.unique(np.searchsorted(points, np.concatenate([by_width, by_count])))
    groups = [_group(*pair) for pair in zip(np.split(points, cuts), np.split(weights, cuts), strict=True)]
    new_points, new_weights = zip(*groups, strict=True)
    return np.concatenate(new_points), np.concatenate(new_weights)


def _group(points: Array, weights: Array) -> tuple[Array, Array]:
    if points.size <= ORDER:
        return points, weights
    if points[0] == points[-1]:
        return points[:1], weights.sum(keepdims=True)
    logs = np.log(points / points[0])
    moments = weights @ chebyshev(logs / logs[-1])
    return points[0] * np.exp(logs[-1] * NODES), TO_SERIES @ moments
