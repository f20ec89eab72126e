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
    """Return sentences on the window and the clock in use. They are empty for all the data on their own clock."""
    sentences = []
    if analysis.since is not None:
        restart = "" if analysis.observed.start else ", and times count from its start"
        sentences.append(f"This uses only a window on the data, {extent(analysis)}{restart}.")
    if analysis.clock is not None:
        sentences.append(f"Time is measured by the running total of {analysis.clock}.")
    return " ".join(sentences)


def extent(analysis: Analysis) -> str:
    """Return where the window starts and ends, as "from … to …"."""
    data = analysis.data
    start, end = window_of(analysis).start(data), _known_so_far(analysis).end
    if data.start:
        return f"from {words.date(data, start, of_failure=True)} to {words.date(data, end)}"
    return f"from {number(start, 4)} to {number(end, 4)} {words.unit(data)}"


def on_show(analysis: Analysis) -> FailureData:
    """Return the data to draw: all of them, or only those up to the rewind if what came next is hidden."""
    return analysis.data if analysis.reveal else _known_so_far(analysis)


def window(analysis: Analysis) -> View:
    """Return the view that helps to choose a window: the running total, and the trend within it."""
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
    """Return the chart of the running total, with the parts before and after the window in grey."""
    whole, known = on_show(analysis), _known_so_far(analysis)
    start = window_of(analysis).start(whole)
    marks = [parts.observed(known, label="In the window" if start else "Observed", after=start)]
    if start:
        marks += [parts.observed(whole.until(start), "guide", "Left out"), vertical("guide", "", start)]
    if known.end < whole.end:
        marks += [parts.observed(whole, "guide", "Not yet seen", known.end), vertical("guide", "", known.end)]
    return Chart("Failures over time", parts.clock(whole, whole.end), parts.total_axis(whole.n), tuple(marks))


def laplace_line(role: str, label: str, times: Array, statistics: Array) -> Mark:
    """Return the running Laplace statistic as a line, or as a dot if it has only one value."""
    kept = parts.thinned(times.size)
    return line(role, label, times[kept], statistics[kept], "line" if kept.size > 1 else "points")


def laplace_chart(title: str, data: FailureData, *lines: Mark) -> Chart:
    """Return a chart of Laplace statistics over the band in which a trend is not significant."""
    statistics = np.concatenate([mark.y for mark in lines])
    least_reach = 2.7  # Beyond the critical value, so that the edges of the band are always in sight.
    lowest, highest = statistics.min(initial=-least_reach), statistics.max(initial=least_reach)
    y = Axis("Below 0 is growth", 1.1 * lowest, 1.1 * highest)
    guide = band("guide", "No clear trend", [0, data.end], -CRITICAL, CRITICAL)
    return Chart(title, parts.clock(data, data.end), y, (guide, *lines))


def _trend_chart(analysis: Analysis) -> Chart:
    """Return the chart of the Laplace statistic of all the data and, if it differs, of the part analysed."""
    whole, seen = on_show(analysis), analysis.observed
    if seen is whole:
        return laplace_chart(
            "Trend", whole, laplace_line("data", "Laplace statistic", *running_laplace(seen))
        )
    times, statistics = running_laplace(seen)
    if analysis.clock is not None:
        # Convert the times from effort to the data's own clock, which the chart uses.
        part = window_of(analysis)._replace(clock=None).observed(whole)
        assert isinstance(part, FailureCounts)
        times = np.interp(times, seen.cumulative()[0], part.ends[part.covariates[analysis.clock] > 0])
    return laplace_chart(
        "Laplace statistic",
        whole,
        laplace_line("guide", "All the data", *running_laplace(whole)),
        laplace_line("data", "As analysed", times + window_of(analysis).start(whole), statistics),
    )


def _known_so_far(analysis: Analysis) -> FailureData:
    """Return the data up to the time to which the test is rewound, from their start and on their own clock."""
    return Window(until=analysis.until).observed(analysis.data)
