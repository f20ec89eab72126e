"""Draw a chart with bqplot, updating its marks in place."""

from __future__ import annotations

import asyncio
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from html import escape
from importlib.resources import files
from typing import Any

import anywidget
import bqplot as bq
import ipywidgets as w
import numpy as np
import traitlets

from ....state.undo import dragging
from ....views.charts.chart import STROKES, Axis, Chart, Mark
from ....views.charts.date_ticks import caption
from ....views.charts.spreadsheet import chart_csv
from ....views.charts.ticks import ticks, uncrowded
from ..controls import styled
from ..plain import Markup
from .live_mark import COLOURS, LiveMark, grouped
from .readout import Readout

_SETTLE_SECONDS = 0.8
# bqplot matches a tick to its label by text, which is safe only for whole numbers.
_RULER = 100_000


class LiveAxis:
    def __init__(self, most_ticks: int, characters: int = 1000, **options: str) -> None:
        self.scale = bq.LinearScale(min=0, max=1, allow_padding=False)
        self.ruler = bq.LinearScale(min=0, max=_RULER, allow_padding=False)
        self.widget = bq.Axis(scale=self.ruler, **options)
        self._most_ticks, self._characters = most_ticks, characters
        self._labels: dict[int, str] = {}
        self.shown: Axis | None = None
        self.width = 0
        """In pixels, of the longest tick label, with room for Presentation Mode."""

    def show(self, axis: Axis) -> None:
        if axis == self.shown:
            return
        self.shown, (low, high) = axis, axis.span
        # A date's letters and spaces are narrower than digits.
        marked = ticks(axis, self._most_ticks, self._characters + 4)
        if axis.calendar is None:
            marked = uncrowded(marked, axis, self._characters)
        labels = {round(_RULER * (at - low) / (high - low)): text for at, text in marked}
        labels = labels or {0: " "}
        self.width = 8 * max(map(len, labels.values()))
        with self.scale.hold_sync():
            self.scale.min, self.scale.max = low, high
        self.widget.label = caption(axis)
        # Labels go first and keep the old ticks' entries, or bqplot would print the ruler's own numbers.
        self.widget.tick_labels, self._labels = self._labels | labels, labels
        self.widget.tick_values = np.array(list(labels), dtype=float)

    def steady(self, wanted: Axis) -> Axis:
        """The axis as it stands, if only its range would change."""
        shown = self.shown
        return shown if shown and replace(wanted, low=shown.low, high=shown.high) == shown else wanted


