"""Newton's method in any number of variables, for the fits that are not alpha G(t) on the calendar."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from ..arrays import Array

# Takes one line for each variable and one column for each point. Gives -inf where it has no value.
Surface = Callable[[Array], Array]

# The variables have no unit, and the function is a log-likelihood. The thresholds are in those terms.
_MOST_STEPS = 120
_LONGEST_MOVE = 2
_STRIDES = np.array([1 / 256, 1 / 32, 1 / 8, 1 / 3, 2 / 3, 1, 2, 4])
_FLAT = 1e-5
"""A curvature below this is a standard error above 300: no peak at all."""
_SHARPEST = 1e13
"""A peak sharper than this is an infinite spike, cut short by rounding."""
_MAYBE_LEVEL = 0.02
"""A ridge that curves can show this much curvature and still be level."""


@dataclass(frozen=True)
class Peak:
    """The maximum or, if there is none, a point far along the way to the supremum."""

    point: Array
    value: float
    one_sigma: Array
    """Independent moves of one standard error, as columns."""
    escape: Array | None = None
    """Where there is no maximum: the direction in which the function never falls."""


def find_peak(surface: Surface, starts: Array, limits: Array) -> Peak:
    """Climb from each column of `starts`, keeping each variable within its limit of 0."""
    if not limits.size:
        return Peak(np.empty(0), float(surface(np.empty((0, 1)))[0]), np.empty((0, 0)))
    points, values, frames = _climb(surface, starts.T.copy(), limits)
    best = int(values.argmax())
    point, value = points[best], float(values[best])
    slopes, curvature = (part[0] for part in _derivatives(surface, points[[best]], frames[[best]]))
    bends, axes = np.linalg.eigh(curvature)
    inside = np.abs(point) < limits - 0.1
    if not inside.all():
        return Peak(point, value, axes, point / np.linalg.norm(point))
    flattest = axes[:, 0] * (1 if axes[:, 0] @ point > 0 else -1)
    if not _FLAT < bends[0] <= bends[-1] < _SHARPEST or np.abs(slopes @ axes / bends).max() > 0.02:
        return Peak(point, value, axes, flattest)
    if bends[0] < _MAYBE_LEVEL and point.size > 1 and not _ridge_falls(surface, point, value, axes):
        return Peak(point, value, axes, flattest)
    return Peak(point, value, axes / np.sqrt(bends))


def best_of(surface: Surface, candidates: Array, count: int = 1) -> Array:
    """The columns of `candidates` at which the surface is highest."""
    return candidates[:, np.argsort(-surface(candidates), kind="stable")[:count]]


def _climb(surface: Surface, points: Array, limits: Array) -> tuple[Array, Array, Array]:
    """All the starts move together, one to a line, so that a step costs two or three calls."""
    size = limits.size
    values, frames = surface(points.T), np.tile(np.eye(size) * 1e-3, (len(points), 1, 1))
    active = np.flatnonzero(np.isfinite(values))
    for step in range(_MOST_STEPS):
        if not active.size:
            break
        slopes, curvature = _derivatives(surface, points[active], frames[active])
        bends, axes = np.linalg.eigh(curvature)
        # The size of each curvature, so that the step goes uphill on a saddle too.
        stiffness = np.maximum(np.abs(bends), 1e-9)
        frames[active] = axes * np.clip(0.05 / np.sqrt(stiffness), 1e-8, 0.01)[:, None]
        moves = np.clip(np.einsum("si,sij->sj", slopes, axes) / stiffness, -_LONGEST_MOVE, _LONGEST_MOVE)
        trials = points[active, None] + _STRIDES[:, None] * np.einsum("sij,sj->si", axes, moves)[:, None]
        if step > 5 and size > 1:
            trials = np.hstack([trials, _onto_ridge(surface, trials, frames[active], stiffness)])
        trials = np.clip(trials, -limits, limits)
        heights = _at(surface, trials)
        rows, best = np.arange(active.size), heights.argmax(axis=1)
        gains = heights[rows, best] - values[active]
        moved = gains > 0
        points[active[moved]], values[active[moved]] = trials[rows, best][moved], heights[rows, best][moved]
        # A start that could not catch up with the leader at its present pace is given up.
        hopeful = (step < 12) | (values[active] + gains * _MOST_STEPS * 10 >= values.max())
        active = active[(gains > 1e-11 + 1e-14 * np.abs(values[active])) & hopeful]
    return points, values, frames


def _onto_ridge(surface: Surface, trials: Array, frames: Array, stiffness: Array) -> Array:
    """A straight step leaves a curved ridge. This is Newton's step back, along all but the flattest axis."""
    across = frames.transpose(0, 2, 1)[:, None, 1:]
    ahead, behind = _at(surface, np.stack([trials[:, :, None] + across, trials[:, :, None] - across]))
    bends = stiffness[:, None, 1:] * (across**2).sum(axis=-1)
    back = np.nan_to_num((ahead - behind) / (2 * bends), posinf=0, neginf=0)
    return trials + (back[..., None] * across).sum(axis=2)


def _ridge_falls(surface: Surface, point: Array, value: float, axes: Array) -> bool:
    """Whether the crest is lower a little way off on both sides."""
    for side in (-0.25, 0.25):

        def section(across: Array, side: float = side) -> Array:
            return surface((point + side * axes[:, 0])[:, None] + axes[:, 1:] @ across)

        crest = _climb(section, np.zeros((1, point.size - 1)), np.ones(point.size - 1))[1][0]
        if crest > value - 1e-7:
            return False
    return True


def _at(surface: Surface, points: Array) -> Array:
    return surface(points.reshape(-1, points.shape[-1]).T).reshape(points.shape[:-1])


@cache
def _stencil(size: int) -> tuple[Array, Array, Array]:
    unit, (first, second) = np.eye(size), np.triu_indices(size, 1)
    pairs = unit[first] + unit[second]
    return np.vstack([np.zeros(size), unit, -unit, 2 * unit, -2 * unit, pairs, -pairs]), first, second


def _derivatives(surface: Surface, points: Array, frames: Array) -> tuple[Array, Array]:
    """The gradient and minus the Hessian, by five-point differences along the columns of each frame."""
    size = points.shape[1]
    offsets, first, second = _stencil(size)
    heights = _at(surface, points[:, None] + offsets @ frames.transpose(0, 2, 1))
    rises = heights[:, 1:] - heights[:, :1]
    rises[~np.isfinite(rises).all(axis=1)] = 0
    up, down, far_up, far_down = (rises[:, i * size : (i + 1) * size] for i in range(4))
    both = rises[:, 4 * size :].reshape(len(points), 2, -1).sum(axis=1)
    curvature = ((far_up + far_down - 16 * (up + down)) / 12)[:, None] * np.eye(size)
    mixed = ((up + down)[:, first] + (up + down)[:, second] - both) / 2
    curvature[:, first, second] = curvature[:, second, first] = mixed
    back = np.linalg.inv(frames)
    slopes = np.einsum("si,sij->sj", (8 * (up - down) - far_up + far_down) / 12, back)
    return slopes, back.transpose(0, 2, 1) @ curvature @ back
