"""Parts that the views of open bugs share: their chart, and the months that a chart shows."""

from __future__ import annotations

from datetime import timedelta

import numpy as np

from ...core.backlog.backlog import Backlog, quick_times
from ...core.base.arrays import Array, lower_median_upper
from ...core.decision.open_bugs import OpenLimit, bug_noun
from ...core.failures import words
from ...core.failures.data import FailureData
from ...core.time.clock import as_duration
from ...core.trends.busy_part import busy_length, busy_start
from ...state.analysis import Analysis
from ...state.terms import open_bugs, ship_time
from ..charts import parts
from ..charts.chart import Axis, Chart, Mark, band, horizontal, line, vertical

_LAST_MONTHS = timedelta(weeks=17)
_PAST_POINTS, _FAN_POINTS = 181, 9


def lately(data: FailureData) -> float:
    """Four weeks, or as many whole ones as fit twice into a shorter test. Without a calendar, its last quarter."""
    week = as_duration(data.unit, timedelta(weeks=1)) if data.start else np.inf
    weeks = min(busy_length(data) // (2 * week), 4)
    return weeks * week if weeks else busy_length(data) / 4


def is_long(analysis: Analysis) -> bool:
    """Whether the weeks that matter would be lost in a chart of the whole log."""
    data = analysis.observed
    return bool(busy_start(data) or _last_months_start(analysis))


def _last_months_start(analysis: Analysis) -> float:
    data = analysis.observed
    months = as_duration(data.unit, _LAST_MONTHS) if open_bugs(analysis) and data.start else np.inf
    return data.end - months if data.end > 1.5 * months else 0.0


def chart_start(analysis: Analysis) -> float:
    return 0.0 if analysis.whole_history else max(busy_start(analysis.observed), _last_months_start(analysis))


def looked_at(analysis: Analysis, bugs: Backlog) -> float:
    """The ship date or, if it is not still to come, a few weeks on."""
    ship, now = ship_time(analysis), bugs.known_until
    soon = now + lately(analysis.observed)
    return ship if ship > now else soon if bugs.why_no_forecast else min(soon, bugs.horizon)


def past_times(bugs: Backlog, start: float) -> Array:
    data = bugs.data
    if data.bugs is not None:
        return np.linspace(start, bugs.known_until, _PAST_POINTS)
    ends = data.cumulative()[0]
    return ends[ends >= min(start, ends[-1])]


def open_chart(
    analysis: Analysis, bugs: Backlog, limit: OpenLimit | None, *more: Mark, looks_ahead: bool = True
) -> Chart:
    """Return the chart of the number open so far, and its fan. `more` may reach further ahead."""
    data, past, then = analysis.observed, past_times(bugs, chart_start(analysis)), looked_at(analysis, bugs)
    now, counts = bugs.known_until, bugs.flows(past)[2]
    stop = max([now + 1.15 * (then - now), *(mark.x.max() for mark in more)])
    if looks_ahead:
        forecast = fan(bugs, stop, analysis.probability, judged_at=then if limit else None)
    else:
        forecast, stop = [], now + 0.02 * (now - past[0])
    marks = [*forecast, *more, line("data", "Open", past, counts)]
    top = max(np.nanmax([1, limit.most if limit else 0, *mark.y]) for mark in marks)
    if limit:
        marks.append(horizontal("target", "Allowed", limit.most))
    if ship_time(analysis) > now:
        marks.append(vertical("data", "Ship date" if data.start else "Ship", then))
    title = f"Open {bug_noun(limit and limit.severity)}s"
    if limit and limit.waived:
        title += f", without the {limit.waived:,} waived"
    y = Axis("Open", -0.03 * top, 1.08 * top, "whole")
    return Chart(title, parts.clock(data, stop, chart_start(analysis)), y, tuple(marks))


def fan(
    bugs: Backlog, stop: float, probability: float, pace: float = 1, judged_at: float | None = None
) -> list[Mark]:
    """Return the forecast's band and median.

    If a limit is `judged_at` some time, the band ends at the number that the verdict compares with the limit.
    """
    if bugs.why_no_forecast:
        return []
    now, last = bugs.known_until, min(stop, bugs.horizon)
    # It opens quickly at first.
    times = now + (last - now) * np.linspace(0, 1, _FAN_POINTS) ** 1.5
    times = np.append(np.unique(quick_times(bugs, times[:-1])), last)
    levels, label = lower_median_upper(probability), f"{words.level(probability)} range"
    if judged_at is not None:
        times = np.unique(np.append(times, min(judged_at, last)))
        levels, label = [1 - probability, 0.5, probability], f"{words.level(probability)} sure of no more"
    low, median, high = bugs.open(times, pace).ppf(np.reshape(levels, (3, 1)))  # type: ignore[misc]
    return [band("posterior", label, times, low, high), line("posterior", "Forecast", times, median)]
