"""A sudden silence or drop at the end of a test: more often a holiday or a pause than better software."""

from __future__ import annotations

from datetime import timedelta
from typing import NamedTuple

import numpy as np
from scipy import special

from ..base.arrays import Array
from ..failures.data import FailureCounts, FailureData
from ..time.clock import SECONDS_IN, as_duration
from .busy_part import busy_part, on_whole_clock
from .scatter import scatter_of
from .working_week import totals_at, working_time

_SURPRISE = 0.002
_HIGHEST_SHARE = 0.6
"""A lull holds at most this share of the failures that were due."""
_STEEPEST = 0.4
"""A gradual fall lowers the log rate by at most this in an interval, a twentieth of the test or ten failures."""
_OVER_A_BEND, _OVER_A_TREND = 1, 4
"""In log-likelihood, by how much a step must fit better."""
_LONG, _OVER_A_LONG_BEND = 0.2, 2.5
"""Over more than this share of a test, a fall that quickens often looks like a step, so that needs more evidence."""
_TRENDS = np.linspace(-4, 4, 33)
"""Log slopes, over the stretch before a step."""
_DEPTHS = np.linspace(0.4, 0.99, 16)
_SILENCE = 0.03
"""Below this share of the failures due, testing may have stopped, however long ago."""
_ENOUGH = 10
"""Failures that give a rough rate."""
_SLOPES = np.linspace(-8, 0, 81)
"""Of the log rate, over the stretch before a lull."""
_STEPS = np.linspace(0, 1, 25)
_MOST_STARTS = 120


class Lull(NamedTuple):
    start: float
    failures: int
    due: float
    """The failures that the rate before it would have given, with its fall carried on."""


def recent_lull(data: FailureData) -> Lull | None:
    """None also if the user has said that testing went on as usual."""
    lull = _lull_in(busy_part(data))
    return lull and lull._replace(start=on_whole_clock(data, lull.start))


def _lull_in(data: FailureData) -> Lull | None:
    if data.n < _ENOUGH:
        return None
    clock = working_time(data)
    work = clock.data
    starts = _possible_starts(work)
    if not starts.size:
        return None
    seen, lengths = data.n - totals_at(work, starts), work.end - starts
    level, slope, grounds = _course_before(work, starts)
    due = level * lengths * special.exprel(slope * lengths)
    brief = lengths <= np.clip(4 * _week(work), work.end / 3, work.end / 2)
    possible = seen <= np.where(brief, _HIGHEST_SHARE, _SILENCE) * due
    if not possible.any():
        return None

    # The count is negative binomial: its mean is known only roughly, and counts scatter.
    drop = starts[np.argmin(np.where(possible, (seen + 1) / (due + 1) + 1 / np.sqrt(due + 1), np.inf))]
    size = 1 / (grounds + scatter_of(work.until(drop)).relative_variance(lengths))
    pvalues = np.where(possible, special.betainc(size, seen + 1, size / (size + due)), 1)
    at = int(pvalues.argmin())
    start = clock.on_calendar(starts[at])
    if pvalues[at] >= _SURPRISE or start < data._tested_until or not _is_step(work, starts[at], level[at]):
        return None
    return Lull(start, round(seen[at]), float(due[at]))


def _possible_starts(data: FailureData) -> Array:
    """An interval's end or a failure, with enough before it. They crowd towards the present."""
    times, totals = data.cumulative()
    times = np.unique(times[(totals >= _ENOUGH) & (times < data.end)])
    if isinstance(data, FailureCounts):
        times = times[times >= data.ends[min(2, data.ends.size - 1)]]
    if times.size <= _MOST_STARTS:
        return times
    busy = np.flatnonzero(np.diff(totals_at(data, times), prepend=0))
    back = np.geomspace(1, busy.size, _MOST_STARTS).round().astype(int)
    return times[np.unique(busy[-back])]


def _course_before(data: FailureData, starts: Array) -> tuple[Array, Array, Array]:
    """The rate at each start and its log slope, which may only fall; and the relative variance of that rate."""
    times, totals = data.cumulative()
    before = totals_at(data, starts)

    def back_to(failures: int) -> Array:
        return starts - np.append(0, times)[np.searchsorted(totals, before - failures, side="right")]

    grain = starts - np.append(0, times)[np.searchsorted(times, starts)]
    span = np.minimum(np.maximum.reduce([3 * (data.end - starts), back_to(8 * _ENOUGH), 6 * grain]), starts)
    counts = np.diff(totals_at(data, starts[:, None] - span[:, None] * (1 - _STEPS)), axis=1)
    ages, failures = (_STEPS[:-1] + _STEPS[1:]) / 2 - 1, counts.sum(axis=1)
    exposure = np.exp(np.outer(_SLOPES, ages)).mean(axis=1)
    best = (np.outer(counts @ ages, _SLOPES) - np.outer(failures, np.log(exposure))).argmax(axis=1)
    # A fall that had begun just before is no part of a lull.
    latest = back_to(2 * _ENOUGH)
    lately = 1.2 * (before - totals_at(data, starts - latest))
    # Failures that share one moment set no ceiling.
    ceiling = np.divide(lately, latest, out=np.full(starts.shape, np.inf), where=latest > 0)
    return np.minimum(failures / span / exposure[best], ceiling), _SLOPES[best] / span, 2 / failures


def _is_step(data: FailureData, start: float, level: float) -> bool:
    """Whether a step down near `start` fits better than one trend, and than any bend into a gradual fall."""
    grain = data.end / data.ends.size if isinstance(data, FailureCounts) else 0
    length = data.end - start
    before = min(max(2 * length, 6 * _ENOUGH / level, 4 * grain), start)
    edges = np.append(start - before * (1 - _STEPS[:-1]), start + length * _STEPS[::2])
    if isinstance(data, FailureCounts):
        ends = np.append(0, data.ends)
        edges = np.unique(ends[np.searchsorted(ends, edges - 1e-9 * data.end)])
    counts, widths = np.diff(totals_at(data, edges)), np.diff(edges)
    times = edges[1:] - widths / 2 - start

    trends = np.exp(np.outer(_TRENDS, times / before))

    def best(factors: Array) -> float:
        """The highest log-likelihood of any trend times any line of `factors`."""
        factors = np.maximum(factors.reshape(-1, times.size), 1e-12)
        fit = np.add.outer(np.log(trends) @ counts, np.log(factors) @ counts)
        return float((fit - counts.sum() * np.log(widths * trends @ factors.T)).max())

    changes = np.append(edges[1:-1], times + start)[:, None]
    steps = 1 - _DEPTHS[:, None, None] * np.clip((edges[1:] - changes) / widths, 0, 1)
    steepest = _STEEPEST / max(grain, min(_ENOUGH / level, data.end / 20))
    slopes = np.geomspace(min(0.2 / length, steepest), min(8 / length, steepest), 16)[:, None, None]
    bends = np.exp(slopes * np.minimum(changes - start - times, 0))
    over_a_bend = _OVER_A_LONG_BEND if length > _LONG * data.end else _OVER_A_BEND
    return best(steps) > max(best(bends) + over_a_bend, best(np.ones(times.size)) + _OVER_A_TREND)


def _week(data: FailureData) -> float:
    """Without a unit, an interval stands for one."""
    if data.unit in SECONDS_IN:
        return as_duration(data.unit, timedelta(weeks=1))
    return data.end / data.ends.size if isinstance(data, FailureCounts) else 0
