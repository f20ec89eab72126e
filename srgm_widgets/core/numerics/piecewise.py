"""A positive function whose logarithm is held as a polynomial on each of a set of cells."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import legendre

from ..base.arrays import Array

ORDER = 16
"""The number of nodes in a cell."""
_WIDEST_GROUP = 0.5
"""For `condense`: the widest range of log(point) that one group may span."""
_GROUPS_BY_COUNT = 12
"""For `condense`: the points are also cut into this many groups of equal size."""


def _lobatto() -> tuple[Array, Array]:
    """Return the nodes and the weights of Gauss-Lobatto quadrature on [0, 1]."""
    # Lobatto's rule includes the ends of a cell, so no step can hide beyond the outermost node.
    top = legendre.Legendre.basis(ORDER - 1)
    nodes = np.concatenate([[-1.0], top.deriv().roots().real, [1.0]])
    return (nodes + 1) / 2, 1 / (ORDER * (ORDER - 1) * top(nodes) ** 2)


def chebyshev(fractions: Array) -> Array:
    """Return the first ORDER Chebyshev polynomials at points of [0, 1], along a new last axis."""
    return np.cos(np.arccos(np.clip(2 * fractions - 1, -1, 1))[..., None] * np.arange(ORDER))


NODES, WEIGHTS = _lobatto()
TO_SERIES = np.linalg.inv(chebyshev(NODES)).T
"""Turns the values at a cell's nodes into the coefficients of their Chebyshev series."""
_LAST_TERMS = np.ascontiguousarray(TO_SERIES[:, -2:])
PIECES = 4
"""A cell is subdivided into this many."""
_TO_PIECES = TO_SERIES @ chebyshev(((np.arange(PIECES)[:, None] + NODES) / PIECES).ravel()).T
"""Turns the values at a cell's nodes into those at the nodes of its pieces."""


def roughness(values: Array) -> Array:
    """Return how far the values at a cell's nodes are from a polynomial of low degree.

    It is the size of the last two terms of their Chebyshev series, and bounds the error of their integral.
    """
    terms = np.abs(values @ _LAST_TERMS)
    return terms[..., 0] + terms[..., 1]


@dataclass(frozen=True)
class Piecewise:
    """A set of cells, with the logarithm of a function at the nodes of each.

    Each cell belongs to one `row`: one of many one-dimensional problems that are solved together.
    """

    row: Array
    low: Array
    """Where each cell begins."""
    width: Array
    log_values: Array
    """One line of ORDER values for each cell."""

    @cached_property
    def points(self) -> Array:
        """The nodes, with one line for each cell."""
        return self.low[:, None] + self.width[:, None] * NODES

    @cached_property
    def heights(self) -> Array:
        """The values, scaled so that `heights @ WEIGHTS` integrates each cell."""
        return np.exp(self.log_values) * self.width[:, None]

    @cached_property
    def masses(self) -> Array:
        """The integral over each cell."""
        return self.heights @ WEIGHTS

    @cached_property
    def smooth_logs(self) -> Array:
        """The log-values with no -inf, which would spoil an interpolation."""
        top = np.maximum(self.log_values.max(axis=1, keepdims=True), -1e4)
        return np.maximum(self.log_values, top - 1e3)

    def __len__(self) -> int:
        return self.row.size

    def __getitem__(self, chosen: Array) -> Piecewise:
        return Piecewise(self.row[chosen], self.low[chosen], self.width[chosen], self.log_values[chosen])

    def scaled(self, log_factor: Array | float) -> Piecewise:
        """Return the function multiplied by one factor, or by one for each cell."""
        return Piecewise(self.row, self.low, self.width, self.log_values + np.reshape(log_factor, (-1, 1)))

    def in_order(self) -> Piecewise:
        """Return the cells sorted by row, and from left to right within a row."""
        return self[np.lexsort((self.low, self.row))]

    def subdivided(self) -> Piecewise:
        """Return each cell cut into PIECES, by interpolation. The pieces of a cell keep its mass."""
        logs = self.smooth_logs
        # The cap stops the polynomial from overshooting beside a cliff.
        logs = np.minimum(logs @ _TO_PIECES, logs.max(axis=1, keepdims=True) + 1).reshape(-1, ORDER)
        width = self.width / PIECES
        masses = (np.exp(logs) @ WEIGHTS).reshape(-1, PIECES).sum(axis=1) * width
        correction = np.log((self.masses + 1e-300) / (masses + 1e-300))
        return Piecewise(
            self.row.repeat(PIECES),
            (self.low[:, None] + width[:, None] * np.arange(PIECES)).ravel(),
            width.repeat(PIECES),
            logs + correction.repeat(PIECES)[:, None],
        )

    def log_totals(self, rows: int) -> Array:
        """Return the logarithm of each row's integral."""
        # Each row is scaled by its highest value, so that the sum can neither overflow nor vanish.
        top = np.full(rows, -1e300)
        np.maximum.at(top, self.row, self.log_values.max(axis=1))
        return np.log(np.bincount(self.row, self.scaled(-top[self.row]).masses, rows)) + top

    @staticmethod
    def joined(parts: list[Piecewise]) -> Piecewise:
        """Return the cells of all the parts as one set."""
        if len(parts) == 1:
            return parts[0]
        fields = ((part.row, part.low, part.width, part.log_values) for part in parts)
        return Piecewise(*map(np.concatenate, zip(*fields, strict=True)))


def condense(points: Array, weights: Array) -> tuple[Array, Array]:
    """Return a few weighted points that sum any smooth function to the same total as these many do.

    `points` must be sorted and not negative. They are cut into groups, which are narrow where the points are crowded.
    Each group is replaced by the nodes of a polynomial in log(point), unless it has too few points to gain from that.
    """
    positive = points[points > 0]
    if positive.size <= ORDER:
        return points, weights
    span = np.log(positive[-1]) - np.log(positive[0])
    by_width = np.geomspace(positive[0], positive[-1], int(span / _WIDEST_GROUP) + 2)[:-1]
    # Groups halve towards either end, so that a few stragglers cannot stretch a crowded one.
    group_size = math.ceil(positive.size / _GROUPS_BY_COUNT)
    halvings = max(group_size // ORDER, 1).bit_length()
    from_an_end = group_size // 2 ** np.arange(1, halvings + 1)
    by_count = positive[np.concatenate([np.arange(0, positive.size, group_size), from_an_end, -from_an_end])]
    cuts = np.unique(np.searchsorted(points, np.concatenate([by_width, by_count])))
    groups = [_group(*pair) for pair in zip(np.split(points, cuts), np.split(weights, cuts), strict=True)]
    new_points, new_weights = zip(*groups, strict=True)
    return np.concatenate(new_points), np.concatenate(new_weights)


def _group(points: Array, weights: Array) -> tuple[Array, Array]:
    """Return at most ORDER weighted points in place of one group's."""
    if points.size <= ORDER:
        return points, weights
    if points[0] == points[-1]:
        return points[:1], weights.sum(keepdims=True)
    logs = np.log(points / points[0])
    # The sum of any polynomial over the points depends only on these moments, which the new weights preserve.
    moments = weights @ chebyshev(logs / logs[-1])
    return points[0] * np.exp(logs[-1] * NODES), TO_SERIES @ moments
