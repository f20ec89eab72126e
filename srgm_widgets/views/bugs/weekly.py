"""A tracker's new bugs, week by week."""

from __future__ import annotations

from datetime import timedelta
from typing import NamedTuple

import numpy as np

from ...core.base.arrays import Array
from ...core.bugs.table import export_of
from ...core.failures.data import FailureData
from ...core.time.clock import as_duration
from ...state.analysis import Analysis
from ...state.releases import is_from_a_tracker
from ...state.terms import open_bugs
from ..charts.chart import Mark, bars
from .open_bugs import chart_start

_FEWEST_WEEKS = 3
_ROUNDING = 1e-9
"""In weeks. It keeps rounding error from losing a whole week, or moving a report across a week's edge."""


class Weeks(NamedTuple):
    """The time at which each week ends, and the number of new bugs in it."""

    ends: Array
    counts: Array


def week_of(data: FailureData) -> float:
    """Return the length of a week in the time unit of the data, which must be dated."""
    return float(as_duration(data.unit, timedelta(weeks=1)))


def weekly_counts(analysis: Analysis) -> Weeks:
    """Return the new bugs in each whole week, counting back from the end of the export.

    The arrays are empty unless the data are a tracker's bugs, with dates that give at least the day.
    """
    data, tracked = analysis.observed, open_bugs(analysis)
    if data.bugs is None or not is_from_a_tracker(data) or export_of(data.bugs).step == "M":
        return Weeks(np.zeros(0), np.zeros(0, dtype=int))
    week = week_of(data)
    now = tracked.all.known_until if tracked else data.end
    whole_weeks = int((now - chart_start(analysis)) / week + _ROUNDING)
    edges = now - week * np.arange(whole_weeks, -1, -1)
    times, totals = data.cumulative()
    so_far = np.append(0, totals)[np.searchsorted(times, edges + _ROUNDING * week)]
    return Weeks(edges[1:], np.diff(so_far).astype(int))


def weekly_bars(analysis: Analysis) -> Mark | None:
    """Return a bar for each week, if there are enough weeks for a chart."""
    ends, counts = weekly_counts(analysis)
    if ends.size < _FEWEST_WEEKS:
        return None
    week = week_of(analysis.observed)
    return bars("guide", "New bugs", ends - week / 2, counts, 0.8 * week)
