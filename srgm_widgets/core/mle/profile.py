"""Profile-likelihood intervals, as the extremes of a function over a likelihood region."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..arrays import Array
from ..nhpp.likelihood import Params
from ..numerics.cover import bracket
from ..numerics.roots import bisect
from .maximum import Maximum

_GRID = np.linspace(0, 1, 33)
_STEP = 1e-5
_SIDES = np.array([[-1], [1]])


class Region:
    """The parameters whose log-likelihood is within `fall` of the maximum.

    A point is log(alpha G(T) / n), then the squeezed positions. A cloud of points maps the whole
    region, which may be curved or open, and the best of them starts a constrained search.
    """

    def __init__(self, maximum: Maximum, fall: float) -> None:
        self._maximum, self._fall, axes = maximum, fall, maximum.space.axes
        self._edge = np.array([axis.squeeze(np.array(axis.limit)) for axis in axes])
        squeezed = np.hstack([self._near_the_maximum(), self._grid()])
        slack = np.broadcast_to(self._slack(0, *squeezed), squeezed.shape[1:])
        squeezed, slack = squeezed[:, slack >= 0], slack[slack >= 0]
        n = maximum.likelihood.data.n
        reach = bisect(lambda w: n * (np.expm1(w * _SIDES) - w * _SIDES) > slack, 0.0, 60.0, 45)
        levels = np.concatenate([-reach[0], -reach[0] / 2, 0 * slack, reach[1] / 2, reach[1]])
        self._cloud = np.vstack([levels, np.tile(squeezed, 5)])
        positions = np.reshape(maximum.space.unsqueeze(*self._cloud[1:]), self._cloud[1:].shape)
        self._near = (np.abs(positions) < maximum.space.limits[:, None] / 3).all(axis=0)
        # Steps along the cloud's own axes make a thin, tilted region look round to the search.
        spreads, directions = np.linalg.eigh(np.atleast_2d(np.cov(self._cloud)))
        self._steps = directions * np.sqrt(np.clip(spreads, 1e-14, 0.25))

    def extremes(self, function: Callable[[Params], Array]) -> tuple[float, float]:
        values = self._values(function, self._cloud)
        return self._extreme(function, values, -1), self._extreme(function, values, 1)

    def _extreme(self, function: Callable[[Params], Array], values: Array, side: int) -> float:
        ranked = np.where(np.isnan(values), -np.inf, side * values)
        winner = int(ranked.argmax())
        value = float(values[winner])
        if not self._near[winner] and self._near.any():
            # The region is open, and the function may still be on the move at its far end.
            growth = abs(value / (side * ranked[self._near].max()))
            if not 1 / 1.3 <= growth <= 1.3:
                return side * np.inf if growth > 1 else 0.0
        if not np.isfinite(value) or np.nanmin(values) == np.nanmax(values):
            return value
        return side * max(side * value, side * self._polish(function, values, winner, side))

    def _polish(self, function: Callable[[Params], Array], values: Array, winner: int, side: int) -> float:
        from scipy.optimize import minimize  # Slow to import, and needed nowhere else.

        start, size = self._cloud[:, winner, None], len(self._cloud)
        stencil = np.hstack([np.zeros((size, 1)), np.eye(size) * _STEP, np.eye(size) * -_STEP])
        positive = np.nanmin(values) >= 0 and values[winner] > 0
        straighten = np.log if positive else np.positive
        spread = abs(straighten(values[winner]) - straighten(np.nanmedian(values))) or 1.0
        spread = min(spread, 10.0) if positive else spread

        def around(move: Array) -> Array:
            return start + self._steps @ (move[:, None] + stencil)

        def slopes(results: Array) -> Array:
            return np.nan_to_num((results[1 : size + 1] - results[size + 1 :]) / (2 * _STEP))

        def objective(move: Array) -> tuple[float, Array]:
            results = -side * straighten(self._values(function, around(move))) / spread
            return results[0], slopes(results)

        def slack(move: Array) -> Array:
            return np.maximum(self._slack(*around(move)), -1e12)

        def share_inside(origin: Array, stride: Array) -> Array:
            return bisect(lambda share: slack(origin + share * stride)[0] < 0, 0.0, 1.0, 30)

        inside = {"type": "ineq", "fun": lambda move: slack(move)[0], "jac": lambda move: slopes(slack(move))}
        options = {"ftol": 1e-11 + self._maximum.likelihood.noise, "maxiter": 80}
        reached = np.zeros(size)
        for _ in range(4):
            bounds = np.add.outer(reached, [-2, 2])
            found = minimize(
                objective,
                reached,
                method="SLSQP",
                jac=True,
                bounds=bounds,
                constraints=inside,
                options=options,
            )
            stride = found.x - reached
            if not slack(found.x)[0] > -1e-6:
                stride *= share_inside(reached, stride)
            if not objective(reached + stride)[0] < objective(reached)[0]:
                break
            reached = reached + stride
            if found.success and np.abs(stride).max() < 1.99:
                break
        return float(self._values(function, around(reached))[0])

    def _values(self, function: Callable[[Params], Array], points: Array) -> Array:
        params = self._maximum.params_at(points[0], *self._maximum.space.unsqueeze(*points[1:]))
        return np.broadcast_to(function(params), points.shape[1:])

    def _slack(self, level: Array | float, *squeezed: Array) -> Array:
        maximum = self._maximum
        height = maximum.likelihood.profile(maximum.space.params(*maximum.space.unsqueeze(*squeezed)))
        return (
            height
            - maximum.likelihood.data.n * (np.expm1(level) - level)
            - maximum.optimum.value
            + self._fall
        )

    def _near_the_maximum(self) -> Array:
        """Points of the Wald ellipse, so that the cloud has the right scale however coarse the grid is."""
        maximum = self._maximum
        moves = maximum.one_sigma * np.sqrt(self._fall)
        positions = maximum.optimum.point[:, None] + np.hstack([np.zeros((len(moves), 1)), moves, -moves])
        squeezed = [axis.squeeze(at) for axis, at in zip(maximum.space.axes, positions, strict=True)]
        return np.reshape(squeezed, positions.shape)

    def _grid(self) -> Array:
        """Squeezed positions that span the region: one line for each parameter."""
        if not self._edge.size:
            return np.empty((0, 0))
        if self._edge.size == 1:
            return self._span(lambda rows, first: self._slack(0, first), 1, axis=0)

        def across(second: Array) -> Array:
            return self._span(lambda rows, first: self._slack(0, first, second.ravel()[rows]), second.size, 0)

        def highest(rows: Array, second: Array) -> Array:
            return self._slack(0, across(second), second.reshape(-1, 1)).max(axis=1).reshape(second.shape)

        second = self._span(highest, 1, axis=1)
        return np.stack([across(second).ravel(), second.repeat(_GRID.size)])

    def _span(self, slack: Callable[[Array, Array], Array], rows: int, axis: int) -> Array:
        found = bracket(slack, rows, self._fall, rivals=False)
        low, high = np.clip([found.low, found.high], -self._edge[axis], self._edge[axis])[..., None]
        return low + (high - low) * _GRID
