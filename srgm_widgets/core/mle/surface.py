"""Standard errors and profile intervals from a log-likelihood in any number of variables."""

from __future__ import annotations

from collections.abc import Callable, Mapping

import numpy as np

from ..arrays import Array, Seed
from ..errors import NoEstimateError
from ..nhpp.likelihood import Params
from ..numerics.logspace import quiet
from ..numerics.roots import bisect
from .search import Peak, Surface
from .uncertainty import Extremes, Quantities

_WALKERS = 128
_REACH = 14.0
"""How far from the estimate the region is followed. What still changes out there is taken to be unbounded."""
_STEP = 1e-5


def as_params(points: Array) -> Params:
    """An `Estimate` hands its function the variables by name. Here their names are their places."""
    return {str(place): line for place, line in enumerate(points)}


def as_points(params: Params) -> Array:
    return np.array(list(params.values()))


@quiet
def wander(log_density: Surface, peak: Peak, sweeps: int) -> Array:
    """Differential-evolution Metropolis (ter Braak, 2006) from the peak: variables by sweeps by walkers."""
    rng, size = np.random.default_rng(0), peak.point.size
    spread = peak.one_sigma / np.maximum(np.linalg.norm(peak.one_sigma, axis=0), 1)
    walkers = peak.point[:, None, None] + np.tensordot(spread, rng.normal(0, 0.3, (size, 2, _WALKERS)), 1)
    heights, path = np.stack([log_density(walkers[:, half]) for half in (0, 1)]), []
    for _ in range(sweeps):
        for half in (0, 1):
            one, other = (walkers[:, 1 - half, rng.permutation(_WALKERS)] for _ in range(2))
            trials = walkers[:, half] + (one - other) * rng.uniform(0.1, 2.4, _WALKERS) / np.sqrt(size)
            found = log_density(trials)
            taken = found - heights[half] > -rng.exponential(size=_WALKERS)
            walkers[:, half, taken], heights[half, taken] = trials[:, taken], found[taken]
        path.append(walkers.reshape(size, -1).copy())
    return np.stack(path, axis=1)


class SurfaceUncertainty:
    """`fold` is a variable on which the surface depends evenly, so that its 0 is an edge of the model."""

    def __init__(self, surface: Surface, peak: Peak, limits: Array, fold: int | None = None) -> None:
        self.surface, self.peak, self.limits, self.fold = surface, peak, limits, fold
        self._regions: dict[float, Extremes] = {}

    @property
    def params(self) -> Mapping[str, float]:
        return as_params(self.peak.point)

    @quiet
    def deviations(self, quantities: Quantities) -> Array:
        if self.fold is not None and self.peak.point[self.fold] == 0:
            raise NoEstimateError(
                "The estimate lies at the edge of what the model allows, where a standard error means "
                "nothing. Use the profile interval."
            )
        steps = _STEP / np.linalg.norm(self.peak.one_sigma, axis=0)
        moves = self.peak.one_sigma * steps
        points = self.peak.point[:, None] + np.hstack([moves, -moves])
        ahead, behind = np.split(quantities(as_params(points)), 2, 1)
        return (ahead - behind) / (2 * steps)

    def region(self, fall: float) -> Extremes:
        if fall not in self._regions:
            self._regions[fall] = _Region(self, fall)
        return self._regions[fall]

    def bootstrap(self, quantities: Quantities, replicates: int, rng: Seed) -> tuple[Array, int]:
        raise ValueError("This kind of fit has no bootstrap interval. Use the profile interval.")


class NoUncertainty:
    """For a figure that has a value but no interval."""

    def __init__(self, peak: Peak, reason: str) -> None:
        self.params, self._reason = as_params(peak.point), reason

    def deviations(self, quantities: Quantities) -> Array:
        raise NoEstimateError(self._reason)

    def region(self, fall: float) -> Extremes:
        raise NoEstimateError(self._reason)

    def bootstrap(self, quantities: Quantities, replicates: int, rng: Seed) -> tuple[Array, int]:
        raise NoEstimateError(self._reason)


