"""The posterior of one parameter of G."""

from __future__ import annotations

import numpy as np

from ...base.arrays import Array
from ...bayes.grid import PosteriorGrid
from ...nhpp.space import Axis
from ...numerics.piecewise import NODES, TO_SERIES, WEIGHTS, Piecewise, chebyshev
from .distribution import Continuous


class CellDistribution:
    """The distribution functions of densities held in cells, one for each row. The cells are in order."""

    def __init__(self, cells: Piecewise) -> None:
        self._cells, self._series = cells, cells.smooth_logs @ TO_SERIES
        self._passed = np.cumsum(cells.masses) - cells.masses
        self._first = np.searchsorted(cells.row, np.arange(cells.row[-1] + 2))
        self._keys = _key(cells.row, cells.low)

    def cdf_and_pdf(self, y: Array, row: Array) -> Array:
        cells, first = self._cells, self._first[row]
        cell = np.maximum(np.searchsorted(self._keys, _key(row, y), side="right") - 1, first)
        fraction = (y - cells.low[cell]) / cells.width[cell]
        covered = np.clip(fraction, 0, 1)
        logs = (chebyshev(covered[:, None] * NODES) @ self._series[cell, :, None])[..., 0]
        density = np.exp(np.minimum(logs, cells.smooth_logs[cell].max(axis=1, keepdims=True) + 1))
        within = np.where(covered < 1, density @ WEIGHTS * covered * cells.width[cell], cells.masses[cell])
        cdf = self._passed[cell] - self._passed[first] + within
        return np.stack([cdf, np.where(fraction == covered, density[:, -1], 0)])

    def guess(self, q: Array, row: Array) -> Array:
        weights = (self._cells.heights * WEIGHTS).ravel()
        return np.interp(row + q, np.cumsum(weights) - weights / 2, self._cells.points.ravel())


class Marginal(Continuous):
    """The scale y is the parameter's squeezed position."""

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
        position = np.where(np.isinf(y), np.where(y > 0, axis.high, axis.low), axis.unsqueeze(y))
        return (np.sinh(position) if axis.parameter.signed else np.exp(position)) * axis.unit

    def _slope(self, y: Array, *args: Array) -> Array:
        return np.exp(self._axis.log_slope(self._axis.unsqueeze(y)) + self._axis.log_stretch(y))

    def _moment(self, order: int, size: int, *args: Array) -> Array:
        name, rule = self._axis.parameter.name, self._grid.rule
        if self._axis.parameter.signed:
            return np.array([(rule.weights * rule.nodes.params[name] ** order).sum()])
        return self._grid.mean(lambda nodes: order * np.log(nodes.params[name]), [], 1)


def _key(row: Array, y: Array) -> Array:
    """Complex numbers sort by their real part first, which orders cells by row and then by position."""
    return row + 1j * np.clip(y, -1e3, 1e3)
