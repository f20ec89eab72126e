"""A chart's numbers as CSV, one row for each point."""

from __future__ import annotations

import csv
import io
import math
import re
from collections.abc import Iterator
from datetime import timedelta

import numpy as np

from .chart import Axis, Chart
from .series import Series, series_of

# A spreadsheet that expects another separator starts a cell at a semicolon or a tab, even within quotes.
_FORMULA = re.compile(r"""(^|[,;\t\r\n])(?=[\s"]*[=+\-@])""")


def chart_csv(chart: Chart) -> str:
    """Probabilities run from 0 to 1. A column that no series needs is left out."""
    clock = f"Test time ({chart.x.calendar.unit})" if chart.x.calendar is not None else ""
    limits = (f"{chart.y.label}, {side} limit" for side in ("lower", "upper"))
    header = [_as_text(name) for name in ("Series", "Piece", chart.x.label, clock, chart.y.label, *limits)]
    rows = [row for series in series_of(chart) for row in _rows(chart, series)]
    used = [place for place in range(len(header)) if not rows or any(row[place] for row in rows)]
    text = io.StringIO()
    csv.writer(text).writerows([row[place] for place in used] for row in (header, *rows))
    return text.getvalue()


def _rows(chart: Chart, series: Series) -> Iterator[list[str]]:
    gaps = (np.isnan(series.x) | np.isnan(series.y)) & (series.form not in ("level", "moment"))
    pieces = np.cumsum(~gaps & np.append(True, gaps[:-1]))
    for point in np.flatnonzero(~gaps):
        x, y = series.x[point], _cell(chart.y, series.y[point])
        yield [
            _as_text(series.name),
            str(pieces[point]) if series.form in ("curve", "boxes") and pieces[-1] > 1 else "",
            _cell(chart.x, x),
            _digits(x) if chart.x.calendar is not None else "",
            *([y, "", ""] if series.upper is None else ["", y, _cell(chart.y, series.upper[point])]),
        ]


def _cell(axis: Axis, value: float) -> str:
    if axis.calendar is None:
        return _digits(value)
    moment = axis.calendar.date_at(value)
    if moment is None:
        return ""
    # Half a second, so that rounding noise cannot turn midnight into the day before.
    return (moment.replace(tzinfo=None) + timedelta(seconds=0.5)).isoformat(" ", "seconds")


def _digits(value: float) -> str:
    if math.isinf(value):
        # A spreadsheet would take "-inf" for a formula.
        return "∞" if value > 0 else "−∞"
    return "" if math.isnan(value) else f"{value:.12g}"


def _as_text(text: str) -> str:
    return _FORMULA.sub(r"\1'", text)
