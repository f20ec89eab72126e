"""Profile-likelihood intervals, as the extremes of a function over a likelihood region."""

from __future__ import annotations

import numpy as np
from scipy import special

from ..base.arrays import Array
from ..numerics.logspace import quiet
from ..numerics.maximize import Optimum, derivatives
from .maximum import Surface

_WALKERS = 128
_FAR = 1 / 3
"""A share of the way from the estimate to a variable's limit. What still changes out there is unbounded."""
_GROWTH = np.log(1.3)
"""Of a positive function, the least change out there that counts."""
_SHORT = 1 - 1e-4
"""The region stops short of the limits, so that no difference reaches past them."""
_STEP = 1e-5
_SHARES = special.expit(np.linspace(-8, 14, 45))
"""Of a leg that ended outside the region: the points to fall back on."""


def profile_fall(confidence: float) -> float:
    """Return the fall in log-likelihood that bounds a profile interval: half a quantile of chi-square."""
    return float(special.ndtri((1 + confidence) / 2) ** 2 / 2)


@quiet
def wander(log_density: Surface, start: Array, one_sigma: Array, sweeps: int) -> Array:
    """Differential-evolution Metropolis (ter Braak, 2006) from `start`: variables by sweeps by walkers."""
    rng, size = np.random.default_rng(0), start.size
    spread = one_sigma / np.maximum(np.linalg.norm(one_sigma, axis=0), 1)
    walkers = start[:, None, None] + np.tensordot(spread, rng.normal(0, 0.3, (size, 2, _WALKERS)), 1)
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


