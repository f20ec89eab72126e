"""Expectations under a density in zero, one or two dimensions.

A rule is a set of weighted nodes, placed in cells to suit the density. An integrand that is steeper than
the density gets finer cells of its own, where it needs them, so one rule serves every question.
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

Locate: TypeAlias = Callable[..., Any]
"""A function that turns coordinates into whatever the integrands work on, such as a model's parameters."""
Integrands: TypeAlias = Callable[..., Sequence[Array]]
"""A function of the nodes from `Locate` and one array for each argument. It returns several integrands at once."""

INNER_TOLERANCE = 1e-7
"""The roughness that a cell along the first coordinate may have, as a share of the mass."""
_OUTER_SLACK = 300
"""The factor by which the second coordinate may be rougher.

A sum over rows is far more accurate than its roughness suggests, and each row is costly.
"""
_BLOCK = 15_000
"""The most values in one array. Larger ones would leave the cache, and get fresh memory each time."""
_EDGES = np.concatenate([[0], np.cumsum(WEIGHTS)])
"""Each node stands for a stretch of its cell as long as its weight. These are the edges of those stretches."""
_MOST_ZOOMS = 4
_MOST_DIVISIONS = 14
_MOST_PIECES_PER_CELL = 64
"""A limit on the average number of pieces. Without it, rounding noise would be divided until the memory is full."""


