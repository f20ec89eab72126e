"""A chart's marks as bqplot lines, moved with as few messages to the browser as possible."""

from __future__ import annotations

from collections.abc import Sequence

import bqplot as bq
import numpy as np

from ....core.base.arrays import Array
from ....views.charts.chart import PALETTE, STROKES, Chart, Mark, Stroke

COLOURS = PALETTE | {"data": "var(--jp-ui-font-color1)"}


def grouped(marks: Sequence[Mark]) -> list[list[Mark]]:
    """Group neighbouring bands ("area"), and neighbouring densities ("hill"), so that one message moves each group."""
    groups: list[list[Mark]] = []
    for mark in marks:
        if groups and mark.kind in ("area", "hill") and mark.kind == groups[-1][0].kind:
            groups[-1].append(mark)
        else:
            groups.append([mark])
    return groups


class LiveMark:
    """A bqplot mark that is redrawn by setting only the traits that change, since each costs a message."""

    def __init__(self, scales: dict[str, bq.Scale]) -> None:
        self.lines = bq.Lines(scales=scales, enable_hover=False, preserve_domain={"x": True, "y": True})
        self._look: Sequence[tuple[str, str]] = []
        self._points = b""

    def show(self, chart: Chart, marks: Sequence[Mark]) -> None:
        """Draw marks of one kind."""
        x, y = _in_rows([_drawable(*chart.placed(mark)) for mark in marks])
        look = [(mark.kind, mark.role) for mark in marks]
        points = x.tobytes() + y.tobytes()
        if look == self._look and points == self._points:
            return
        with self.lines.hold_sync():
            if not np.array_equal(x, self.lines.x):
                self.lines.x = x
            self.lines.y = y
            if look != self._look:
                self._restyle(STROKES[marks[0].kind], [COLOURS[mark.role] for mark in marks])
        self._look = look
        self._points = points

    def _restyle(self, stroke: Stroke, colours: list[str]) -> None:
        lines = self.lines
        lines.colors = lines.fill_colors = colours
        lines.stroke_width = stroke.width
        lines.line_style = "dashed" if stroke.dashed else "solid"
        lines.opacities = [stroke.opacity] * len(colours)
        lines.fill_opacities = [stroke.fill] * len(colours)
        lines.fill = "inside" if stroke.fill else "none"
        lines.marker = "circle" if stroke.dots else None


def _drawable(x: Array, y: Array) -> Array:
    """Return a line as two rows, x and y, with each gap as a missing y and no gap at the end.

    bqplot lifts the pen only for a missing y, and logs an error if the last point is missing.
    """
    present = ~np.isnan(x + y)
    stop = np.flatnonzero(present).max(initial=-1) + 1
    return np.array([np.where(present, x, 0), np.where(present, y, np.nan)])[:, :stop]


def _in_rows(polylines: Sequence[Array]) -> Array:
    """Return x and y, each with a row for every polyline. A short polyline is padded with its last point."""
    if len(polylines) == 1:
        return polylines[0]
    longest = max(points.shape[1] for points in polylines)
    rows = np.zeros((2, len(polylines), longest))
    for row, points in enumerate(polylines):
        if points.size:
            rows[:, row] = points.take(np.arange(longest), axis=1, mode="clip")
    return rows