class _Region:
    """Where the log-likelihood is within `fall` of its maximum.

    Random walkers map the region, which may be curved or open, and the best of them starts a constrained search.
    """

    def __init__(self, source: SurfaceUncertainty, fall: float) -> None:
        self._source, self._floor, self._centre = source, source.peak.value - fall, source.peak.point
        size = self._centre.size
        start = Peak(self._centre, source.peak.value, source.peak.one_sigma * min(np.sqrt(fall), 1))
        cloud = wander(lambda at: np.where(self._inside(at), 0, -np.inf), start, 40)[:, 1::3].reshape(
            size, -1
        )
        cloud = np.hstack([self._centre[:, None], cloud, self._folded(cloud[:, ::8])])
        self._cloud = cloud[:, self._inside(cloud)]
        lengths = np.linalg.norm(source.peak.one_sigma, axis=0)
        self._steps = source.peak.one_sigma / np.maximum(lengths, 1)
        self._stencil = self._steps @ np.hstack([np.zeros((size, 1)), np.eye(size), -np.eye(size)]) * _STEP

    def extremes(self, function: Callable[[Params], Array]) -> tuple[float, float]:
        def plain(points: Array) -> Array:
            return np.broadcast_to(function(as_params(points)), points.shape[1:])

        values = plain(self._cloud)
        if not np.nanmin(values) < np.nanmax(values):
            return float(values[0]), float(values[0])
        # A function may be positive at every walker and still cross 0 at the region's rim.
        lowest = self._search(lambda at: -plain(at), self._cloud[:, [np.nanargmin(values)]], _REACH)
        if np.nanmin(values) < 0 or plain(lowest)[0] < 0:
            return -self._highest(lambda at: -plain(at)), self._highest(plain)
        low, high = -self._highest(lambda at: -np.log(plain(at))), self._highest(lambda at: np.log(plain(at)))
        return float(np.exp(low)), float(np.exp(high))

    def _highest(self, function: Surface) -> float:
        values = np.nan_to_num(function(self._cloud), nan=-np.inf, posinf=np.inf, neginf=-np.inf)
        if values.max() == np.inf:
            return np.inf

        def within(reach: float) -> tuple[float, Array]:
            near = self._distance(self._cloud) <= reach
            starts = self._cloud[:, [int(np.where(near, values, -np.inf).argmax()), 0]]
            found = np.hstack([self._search(function, starts[:, [i]], reach) for i in (0, 1)])
            found = np.hstack([found, self._folded(found)])
            heights = np.where(self._inside(found, 1e-6), function(found), -np.inf)
            best = np.nanargmax(heights)
            return float(heights[best]), found[:, [best]]

        value, point = within(_REACH)
        if np.isfinite(value) and (distance := float(self._distance(point)[0])) > _REACH / 2:
            at_an_edge = distance > 0.9 * _REACH or (np.abs(point.T) > self._source.limits - 0.1).any()
            if at_an_edge:
                nearer = within(distance / 2)[0]
                usual = values[0] if np.isfinite(values[0]) else np.median(values[np.isfinite(values)])
                if value - nearer > 0.25 * max(abs(nearer - usual), 1e-9):
                    return np.inf
        return value

    def _search(self, function: Surface, start: Array, reach: float) -> Array:
        """The highest point that can be reached from `start`, as a column."""
        from scipy.optimize import minimize  # Slow to import.

        size, limits = start.size, self._source.limits
        low, high = np.maximum(self._centre - reach, -limits), np.minimum(self._centre + reach, limits)
        slope = np.linalg.norm(_slopes(function(start + self._stencil)))
        if not slope > 0:
            return start
        known: dict[bytes, Array] = {}

        def at(move: Array) -> Array:
            return start + self._steps @ move[:, None]

        def objective(move: Array) -> tuple[float, Array]:
            values = np.clip(
                np.nan_to_num(-function(at(move) + self._stencil) / slope, nan=1e12), -1e12, 1e12
            )
            return values[0], _slopes(values)

        def slack(move: Array) -> Array:
            if (key := move.tobytes()) not in known:
                known[key] = np.maximum(self._source.surface(at(move) + self._stencil) - self._floor, -1e12)
            return known[key]

        def pulled_back(origin: Array, stride: Array) -> Array:
            share = bisect(lambda share: ~self._inside(at(origin + share * stride))[0], 0.0, 1.0, 30)
            return origin + max(float(share) - 1e-8, 0) * stride

        constraints = {
            "type": "ineq",
            "fun": lambda move: np.concatenate(
                [slack(move)[:1], at(move)[:, 0] - low, high - at(move)[:, 0]]
            ),
            "jac": lambda move: np.vstack([_slopes(slack(move)), self._steps, -self._steps]),
        }
        reached, radius = np.zeros(size), 3.0
        # Short legs, because one long step can leave a curved region for good.
        for _ in range(25):
            found = minimize(
                objective,
                reached,
                method="SLSQP",
                jac=True,
                bounds=np.add.outer(reached, [-radius, radius]),
                constraints=constraints,
                options={"ftol": 1e-9, "maxiter": 40},
            )
            fine = self._inside(at(found.x), 1e-6)[0]
            ahead = found.x if fine else pulled_back(reached, found.x - reached)
            stride = np.abs(ahead - reached).max()
            if gained := objective(ahead)[0] < objective(reached)[0] - 1e-8:
                reached = ahead
            if fine and found.success and (stride < 0.99 * radius or not gained):
                break
            radius = min(2 * radius, 24) if fine and gained else radius / 4
            if radius < 0.02:
                break
        return at(reached)

    def _inside(self, points: Array, margin: float = 0.0) -> Array:
        within = (np.abs(points.T) <= self._source.limits + margin).all(axis=1)
        within &= self._distance(points) <= _REACH + margin
        return within & (self._source.surface(points) >= self._floor - margin)

    def _distance(self, points: Array) -> Array:
        return np.abs(points - self._centre[:, None]).max(axis=0)

    def _folded(self, points: Array) -> Array:
        """The same points moved onto the model's edge, which a search only ever approaches."""
        if self._source.fold is None:
            return points[:, :0]
        return np.where(np.arange(len(points))[:, None] == self._source.fold, 0.0, points)


def _slopes(values: Array) -> Array:
    ahead, behind = np.split(values[1:], 2)
    return np.nan_to_num((ahead - behind) / (2 * _STEP), posinf=0, neginf=0)
