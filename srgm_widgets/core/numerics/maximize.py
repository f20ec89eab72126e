"""The maximum of a smooth function of a few variables, or the news that it has none."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from ..base.arrays import Array
from ..base.stopping import allow_stop

# Takes one array for each variable.
Function = Callable[..., Array]

# The variables are logarithms of unit-free values, so a distance of 1 is a factor of e, and the function is a
# log-likelihood, so 1 / sqrt(curvature) is a standard error. The thresholds below are in those terms.

# First guesses: dense where estimates usually lie, and sparse beyond.
_SCAN = {
    1: np.array([-9, -6, -4, -3, -2, -1.25, -0.5, 0, 0.5, 1, 1.5, 2, 2.5, 3, 4, 5, 6.5, 8, 11, 15]),
    2: np.array([-4.5, -2.5, -1.25, -0.5, 0, 0.5, 1.25, 2, 3, 4.5, 7]),
}
_MOST_STARTS = 3
_MOST_STEPS = 150
"""Enough to walk to the farthest limit at the longest stride."""
_STRIDES = np.array([1 / 256, 1 / 32, 1 / 8, 1 / 3, 2 / 3, 1, 2, 4])[:, None]
"""The multiples of Newton's step that a line search tries, all in one call."""
_LONGEST_MOVE = 2
"""On a plateau Newton's step is huge, and says no more than which way to go."""
_SAFE_MOVE, _SAFE_CURVATURE = 0.6, 0.02
"""A shorter step than this, on a slope that bends down more than that, is taken without a line search."""
_NEAR_PEAK = 0.01
"""In standard errors: a point this close to the top is statistically the same point."""
_LAST_MOVE = 2e-4
"""Newton's error is about the square of its last step, so this leaves about seven digits."""
_LAST_NOISY_MOVE = 0.05
"""The same where rounding hides any further gain. A plateau asks for steps near 1 for ever."""
_EDGE = 0.1
"""Within this of a limit, the differences would reach past it."""
_SHARPEST = 1e14
"""A peak sharper than this is an infinite spike, cut short by rounding."""
_RIDGE_RATIO = 30
"""Where one curvature is this many times another, a straight step tends to slide off the ridge."""
_LEVEL_RATIO, _LEVEL_CURVATURE = 1e-4, 0.01
"""A curvature below either, the first as a share of the largest, may be a level ridge's."""
_RIDGE_WALK = 0.25
"""Far enough along a ridge for a real peak to fall by more than rounding."""
_FAR_OUT = 5
"""Beyond this distance from 0, a search has clearly been running away."""

# Five-point differences.
_OFFSETS = np.array([-2.0, -1, 0, 1, 2])
_SLOPE = np.array([1, -8, 0, 8, -1]) / 12
_BEND = np.array([-1, 16, -30, 16, -1]) / 12
_WIDEST_STEP = 0.02
"""Their error grows as the step's fourth power, which this keeps near 1e-7."""
_DIFFERENCE_STEP = 0.1
"""In standard errors, for a peak too narrow for the widest step."""
_NOISE_MARGIN = 10
"""A difference counts as real if it is this many times the rounding error."""


@dataclass(frozen=True)
class Optimum:
    """The maximum or, if there is none, a point far along the way to the supremum."""

    function: Function
    point: Array
    value: float
    _curvature: Array
    """Minus the matrix of second derivatives, one small step short of the point. It only sizes the differences."""
    escape: Array | None = None
    """Where there is no maximum: the direction in which the function never falls."""

    @cached_property
    def one_sigma(self) -> Array:
        """Independent moves of one standard error, as columns."""
        bends, axes = np.linalg.eigh(self._curvature)
        bends, axes = np.linalg.eigh(derivatives(self.function, self.point, axes, _steps(bends))[2])
        return axes / np.sqrt(bends)