class Rule(ABC):
    """Weighted nodes that stand for a density. The weights add up to 1."""

    log_total: float
    """The logarithm of the density's integral."""
    weights: Array
    coordinates: tuple[Array, ...]
    """The nodes, in arrays that broadcast against `weights`."""

    def __init__(self, locate: Locate) -> None:
        self.locate = locate

    @cached_property
    def nodes(self) -> Any:
        """The nodes as the integrands take them."""
        return self.locate(*self.coordinates)

    def expect(self, integrands: Integrands, args: Sequence[Array], tolerance: Array) -> Array:
        """Return the expectation of each integrand (rows) at each element of `args` (columns).

        `tolerance` has that shape too. It is absolute, and infinite for an integrand that should not steer
        the refinement.
        """
        step = max(_BLOCK // self.weights.size, 1)
        blocks = (slice(start, start + step) for start in range(0, max(tolerance.shape[1], 1), step))
        parts = [
            self._expect(integrands, [arg[block] for arg in args], tolerance[:, block]) for block in blocks
        ]
        return np.hstack(parts)

    @abstractmethod
    def _expect(self, integrands: Integrands, args: Sequence[Array], tolerance: Array) -> Array: ...

    @abstractmethod
    def draw(self, uniforms: Array) -> tuple[Array, ...]:
        """Return coordinates that are distributed by the density, one point for each uniform number."""


class Point(Rule):
    """The rule for no dimensions, as when every parameter is known: one node with all the weight."""

    def __init__(self, log_density: Callable[[], Array], locate: Locate) -> None:
        super().__init__(locate)
        self.log_total = float(log_density())
        self.weights = np.ones((1, 1))
        self.coordinates = ()

    def _expect(self, integrands: Integrands, args: Sequence[Array], tolerance: Array) -> Array:
        return _stacked(integrands(self.nodes, *args), tolerance.shape[1:], np.ones(()))

    def draw(self, uniforms: Array) -> tuple[Array, ...]:
        return ()


class Rows(Rule):
    """A rule of cells along the first coordinate, in rows that differ in the second, if there is one."""

    def __init__(self, cells: Piecewise, across: tuple[Array, ...], locate: Locate) -> None:
        super().__init__(locate)
        # `across` holds the second coordinate of each row, as one array. It is empty in one dimension.
        self.cells, self._across = cells, across
        self.weights = cells.heights * WEIGHTS
        self.coordinates = self._coordinates(cells)

    def _coordinates(self, cells: Piecewise) -> tuple[Array, ...]:
        """Return the first coordinate of each node of these cells, and the second of each cell's row."""
        return cells.points, *(values[cells.row, None] for values in self._across)

    def _by_cell(self, integrands: Integrands, args: Sequence[Array], tolerance: Array) -> Array:
        """Return each cell's part of the expectations, as an array of integrands by elements by cells."""
        shape = (tolerance.shape[1], *self.weights.shape)
        values = _stacked(
            integrands(self.nodes, *(a[:, None, None] for a in args)), shape, self.cells.heights
        )
        sums = values @ WEIGHTS
        # Each pair of an element and a cell on which some integrand is too rough is integrated again, more finely.
        element, cell = np.nonzero((roughness(values) > tolerance[..., None]).any(axis=0))
        if element.size:
            owner = element.repeat(PIECES)  # The element that each piece is for.

            def evaluate(piece: Array, cells: Piecewise) -> Sequence[Array]:
                nodes = self.locate(*self._coordinates(cells))
                return integrands(nodes, *(a[owner[piece], None] for a in args))

            pieces = refined_integrals(self.cells[cell].subdivided(), evaluate, tolerance[:, owner])
            sums[:, element, cell] = pieces.reshape(len(sums), -1, PIECES).sum(axis=2)
        return sums

    @cached_property
    def _fine(self) -> tuple[Piecewise, Array]:
        """Subdivided cells for drawing from, and the running total of their nodes' weights."""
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
    """The rule for one dimension."""

    def __init__(self, log_density: Callable[[Array], Array], locate: Locate) -> None:
        def by_row(rows: Array, points: Array) -> Array:
            return log_density(points)

        cells = cover(by_row, bracket(by_row, 1), INNER_TOLERANCE)
        self.log_total = float(cells.log_totals(1)[0])
        super().__init__(cells.scaled(-self.log_total), (), locate)
        self.last_marginal = self.cells  # The density of the last coordinate, here the only one.

    def _expect(self, integrands: Integrands, args: Sequence[Array], tolerance: Array) -> Array:
        return self._by_cell(integrands, args, tolerance).sum(axis=2)


class Plane(Rows):
    """The rule for two dimensions.

    The cells of the second coordinate are strips, and each of their nodes is a row. Every row has its own cells along
    the first coordinate, so a thin or curved ridge costs no more than a round peak.
    """

    def __init__(
        self,
        log_density: Callable[[Array, Array], Array],
        locate: Locate,
        strip: tuple[float, float] | None = None,
    ) -> None:
        """Cover the density. `strip`, a start and a width, confines the second coordinate."""
        self._log_density = log_density
        self._zooms: dict[int, Plane] = {}
        outer, inner = _cover_plane(log_density, strip)
        self.log_total = float(outer.log_totals(1)[0])
        self.last_marginal = outer.scaled(-self.log_total)  # The density of the second coordinate.
        self._row_weights = (outer.width[:, None] * WEIGHTS).ravel()
        cells = inner.scaled(np.log(self._row_weights[inner.row]) - self.log_total)
        cells = cells[cells.masses > 1e-12]  # Lighter cells would cost time, and change no answer.
        super().__init__(cells.scaled(-np.log(cells.masses.sum())), (outer.points.ravel(),), locate)

    def _expect(self, integrands: Integrands, args: Sequence[Array], tolerance: Array) -> Array:
        return self._by_strip(integrands, args, tolerance, zooms_left=_MOST_ZOOMS)

    def _by_strip(
        self, integrands: Integrands, args: Sequence[Array], tolerance: Array, zooms_left: int
    ) -> Array:
        """Return the expectations as sums over the strips, zooming in on any across which they are too rough."""
        by_row = np.zeros((*tolerance.shape, self._row_weights.size))
        rows, starts = np.unique(self.cells.row, return_index=True)
        by_row[..., rows] = np.add.reduceat(self._by_cell(integrands, args, tolerance), starts, axis=2)
        by_row = by_row.reshape(*tolerance.shape, len(self.last_marginal), ORDER)
        sums = by_row.sum(axis=3)
        rough = np.any(roughness(by_row / WEIGHTS) > _OUTER_SLACK * tolerance[..., None], axis=0)
        rough_strips = np.flatnonzero(rough.any(axis=0)).tolist() if zooms_left else []
        for strip in rough_strips:
            elements = rough[:, strip]
            # The zoomed rule has a total of 1, so its results and its tolerance are scaled by the strip's mass.
            mass = self.last_marginal.masses[strip]
            sums[:, elements, strip] = mass * self._zoom(strip)._by_strip(
                integrands, [arg[elements] for arg in args], tolerance[:, elements] / mass, zooms_left - 1
            )
        return sums.sum(axis=2)

    def _zoom(self, strip: int) -> Plane:
        """Return a finer rule for one strip. It is kept, since the next question often needs it too."""
        if strip not in self._zooms:
            outer = self.last_marginal
            self._zooms[strip] = Plane(self._log_density, self.locate, (outer.low[strip], outer.width[strip]))
        return self._zooms[strip]


def rule_for(log_density: Callable[..., Array], dimensions: int, locate: Locate) -> Rule:
    """Return the rule for a density with this many coordinates."""
    kinds: tuple[Callable[..., Rule], ...] = (Point, Line, Plane)
    return kinds[dimensions](log_density, locate)


def refined_integrals(
    cells: Piecewise, evaluate: Callable[[Array, Piecewise], Sequence[Array]], tolerance: Array
) -> Array:
    """Return the integral of each integrand (rows) over each cell (columns), subdividing the cells as needed.

    `evaluate` takes the number of the cell that each piece came from, and the pieces.
    """
    totals = np.zeros(tolerance.shape)
    origin = np.arange(len(cells))
    for divisions_left in range(_MOST_DIVISIONS, -1, -1):
        allow_stop()
        values = _stacked(evaluate(origin, cells), cells.log_values.shape, cells.heights)
        may_divide = divisions_left > 0 and origin.size < _MOST_PIECES_PER_CELL * tolerance.shape[1]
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
    """Return cells for the marginal of the second coordinate, and cells along the first at each of their nodes."""
    # For each outer cell that was tried, by its nodes: the inner cells of its ORDER rows.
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
        start, whole_width = strip
        row, width = np.zeros(2, int), np.full(2, whole_width / 2)
        low = start + width * np.arange(2)
        outer = Piecewise(row, low, width, marginal(row, low[:, None] + width[:, None] * NODES))
    if not len(outer):
        return outer, outer
    parts = [solved[points.tobytes()] for points in outer.points]
    renumbered = [
        Piecewise(part.row % ORDER + place * ORDER, part.low, part.width, part.log_values)
        for place, part in enumerate(parts)
    ]
    return outer, Piecewise.joined(renumbered)


def _stacked(integrands: Sequence[Array], shape: tuple[int, ...], heights: Array) -> Array:
    """Return the integrands times the density, in one array.

    Where the density is next to nothing the result is 0, even if an integrand cannot be evaluated there.
    """
    stack = np.zeros((len(integrands), *shape))
    for layer, values in zip(stack, integrands, strict=True):
        np.multiply(values, heights, out=layer, where=heights > 1e-40)
    return stack
