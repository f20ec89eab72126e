"""Find the maximum of a smooth function of a few variables, or find that it has none.

scipy's optimisers stop somewhere on a likelihood that rises for ever, and report success. Here that case must be told
from a true peak.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from ..base.arrays import Array
from ..base.stopping import allow_stop

Function = Callable[..., Array]
"""A function to maximise. It takes one array for each variable."""

# The variables are logarithms of unit-free values, so a distance of 1 is a factor of e, and the function is a
# log-likelihood, so 1 / sqrt(curvature) is a standard error. The thresholds below are in those terms.

# First guesses, for one variable and for two: dense where estimates usually lie, and sparse beyond.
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
"""The cap on Newton's step along each axis. On a plateau the step is huge, and only its direction is of use."""
_SAFE_MOVE, _SAFE_CURVATURE = 0.6, 0.02
"""A step is taken without a line search if it is shorter than the first, and every curvature exceeds the second."""
_NEAR_PEAK = 0.01
"""In standard errors: a point this close to the top is statistically the same point."""
_LAST_MOVE = 2e-4
"""A step this short ends the search. Newton's error is about the step's square, which leaves about seven digits."""
_LAST_NOISY_MOVE = 0.05
"""A step this short ends the search if rounding hides any further gain. On a plateau, the steps stay near 1."""
_EDGE = 0.1
"""Within this of a limit, the differences would reach past it."""
_SHARPEST = 1e14
"""A peak sharper than this is an infinite spike, cut short by rounding."""
_RIDGE_RATIO = 30
"""Where one curvature is this many times another, a straight step tends to slide off the ridge."""
_LEVEL_RATIO, _LEVEL_CURVATURE = 1e-4, 0.01
"""A peak may be a level ridge if its least curvature is below this share of its largest, or below this value."""
_RIDGE_WALK = 0.25
"""Far enough along a ridge for a real peak to fall by more than rounding."""
_FAR_OUT = 5
"""Beyond this distance from 0, a search has clearly been running away."""

# Five-point differences: the offsets, and their weights for the first and the second derivative.
_OFFSETS = np.array([-2.0, -1, 0, 1, 2])
_SLOPE = np.array([1, -8, 0, 8, -1]) / 12
_BEND = np.array([-1, 16, -30, 16, -1]) / 12
_WIDEST_STEP = 0.02
"""The widest step for differences. Their error grows as the step's fourth power, and is near 1e-7 at this step."""
_DIFFERENCE_STEP = 0.1
"""The step for differences, in standard errors, at a peak too narrow for the widest step."""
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
    """If there is no maximum, the direction in which the function never falls."""

    @cached_property
    def one_sigma(self) -> Array:
        """Independent moves of one standard error, as columns."""
        bends, axes = np.linalg.eigh(self._curvature)
        _, _, curvature = derivatives(self.function, self.point, axes, _steps(bends))
        bends, axes = np.linalg.eigh(curvature)
        return axes / np.sqrt(bends)


def maximize(function: Function, limits: Array, noise: float, starts: Array | None = None) -> Optimum:
    """Return the maximum with each variable between minus and plus its limit. `noise` is a value's rounding error.

    Each row of `starts` is a first guess, the best first. With one or two variables it may be left out, and a scan
    then finds the guesses.
    """
    if not limits.size:
        return Optimum(function, np.empty(0), float(function()), np.empty((0, 0)))
    are_given = starts is not None
    optima: list[Optimum] = []
    explored: list[Array] = []
    for start in _starts(function, limits.size) if starts is None else starts:
        if not (explored and _leads_up_to(np.array(explored), function, start)):
            optimum = _climb(function, start, limits, noise)
            optima.append(optimum)
            if optimum.escape is None:
                explored.append(optimum.point)
        if are_given:
            explored.append(start)

    def merit(optimum: Optimum) -> float:
        # A true peak wins a tie with a point on the way to infinity.
        return optimum.value + (_NOISE_MARGIN * noise if optimum.escape is None else 0)

    return max(optima, key=merit)


def _steps(stiffness: Array) -> Array:
    """Return the step for differences along each axis, given the size of the curvature along it."""
    return np.minimum(_WIDEST_STEP, _DIFFERENCE_STEP / np.sqrt(stiffness))