class LiveChart(w.VBox):
    def __init__(self, height: int) -> None:
        small = height <= 160
        self._x = LiveAxis(5, 19 if small else 34, label_offset="35px", grid_lines="none")
        self._y = LiveAxis(5 if height > 200 else 3, side="left")
        # The style sheet shortens charts on a low screen, and enlarges them in Presentation Mode.
        css_height = f"calc({height}px * var(--srgm-chart-scale, 1))"
        self.figure = bq.Figure(
            axes=[self._x.widget, self._y.widget],
            padding_y=0,
            display_toolbar=False,
            layout={"width": "100%", "height": css_height},
        )
        self._legend = Markup()
        # By whether they have dots: bqplot would put a line's new dots on its old points, gaps included.
        self._marks: dict[bool, list[LiveMark]] = {False: [], True: []}
        self._settling: asyncio.TimerHandle | None = None
        self.chart: Chart | None = None
        self._readout, self._menu = Readout(css_height, COLOURS), ChartMenu(lambda: self.chart)
        super().__init__([self._legend, self._menu, self.figure, self._readout])
        styled(self, "srgm-chart", *["srgm-small"] * small)

    def show(self, chart: Chart) -> None:
        """During a drag the axes hold still and no values are sent. Both catch up when the hand rests."""
        self.chart = chart
        self._stop_settling()
        if dragging.get():
            with suppress(RuntimeError):
                self._settling = asyncio.get_running_loop().call_later(_SETTLE_SECONDS, self._settle, chart)
        if self._settling is None:
            self._settle(chart)
        else:
            self._readout.clear()
            self._draw(replace(chart, x=self._x.steady(chart.x), y=self._y.steady(chart.y)))

    def close(self) -> None:
        self._stop_settling()
        figure = self.figure
        for part in (
            *(mark.lines for pool in self._marks.values() for mark in pool),
            figure.scale_x,
            figure.scale_y,
        ):
            part.close()
        for axis in (self._x, self._y):
            for part in (axis.widget, axis.scale, axis.ruler):
                part.close()
        super().close()

    def _stop_settling(self) -> None:
        if self._settling is not None:
            self._settling.cancel()
            self._settling = None

    def _settle(self, chart: Chart) -> None:
        self._draw(chart)
        self._readout.show(chart)
        self._menu.title = chart.title

    def _draw(self, chart: Chart) -> None:
        self._x.show(chart.x)
        self._y.show(chart.y)
        left = 30 + max(self._y.width, 32 * (chart.y.style != "bare"))
        self._y.widget.label_offset = f"{left - 16}px"
        self.figure.fig_margin = {"top": 8, "bottom": 42, "left": left, "right": 22}
        spare, drawn = {dots: iter(list(pool)) for dots, pool in self._marks.items()}, []
        for group in grouped(chart.marks):
            dots = STROKES[group[0].kind].dots
            if (live := next(spare[dots], None)) is None:
                self._marks[dots].append(live := LiveMark({"x": self._x.scale, "y": self._y.scale}))
            live.show(chart, group)
            drawn.append(live.lines)
        self._arrange(drawn)
        keys = "".join(_key(mark) for mark in chart.marks if mark.label and mark.x.size)
        self._legend.value = f'<div class="srgm-legend"><b>{escape(chart.title)}</b>{keys}</div>'

    def _arrange(self, drawn: list[Any]) -> None:
        self.figure.marks = drawn


def _key(mark: Mark) -> str:
    stroke, colour = STROKES[mark.kind], COLOURS[mark.role]
    if stroke.dots:
        look = f"width:9px;height:9px;border-radius:5px;background:{colour}"
    elif stroke.fill:
        tint = f"color-mix(in srgb, {colour} {stroke.fill + 0.1:.0%}, transparent)"
        look = f"box-sizing:border-box;height:10px;background:{tint};border:{stroke.width}px solid {colour}"
    else:
        look = f"border-top:{max(stroke.width, 1)}px {'dashed' if stroke.dashed else 'solid'} {colour}"
    return f'<span><i style="{look}"></i>{escape(mark.label)}</span>'


class ChartMenu(anywidget.AnyWidget):
    """Downloads the chart as a picture, or its numbers as a table."""

    _esm = (files(__package__) / "chart_menu.js").read_text("utf-8")
    layout = None
    title = traitlets.Unicode().tag(sync=True)

    def __init__(self, on_show: Callable[[], Chart | None]) -> None:
        super().__init__(_dom_classes=["srgm-chart-menu"])
        self._on_show = on_show
        self.on_msg(self._answer)

    def _answer(self, _: Any, message: dict[str, Any], buffers: Any) -> None:
        name, content = "", b""
        try:
            if chart := self._on_show():
                name, content = chart_file(chart, message["kind"])
        finally:
            self.send({"request": message["request"], "name": name}, [content])


def chart_file(chart: Chart, kind: str) -> tuple[str, bytes]:
    """The name and content of a "png", "svg" or "csv" file."""
    name = "-".join(re.findall(r"\w+", chart.title.lower()))[:80] or "chart"
    if kind == "csv":
        # Without the byte-order mark, Excel garbles α.
        return f"{name}.csv", chart_csv(chart).encode("utf-8-sig")
    from ....report.pictures import picture

    return f"{name}.{kind}", picture(chart, vector=kind == "svg")
