"""The data, and whether they show a trend."""

from __future__ import annotations

import numpy as np

from ... import datasets
from ...core.failures import words
from ...core.failures.data import FailureData
from ...core.trends.laplace import laplace_test, running_laplace, shows_growth
from ...core.wording.text import number
from ...state.analysis import Analysis
from ...state.checks import concerns_about
from ..view import Table, View
from .window import laplace_chart, laplace_line, on_show, totals_chart

_SHOWN_ROWS = 5


def data(analysis: Analysis) -> View:
    """Return the view of the data: their size and source, their running total, and a few of their rows."""
    whole, seen = on_show(analysis), analysis.observed
    answer = whole.headline
    if whole.start is not None:
        answer += f", from {words.date(whole, 0)} to {words.date(whole, whole.end)}"
    details = []
    if whole.source:
        details.append(f"Source: {whole.source}.")
    if whole.reading and whole is analysis.data:
        details.append("How it was read: " + whole.reading.summary)
    if analysis.until is not None:
        known = seen.headline if analysis.since else f"the first {seen.headline}"
        details.append(f"Rewound: the analysis knows only {known}.")
    return View(
        "The data",
        f"{whole.name}: {answer}." if whole.name else f"{answer}.",
        details,
        concerns_about(analysis),
        [totals_chart(analysis)],
        _preview(whole),
    )


def data_in_use(analysis: Analysis) -> str:
    """Return the name and the size of the data, such as "Example data (xie): 30 failures in 738.68 hours"."""
    named = name_and_size(analysis.observed, analysis.data)
    return named if analysis.until is None else f"{named} (rewound)"


def name_and_size(seen: FailureData, whole: FailureData) -> str:
    """Return the name of the `whole` data, and the size of the part that is `seen`."""
    name = f"Example data ({whole.name})" if is_example(whole) else whole.name
    return f"{name}: {seen.headline}" if name else seen.headline


def is_example(data: FailureData) -> bool:
    """Return whether these are bundled data, rather than a user's file of the same name."""
    return data.name in datasets.names() and not data.reading


def trend(analysis: Analysis) -> View:
    """Return the view of the Laplace test for a trend."""
    seen = analysis.observed
    test = laplace_test(seen)
    statistic = laplace_line("data", "Laplace statistic", *running_laplace(seen))
    pvalue = f"= {number(test.pvalue, 2)}" if test.pvalue > 1e-4 else "< 0.0001"
    details = [f"The Laplace statistic is {number(test.statistic)} (p {pvalue})."]
    if test.trend != "growth" and shows_growth(seen):
        details.append("Within the later part of the test, however, failures are clearly becoming rarer.")
    return View(
        "Is reliability growing?",
        test.verdict,
        details,
        charts=[laplace_chart("The trend test as the data came in", seen, statistic)],
        method="At a constant rate, the mean failure time is the middle of the test, give or take "
        "T / √(12 n). The statistic is the difference in those units. Below −1.96, growth is significant "
        "at the 5% level.",
    )


def _preview(whole: FailureData) -> Table:
    """Return a table that shows the first rows and the last, and holds all of them as numbers."""
    times, totals = whole.cumulative()
    if whole.kind == "times":
        columns = {"Failure": totals, "Since the last": np.diff(times, prepend=0), "Time": times}
    else:
        columns = {"Interval ends": times, "Failures": np.diff(totals, prepend=0), "Total": totals}
        columns |= {name: values for name, values in whole.covariates.items() if name not in columns}

    def row(index: int) -> list[str]:
        digits = 4 if whole.start else 7  # Beside a date, the time need not be exact.
        cells = [number(float(column[index]), digits) for column in columns.values()]
        if whole.start:
            cells.append(words.date(whole, times[index], of_failure=whole.kind == "times"))
        return cells

    header = list(columns)
    if whole.start:
        header.append("Date")
    # Shortening adds two lines (the dots and the last row), so a table only two rows too long is shown whole.
    rows = [row(index) for index in range(min(times.size, _SHOWN_ROWS + 2))]
    if times.size > len(rows):
        rows[_SHOWN_ROWS:] = [["…"] * len(header), row(-1)]
    return Table(header, rows, columns)
