"""The numbers behind a chart's marks, without the corners and closing lines that only serve to draw them."""

from __future__ import annotations

from functools import partial
from typing import Literal, NamedTuple

import numpy as np

from ...core.base.arrays import Array
from .chart import Chart, Mark, end_to_end

Form = Literal["curve", "boxes", "totals", "spots", "level", "moment"]


class Series(NamedTuple):
    """The numbers of one mark.

    `form` says how to read them:

    - "curve" and "boxes" run from point to point, and a NaN separates one piece from the next.
    - "totals" keep each value until the next point.
    - "spots" are separate points.
    - A "level" is a horizontal line, whose x is NaN. A "moment" is a vertical line, whose y is NaN.
    """

    name: str
    role: str
    form: Form
    x: Array
    y: Array
    upper: Array | None = None
    """The upper limit of a band or an interval, whose lower limit is then `y`."""


def series_of(chart: Chart) -> list[Series]:
    """Return the numbers of each mark that has any. If some marks have labels, the rest are skipped as decoration."""
    has_labels = any(mark.label for mark in chart.marks)
    series = []
    for place, mark in enumerate(chart.marks, 1):
        if not has_labels:
            name = f"Line {place}"
        elif mark.label:
            name = mark.label
        elif mark.role == "pinned":  # Only the first pinned mark has a label.
            name = "Pinned"
        else:
            continue
        is_missing = np.isnan(mark.x) | np.isnan(mark.y)
        if not is_missing.all():
            series.append(_read_back(mark, name))
    return series


def _read_back(mark: Mark, name: str) -> Series:
    """Return the numbers from which a mark's polyline was made."""
    series = partial(Series, name, mark.role)
    x, y = mark.x, mark.y
    nothing = np.array([np.nan])
    if mark.shape == "band":  # The outline runs along the upper limit, and back along the lower.
        half = x.size // 2
        return series("curve", x[:half], y[half:][::-1], y[:half])
    if mark.shape == "bars":  # Each bar has four corners.
        return series("spots", (x[::4] + x[3::4]) / 2, y[1::4])
    if mark.shape == "totals":  # A step has two points at one time, and the second holds the new total.
        is_last_at_its_time = np.append(x[1:] != x[:-1], True)
        return series("totals", x[is_last_at_its_time], y[is_last_at_its_time])
    if mark.kind == "points":
        return series("spots", x, y)
    if mark.kind == "hill":  # The first and last points only close the outline.
        return series("curve", x[1:-1], y[1:-1])
    if np.isinf(x).all():
        return series("level", nothing, y[:1])
    if mark.kind == "dashed" and np.isinf(y).all():
        return series("moment", x[:1], nothing)
    if _in_rows_of(2, x) and (x[::3] == x[1::3]).all():  # Intervals, each drawn as an upright stroke.
        return series("spots", x[::3], np.minimum(y[::3], y[1::3]), np.maximum(y[::3], y[1::3]))
    if mark.kind == "area" and _in_rows_of(5, x):  # Boxes, each a closed outline of five points.
        boxes_x, boxes_y = (np.append(values, np.nan).reshape(-1, 6)[:, :5] for values in (x, y))
        left, right = boxes_x.min(1), boxes_x.max(1)
        low, high = boxes_y.min(1), boxes_y.max(1)
        return series("boxes", _pieces(left, right), _pieces(low, low), _pieces(high, high))
    return series("curve", x, y)


def _in_rows_of(length: int, x: Array) -> bool:
    """Return whether `x` is made of pieces of this length with a NaN between them, as `line` makes of a matrix."""
    return x.size % (length + 1) == length and bool(np.isnan(x[length :: length + 1]).all())


def _pieces(starts: Array, ends: Array) -> Array:
    """Return each start followed by its end, with a NaN between the pairs."""
    return end_to_end(np.column_stack([starts, ends]))
