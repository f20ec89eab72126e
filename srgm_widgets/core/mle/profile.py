"""Profile-likelihood intervals, as the extremes of a function over a likelihood region."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import special

from ..base.arrays import Array
from ..numerics.maximize import Optimum, derivatives
from .maximum import Surface
from .walkers import capped_moves, wander

_FAR = 1 / 3
"""A share of the way from the estimate to a variable's limit. A function that still rises beyond it is unbounded."""
_GROWTH = np.log(1.3)
"""A positive function counts as unbounded if its log still changes by more than this, far from the estimate."""
_SHORT = 1 - 1e-4
"""The region stops at this share of the limits, so that no finite difference reaches past them."""
_RIM = 1e-6
"""A search meets its constraints only roughly, so a point this far outside the region counts as on its rim."""
_DIFFERENCE = 1e-5
"""The length of the central differences, as a share of a local step."""
_HUGE = 1e12
"""What the optimiser is given in place of an infinite or undefined value."""
_RETREATS = special.expit(np.linspace(-8, 14, 45))
"""The shares of a leg (one run of the optimiser) to try if it ends outside the region. They crowd near 0 and 1."""
_MOST_LEGS = 25
_FIRST_RADIUS, _LEAST_RADIUS, _MOST_RADIUS = 3.0, 0.02, 24
"""How many of `_local_steps` a leg may go: the first radius, the one below which the search ends, and the largest."""


def profile_fall(confidence: float) -> float:
    """Return the fall in log-likelihood that bounds a profile interval: half a quantile of chi-square."""
    return float(special.ndtri((1 + confidence) / 2) ** 2 / 2)


class _Leg(NamedTuple):
    """The outcome of one run of the optimiser."""

    end: Array
    """The squeezed offset that it reached."""
    stride: float
    """How many local steps it went, in the direction in which it went farthest."""
    converged: bool


