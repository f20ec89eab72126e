"""The likelihood, split into the part that involves alpha and the part that does not.

The expected failures by time t are alpha G(t), and g is the derivative of G. T is the end of observation.
"""

from __future__ import annotations

import math
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from scipy import special

from ..base.arrays import Array
from ..base.errors import DataError
from ..base.stopping import allow_stop
from ..failures.data import FailureCounts, FailureData, FailureTimes
from ..models import Model, typical_params
from ..numerics.logspace import quiet
from ..numerics.piecewise import condense

Params: TypeAlias = dict[str, Any]

_CONDENSE_ABOVE = 250
"""More failures or intervals than this are replaced by a few weighted ones, which give the same sums."""
_BLOCK = 30_000
"""The most terms (parameter values × failures or intervals) that `sum_log_g` puts in one array."""


def mask_unreliable(log_values: Array, log_G_end: Array) -> Array:
    """Return the values with -inf for any that is not finite, or whose log G(T) is so low that rounding swamps it."""
    return np.where(np.isfinite(log_values) & (log_G_end > -1e6), log_values, -np.inf)


def rounding_error(data: FailureData) -> float:
    """Return a bound on the rounding error of a log-likelihood: a few last digits of each of its terms."""
    return 2e-15 * (data.n + 1) * (20 + abs(math.log(data.end)))


class Likelihood:
    """The likelihood of a model for the data, at any array of parameters.

    log L = n log(alpha) + sum_log_g(params) - alpha G(T), where `params` are the parameters other than alpha.
    """

    @quiet
    def __init__(self, data: FailureData, model: Model) -> None:
        self.data, self.model = data, model
        self.n: Any = data.n
        # `sum_log_g` is `_constant` plus a sum over `_points` with `_weights`, which the `_take_` methods set. For
        # counts, the points are the starts of intervals of the lengths `_widths`. For times, `_widths` is None.
        self._constant: Any = 0.0
        self._widths: Array | None = None
        if isinstance(data, FailureTimes):
            self._take_times(data)
        elif isinstance(data, FailureCounts):
            self._take_counts(data)

    def log_G_end(self, params: Params) -> Array:
        """Return log G(T)."""
        return self.model.log_G(np.float64(self.data.end), **params)

    def sum_log_g(self, params: Params) -> Array:
        """Return the sum of log g over the failures. For counts, the rise of G over each interval takes g's place."""
        nodes = np.broadcast(0, *params.values())
        shape = nodes.shape
        step = max(_BLOCK // max(self._points.size, 1), 1)
        if nodes.size <= step:
            return self._sum({name: np.asarray(value)[..., None] for name, value in params.items()})
        # Blocks that fit in the processor's cache are quicker, and bound the memory.
        flat = {name: np.broadcast_to(value, shape).reshape(-1, 1) for name, value in params.items()}
        starts = range(0, nodes.size, step)
        sums = [self._sum({name: value[i : i + step] for name, value in flat.items()}) for i in starts]
        return np.concatenate(sums).reshape(shape)

    def at(self, log_alpha: Array | float, params: Params) -> Array:
        """Return the log-likelihood at these values of log(alpha) and the other parameters."""
        log_G_end = self.log_G_end(params)
        expected = np.exp(log_alpha + log_G_end)
        return mask_unreliable(self.data.n * log_alpha + self.sum_log_g(params) - expected, log_G_end)

    def profile(self, params: Params) -> Array:
        """Return the log-likelihood at the best alpha, which is n / G(T)."""
        n, log_G_end = self.data.n, self.log_G_end(params)
        return mask_unreliable(self.sum_log_g(params) + n * (math.log(n) - 1 - log_G_end), log_G_end)

    def _sum(self, params: Params) -> Array:
        """Return `sum_log_g` for parameters that have a last axis of length 1, along which the failures go."""
        allow_stop()
        if self._widths is None:
            terms = self.model.log_g(self._points, **params)
        else:
            terms = self.model._log_masses(*self._intervals, params)
        return terms @ self._weights + self._constant

    @cached_property
    def _intervals(self) -> tuple[Array, Array, Array]:
        """The distinct edges, and where each interval's start and stop are among them."""
        stops = self._points + self._widths
        edges = np.union1d(self._points, stops)
        return edges, edges.searchsorted(self._points), edges.searchsorted(stops)

    def _take_times(self, data: FailureTimes) -> None:
        """Set the points and weights of the sum over failure times, using as few as will do."""
        model, typical = self.model, typical_params(self.model, data.end)
        if data.n and data.times[0] == 0:
            _require_intensity_at_zero(model, typical)
        self._points, self._weights = data.times, np.ones(data.n)
        if model._mean_time_suffices and data.n:
            # For such a model the sum depends on the parameters only through the mean time, up to a constant.
            whole = model.log_g(data.times, **typical).sum()
            self._points, self._weights = data.times.mean(keepdims=True), np.array([float(data.n)])
            self._constant = whole - self._sum(typical)
        elif data.n > _CONDENSE_ABOVE:
            self._points, self._weights = condense(self._points, self._weights)

    def _take_counts(self, data: FailureCounts) -> None:
        """Set the starts, widths and weights of the sum over the intervals that have failures."""
        seen = data.counts > 0
        starts, counts = data.starts[seen], data.counts[seen].astype(float)
        widths = data.ends[seen] - starts
        self._constant = -special.gammaln(counts + 1).sum()  # The factorials of the Poisson probabilities.
        self._points, self._weights, self._widths = starts, counts, widths
        if counts.size <= _CONDENSE_ABOVE:
            return
        # Among intervals of one length, the mass is a smooth function of the start.
        lengths, group = np.unique(np.round(np.log(widths), 9), return_inverse=True)
        if counts.size > _CONDENSE_ABOVE * lengths.size:
            members = [group == index for index in range(lengths.size)]
            points, weights = zip(*(condense(starts[rows], counts[rows]) for rows in members), strict=True)
            self._points, self._weights = np.concatenate(points), np.concatenate(weights)
            mean_widths = [widths[rows].mean() for rows in members]
            self._widths = np.repeat(mean_widths, [part.size for part in points])


def _require_intensity_at_zero(model: Model, params: Params) -> None:
    """Raise DataError unless the model allows a failure at time 0."""
    log_g = model.log_g(np.float64(0), **params)
    if np.isfinite(log_g):
        return
    # With a second parameter, the shape decides whether the intensity is 0 or infinite.
    can_be = "is 0" if len(model.parameters) == 1 and log_g < 0 else "is 0 or infinite"
    raise DataError(
        f"A failure is recorded at time 0, where the {model.title} model's intensity {can_be}. "
        "Give it its real time, group the data into counts, or use the Goel-Okumoto model."
    )
