"""The window on the data, beside the trend test that helps to choose it."""

from __future__ import annotations

import numpy as np

from ...core.base.arrays import Array
from ...core.base.errors import NoEstimateError
from ...core.failures import words
from ...core.failures.data import FailureCounts, FailureData
from ...core.trends.laplace import CRITICAL, laplace_test, running_laplace
from ...core.wording.text import number
from ...state.analysis import Analysis
from ...state.store import window_of
from ...state.window import Window
from ..charts import parts
from ..charts.chart import Axis, Chart, Mark, band, line, vertical
from ..view import View


def scope(analysis: Analysis) -> str:
    """Empty for all the data on their own clock."""
    told = []
    if analysis.since is not None:
        restart = "" if analysis.observed.start else ", and times count from its start"
        told.append(f"This uses only a window on the data, {extent(analysis)}{restart}.")
    if analysis.clock is not None:
        told.append(f"Time is measured by the running total of {analysis.clock}.")
    return " ".join(told)


def extent(analysis: Analysis) -> str:
    data = analysis.data
    start, end = window_of(analysis).start(data), _known(analysis).end
    if data.start:
        return f"from {words.date(data, start, of_failure=True)} to {words.date(data, end)}"
    return f"from {number(start, 4)} to {number(end, 4)} {words.unit(data)}"


def on_show(analysis: Analysis) -> FailureData:
    """All the data, unless what came next is hidden."""
    return analysis.data if analysis.reveal else _known(analysis)


def window(analysis: Analysis) -> View:
    seen = analysis.observed
    try:
        test = laplace_test(seen)
        where = "" if seen is analysis.data else " in the part analysed"
        trend = f"{test.verdict[:-1]} (Laplace statistic {number(test.statistic)}{where})."
    except NoEstimateError as error:
        trend = str(error)
    return View(
        "The window",
        f"The analysis uses {seen.headline}, {extent(analysis)}.",
        [trend],
        charts=[totals_chart(analysis), _trend_chart(analysis)],
        method="Growth models need a stretch in which the Laplace statistic is below the grey band, or falling. "
        "A demonstration chart needs one in which it stays inside. Choose a window for a reason, such as a new "
        "build: trying windows until one gives the answer you want makes that answer worthless.",
    )


def totals_chart(analysis: Analysis) -> Chart:
    whole, known = on_show(analysis), _known(analysis)
    start = window_of(analysis).start(whole)
    marks = [parts.observed(known, label="In the window" if start else "Observed", after=start)]
    if start:
        marks += [parts.observed(whole.until(start), "guide", "Left out"), vertical("guide", "", start)]
    if known.end < whole.end:
        marks += [parts.observed(whole, "guide", "Not yet seen", known.end), vertical("guide", "", known.end)]
    return Chart("Failures over time", parts.clock(whole, whole.end), parts.total_axis(whole.n), tuple(marks))


def laplace_line(role: str, label: str, times: Array, statistics: Array) -> Mark:
    kept = parts.thinned(times.size)
    return line(role, label, times[kept], statistics[kept], "line" if kept.size > 1 else "points")


def laplace_chart(title: str, data: FailureData, *lines: Mark) -> Chart:
    statistics = np.concatenate([mark.y for mark in lines])
    y = Axis("Below 0 is growth", 1.1 * statistics.min(initial=-2.7), 1.1 * statistics.max(initial=2.7))
    guide = band("guide", "No clear trend", [0, data.end], -CRITICAL, CRITICAL)
    return Chart(title, parts.clock(data, data.end), y, (guide, *lines))


def _trend_chart(analysis: Analysis) -> Chart:
    whole, seen = on_show(analysis), analysis.observed
    if seen is whole:
        return laplace_chart(
            "Trend", whole, laplace_line("data", "Laplace statistic", *running_laplace(seen))
        )
    times, statistics = running_laplace(seen)
    if analysis.clock is not None:
        # Back from the clock of effort to the data's own.
        part = window_of(analysis)._replace(clock=None).observed(whole)
        assert isinstance(part, FailureCounts)
        times = np.interp(times, seen.cumulative()[0], part.ends[part.covariates[analysis.clock] > 0])
    return laplace_chart(
        "Laplace statistic",
        whole,
        laplace_line("guide", "All the data", *running_laplace(whole)),
        laplace_line("data", "As analysed", times + window_of(analysis).start(whole), statistics),
    )


def _known(analysis: Analysis) -> FailureData:
    return Window(until=analysis.until).observed(analysis.data)
