"""The posterior of one parameter of G."""

from __future__ import annotations

import numpy as np

from ...base.arrays import Array
from ...bayes.grid import PosteriorGrid
from ...nhpp.space import Axis
from ...numerics.piecewise import NODES, TO_SERIES, WEIGHTS, Piecewise, chebyshev
from .distribution import Continuous


class CellDistribution:
    """The distribution functions of densities whose logarithms are held as polynomials, cell by cell.

    Each `row` of the cells is a separate density, with a total of 1. The cells must be in order: by row,
    and then by position.
    """

    def __init__(self, cells: Piecewise) -> None:
        self._cells = cells
        # For each cell: the Chebyshev coefficients of its log density, and the mass of all earlier cells.
        self._series = cells.smooth_logs @ TO_SERIES
        self._passed = np.cumsum(cells.masses) - cells.masses
        # For each row: the index of its first cell. For each cell: a key by which to find it from a row and a y.
        self._first = np.searchsorted(cells.row, np.arange(cells.row[-1] + 2))
        self._keys = _key(cells.row, cells.low)

    def cdf_and_pdf(self, y: Array, row: Array) -> Array:
        """Return the cdf and the density, stacked, at each point `y` of the density in its `row`."""
        cells = self._cells
        first_cell = self._first[row]
        cell = np.maximum(np.searchsorted(self._keys, _key(row, y), side="right") - 1, first_cell)
        fraction = (y - cells.low[cell]) / cells.width[cell]
        covered = np.clip(fraction, 0, 1)

        # The density at quadrature points from the start of the cell to y. The last point is y itself.
        # A polynomial can overshoot between its nodes, so it is capped just above their highest value.
        log_density = (chebyshev(covered[:, None] * NODES) @ self._series[cell, :, None])[..., 0]
        log_cap = cells.smooth_logs[cell].max(axis=1, keepdims=True) + 1
        density = np.exp(np.minimum(log_density, log_cap))

        mass_up_to_y = density @ WEIGHTS * covered * cells.width[cell]
        mass_in_cell = np.where(covered < 1, mass_up_to_y, cells.masses[cell])
        cdf = self._passed[cell] - self._passed[first_cell] + mass_in_cell
        is_in_cell = fraction == covered
        return np.stack([cdf, np.where(is_in_cell, density[:, -1], 0)])

    def guess(self, q: Array, row: Array) -> Array:
        """Return rough quantiles, by interpolating the running total of the quadrature weights."""
        weights = (self._cells.heights * WEIGHTS).ravel()
        # Each row adds 1 to the running total, so its quantile q lies where the total is row + q.
        return np.interp(row + q, np.cumsum(weights) - weights / 2, self._cells.points.ravel())


class Marginal(Continuous):
    """The posterior of one parameter of G, with the others integrated out.

    The scale y is the parameter's squeezed position, the coordinate in which the quadrature works.
    """

    _grid: PosteriorGrid
    _axis: Axis
    _cells: CellDistribution

    def __init__(self, label: str, grid: PosteriorGrid, name: str) -> None:
        super().__init__(label)
        axis = grid.space.axes[grid.space.names.index(name)]
        self._set(_grid=grid, _axis=axis, _cells=CellDistribution(grid.marginal(name)))

    def _cdf_and_pdf(self, y: Array, tolerance: Array, *args: Array) -> Array:
        return self._cells.cdf_and_pdf(y, np.zeros(y.size, int))

    def _guess(self, q: Array, *args: Array) -> Array:
        return self._cells.guess(q, np.zeros(q.size, int))

    def _to_y(self, x: Array, *args: Array) -> Array:
        return self._axis.squeeze(self._axis.position(x))

    def _from_y(self, y: Array, *args: Array) -> Array:
        axis = self._axis
        position = np.select([y == np.inf, y == -np.inf], [axis.high, axis.low], default=axis.unsqueeze(y))
        unit_free = np.sinh(position) if axis.parameter.signed else np.exp(position)
        return unit_free * axis.unit

    def _slope(self, y: Array, *args: Array) -> Array:
        return np.exp(self._axis.log_slope(self._axis.unsqueeze(y)) + self._axis.log_stretch(y))

    def _moment(self, order: int, size: int, *args: Array) -> Array:
        name = self._axis.parameter.name
        if self._axis.parameter.signed:
            # `PosteriorGrid.mean` works with logarithms, which a negative value lacks.
            rule = self._grid.rule
            return np.array([(rule.weights * rule.nodes.params[name] ** order).sum()])
        return self._grid.mean(lambda nodes: order * np.log(nodes.params[name]), [], 1)


def _key(row: Array, y: Array) -> Array:
    """Return keys that sort by row and then by position: complex numbers, which sort by their real part first."""
    # An infinite position would make the real part NaN.
    return row + 1j * np.clip(y, -1e3, 1e3)