class Region:
    """Where the log-likelihood is within `fall` of its maximum.

    Random walkers map the region, which may be curved or open, and the best of them start constrained searches.
    Both work on squeezed offsets from the estimate, which draw in a long ridge and straighten it.
    """

    def __init__(self, optimum: Optimum, limits: Array, fold: int | None, fall: float) -> None:
        self._loglik, self._floor, size = optimum.function, optimum.value - fall, limits.size
        self._centre, self._fold = optimum.point[:, None], fold
        self._room = np.multiply.outer([-_SHORT, _SHORT], limits[:, None]) - self._centre
        self._steps = optimum.one_sigma / np.maximum(np.linalg.norm(optimum.one_sigma, axis=0), 1)

        def log_density(offsets: Array) -> Array:
            return np.where(self._inside(self._point(offsets)), 0, -np.inf)

        path = wander(log_density, np.zeros(size), self._steps * min(np.sqrt(fall), 1), min(3 * size**2, 60))
        cloud = self._point(path[:, ::2].reshape(size, -1))
        # A narrow arm that leads to a plateau is easily missed, so some walkers also try each variable far out.
        few, far = cloud[:, :: 8 * size], self._centre + self._room / 2
        jumps = [np.where(axis[:, None], end, few) for end in far for axis in np.eye(size, dtype=bool)]
        cloud = np.hstack([self._centre, cloud, *jumps, self._folded(cloud[:, ::8])])
        self._cloud = cloud[:, self._inside(cloud)]
        self._distances = self._distance(self._cloud)
        # The far end of a long region, and the model's edge, can each hold an extreme of their own.
        self._parts = (self._distances > _FAR / 4) + (0 if fold is None else 2 * (self._cloud[fold] == 0))

    def extremes(self, function: Surface) -> tuple[float, float]:
        values = function(self._cloud)
        if not np.nanmin(values) < np.nanmax(values):
            return float(values[0]), float(values[0])
        if np.nanmin(values) >= 0:
            low, point = self._highest(lambda at: -np.log(function(at)), -np.log(values), _GROWTH)
            # A function may be positive at every walker and still cross 0 before the region's rim.
            at_the_rim = np.isfinite(low) and self._loglik(*point) < self._floor + 1e-6
            if at_the_rim or not function(self._search(lambda at: -function(at), point, 1)) < 0:
                high, _ = self._highest(lambda at: np.log(function(at)), np.log(values), _GROWTH)
                return float(np.exp(-low)), float(np.exp(high))
        return -self._highest(lambda at: -function(at), -values)[0], self._highest(function, values)[0]

    def _highest(self, function: Surface, values: Array, growth: float = 0.0) -> tuple[float, Array]:
        """The supremum, and the best point found. `values` are the function's at the walkers.

        It is infinite if it rises by `growth` far out; by default, by a quarter of its rise on the way there.
        """
        values = np.where(np.isnan(values), -np.inf, values)
        usual = values[0] if np.isfinite(values[0]) else np.median(values[np.isfinite(values)])

        def within(reach: float) -> tuple[float, Array]:
            near = np.flatnonzero(self._distances <= reach)
            ranked = near[np.argsort(-values[near])]
            best = values[ranked[0]]
            rivals = ranked[values[ranked] >= min((usual + best) / 2, best)]
            starts = rivals[np.unique(self._parts[rivals], return_index=True)[1]]
            # In many variables the walkers are too sparse to be trusted alone, so the estimate is a start too.
            starts = [*starts, *[0] * (self._centre.size > 3)]
            found = np.hstack([self._search(function, self._cloud[:, [i]], reach) for i in starts])
            found = np.hstack([found, self._folded(found)])
            heights = np.where(self._inside(found, 1e-6), function(found), -np.inf)
            return float(np.nanmax(heights)), found[:, [np.nanargmax(heights)]]

        value, point = within(1)
        reach, beyond = _FAR * self._distance(point)[0], point + (point - self._centre) / 100

        def rises_from(nearer: float) -> bool:
            return value - nearer > (growth or 0.25 * max(abs(nearer - usual), 1e-9))

        # Where the likelihood can no longer be evaluated is as far as a limit.
        is_far = np.isfinite(value) and (reach > _FAR**2 or self._loglik(*beyond)[0] == -np.inf)
        # The walkers may show that it does not rise, and spare the second search.
        if is_far and rises_from(values[self._distances <= reach].max()) and rises_from(within(reach)[0]):
            return np.inf, point
        return value, point

    def _search(self, function: Surface, start: Array, reach: float) -> Array:
        """The highest point that can be reached from `start`, as a column."""
        offset, steps, radius = _squeeze(start - self._centre), self._steps, 3.0
        best = function(start)[0]
        # Short legs, because one long step can leave a curved region for good.
        for _ in range(25):
            steps = self._local_steps(offset, steps)
            ahead, stride, fine = self._leg(function, offset, steps, radius, reach)
            if gained := (height := function(self._point(ahead))[0]) > best and stride > 1e-6:
                offset, best = ahead, height
            if fine and (stride < 0.99 * radius or not gained):
                break
            if (radius := min(2 * radius, 24) if fine else radius / (2 if gained else 8)) < 0.02:
                break
        return self._point(offset)

    def _local_steps(self, offset: Array, steps: Array) -> Array:
        """Steps, as columns, that make the region look round from here, however thin and tilted it is."""
        lengths = np.linalg.norm(steps, axis=0)
        curvature = derivatives(
            lambda *at: self._loglik(*(2 * np.sinh(np.array(at) / 2) + self._centre[..., None])),
            offset[:, 0],
            steps / lengths,
            lengths / 1000,
        )[2]
        if not np.isfinite(curvature).all():
            return steps
        bends, axes = np.linalg.eigh(curvature)
        return axes / np.sqrt(np.maximum(np.abs(bends), 1))

    def _leg(
        self, function: Surface, origin: Array, steps: Array, radius: float, reach: float
    ) -> tuple[Array, float, bool]:
        """Where a search of at most `radius` steps ends, how many it went, and whether it succeeded."""
        from scipy.optimize import minimize  # Slow to import.

        low, high = _squeeze(reach * self._room)
        stencil = np.hstack([0 * origin, steps, -steps]) * _STEP
        slope = np.linalg.norm(_slopes(function(self._point(origin + stencil))))
        if not slope > 0:
            return origin, 0, True
        known: dict[bytes, Array] = {}

        def offset(move: Array) -> Array:
            return origin + steps @ move[:, None]

        def objective(move: Array) -> tuple[float, Array]:
            values = np.maximum(np.fmin(-function(self._point(offset(move) + stencil)) / slope, 1e12), -1e12)
            return values[0], _slopes(values)

        def slack(move: Array) -> Array:
            if (key := move.tobytes()) not in known:
                heights = self._loglik(*self._point(offset(move) + stencil))
                known[key] = np.maximum(heights - self._floor, -1e12)
            return known[key]

        found = minimize(
            objective,
            np.zeros(origin.size),
            method="SLSQP",
            jac=True,
            bounds=[(-radius, radius)] * origin.size,
            constraints={
                "type": "ineq",
                "fun": lambda move: np.append(slack(move)[0], [offset(move) - low, high - offset(move)]),
                "jac": lambda move: np.vstack([_slopes(slack(move)), steps, -steps]),
            },
            # In standard errors. Any finer, and the search chases the noise in its own slopes.
            options={"ftol": 1e-7, "maxiter": 25},
        )
        if self._inside(self._point(offset(found.x)), 1e-6)[0]:
            return offset(found.x), np.abs(found.x).max(), found.success
        inside = self._inside(self._point(origin + (offset(found.x) - origin) * _SHARES))
        move = found.x * _SHARES[inside].max(initial=0)
        return offset(move), np.abs(move).max(), False

    def _point(self, squeezed: Array) -> Array:
        return self._centre + 2 * np.sinh(squeezed / 2)

    def _inside(self, points: Array, margin: float = 0.0) -> Array:
        return (self._distance(points) <= 1 + margin) & (self._loglik(*points) >= self._floor - margin)

    def _distance(self, points: Array) -> Array:
        """As a share of the way to the limits."""
        return ((points - self._centre) / self._room).max(axis=(0, 1))

    def _folded(self, points: Array) -> Array:
        """The same points moved onto the model's edge, which a search only ever approaches."""
        if self._fold is None:
            return points[:, :0]
        return np.where(np.arange(len(points))[:, None] == self._fold, 0.0, points)


def _squeeze(offsets: Array) -> Array:
    return 2 * np.arcsinh(offsets / 2)


def _slopes(values: Array) -> Array:
    size = values.size // 2
    slopes = (values[1 : size + 1] - values[size + 1 :]) / (2 * _STEP)
    return np.where(np.isfinite(slopes), slopes, 0)
