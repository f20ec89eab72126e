"""A positive function, held as a polynomial in its logarithm on each of a set of cells."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import legendre

from ..base.arrays import Array

ORDER = 16
_WIDEST_GROUP = 0.5
_GROUPS_BY_COUNT = 12


def _lobatto() -> tuple[Array, Array]:
    # Lobatto's rule includes the ends of a cell, so no step can hide beyond the outermost node.
    top = legendre.Legendre.basis(ORDER - 1)
    nodes = np.concatenate([[-1.0], top.deriv().roots().real, [1.0]])
    return (nodes + 1) / 2, 1 / (ORDER * (ORDER - 1) * top(nodes) ** 2)


def chebyshev(fractions: Array) -> Array:
    """The first ORDER Chebyshev polynomials at points of [0, 1], along a new last axis."""
    return np.cos(np.arccos(np.clip(2 * fractions - 1, -1, 1))[..., None] * np.arange(ORDER))


NODES, WEIGHTS = _lobatto()
TO_SERIES = np.linalg.inv(chebyshev(NODES)).T
_LAST_TERMS = np.ascontiguousarray(TO_SERIES[:, -2:])
PIECES = 4
_TO_PIECES = TO_SERIES @ chebyshev(((np.arange(PIECES)[:, None] + NODES) / PIECES).ravel()).T


def roughness(values: Array) -> Array:
    """How far the values at a cell's nodes are from a polynomial; it bounds the error of their integral."""
    terms = np.abs(values @ _LAST_TERMS)
    return terms[..., 0] + terms[..., 1]


@dataclass(frozen=True)
class Piecewise:
    """Each cell belongs to one `row`: one of many one-dimensional problems solved together."""

    row: Array
    low: Array
    width: Array
    log_values: Array
    """One line of ORDER values for each cell."""

    @cached_property
    def points(self) -> Array:
        return self.low[:, None] + self.width[:, None] * NODES

    @cached_property
    def heights(self) -> Array:
        """The values, scaled so that `heights @ WEIGHTS` integrates each cell."""
        return np.exp(self.log_values) * self.width[:, None]

    @cached_property
    def masses(self) -> Array:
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
        """Multiplied by one factor, or by one for each cell."""
        return Piecewise(self.row, self.low, self.width, self.log_values + np.reshape(log_factor, (-1, 1)))

    def in_order(self) -> Piecewise:
        return self[np.lexsort((self.low, self.row))]

    def subdivided(self) -> Piecewise:
        """Each cell in four, by interpolation. The pieces of a cell keep its mass."""
        logs = self.smooth_logs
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
        """The logarithm of each row's integral."""
        top = np.full(rows, -1e300)
        np.maximum.at(top, self.row, self.log_values.max(axis=1))
        return np.log(np.bincount(self.row, self.scaled(-top[self.row]).masses, rows)) + top

    @staticmethod
    def joined(parts: list[Piecewise]) -> Piecewise:
        if len(parts) == 1:
            return parts[0]
        fields = ((part.row, part.low, part.width, part.log_values) for part in parts)
        return Piecewise(*map(np.concatenate, zip(*fields, strict=True)))


def condense(points: Array, weights: Array) -> tuple[Array, Array]:
    """A few weighted points that sum any smooth function to the same total as these many do.

    They interpolate in log(point) within groups, which are narrow wherever the points are crowded.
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
