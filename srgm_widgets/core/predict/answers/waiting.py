"""Waiting times that are known by their cdf."""

from __future__ import annotations

import numpy as np
from scipy import special

from ...base.arrays import Array
from ...numerics.piecewise import NODES, WEIGHTS
from .distribution import TOLERANCE, Continuous


class Waiting(Continuous):
    """A time that may have probability at its origin, and at infinity: it may never come."""

    def _needs_solving(self, q: Array, y: Array, *args: Array) -> Array:
        ends = np.repeat([self._origin, np.inf], q.size)
        at_once, ever = self._cdf(ends, *(np.tile(arg, 2) for arg in args)).reshape(2, -1)
        y[q <= at_once] = -np.inf
        return (q > at_once) & (q < ever)

    def _moment(self, order: int, size: int, *args: Array) -> Array:
        return np.array([self._one_moment(order, *(arg[i : i + 1] for arg in args)) for i in range(size)])

    def _one_moment(self, order: int, *args: Array) -> float:
        """From the area under the survival curve, whose far tail is taken to be a power law."""
        survivals = np.array([1 - 1e-7, 0.99, 0.9, 0.5, 0.1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8])
        waits = self._ppf(1 - survivals, *(arg.repeat(survivals.size) for arg in args)) - self._origin
        if not 0 < waits[-1] < np.inf:
            return waits[-1]
        index = np.log(10) / np.log(waits[-1] / waits[-2]) if waits[-2] else np.inf
        if index < 1.03 * order:
            return np.inf
        first = waits[waits > 0][0]
        edges = np.log(np.concatenate([first * np.array([1e-8, 1e-3, 0.1]), waits[waits > 0]]))
        y = (edges[:-1, None] + np.diff(edges)[:, None] * NODES).ravel()
        cdf = self._cdf_and_pdf(y, np.full(y.size, TOLERANCE / 100), *(arg.repeat(y.size) for arg in args))[0]
        area = np.diff(edges) @ ((1 - cdf) * order * np.exp(order * y)).reshape(-1, NODES.size) @ WEIGHTS
        return area + survivals[-1] * order * waits[-1] ** order / (index - order)


class OrderStatistic(Continuous):
    """The r-th of a total by a deadline, which are its first arguments. The scale y is the logit of its share."""

    def _guess(self, q: Array, *args: Array) -> Array:
        return special.logit(args[0] / (args[1] + 1))

    def _to_y(self, x: Array, *args: Array) -> Array:
        return special.logit(np.clip(x / args[2], 0, 1))

    def _from_y(self, y: Array, *args: Array) -> Array:
        return args[2] * special.expit(y)

    def _slope(self, y: Array, *args: Array) -> Array:
        return args[2] * special.expit(y) * special.expit(-y)

    def _moment(self, order: int, size: int, *args: Array) -> Array:
        # The integral of the quantile function, taken over normal scores.
        scores, weights = np.polynomial.hermite_e.hermegauss(32)
        q = np.tile(np.clip(special.ndtr(scores), 1e-10, 1 - 1e-10), size)
        quantiles = self._ppf(q, *(arg.repeat(scores.size) for arg in args))
        return quantiles.reshape(size, -1) ** order @ weights / weights.sum()