def maximize(function: Function, limits: Array, noise: float, starts: Array | None = None) -> Optimum:
    """Search where each variable is within its limit of 0. `noise` is the rounding error of a value.

    `starts` has one first guess to a line, the best first. With one or two variables, a scan can find them.
    """
    if not limits.size:
        return Optimum(function, np.empty(0), float(function()), np.empty((0, 0)))
    optima: list[Optimum] = []
    known: list[Array] = []
    for start in _starts(function, limits.size) if starts is None else starts:
        if not (known and _leads_up_to(np.array(known), function, start)):
            optima.append(_climb(function, start, limits, noise))
            known += [optima[-1].point] * (optima[-1].escape is None)
        known += [start] * (starts is not None)
    # A true peak wins a tie with a point on the way to infinity.
    return max(
        optima, key=lambda optimum: optimum.value + (_NOISE_MARGIN * noise if optimum.escape is None else 0)
    )


def _steps(stiffness: Array) -> Array:
    return np.minimum(_WIDEST_STEP, _DIFFERENCE_STEP / np.sqrt(stiffness))


def _starts(function: Function, dimensions: int) -> Array:
    scan = _SCAN[dimensions]
    if dimensions == 1:
        heights = function(scan)
        return np.array([[_vertex(scan, heights, int(heights.argmax()))]])
    values = function(scan[:, None], scan)
    around = values
    for _ in range(2):
        padded = np.vstack([around[:1], around, around[-1:]])
        around = np.maximum(np.maximum(padded[:-2], padded[2:]), around).T
    peaks = np.argwhere(values == around)
    return scan[peaks[np.argsort(-values[tuple(peaks.T)], kind="stable")[:_MOST_STARTS]]]


def _leads_up_to(known: Array, function: Function, start: Array) -> bool:
    """One slanting ridge shows as several peaks on a grid. There is no need to climb it twice."""
    paths = start[:, None, None] + (known - start).T[:, :, None] * np.arange(9) / 8
    return bool((np.diff(function(*paths)) > 0).all(axis=1).any())


def _vertex(x: Array, y: Array, best: int) -> float:
    """The top of the parabola through the best point and its neighbours."""
    if not 0 < best < x.size - 1:
        return float(x[best])
    (a, b, c), (left, middle, right) = x[best - 1 : best + 2].tolist(), y[best - 1 : best + 2].tolist()
    rise, fall = (middle - left) / (b - a), (middle - right) / (c - b)
    return (a + b + (c - a) * rise / (rise + fall)) / 2 if 0 < rise + fall < np.inf else b


def _climb(function: Function, point: Array, limits: Array, noise: float) -> Optimum:
    """Newton's method, made safe on saddles and plateaus."""
    # The least curvature that the differences can tell from rounding.
    flat = _NOISE_MARGIN * noise / _WIDEST_STEP**2
    axes, steps = np.eye(point.size), np.full(point.size, _WIDEST_STEP / 4)
    full_steps = True
    last: tuple[Array, float] | None = None
    for _ in range(_MOST_STEPS):
        allow_stop()
        value, slope, curvature = derivatives(function, point, axes, steps)
        if full_steps and last is not None and not (value > last[1] and np.isfinite(curvature).all()):
            point, full_steps = last[0], False
            continue
        if not np.isfinite(curvature).all():
            return Optimum(function, point, value, curvature, point / (np.abs(point).max() or 1))
        bends, axes = np.linalg.eigh(curvature) if point.size > 1 else (curvature[0], axes)
        # The size of each curvature, so that the step goes uphill on a saddle too; the floor avoids 1 / 0.
        stiffness = np.maximum(np.abs(bends), flat / 100)
        steps = _steps(stiffness)
        moves = np.minimum(np.maximum(slope @ axes / stiffness, -_LONGEST_MOVE), _LONGEST_MOVE)
        inside = (np.abs(point) < limits - _EDGE).all()
        at_a_peak = (
            inside and flat < bends[0] <= bends[-1] < _SHARPEST and stiffness @ moves**2 < _NEAR_PEAK**2
        )
        if at_a_peak and np.abs(moves).max() < _LAST_MOVE:
            return _confirmed(function, point + axes @ moves, curvature, noise)
        if full_steps and inside and bends[0] > _SAFE_CURVATURE and np.abs(moves).max() < _SAFE_MOVE:
            # Close to a peak the full step nearly always serves; if it ever fails, every later one is searched.
            point, last = point + axes @ moves, (point, value)
            continue
        last = None
        candidates, values = _candidates(function, point, axes, moves, stiffness, limits)
        if values.max() <= value + noise:
            if at_a_peak and np.abs(moves).max() < _LAST_NOISY_MOVE:
                return _confirmed(function, point + axes @ moves, curvature, noise)
            break
        point, value = candidates[values.argmax()], float(values.max())
    at_a_limit = point.size > 2 and (np.abs(point) >= limits - _EDGE).any()
    escape = point / np.linalg.norm(point) if at_a_limit else _outward(axes[:, 0], point)
    return Optimum(function, point, value, curvature, escape)


