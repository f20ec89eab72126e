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

# Matches wherever a cell could begin with =, +, - or @, and so run as a formula. That includes places within a text:
# a spreadsheet that expects another separator starts a cell at a semicolon or a tab, even within quotes.
_FORMULA = re.compile(r"""(^|[,;\t\r\n])(?=[\s"]*[=+\-@])""")


def chart_csv(chart: Chart) -> str:
    """Return the chart's numbers as CSV. Probabilities run from 0 to 1, and an empty column is left out."""
    clock = f"Test time ({chart.x.calendar.unit})" if chart.x.calendar is not None else ""
    limits = (f"{chart.y.label}, {side} limit" for side in ("lower", "upper"))
    header = [_as_text(name) for name in ("Series", "Piece", chart.x.label, clock, chart.y.label, *limits)]
    rows = [row for series in series_of(chart) for row in _rows(chart, series)]
    columns = list(range(len(header)))
    if rows:
        columns = [column for column in columns if any(row[column] for row in rows)]
    text = io.StringIO()
    csv.writer(text).writerows([row[column] for column in columns] for row in (header, *rows))
    return text.getvalue()


def _rows(chart: Chart, series: Series) -> Iterator[list[str]]:
    """Yield a row for each point of a series. If a line is broken, its pieces are numbered."""
    if series.form in ("level", "moment"):  # Their NaN coordinate does not mark a gap.
        is_gap = np.zeros(series.x.size, dtype=bool)
    else:
        is_gap = np.isnan(series.x) | np.isnan(series.y)
    starts_a_piece = ~is_gap & np.append(True, is_gap[:-1])
    piece_numbers = np.cumsum(starts_a_piece)
    is_broken = series.form in ("curve", "boxes") and starts_a_piece.sum() > 1
    for point in np.flatnonzero(~is_gap):
        x = series.x[point]
        y = _cell(chart.y, series.y[point])
        if series.upper is None:
            value, lower, upper = y, "", ""
        else:
            value, lower, upper = "", y, _cell(chart.y, series.upper[point])
        piece = str(piece_numbers[point]) if is_broken else ""
        test_time = _digits(x) if chart.x.calendar is not None else ""
        yield [_as_text(series.name), piece, _cell(chart.x, x), test_time, value, lower, upper]


def _cell(axis: Axis, value: float) -> str:
    """Return a value as a number or, on an axis of dates, as a date and time."""
    if axis.calendar is None:
        return _digits(value)
    moment = axis.calendar.date_at(value)
    if moment is None:
        return ""
    # Round to the nearest second, so that rounding error cannot turn midnight into the day before.
    return (moment.replace(tzinfo=None) + timedelta(seconds=0.5)).isoformat(" ", "seconds")


def _digits(value: float) -> str:
    if math.isinf(value):
        # A spreadsheet would take "-inf" for a formula.
        return "∞" if value > 0 else "−∞"
    return "" if math.isnan(value) else f"{value:.12g}"


def _as_text(text: str) -> str:
    """Put an apostrophe before anything that a spreadsheet would run as a formula."""
    return _FORMULA.sub(r"\1'", text)