def _starts(function: Function, dimensions: int) -> Array:
    """Return first guesses from a scan, one in each row and the best first."""
    scan = _SCAN[dimensions]
    if dimensions == 1:
        heights = function(scan)
        return np.array([[_vertex(scan, heights, int(heights.argmax()))]])
    values = function(scan[:, None], scan)
    # The highest value among each point and its eight neighbours: along one axis, and then along the other.
    highest_near = values
    for _ in range(2):
        padded = np.vstack([highest_near[:1], highest_near, highest_near[-1:]])
        highest_near = np.maximum(np.maximum(padded[:-2], padded[2:]), highest_near).T
    peaks = np.argwhere(values == highest_near)
    highest_first = np.argsort(-values[tuple(peaks.T)], kind="stable")
    return scan[peaks[highest_first[:_MOST_STARTS]]]


def _leads_up_to(known: Array, function: Function, start: Array) -> bool:
    """Return whether the function rises all along the straight way from `start` to one of the `known` points.

    One slanting ridge shows as several peaks on a grid, and there is no need to climb it twice.
    """
    # Axes: (variable, known point, one of nine places on the way).
    paths = start[:, None, None] + (known - start).T[:, :, None] * np.arange(9) / 8
    return bool((np.diff(function(*paths)) > 0).all(axis=1).any())


def _vertex(x: Array, y: Array, best: int) -> float:
    """Return the place of the top of the parabola through the best point and its two neighbours."""
    if not 0 < best < x.size - 1:
        return float(x[best])
    a, b, c = x[best - 1 : best + 2].tolist()
    left, middle, right = y[best - 1 : best + 2].tolist()
    rise = (middle - left) / (b - a)
    fall = (middle - right) / (c - b)
    if not 0 < rise + fall < np.inf:
        return b
    # The slope runs straight from `rise`, midway between a and b, to `-fall`, midway between b and c.
    return (a + b + (c - a) * rise / (rise + fall)) / 2


def _climb(function: Function, point: Array, limits: Array, noise: float) -> Optimum:
    """Climb from `point` by Newton's method, made safe on saddles and plateaus.

    Each step works along the `axes` of the curvature, whose eigenvalues are the `bends`, the flattest first.
    """
    # The least curvature that the differences can tell from rounding.
    flat = _NOISE_MARGIN * noise / _WIDEST_STEP**2
    axes = np.eye(point.size)
    steps = np.full(point.size, _WIDEST_STEP / 4)
    trusts_full_steps = True
    before_full_step: tuple[Array, float] | None = None
    for _ in range(_MOST_STEPS):
        allow_stop()
        value, slope, curvature = derivatives(function, point, axes, steps)
        is_finite = np.isfinite(curvature).all()
        if trusts_full_steps and before_full_step is not None:
            earlier_point, earlier_value = before_full_step
            if not (value > earlier_value and is_finite):
                # The full step failed, so go back, and use a line search for every later step.
                point, trusts_full_steps = earlier_point, False
                continue
        if not is_finite:
            return Optimum(function, point, value, curvature, escape=point / (np.abs(point).max() or 1))

        bends, axes = np.linalg.eigh(curvature) if point.size > 1 else (curvature[0], axes)
        # The size of each curvature, so that the step goes uphill on a saddle too; the floor avoids 1 / 0.
        stiffness = np.maximum(np.abs(bends), flat / 100)
        steps = _steps(stiffness)
        moves = np.minimum(np.maximum(slope @ axes / stiffness, -_LONGEST_MOVE), _LONGEST_MOVE)
        longest_move = np.abs(moves).max()

        is_inside = (np.abs(point) < limits - _EDGE).all()
        bends_down = flat < bends[0] and bends[-1] < _SHARPEST
        at_a_peak = is_inside and bends_down and stiffness @ moves**2 < _NEAR_PEAK**2
        if at_a_peak and longest_move < _LAST_MOVE:
            return _confirmed(function, point + axes @ moves, curvature, noise)
        if trusts_full_steps and is_inside and bends[0] > _SAFE_CURVATURE and longest_move < _SAFE_MOVE:
            # Close to a peak the full step nearly always serves.
            before_full_step = point, value
            point = point + axes @ moves
            continue

        before_full_step = None
        candidates, values = _candidates(function, point, axes, moves, stiffness, limits)
        gains_nothing = values.max() <= value + noise
        if gains_nothing:
            if at_a_peak and longest_move < _LAST_NOISY_MOVE:
                return _confirmed(function, point + axes @ moves, curvature, noise)
            break
        point, value = candidates[values.argmax()], float(values.max())

    at_a_limit = point.size > 2 and (np.abs(point) >= limits - _EDGE).any()
    escape = point / np.linalg.norm(point) if at_a_limit else _outward(axes[:, 0], point)
    return Optimum(function, point, value, curvature, escape)


