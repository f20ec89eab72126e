"""Expectations under a density in zero, one or two dimensions.

A rule follows the density. An integrand that is steeper than the density gets finer
cells of its own, where it needs them, so one rule serves every question.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from ..base.arrays import Array
from ..base.stopping import allow_stop
from .cover import Bracket, bracket, cover
from .piecewise import NODES, ORDER, PIECES, WEIGHTS, Piecewise, roughness

# Turns coordinates into whatever the integrands work on.
Locate: TypeAlias = Callable[..., Any]
# Takes located nodes and one array for each argument; returns several integrands at once.
Integrands: TypeAlias = Callable[..., Sequence[Array]]

INNER_TOLERANCE = 1e-7
# A sum over rows is far more accurate than its roughness suggests, and each row is costly.
_OUTER_SLACK = 300
_BLOCK = 15_000
"""The most values in one array. Larger ones would leave the cache, and get fresh memory each time."""
_EDGES = np.concatenate([[0], np.cumsum(WEIGHTS)])


class Rule(ABC):
    log_total: float
    """The logarithm of the density's integral."""
    weights: Array
    coordinates: tuple[Array, ...]
    """The nodes, in arrays that broadcast against `weights`."""

    def __init__(self, locate: Locate) -> None:
        self.locate = locate

    @cached_property
    def nodes(self) -> Any:
        return self.locate(*self.coordinates)

    def expect(self, integrands: Integrands, args: Sequence[Array], tolerance: Array) -> Array:
        """The expectation of each integrand (rows) at each element of `args` (columns).

        `tolerance` has that shape too. It is absolute, and infinite for an integrand that
        should not steer the refinement.
        """
        step = max(_BLOCK // self.weights.size, 1)
        blocks = (slice(start, start + step) for start in range(0, max(tolerance.shape[1], 1), step))
        return np.hstack([self._expect(integrands, [a[b] for a in args], tolerance[:, b]) for b in blocks])

    @abstractmethod
    def _expect(self, integrands: Integrands, args: Sequence[Array], tolerance: Array) -> Array: ...

    @abstractmethod
    def draw(self, uniforms: Array) -> tuple[Array, ...]:
        """Coordinates distributed by the density, one point for each uniform number."""


class Point(Rule):
    def __init__(self, log_density: Callable[[], Array], locate: Locate) -> None:
        super().__init__(locate)
        self.log_total, self.weights, self.coordinates = float(log_density()), np.ones((1, 1)), ()

    def _expect(self, integrands: Integrands, args: Sequence[Array], tolerance: Array) -> Array:
        return _stacked(integrands(self.nodes, *args), tolerance.shape[1:], np.ones(()))

    def draw(self, uniforms: Array) -> tuple[Array, ...]:
        return ()


class Rows(Rule):
    """Cells along the first coordinate, in rows that differ in the second, if there is one."""

    def __init__(self, cells: Piecewise, across: tuple[Array, ...], locate: Locate) -> None:
        super().__init__(locate)
        self.cells, self._across = cells, across
        self.weights = cells.heights * WEIGHTS
        self.coordinates = self._coordinates(cells)

    def _coordinates(self, cells: Piecewise) -> tuple[Array, ...]:
        return cells.points, *(values[cells.row, None] for values in self._across)

    def _by_cell(self, integrands: Integrands, args: Sequence[Array], tolerance: Array) -> Array:
        """Each cell's contribution: integrands by elements by cells."""
        shape = (tolerance.shape[1], *self.weights.shape)
        values = _stacked(
            integrands(self.nodes, *(a[:, None, None] for a in args)), shape, self.cells.heights
        )
        sums = values @ WEIGHTS
        element, cell = np.nonzero((roughness(values) > tolerance[..., None]).any(axis=0))
        if element.size:
            owner = element.repeat(PIECES)

            def evaluate(piece: Array, cells: Piecewise) -> Sequence[Array]:
                nodes = self.locate(*self._coordinates(cells))
                return integrands(nodes, *(a[owner[piece], None] for a in args))

            pieces = refined_integrals(self.cells[cell].subdivided(), evaluate, tolerance[:, owner])
            sums[:, element, cell] = pieces.reshape(len(sums), -1, PIECES).sum(axis=2)
        return sums

    @cached_property
    def _fine(self) -> tuple[Piecewise, Array]:
        fine = self.cells.subdivided()
        return fine, np.concatenate([[0], np.cumsum(fine.heights * WEIGHTS)])

    def draw(self, uniforms: Array) -> tuple[Array, ...]:
        # Each node's weight is spread evenly over its own stretch of the cell.
        fine, cumulative = self._fine
        position = np.interp(uniforms * cumulative[-1], cumulative, np.arange(cumulative.size))
        cell = np.minimum(position // ORDER, len(fine) - 1).astype(int)
        fraction = np.interp(position - cell * ORDER, np.arange(ORDER + 1), _EDGES)
        first = fine.low[cell] + fine.width[cell] * fraction
        return first, *(values[fine.row[cell]] for values in self._across)


class Line(Rows):
    def __init__(self, log_density: Callable[[Array], Array], locate: Locate) -> None:
        def by_row(rows: Array, points: Array) -> Array:
            return log_density(points)

        cells = cover(by_row, bracket(by_row, 1), INNER_TOLERANCE)
        self.log_total = float(cells.log_totals(1)[0])
        super().__init__(cells.scaled(-self.log_total), (), locate)
        self.last_marginal = self.cells

    def _expect(self, integrands: Integrands, args: Sequence[Array], tolerance: Array) -> Array:
        return self._by_cell(integrands, args, tolerance).sum(axis=2)


class Plane(Rows):
    """Every row has its own cells, so a thin or curved ridge costs no more than a round peak."""

    def __init__(
        self,
        log_density: Callable[[Array, Array], Array],
        locate: Locate,
        strip: tuple[float, float] | None = None,
    ) -> None:
        """`strip`, a start and a width, confines the second coordinate."""
        self._log_density, self._zooms = log_density, dict[int, Plane]()
        outer, inner = _cover_plane(log_density, strip)
        self.log_total = float(outer.log_totals(1)[0])
        self.last_marginal = outer.scaled(-self.log_total)
        self._row_weights = (outer.width[:, None] * WEIGHTS).ravel()
        cells = inner.scaled(np.log(self._row_weights[inner.row]) - self.log_total)
        cells = cells[cells.masses > 1e-12]
        super().__init__(cells.scaled(-np.log(cells.masses.sum())), (outer.points.ravel(),), locate)

    def _expect(self, integrands: Integrands, args: Sequence[Array], tolerance: Array) -> Array:
        return self._by_strip(integrands, args, tolerance, zooms_left=4)

    def _by_strip(
        self, integrands: Integrands, args: Sequence[Array], tolerance: Array, zooms_left: int
    ) -> Array:
        by_row = np.zeros((*tolerance.shape, self._row_weights.size))
        rows, starts = np.unique(self.cells.row, return_index=True)
        by_row[..., rows] = np.add.reduceat(self._by_cell(integrands, args, tolerance), starts, axis=2)
        by_row = by_row.reshape(*tolerance.shape, len(self.last_marginal), ORDER)
        sums = by_row.sum(axis=3)
        rough = np.any(roughness(by_row / WEIGHTS) > _OUTER_SLACK * tolerance[..., None], axis=0)
        for strip in np.flatnonzero(rough.any(axis=0) & (zooms_left > 0)).tolist():
            chosen, mass = rough[:, strip], self.last_marginal.masses[strip]
            sums[:, chosen, strip] = mass * self._zoom(strip)._by_strip(
                integrands, [a[chosen] for a in args], tolerance[:, chosen] / mass, zooms_left - 1
            )
        return sums.sum(axis=2)

    def _zoom(self, strip: int) -> Plane:
        if strip not in self._zooms:
            outer = self.last_marginal
            self._zooms[strip] = Plane(self._log_density, self.locate, (outer.low[strip], outer.width[strip]))
        return self._zooms[strip]


def rule_for(log_density: Callable[..., Array], dimensions: int, locate: Locate) -> Rule:
    kinds: tuple[Callable[..., Rule], ...] = (Point, Line, Plane)
    return kinds[dimensions](log_density, locate)


def refined_integrals(
    cells: Piecewise, evaluate: Callable[[Array, Piecewise], Sequence[Array]], tolerance: Array
) -> Array:
    """Integrate over each cell subdividing as needed. `evaluate` is told which cell a piece is from."""
    totals, origin = np.zeros(tolerance.shape), np.arange(len(cells))
    for divisions_left in range(14, -1, -1):
        allow_stop()
        values = _stacked(evaluate(origin, cells), cells.log_values.shape, cells.heights)
        may_divide = divisions_left > 0 and origin.size < 64 * tolerance.shape[1]
        rough = np.any(roughness(values) > tolerance[:, origin], axis=0) & may_divide
        for total, sums in zip(totals, values @ WEIGHTS, strict=True):
            total += np.bincount(origin, np.where(rough, 0, sums), total.size)
        if not rough.any():
            break
        cells, origin = cells[rough].subdivided(), origin[rough].repeat(PIECES)
    return totals


def _cover_plane(
    log_density: Callable[[Array, Array], Array], strip: tuple[float, float] | None
) -> tuple[Piecewise, Piecewise]:
    """Cells for the marginal of the second coordinate, and cells along the first at each of their nodes."""
    solved: dict[bytes, Piecewise] = {}

    def slices(second: Array) -> Callable[[Array, Array], Array]:
        return lambda rows, first: log_density(first, second.ravel()[rows])

    def rough_marginal(rows: Array, second: Array) -> Array:
        return bracket(slices(second), second.size).rough_log_total.reshape(second.shape)

    def marginal(rows: Array, second: Array) -> Array:
        inner = cover(slices(second), bracket(slices(second), second.size), INNER_TOLERANCE * 10)
        for index, points in enumerate(second):
            solved[points.tobytes()] = inner[inner.row // ORDER == index]
        return inner.log_totals(second.size).reshape(second.shape)

    if strip is None:
        within: Bracket = bracket(rough_marginal, 1)
        outer = cover(marginal, within, INNER_TOLERANCE * _OUTER_SLACK)
    else:
        row, width = np.zeros(2, int), np.full(2, strip[1] / 2)
        low = strip[0] + width * np.arange(2)
        outer = Piecewise(row, low, width, marginal(row, low[:, None] + width[:, None] * NODES))
    if not len(outer):
        return outer, outer
    parts = [solved[points.tobytes()] for points in outer.points]
    renumbered = [
        Piecewise(p.row % ORDER + i * ORDER, p.low, p.width, p.log_values) for i, p in enumerate(parts)
    ]
    return outer, Piecewise.joined(renumbered)


def _stacked(integrands: Sequence[Array], shape: tuple[int, ...], heights: Array) -> Array:
    """The integrands times the density. One that cannot be evaluated does not matter where that is nil."""
    stack = np.zeros((len(integrands), *shape))
    for layer, values in zip(stack, integrands, strict=True):
        np.multiply(values, heights, out=layer, where=heights > 1e-40)
    return stack
