"""The numbers behind a chart's marks, without the corners and closing lines that only serve to draw them."""

from __future__ import annotations

from typing import Literal, NamedTuple

import numpy as np

from ...core.base.arrays import Array
from .chart import Chart, Mark

Form = Literal["curve", "boxes", "totals", "spots", "level", "moment"]


class Series(NamedTuple):
    """A "curve" or "boxes" run between their points, "totals" hold until the next, and "spots" stand alone.

    A "level" has no x and a "moment" no y. Elsewhere NaN parts one piece from the next.
    """

    name: str
    role: str
    form: Form
    x: Array
    y: Array
    upper: Array | None = None
    """Of a band or an interval, whose lower limit is then `y`."""


def series_of(chart: Chart) -> list[Series]:
    """Beside marks that have labels, one without is decoration."""
    labelled, found = any(mark.label for mark in chart.marks), []
    for place, mark in enumerate(chart.marks, 1):
        name = (mark.label or "Pinned" * (mark.role == "pinned")) if labelled else f"Line {place}"
        if name and not (np.isnan(mark.x) | np.isnan(mark.y)).all():
            found.append(Series(name, mark.role, *_numbers(mark)))
    return found


def _numbers(mark: Mark) -> tuple[Form, Array, Array, Array | None]:
    x, y, nothing = mark.x, mark.y, np.array([np.nan])
    if mark.shape == "band":
        half = x.size // 2
        return "curve", x[:half], y[half:][::-1], y[:half]
    if mark.shape == "bars":
        return "spots", (x[::4] + x[3::4]) / 2, y[1::4], None
    if mark.shape == "totals":
        last = np.append(x[1:] != x[:-1], True)
        return "totals", x[last], y[last], None
    if mark.kind == "points":
        return "spots", x, y, None
    if mark.kind == "hill":
        return "curve", x[1:-1], y[1:-1], None
    if np.isinf(x).all():
        return "level", nothing, y[:1], None
    if mark.kind == "dashed" and np.isinf(y).all():
        return "moment", x[:1], nothing, None
    if _in_rows_of(2, x) and (x[::3] == x[1::3]).all():
        return "spots", x[::3], np.minimum(y[::3], y[1::3]), np.maximum(y[::3], y[1::3])
    if mark.kind == "area" and _in_rows_of(5, x):
        boxes_x, boxes_y = (np.append(values, np.nan).reshape(-1, 6)[:, :5] for values in (x, y))
        left, right, low, high = boxes_x.min(1), boxes_x.max(1), boxes_y.min(1), boxes_y.max(1)
        return "boxes", _pieces(left, right), _pieces(low, low), _pieces(high, high)
    return "curve", x, y, None


def _in_rows_of(length: int, x: Array) -> bool:
    """Whether `line` was given a matrix with rows of this length."""
    return x.size % (length + 1) == length and bool(np.isnan(x[length :: length + 1]).all())


def _pieces(starts: Array, ends: Array) -> Array:
    return np.column_stack([starts, ends, np.full(starts.size, np.nan)]).ravel()[:-1]
