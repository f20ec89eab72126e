"""The data, and whether they show a trend."""

from __future__ import annotations

import numpy as np

from ..core.data import headline
from ..core.text import number
from ..core.trend import CRITICAL, laplace_test, running_laplace, shows_growth
from ..state.analysis import Analysis
from . import words
from .charts import parts
from .charts.chart import Axis, Chart, band, line, vertical
from .doubts import about_the_reading
from .view import Table, View

_SHOWN_ROWS = 5


def data(analysis: Analysis) -> View:
    whole, seen = analysis.data, analysis.observed
    answer = headline(whole)
    if whole.start is not None:
        answer += f", from {words.date(whole, 0)} to {words.date(whole, whole.end)}"
    details = [
        whole.source and f"Source: {whole.source}.",
        whole.reading and "How it was read: " + whole.reading.summary,
    ]
    marks = [parts.observed(seen)]
    if seen.end < whole.end:
        details.append(f"Rewound: the analysis knows only the first {headline(seen)}.")
        marks += [parts.observed(whole, "guide", "Not yet seen", seen.end), vertical("guide", "", seen.end)]
    chart = Chart(
        "Failures over time", parts.clock(whole, whole.end), parts.total_axis(whole.n), tuple(marks)
    )
    return View(
        "The data",
        f"{whole.name}: {answer}." if whole.name else f"{answer}.",
        [detail for detail in details if detail],
        about_the_reading(analysis),
        [chart],
        _preview(analysis),
    )


def trend(analysis: Analysis) -> View:
    seen = analysis.observed
    test = laplace_test(seen)
    times, statistics = running_laplace(seen)
    kept, reach = parts.thinned(times.size), max(1.1 * np.abs(statistics).max(), 3)
    marks = (
        band("guide", "No clear trend", [0, seen.end], -CRITICAL, CRITICAL),
        line(
            "data", "Laplace statistic", times[kept], statistics[kept], "line" if kept.size > 1 else "points"
        ),
    )
    y = Axis("Below 0 is growth", -reach, min(reach, max(1.1 * statistics.max(), 3)))
    pvalue = f"= {number(test.pvalue, 2)}" if test.pvalue > 1e-4 else "< 0.0001"
    details = [f"The Laplace statistic is {number(test.statistic)} (p {pvalue})."]
    if test.trend != "growth" and shows_growth(seen):
        details.append("Within the later half of the test, however, failures are clearly becoming rarer.")
    return View(
        "Is reliability growing?",
        test.verdict,
        details,
        charts=[Chart("The trend test as the data came in", parts.clock(seen, seen.end), y, marks)],
        method="At a constant rate, the mean failure time is the middle of the test, give or take "
        "T / √(12 n). The statistic is the difference in those units. Below −1.96, growth is significant "
        "at the 5% level.",
    )


def _preview(analysis: Analysis) -> Table:
    """The first and last rows as text, and all of them as numbers."""
    whole = analysis.data
    times, totals = whole.cumulative()
    if whole.kind == "times":
        columns = {"Failure": totals, "Since the last": np.diff(times, prepend=0), "Time": times}
    else:
        columns = {"Interval ends": times, "Failures": np.diff(totals, prepend=0), "Total": totals}

    def row(index: int) -> list[str]:
        dated = [words.date(whole, times[index], of_failure=whole.kind == "times")] if whole.start else []
        return [
            number(float(column[index]), 7 if whole.start is None else 4) for column in columns.values()
        ] + dated

    header = [*columns, *(["Date"] if whole.start else [])]
    rows = [row(index) for index in range(min(times.size, _SHOWN_ROWS + 2))]
    if times.size > len(rows):
        rows[_SHOWN_ROWS:] = [["…"] * len(header), row(-1)]
    return Table(header, rows, columns)
