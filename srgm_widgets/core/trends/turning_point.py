"""Where the present course of a test began, if a slow start or a burst came before it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import special

from ..failures.data import FailureCounts, FailureData
from .busy_part import busy_part, on_whole_clock
from .working_week import totals_at, working_time

_SLOPES = np.append(0, -np.geomspace(0.1, 150, 120))
"""Of the log rate, per test length."""
_MOST_BINS, _FEWEST_AFTER, _FEWEST_FAILURES = 130, 4, 20
_ROUGHNESS = 0.05
"""The relative variance of a bin's rate that still counts as smooth."""
_MISFIT = 3
"""The deviance that a bin may add to the stretch, on average."""
_CONTRAST = 3
"""A slow start is this many times below what follows, and a burst as far above what surrounds it."""
_CLEAR_FALL = 10
"""In deviance: a constant rate gives as much once in a thousand times."""


class TurningPoint(NamedTuple):
    time: float
    after_burst: bool
    """Otherwise it follows a slow start."""
    falling: bool
    """Whether the rate has clearly fallen since, and by half or more."""
    rate_now: float


def turning_point(data: FailureData) -> TurningPoint | None:
    """The start of the longest last stretch that is level, or decays smoothly, within the busy part."""
    turn = _turning_point_in(busy_part(data))
    return turn and turn._replace(time=on_whole_clock(data, turn.time))


def _turning_point_in(data: FailureData) -> TurningPoint | None:
    clock = working_time(data)
    work = clock.data
    if isinstance(work, FailureCounts) and work.ends.size <= _MOST_BINS:
        edges = np.append(0, work.ends)
    else:
        edges = np.linspace(0, work.end, int(np.clip(data.n / 3, 8, _MOST_BINS)) + 1)
    counts, widths = np.diff(totals_at(work, edges)), np.diff(edges)
    if data.n < _FEWEST_FAILURES or counts.size <= _FEWEST_AFTER:
        return None

    # Each column is the stretch from one bin to the end, and each line a slope for it.
    ages = (edges[1:] - widths / 2) / work.end - 1
    shapes = np.exp(np.outer(_SLOPES, ages))
    exposure, failures, moment, saturated, bins = (
        np.cumsum(values[..., ::-1], axis=-1)[..., ::-1]
        for values in (
            widths * shapes,
            counts,
            counts * ages,
            special.xlogy(counts, counts / widths),
            np.ones_like(ages),
        )
    )
    loglik = special.xlogy(failures, failures / exposure) + np.outer(_SLOPES, moment)
    deviance = 2 * (saturated - loglik) / (1 + _ROUGHNESS * failures / bins)
    last = min(counts.size - _FEWEST_AFTER, int(np.searchsorted(ages, -0.08)))
    first = int((_MISFIT * bins - deviance.min(axis=0))[: last + 1].argmax())
    if not first or not failures[first]:
        return None

    slope = int(deviance[:, first].argmin())
    then, now = failures[first] / exposure[slope, first] * shapes[slope, [first, -1]]
    before, usual = counts[:first] / widths[:first], np.median(counts[:first] / widths[:first])
    slow_start = _CONTRAST * counts[:first].sum() / edges[first] <= then
    peak = int(before.argmax())
    burst = before[peak] >= _CONTRAST * max(then, usual) and counts[peak] >= _FEWEST_FAILURES / 2
    if not (slow_start or burst):
        return None
    falling = deviance[0, first] - deviance[slope, first] > _CLEAR_FALL and 2 * now <= then
    return TurningPoint(clock.on_calendar(edges[first]), not slow_start, bool(falling), float(now))