def _confirmed(function: Function, point: Array, curvature: Array, noise: float) -> Optimum:
    """Return the peak at `point`, unless it is only a point on a level ridge.

    A level ridge that curves can pass for a low peak. So this walks along it, to see whether it falls on both sides.
    """
    value = float(function(*point))
    peak = Optimum(function, point, value, curvature)
    if point.size == 1:
        return peak
    bends, axes = np.linalg.eigh(curvature)
    if bends[0] >= max(_LEVEL_RATIO * bends[-1], _LEVEL_CURVATURE):
        return peak

    along, across = axes[:, 0], axes[:, 1:]
    probes = point + np.array([[-_RIDGE_WALK], [_RIDGE_WALK]]) * along
    # Newton's steps across the ridge, with fine differences, bring both probes to its very crest.
    for _ in range(8):
        _, probes = _onto_ridge(function, probes, across * 1e-3 / np.sqrt(bends[1:]))
    # The rounding error here, measured over moves too small to change the true value.
    jitter = np.ptp(function(*(point + 1e-10 * _OFFSETS[:, None] * along).T))
    higher_probe = function(*probes.T).max()
    clearly_falls = -np.inf < higher_probe < value - noise - 100 * jitter
    return peak if clearly_falls else Optimum(function, point, value, curvature, _outward(along, point))


def _outward(flattest: Array, point: Array) -> Array:
    """Return the direction in which a search that found no peak was heading.

    That is along the `flattest` axis. But on a spike the curvature is all rounding error, so if the search has come far
    in another direction, that direction is used.
    """
    along, distance = flattest @ point, np.linalg.norm(point)
    if distance > _FAR_OUT and abs(along) < distance / 2:
        return point / distance
    return flattest if along > 0 else -flattest


def _candidates(
    function: Function, point: Array, axes: Array, moves: Array, stiffness: Array, limits: Array
) -> tuple[Array, Array]:
    """Return the points that a line search tries along Newton's step, and the function's values at them."""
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
    """Return the values at `points`, and the points after one Newton step along each column of `across`."""
    size = across.shape[1]
    shifts = np.vstack([0 * points[0], across.T, -across.T])
    heights = function(*(points + shifts[:, None]).T)
    values, after, before = heights[:, :1], heights[:, 1 : size + 1], heights[:, size + 1 :]
    # The slope over the size of the curvature, both by central differences.
    back = (after - before) / 2 / np.abs(2 * values - before - after)
    return values[:, 0], points + np.where(np.isfinite(back), back, 0) @ across.T


@cache
def _stencil(size: int) -> tuple[Array, Array]:
    """Return the lines along which differences are taken, and the map from their curvatures to the whole matrix.

    The lines are each axis and each sum of two. The map holds only multiples of a half, so it is rounded.
    """
    unit = np.eye(size)
    first, second = np.triu_indices(size, 1)
    lines = np.vstack([unit, unit[first] + unit[second]])
    # The curvature along a line v is v' C v, which is linear in the entries of the matrix C.
    from_matrix = (lines[:, :, None] * lines[:, None]).reshape(len(lines), -1)
    return lines, np.linalg.pinv(from_matrix).round(1)


def derivatives(function: Function, point: Array, axes: Array, steps: Array) -> tuple[float, Array, Array]:
    """Return the value, the gradient and the curvature, by five-point differences along the columns of `axes`.

    The curvature is minus the matrix of second derivatives.
    """
    size = point.size
    lines, to_matrix = _stencil(size)
    directions = ((lines * steps) @ axes.T).T
    values = function(*(point[:, None, None] + directions[:, :, None] * _OFFSETS))  # Axes: (line, offset).
    at_the_point = values[0, 2]
    rises = values - at_the_point
    # Both are first found per step along each axis, and then turned back to the function's own variables.
    gradient = rises[:size] @ _SLOPE
    curvature = (to_matrix @ (-rises @ _BEND)).reshape(size, size)
    back = axes / steps
    return float(at_the_point), back @ gradient, back @ curvature @ back.T
