"""The base classes of answers that are times, whose moments are worked out from their distribution functions."""

from __future__ import annotations

import numpy as np
from scipy import special

from ...base.arrays import Array
from ...numerics.piecewise import NODES, WEIGHTS
from .distribution import TOLERANCE, Continuous

_SURVIVALS = np.array([1 - 1e-7, 0.99, 0.9, 0.5, 0.1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8])
"""The probabilities of a longer wait at which a moment's integral is split. The last two are a decade apart."""
_SHORTER_WAITS = np.array([1e-8, 1e-3, 0.1])
"""Further splits that carry the integral down to about 0, as fractions of the shortest wait from `_SURVIVALS`."""
_TAIL_MARGIN = 1.03
"""A moment is infinite unless the tail's index exceeds its order. The index is an estimate, so 3% more is required."""


class Waiting(Continuous):
    """The time of an event that may come at once, at the origin, or may never come, at infinity."""

    def _needs_solving(self, q: Array, y: Array, *args: Array) -> Array:
        ends = np.repeat([self._origin, np.inf], q.size)
        chance_at_once, chance_ever = self._cdf(ends, *(np.tile(arg, 2) for arg in args)).reshape(2, -1)
        y[q <= chance_at_once] = -np.inf
        return (q > chance_at_once) & (q < chance_ever)

    def _moment(self, order: int, size: int, *args: Array) -> Array:
        return np.array([self._one_moment(order, *(arg[i : i + 1] for arg in args)) for i in range(size)])

    def _one_moment(self, order: int, *args: Array) -> float:
        """Return the mean of wait ** order for one element, from the area under its survival curve S.

        That mean is the integral of order × w ** (order - 1) × S(w) over the waits w. Beyond the last
        quantile, S is taken to be a power law, proportional to w ** -tail_index.
        """
        waits = self._ppf(1 - _SURVIVALS, *(arg.repeat(_SURVIVALS.size) for arg in args)) - self._origin
        longest, next_longest = waits[-1], waits[-2]
        if not 0 < longest < np.inf:
            return longest
        tail_index = np.log(10) / np.log(longest / next_longest) if next_longest else np.inf
        if tail_index < _TAIL_MARGIN * order:
            return np.inf
        beyond_longest = _SURVIVALS[-1] * order * longest**order / (tail_index - order)
        return self._moment_up_to(waits[waits > 0], order, *args) + beyond_longest

    def _moment_up_to(self, waits: Array, order: int, *args: Array) -> float:
        """Return the moment's integral up to the last of the rising `waits`, by quadrature in y = log(wait)."""
        edges = np.log(np.concatenate([waits[0] * _SHORTER_WAITS, waits]))
        widths = np.diff(edges)
        y = (edges[:-1, None] + widths[:, None] * NODES).ravel()
        # A long wait magnifies any error in the cdf, so the tolerance is finer than usual.
        cdf = self._cdf_and_pdf(y, np.full(y.size, TOLERANCE / 100), *(arg.repeat(y.size) for arg in args))[0]
        integrand = (1 - cdf) * order * np.exp(order * y)
        return widths @ integrand.reshape(-1, NODES.size) @ WEIGHTS


class OrderStatistic(Continuous):
    """The time x of the r-th of `total` failures that come by the deadline `until`.

    The question's first three arguments are r, total and until. The scale y is logit(x / until).
    """

    def _guess(self, q: Array, *args: Array) -> Array:
        """Return the failure's mean time under a constant rate, on the scale y."""
        r, total = args[:2]
        return special.logit(r / (total + 1))

    def _to_y(self, x: Array, *args: Array) -> Array:
        until = args[2]
        return special.logit(np.clip(x / until, 0, 1))

    def _from_y(self, y: Array, *args: Array) -> Array:
        until = args[2]
        return until * special.expit(y)

    def _slope(self, y: Array, *args: Array) -> Array:
        until = args[2]
        return until * special.expit(y) * special.expit(-y)

    def _moment(self, order: int, size: int, *args: Array) -> Array:
        """Return the mean of quantile(Φ(z)) ** order over a standard normal z, by Gauss-Hermite quadrature."""
        scores, weights = np.polynomial.hermite_e.hermegauss(32)
        # The outer scores would round to probabilities that the solver cannot tell from 0 and 1.
        q = np.tile(np.clip(special.ndtr(scores), 1e-10, 1 - 1e-10), size)
        quantiles = self._ppf(q, *(arg.repeat(scores.size) for arg in args))
        return quantiles.reshape(size, -1) ** order @ weights / weights.sum()