def _confirmed(function: Function, point: Array, curvature: Array, noise: float) -> Optimum:
    """A level ridge that curves can pass for a low peak, so walk along it and see whether it falls."""
    value = float(function(*point))
    if point.size > 1:
        bends, axes = np.linalg.eigh(curvature)
        if bends[0] < max(_LEVEL_RATIO * bends[-1], _LEVEL_CURVATURE):
            probes = point + np.array([[-_RIDGE_WALK], [_RIDGE_WALK]]) * axes[:, 0]
            # Newton's steps across the ridge, with fine differences, bring both probes to its very crest.
            for _ in range(8):
                probes = _onto_ridge(function, probes, axes[:, 1:] * 1e-3 / np.sqrt(bends[1:]))[1]
            # The rounding error here, measured over moves too small to change the true value.
            jitter = np.ptp(function(*(point + 1e-10 * _OFFSETS[:, None] * axes[:, 0]).T))
            if not -np.inf < function(*probes.T).max() < value - noise - 100 * jitter:
                return Optimum(function, point, value, curvature, _outward(axes[:, 0], point))
    return Optimum(function, point, value, curvature)


def _outward(flattest: Array, point: Array) -> Array:
    """The way on. On a spike the curvature is all rounding error, and only the distance come says where to."""
    along, distance = flattest @ point, np.linalg.norm(point)
    if distance > _FAR_OUT and abs(along) < distance / 2:
        return point / distance
    return flattest if along > 0 else -flattest


def _candidates(
    function: Function, point: Array, axes: Array, moves: Array, stiffness: Array, limits: Array
) -> tuple[Array, Array]:
    candidates = np.clip(point + _STRIDES * (axes @ moves), -limits, limits)
    if point.size == 1 or stiffness[-1] < _RIDGE_RATIO * stiffness[0]:
        return candidates, function(*candidates.T)
    # A straight step leaves a curved ridge, so each candidate also tries a step back onto it.
    values, corrected = _onto_ridge(
        function, candidates, axes[:, 1:] * _DIFFERENCE_STEP / np.sqrt(stiffness[1:])
    )
    corrected = np.clip(corrected, -limits, limits)
    return np.vstack([candidates, corrected]), np.concatenate([values, function(*corrected.T)])


def _onto_ridge(function: Function, points: Array, across: Array) -> tuple[Array, Array]:
    """The values at `points`, and the points after one Newton step along each column of `across`."""
    size = across.shape[1]
    heights = function(*(points + np.vstack([0 * points[0], across.T, -across.T])[:, None]).T)
    values, after, before = heights[:, :1], heights[:, 1 : size + 1], heights[:, size + 1 :]
    back = (after - before) / 2 / np.abs(2 * values - before - after)
    return values[:, 0], points + np.where(np.isfinite(back), back, 0) @ across.T


@cache
def _stencil(size: int) -> tuple[Array, Array]:
    """Each axis and each sum of two; and the map from the curvatures along those lines to the matrix."""
    unit, (first, second) = np.eye(size), np.triu_indices(size, 1)
    lines = np.vstack([unit, unit[first] + unit[second]])
    return lines, np.linalg.pinv((lines[:, :, None] * lines[:, None]).reshape(len(lines), -1)).round(1)


def derivatives(function: Function, point: Array, axes: Array, steps: Array) -> tuple[float, Array, Array]:
    """Value, gradient and curvature, by five-point differences along the columns of `axes`."""
    size, (lines, mixed) = point.size, _stencil(point.size)
    values = function(*(point[:, None, None] + ((lines * steps) @ axes.T).T[:, :, None] * _OFFSETS))
    rises = values - values[0, 2]
    curvature = (mixed @ (-rises @ _BEND)).reshape(size, size)
    back = axes / steps
    return float(values[0, 2]), back @ (rises[:size] @ _SLOPE), back @ curvature @ back.T