class Region:
    """The points at which the log-likelihood is within `fall` of its maximum.

    Random walkers map the region, which may be curved or open, as a cloud of points. To find an extreme of a
    function, the best points of the cloud start constrained searches.

    Walkers and searches both move in squeezed offsets from the estimate (see `_squeeze`), which draw in a long
    ridge and straighten it. Points and offsets have the axes (variable, point), even if there is only one.
    A distance, or a `reach`, is a share of the way from the estimate to the variables' limits.
    """

    def __init__(self, optimum: Optimum, limits: Array, fold: int | None, fall: float) -> None:
        self._loglik = optimum.function
        self._floor = optimum.value - fall
        self._centre = optimum.point[:, None]
        self._fold = fold
        # The offsets to the lower and the upper limits, with the axes (side, variable, 1).
        self._room = np.multiply.outer([-_SHORT, _SHORT], limits[:, None]) - self._centre
        self._steps = capped_moves(optimum.one_sigma)
        self._cloud = self._map_region(fall)
        self._distances = self._distance(self._cloud)
        # The far end of a long region, and the model's edge, can each hold an extreme of their own. So each point
        # of the cloud is labelled by its part: 0 if near and 1 if far, plus 2 if it is on the edge.
        self._parts = np.where(self._distances > _FAR / 4, 1, 0)
        if fold is not None:
            self._parts[self._cloud[fold] == 0] += 2

    def _map_region(self, fall: float) -> Array:
        """Return a cloud of points that are spread over the region. The first is the estimate."""
        size = len(self._centre)

        def log_density(offsets: Array) -> Array:
            return np.where(self._inside(self._point(offsets)), 0, -np.inf)

        sweeps = min(3 * size**2, 60)  # More variables take longer to explore.
        path = wander(log_density, np.zeros(size), self._steps * min(np.sqrt(fall), 1), sweeps)
        visited = self._point(path[:, ::2].reshape(size, -1))  # Successive sweeps are much alike.
        # A narrow arm that leads to a plateau is easily missed, so some walkers also try each variable far out.
        scouts = visited[:, :: 8 * size]
        jumps = []
        for halfway_to_limits in self._centre + self._room / 2:
            for is_moved in np.eye(size, dtype=bool):
                jumps.append(np.where(is_moved[:, None], halfway_to_limits, scouts))
        cloud = np.hstack([self._centre, visited, *jumps, self._folded(visited[:, ::8])])
        return cloud[:, self._inside(cloud)]

    def extremes(self, function: Surface) -> tuple[float, float]:
        """Return the lowest and the highest value of `function` over the region. An open side is infinite or 0."""
        values = function(self._cloud)
        varies = np.nanmin(values) < np.nanmax(values)
        if not varies:
            return float(values[0]), float(values[0])
        if np.nanmin(values) >= 0:
            # A positive function may span many powers of ten, so the search is on its logarithm.
            minus_log_low, lowest = self._highest(lambda at: -np.log(function(at)), -np.log(values), _GROWTH)
            # A function may be positive at every walker and still cross 0 before the region's rim.
            at_the_rim = np.isfinite(minus_log_low) and self._loglik(*lowest) < self._floor + _RIM
            turns_negative = (
                not at_the_rim and function(self._search(lambda at: -function(at), lowest, 1)) < 0
            )
            if not turns_negative:
                log_high, _ = self._highest(lambda at: np.log(function(at)), np.log(values), _GROWTH)
                return float(np.exp(-minus_log_low)), float(np.exp(log_high))
        minus_low, _ = self._highest(lambda at: -function(at), -values)
        high, _ = self._highest(function, values)
        return -minus_low, high

    def _highest(self, function: Surface, values: Array, growth: float = 0.0) -> tuple[float, Array]:
        """Return the supremum of `function`, and the best point found. `values` are its values over the cloud.

        The supremum is infinite if the best point is far out and the function still rises there: by more than
        `growth` over the last two thirds of the way, or by default by a quarter of its change over the first third.
        """
        values = np.where(np.isnan(values), -np.inf, values)
        typical = values[0] if np.isfinite(values[0]) else np.median(values[np.isfinite(values)])
        highest, point = self._highest_within(function, values, typical, reach=1)

        def rises_from(nearer_value: float) -> bool:
            least_rise = growth or 0.25 * max(abs(nearer_value - typical), 1e-9)
            return highest - nearer_value > least_rise

        if not np.isfinite(highest):
            return highest, point
        nearer = _FAR * self._distance(point)[0]
        just_beyond = point + (point - self._centre) / 100
        # A point also counts as far if the likelihood cannot be evaluated just beyond it.
        is_far = nearer > _FAR**2 or self._loglik(*just_beyond)[0] == -np.inf
        # The cloud alone may show that the function does not rise, and spare the second search.
        if is_far and rises_from(values[self._distances <= nearer].max()):
            highest_nearer, _ = self._highest_within(function, values, typical, nearer)
            if rises_from(highest_nearer):
                return np.inf, point
        return highest, point

    def _highest_within(
        self, function: Surface, values: Array, typical: float, reach: float
    ) -> tuple[float, Array]:
        """Return the highest value of `function` within `reach` of the estimate, and the point that has it.

        A search starts from the best point in each part of the cloud, if that point's value is at least halfway
        from the `typical` value to the best of all.
        """
        near = np.flatnonzero(self._distances <= reach)
        ranked = near[np.argsort(-values[near])]
        best = values[ranked[0]]
        rivals = ranked[values[ranked] >= min((typical + best) / 2, best)]
        _, first_in_each_part = np.unique(self._parts[rivals], return_index=True)
        starts = list(rivals[first_in_each_part])
        if self._centre.size > 3:
            # In many variables the walkers are too sparse to be trusted alone, so the estimate is a start too.
            starts.append(0)
        ends = np.hstack([self._search(function, self._cloud[:, [start]], reach) for start in starts])
        ends = np.hstack([ends, self._folded(ends)])
        heights = np.where(self._inside(ends, _RIM), function(ends), -np.inf)
        return float(np.nanmax(heights)), ends[:, [np.nanargmax(heights)]]

    def _search(self, function: Surface, start: Array, reach: float) -> Array:
        """Return the highest point of `function` that can be climbed to from `start`, within the region.

        The climb goes in short legs, because one long step can leave a curved region for good. The legs lengthen
        while the optimiser converges, and shorten when it fails.
        """
        offset = _squeeze(start - self._centre)
        best = function(start)[0]
        steps = self._steps
        radius = _FIRST_RADIUS
        for _ in range(_MOST_LEGS):
            steps = self._local_steps(offset, steps)
            leg = self._leg(function, offset, steps, radius, reach)
            height = function(self._point(leg.end))[0]
            gained = height > best and leg.stride > 1e-6
            if gained:
                offset, best = leg.end, height
            if leg.converged:
                stopped_short = leg.stride < 0.99 * radius
                if stopped_short or not gained:
                    break
                radius = min(2 * radius, _MOST_RADIUS)
            else:
                radius /= 2 if gained else 8
            if radius < _LEAST_RADIUS:
                break
        return self._point(offset)

    def _local_steps(self, offset: Array, steps: Array) -> Array:
        """Return steps, as columns, that make the region look round from `offset`, however thin and tilted it is.

        They follow the principal axes of the log-likelihood's curvature. Each is a standard error long, and at
        most 1. The previous `steps` size the differences, and are kept if the curvature cannot be evaluated.
        """

        def loglik(*squeezed: Array) -> Array:
            return self._loglik(*(_unsqueeze(np.array(squeezed)) + self._centre[..., None]))

        lengths = np.linalg.norm(steps, axis=0)
        curvature = derivatives(loglik, offset[:, 0], steps / lengths, lengths / 1000)[2]
        if not np.isfinite(curvature).all():
            return steps
        bends, axes = np.linalg.eigh(curvature)
        return axes / np.sqrt(np.maximum(np.abs(bends), 1))

    def _leg(self, function: Surface, origin: Array, steps: Array, radius: float, reach: float) -> _Leg:
        """Climb `function` from the offset `origin`, by at most `radius` of each of `steps`, within the region.

        The optimiser's variable is a `move`: how many of each step to take.
        """
        from scipy.optimize import minimize  # Slow to import.

        lowest_offset, highest_offset = _squeeze(reach * self._room)
        # A point and its neighbours on either side, so that one call gives a value and its slopes.
        stencil = np.hstack([0 * origin, steps, -steps]) * _DIFFERENCE
        steepness = np.linalg.norm(_slopes(function(self._point(origin + stencil))))
        if not steepness > 0:
            return _Leg(origin, stride=0, converged=True)
        known_slack: dict[bytes, Array] = {}

        def offset(move: Array) -> Array:
            return origin + steps @ move[:, None]

        def objective(move: Array) -> tuple[float, Array]:
            """Return minus the function, scaled to a slope of 1 at the origin, and its slopes."""
            values = -function(self._point(offset(move) + stencil)) / steepness
            values = np.maximum(np.fmin(values, _HUGE), -_HUGE)  # fmin replaces NaN too.
            return values[0], _slopes(values)

        def slack(move: Array) -> Array:
            """Return how far the log-likelihood is above the floor, over the stencil."""
            key = move.tobytes()
            if key not in known_slack:
                heights = self._loglik(*self._point(offset(move) + stencil))
                known_slack[key] = np.maximum(heights - self._floor, -_HUGE)
            return known_slack[key]

        def constraints(move: Array) -> Array:
            """Return what must not be negative: the slack, and the room left on either side of each variable."""
            return np.append(slack(move)[0], [offset(move) - lowest_offset, highest_offset - offset(move)])

        def constraint_slopes(move: Array) -> Array:
            return np.vstack([_slopes(slack(move)), steps, -steps])

        result = minimize(
            objective,
            np.zeros(origin.size),
            method="SLSQP",
            jac=True,
            bounds=[(-radius, radius)] * origin.size,
            constraints={"type": "ineq", "fun": constraints, "jac": constraint_slopes},
            # The tolerance is in standard errors. Any finer, and the search chases the noise in its own slopes.
            options={"ftol": 1e-7, "maxiter": 25},
        )
        end = offset(result.x)
        if self._inside(self._point(end), _RIM)[0]:
            return _Leg(end, np.abs(result.x).max(), result.success)
        inside = self._inside(self._point(origin + (end - origin) * _RETREATS))
        move = result.x * _RETREATS[inside].max(initial=0)
        return _Leg(offset(move), np.abs(move).max(), converged=False)

    def _point(self, squeezed: Array) -> Array:
        """Return the points at these squeezed offsets from the estimate."""
        return self._centre + _unsqueeze(squeezed)

    def _inside(self, points: Array, margin: float = 0.0) -> Array:
        """Return whether each point is in the region, or within `margin` of it."""
        return (self._distance(points) <= 1 + margin) & (self._loglik(*points) >= self._floor - margin)

    def _distance(self, points: Array) -> Array:
        """Return, for each point, the largest share of the way to its limit that any variable has gone."""
        return ((points - self._centre) / self._room).max(axis=(0, 1))

    def _folded(self, points: Array) -> Array:
        """Return the points moved onto the model's edge, which a search only approaches. With no edge, return none."""
        if self._fold is None:
            return points[:, :0]
        is_fold = np.arange(len(points))[:, None] == self._fold
        return np.where(is_fold, 0.0, points)


def _squeeze(offsets: Array) -> Array:
    """Return offsets on a scale that leaves small ones as they are, and is logarithmic for large ones."""
    return 2 * np.arcsinh(offsets / 2)


def _unsqueeze(squeezed: Array) -> Array:
    return 2 * np.sinh(squeezed / 2)


def _slopes(values: Array) -> Array:
    """Return central differences from values over a stencil: the centre, each step ahead, then each step behind."""
    size = values.size // 2
    slopes = (values[1 : size + 1] - values[size + 1 :]) / (2 * _DIFFERENCE)
    return np.where(np.isfinite(slopes), slopes, 0)
