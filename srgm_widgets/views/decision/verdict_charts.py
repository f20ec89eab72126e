"""The charts beside a verdict on failures. Each band ends at the limit that the verdict is judged by."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...core.base.arrays import Array
from ...core.failures import words
from ...core.predict.requirement import Requirement
from ...state.analysis import Analysis
from ..bugs.open_bugs import chart_start
from ..bugs.weekly import week_of, weekly_bars
from ..charts import parts
from ..charts.chart import Axis, Chart, Mark, band, horizontal, line, vertical

_WEEKLY_TITLE = "New bugs each week"


def requirement_chart(analysis: Analysis, requirement: Requirement, ship: float) -> Chart:
    """Return the chart beside a verdict on failures. `ship` is the ship time.

    For a requirement over a mission, it shows the chance of meeting it. Otherwise it shows the failures of each
    week or, for data without weeks, the rate.
    """
    data = analysis.observed
    earliest = analysis.verdict.earliest if requirement else None
    # The future takes in the ship date and the earliest date, and is at least a quarter as long as the past.
    reach = max(ship - data.end, (earliest or 0) - data.end, 0.25 * (data.end - chart_start(analysis)))
    further = 1.25 * reach * np.linspace(0, 1, 25)
    if requirement.mission is not None:
        needed = analysis.probability
        chart = _chance_chart(analysis, requirement, further)
    elif weeks := weekly_bars(analysis):
        needed = week_of(data) * (requirement.rate or 0)
        chart = _weekly_forecast_chart(analysis, weeks, needed, further)
    else:
        needed = words.rate_factor(data, analysis.rate_per) * (requirement.rate or 0)
        chart = _rate_chart(analysis, needed, further)

    marks = [*chart.marks, vertical("guide", "End of the data", data.end)]
    if ship > data.end:
        marks.append(vertical("data", "Ship date" if data.start else "Ship", ship))
    if earliest is not None and earliest > data.end:
        marks.append(line("target", "Earliest", earliest, needed, "points"))
    return replace(chart, marks=tuple(marks))


def weekly_chart(analysis: Analysis) -> Chart | None:
    """Return the weekly bars alone, where there are any."""
    if not (weeks := weekly_bars(analysis)):
        return None
    margin = 0.1 * week_of(analysis.observed)
    x = parts.clock(analysis.observed, weeks.x.max() + margin, max(weeks.x.min() - margin, 0))
    return Chart(_WEEKLY_TITLE, x, Axis("Bugs a week", 0, 1.1 * max(weeks.y.max(), 1), "whole"), (weeks,))


def _chance_chart(analysis: Analysis, requirement: Requirement, further: Array) -> Chart:
    """Return the chart of the probability that the requirement is met, after each `further` test time."""
    data = analysis.observed
    marks = (
        line(
            "posterior",
            "If we ship then",
            data.end + further,
            requirement.chance(analysis.posterior, further),
        ),
        horizontal("target", "Needed", analysis.probability),
    )
    x = parts.clock(data, data.end + further[-1], data.end)
    return Chart("Probability that the requirement is met", x, parts.probability_axis(), marks)


def _weekly_forecast_chart(analysis: Analysis, weeks: Mark, needed: float, further: Array) -> Chart:
    """Return the weekly bars with the forecast after them. `needed` is the required bugs a week, or 0."""
    data = analysis.observed
    times = data.end + further
    rate_band, median = _rate_marks(analysis, times, week_of(data))
    marks = [weeks, rate_band, median]
    if needed:
        marks.append(horizontal("target", "Required", needed))
    # A wide band must not flatten the bars.
    tallest = max(weeks.y.max(), median.y.max(), needed, 1e-9)
    top = max(tallest, min(rate_band.y.max(), 3 * tallest))
    x = parts.clock(data, times[-1], chart_start(analysis))
    return Chart(_WEEKLY_TITLE, x, Axis("Bugs a week", 0, 1.1 * top), tuple(marks))


def _rate_chart(analysis: Analysis, needed: float, further: Array) -> Chart:
    """Return the chart of the failure rate. `needed` is the required rate in the user's unit, or 0."""
    data, start = analysis.observed, chart_start(analysis)
    first_share = 0 if start else 0.01  # In some models the rate is infinite at time 0.
    past = start + (data.end - start) * np.linspace(first_share, 1, 37)[:-1]
    times = np.append(past, data.end + further)
    scale = words.rate_factor(data, analysis.rate_per)
    rate_band, median = _rate_marks(analysis, times, scale)
    seen = parts.observed_rate(data, start)
    marks = [rate_band, median, line("data", "Observed", seen.x, scale * seen.y, "thin")]
    if needed:
        marks.append(horizontal("target", "Required", needed))
    upper_edge = rate_band.y[: times.size]  # A band's outline runs along its upper edge first.
    # The first two points may run far off the chart, so they do not set its height.
    top = max(upper_edge[2:].max(), np.nanmax([0, *scale * seen.y]), needed)
    # A rate that dives towards 0 is followed for six decades at most.
    bottom = max(min(median.y.min(), needed or np.inf) / 2, top * 1e-6)
    per = analysis.rate_per.removesuffix("s") if analysis.rate_per and scale != 1 else words.one_unit(data)
    y = Axis(f"Failures per {per}", bottom, 1.3 * top, "log")
    return Chart("Failure rate", parts.clock(data, times[-1], start), y, tuple(marks))


def _rate_marks(analysis: Analysis, times: Array, scale: float) -> tuple[Mark, Mark]:
    """Return the band and the median of the rate, multiplied by `scale`."""
    sure = analysis.probability
    low, median, high = scale * analysis.posterior.intensity(times).sketch([1 - sure, 0.5, sure])
    return (
        band("posterior", f"{words.level(sure)} sure not above this band", times, low, high),
        line("posterior", "Best estimate", times, median),
    )
