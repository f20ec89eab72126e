"""Parts that the views of open bugs share: their chart, and the months that a chart shows."""

from __future__ import annotations

from datetime import timedelta

import numpy as np

from ...core.backlog.backlog import Backlog, times_at_knots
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
"""How much of a long log a chart of open bugs shows."""
_LONG_LOG = 1.5
"""A chart is cut to the last months only if the log is more than this many times `_LAST_MONTHS` long."""
_RECENT_WEEKS = 4
_PAST_POINTS, _FAN_POINTS = 181, 9


def recent_period(data: FailureData) -> float:
    """Return the length of the period that counts as recent.

    It is four weeks, or as many whole weeks as fit twice into a shorter test. Without a calendar, or in a test
    of under two weeks, it is a quarter of the test's busy part.
    """
    week = as_duration(data.unit, timedelta(weeks=1)) if data.start else np.inf
    weeks = min(busy_length(data) // (2 * week), _RECENT_WEEKS)
    return weeks * week if weeks else busy_length(data) / 4


def is_long(analysis: Analysis) -> bool:
    """Return whether the charts leave out the start of the log, unless the user asks for the whole history."""
    data = analysis.observed
    return bool(busy_start(data) or _last_months_start(analysis))


def _last_months_start(analysis: Analysis) -> float:
    """Return when the last months begin, if the log is long, dated and tracks open bugs. Otherwise return 0."""
    data = analysis.observed
    months = as_duration(data.unit, _LAST_MONTHS) if open_bugs(analysis) and data.start else np.inf
    return data.end - months if data.end > _LONG_LOG * months else 0.0


def chart_start(analysis: Analysis) -> float:
    """Return the time at which the charts of the past begin."""
    return 0.0 if analysis.whole_history else max(busy_start(analysis.observed), _last_months_start(analysis))


def forecast_time(analysis: Analysis, bugs: Backlog) -> float:
    """Return the time for which the open bugs are forecast: the ship date if it lies ahead, or else a few weeks on."""
    ship, now = ship_time(analysis), bugs.known_until
    if ship > now:
        return ship
    soon = now + recent_period(analysis.observed)
    return soon if bugs.why_no_forecast else min(soon, bugs.horizon)


def past_times(bugs: Backlog, start: float) -> Array:
    """Return the times, from `start` on, at which to draw the open bugs. For counts, these are the interval ends."""
    data = bugs.data
    if data.bugs is not None:
        return np.linspace(start, bugs.known_until, _PAST_POINTS)
    ends = data.cumulative()[0]
    return ends[ends >= min(start, ends[-1])]


def open_chart(
    analysis: Analysis, bugs: Backlog, limit: OpenLimit | None, *more: Mark, looks_ahead: bool = True
) -> Chart:
    """Return the chart of the number of bugs open so far, with its forecast, the limit and the ship date.

    The marks in `more` are added, and the chart is widened to show them. `looks_ahead=False` leaves out the forecast.
    """
    data = analysis.observed
    past = past_times(bugs, chart_start(analysis))
    now, then = bugs.known_until, forecast_time(analysis, bugs)
    stop = max([now + 1.15 * (then - now), *(mark.x.max() for mark in more)])
    if looks_ahead:
        forecast = fan(bugs, stop, analysis.probability, judged_at=then if limit else None)
    else:
        forecast = []
        stop = now + 0.02 * (now - past[0])
    marks = [*forecast, *more, line("data", "Open", past, bugs.flows(past).open)]
    top = max(np.nanmax([1, limit.most if limit else 0, *mark.y]) for mark in marks)
    if limit:
        marks.append(horizontal("target", "Allowed", limit.most))
    if ship_time(analysis) > now:
        marks.append(vertical("data", "Ship date" if data.start else "Ship", then))
    title = f"Open {bug_noun(limit.severity if limit else None)}s"
    if limit and limit.waived:
        title += f", without the {limit.waived:,} waived"
    y = Axis("Open", -0.03 * top, 1.08 * top, "whole")
    return Chart(title, parts.clock(data, stop, chart_start(analysis)), y, tuple(marks))


def fan(
    bugs: Backlog, stop: float, probability: float, pace: float = 1, judged_at: float | None = None
) -> list[Mark]:
    """Return the band and the median of the forecast of open bugs, or no marks if there is no forecast.

    `judged_at` is the time at which a limit is judged. If it is given, the top of the band is the one-sided bound
    that the verdict compares with the limit. Otherwise the band is the central range.
    """
    if bugs.why_no_forecast:
        return []
    now, last = bugs.known_until, min(stop, bugs.horizon)
    # The band widens fastest at first, so the points crowd there.
    times = now + (last - now) * np.linspace(0, 1, _FAN_POINTS) ** 1.5
    times = np.append(np.unique(times_at_knots(bugs, times[:-1])), last)
    if judged_at is None:
        levels = lower_median_upper(probability)
        label = f"{words.level(probability)} range"
    else:
        times = np.unique(np.append(times, min(judged_at, last)))
        levels = [1 - probability, 0.5, probability]
        label = f"{words.level(probability)} sure not above this band"
    low, median, high = bugs.open(times, pace).ppf(np.reshape(levels, (3, 1)))  # type: ignore[misc]
    return [band("posterior", label, times, low, high), line("posterior", "Forecast", times, median)]
