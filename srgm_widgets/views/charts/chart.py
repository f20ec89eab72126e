"""A chart as plain data. Renderers draw only polylines on linear scales, so they cannot disagree."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...core.base.arrays import Array
from ...core.failures.data import FailureData
from ...core.numerics.logspace import quiet

# The colour of each role, adapted from Okabe and Ito's palette to show on white and on near-black.
# Data take the colour of text.
PALETTE = {
    "data": "#333333",
    "guide": "#8a8a8a",
    "prior": "#e69f00",
    "posterior": "#1a85d0",
    "estimate": "#1a85d0",
    "target": "#cc6699",
    "pinned": "#009e73",
    "miss": "#d55e00",
}
SERIES = ("posterior", "prior", "pinned", "target", "miss", "guide")
"""The roles whose colours tell several series apart, in the order in which they are used."""

_FURTHEST_OUTSIDE = 3
"""How many lengths of its axis a point may be drawn outside the chart. Browsers mishandle huge coordinates."""

Kind = Literal["line", "dashed", "thin", "points", "area", "solid", "hill", "outline"]


@dataclass(frozen=True)
class Axis:
    """A chart's axis, from `low` to `high`.

    No margin is added, so a view multiplies its highest value by a factor such as 1.05 to leave room above it.
    The style "whole" has ticks only at whole numbers, and "bare" has none.
    """

    label: str
    low: float
    high: float
    style: Literal["number", "whole", "percent", "log", "bare"] = "number"
    calendar: FailureData | None = None
    """The data whose calendar turns this axis's times into dates. It is None for an axis without dates."""

    @quiet
    def place(self, values: ArrayLike) -> Array:
        """Return the drawing coordinates of values: their logarithms on a logarithmic axis, or else themselves."""
        values = np.asarray(values, dtype=float)
        return np.log10(np.maximum(values, 0)) if self.style == "log" else values

    @cached_property
    def span(self) -> tuple[float, float]:
        """The ends in drawing coordinates. They are finite and differ, so it is safe to divide by their distance."""
        ends = self.place([self.low, self.high])
        low, high = np.fmin(np.fmax(ends, -1e300), 1e300).tolist()  # Unlike a clip, this also replaces NaN.
        if high - low > 1e-9 * abs(low):
            return low, high
        return low, low + (abs(low) or 1)


def spanning(axes: Sequence[Axis]) -> Axis:
    """Return the first axis, widened to cover all the others."""
    return replace(axes[0], low=min(axis.low for axis in axes), high=max(axis.high for axis in axes))


@dataclass(frozen=True, eq=False)
class Mark:
    """A polyline, in which a NaN makes a gap.

    The kinds "area" and "solid" fill it. "hill" and "outline" fill it and also draw its edge.
    """

    kind: Kind
    role: str
    """A key of `PALETTE`, which gives the colour."""
    label: str
    """The entry in the legend. A mark with an empty label has none."""
    x: Array
    y: Array
    shape: Literal["path", "band", "bars", "totals"] = "path"
    """What the polyline stands for, so that its numbers can be read back."""


class Stroke(NamedTuple):
    """How a kind of mark is drawn. Its width is in pixels."""

    width: float
    dashed: bool = False
    opacity: float = 1.0
    fill: float = 0.0
    """The opacity of the filling."""
    dots: bool = False


STROKES: dict[Kind, Stroke] = {
    "line": Stroke(2.2),
    "dashed": Stroke(1.8, dashed=True),
    "thin": Stroke(1.0, opacity=0.7),
    "points": Stroke(0, dots=True),
    "area": Stroke(0, fill=0.35),
    "hill": Stroke(2.0, fill=0.3),
    "outline": Stroke(2.0, fill=0.14),
    "solid": Stroke(0, fill=0.9),
}


@dataclass(frozen=True, eq=False)
class Chart:
    title: str
    x: Axis
    y: Axis
    marks: tuple[Mark, ...]

    @property
    def description(self) -> str:
        """The chart in words, for a reader who cannot see it."""
        return f"{self.title}: {self.y.label} against {self.x.label}"

    def placed(self, mark: Mark) -> tuple[Array, Array]:
        """Return a mark's drawing coordinates, with far-off points moved nearer to the chart."""
        return _placed_nearby(self.x, mark.x), _placed_nearby(self.y, mark.y)


def line(role: str, label: str, x: ArrayLike, y: ArrayLike, kind: Kind = "line") -> Mark:
    """Return a mark through these points. Matrices give one separate line for each row."""
    x, y = np.broadcast_arrays(np.atleast_1d(np.asarray(x, dtype=float)), np.asarray(y, dtype=float))
    if x.ndim == 2:
        x, y = end_to_end(x), end_to_end(y)
    return Mark(kind, role, label, x, y)


def end_to_end(rows: Array) -> Array:
    """Return the rows of a matrix one after another, with a NaN between them so that they are not joined."""
    gaps = np.full((len(rows), 1), np.nan)
    return np.hstack([rows, gaps]).ravel()[:-1]


def band(role: str, label: str, x: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> Mark:
    """Return the shaded area between two curves."""
    x, lower, upper = np.broadcast_arrays(x, lower, upper)
    outline = line(role, label, np.append(x, x[::-1]), np.append(upper, lower[::-1]), "area")
    return replace(outline, shape="band")


def bars(
    role: str, label: str, centres: Array, heights: Array, width: ArrayLike, kind: Kind = "solid"
) -> Mark:
    """Return a bar chart as one polyline, with four corners for each bar."""
    x = np.reshape(centres, (-1, 1)) + np.multiply.outer(width, [-0.5, -0.5, 0.5, 0.5])
    y = np.outer(heights, [0, 1, 1, 0])
    return replace(line(role, label, x.ravel(), y.ravel(), kind), shape="bars")


def vertical(role: str, label: str, x: float) -> Mark:
    return line(role, label, x, [-np.inf, np.inf], "dashed")


def horizontal(role: str, label: str, y: float) -> Mark:
    return line(role, label, [-np.inf, np.inf], y, "dashed")


def _placed_nearby(axis: Axis, values: Array) -> Array:
    low, high = axis.span
    margin = _FURTHEST_OUTSIDE * (high - low)
    return np.clip(axis.place(values), low - margin, high + margin)
