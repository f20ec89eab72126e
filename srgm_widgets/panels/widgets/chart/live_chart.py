"""Draw a chart with bqplot, updating its marks in place."""

from __future__ import annotations

import asyncio
from contextlib import suppress
from dataclasses import replace
from html import escape
from typing import Any

import bqplot as bq
import ipywidgets as w

from ....state.undo import dragging
from ....views.charts.chart import STROKES, Chart, Mark
from ..controls import styled
from ..plain import Markup
from .chart_menu import ChartMenu
from .live_axis import LiveAxis
from .live_mark import COLOURS, LiveMark, grouped
from .readout import Readout

_SETTLE_SECONDS = 0.8
"""How long a slider must rest before the axes and the readout catch up."""

# Sizes in pixels.
_SMALL_HEIGHT = 160
"""A chart no higher than this is narrow too, so it has less room for the labels of its x axis."""
_LOW_HEIGHT = 200
"""A chart no higher than this has fewer ticks on its y axis."""
_Y_TITLE_WIDTH = 30
_LEAST_Y_LABEL_WIDTH = 32
"""The least room for the y axis's labels, so that the plot does not shift whenever a short label gains a digit."""


class LiveChart(w.VBox):
    """A chart's figure, with its legend, its menu of downloads and its readout of values."""

    def __init__(self, height: int) -> None:
        small = height <= _SMALL_HEIGHT
        self._x = LiveAxis(
            most_ticks=5, characters=19 if small else 34, label_offset="35px", grid_lines="none"
        )
        self._y = LiveAxis(most_ticks=5 if height > _LOW_HEIGHT else 3, side="left")
        # The style sheet shortens charts on a low screen, and enlarges them in Presentation Mode.
        css_height = f"calc({height}px * var(--srgm-chart-scale, 1))"
        self.figure = bq.Figure(
            axes=[self._x.widget, self._y.widget],
            padding_y=0,
            display_toolbar=False,
            layout={"width": "100%", "height": css_height},
        )
        self._legend = Markup()
        # Marks are reused, in two pools by whether they have dots. If a line gained dots, bqplot would put
        # them on its old points, gaps included.
        self._marks: dict[bool, list[LiveMark]] = {False: [], True: []}
        self._settling: asyncio.TimerHandle | None = None
        """The timer that will call `_settle` once a drag pauses."""
        self.chart: Chart | None = None
        self._readout = Readout(css_height, COLOURS)
        self._menu = ChartMenu(lambda: self.chart)
        super().__init__([self._legend, self._menu, self.figure, self._readout])
        styled(self, "srgm-chart")
        if small:
            styled(self, "srgm-small")

    def show(self, chart: Chart) -> None:
        """Draw a chart. During a drag the axes hold still and the readout is empty, until the drag pauses."""
        self.chart = chart
        self._stop_settling()
        if dragging.get():
            with suppress(RuntimeError):  # Outside a kernel there is no loop, so the chart settles at once.
                self._settling = asyncio.get_running_loop().call_later(_SETTLE_SECONDS, self._settle, chart)
        if self._settling is None:
            self._settle(chart)
        else:
            self._readout.clear()
            self._draw(replace(chart, x=self._x.steady(chart.x), y=self._y.steady(chart.y)))

    def close(self) -> None:
        self._stop_settling()
        for part in (*self._own_lines(), self.figure.scale_x, self.figure.scale_y):
            part.close()
        for axis in (self._x, self._y):
            for part in (axis.widget, axis.scale, axis.ruler):
                part.close()
        super().close()

    def _own_lines(self) -> list[Any]:
        """Return every bqplot mark that this chart has made, whether it is on show or spare."""
        return [mark.lines for mark in (*self._marks[False], *self._marks[True])]

    def _stop_settling(self) -> None:
        if self._settling is not None:
            self._settling.cancel()
            self._settling = None

    def _settle(self, chart: Chart) -> None:
        """Draw the chart with its true axis ranges, and bring the readout and the menu up to date."""
        self._draw(chart)
        self._readout.show(chart)
        self._menu.title = chart.title

    def _draw(self, chart: Chart) -> None:
        self._x.show(chart.x)
        self._y.show(chart.y)
        least_width = 0 if chart.y.style == "bare" else _LEAST_Y_LABEL_WIDTH
        left = _Y_TITLE_WIDTH + max(self._y.width, least_width)
        self._y.widget.label_offset = f"{left - 16}px"
        self.figure.fig_margin = {"top": 8, "bottom": 42, "left": left, "right": 22}
        self._arrange(self._draw_marks(chart))
        keys = "".join(_legend_key(mark) for mark in chart.marks if mark.label and mark.x.size)
        self._legend.value = f'<div class="srgm-legend"><b>{escape(chart.title)}</b>{keys}</div>'

    def _draw_marks(self, chart: Chart) -> list[Any]:
        """Return bqplot's lines for the chart's marks. Reuse the lines of earlier charts before making more."""
        spare = {has_dots: list(pool) for has_dots, pool in self._marks.items()}
        drawn = []
        for group in grouped(chart.marks):
            has_dots = STROKES[group[0].kind].dots
            if spare[has_dots]:
                live = spare[has_dots].pop(0)
            else:
                live = LiveMark({"x": self._x.scale, "y": self._y.scale})
                self._marks[has_dots].append(live)
            live.show(chart, group)
            drawn.append(live.lines)
        return drawn

    def _arrange(self, drawn: list[Any]) -> None:
        """Put these lines in the figure, in place of the previous lines."""
        self.figure.marks = drawn


def _legend_key(mark: Mark) -> str:
    """Return a mark's entry in the legend, as HTML: a dot, a patch or a line, and its label."""
    stroke = STROKES[mark.kind]
    colour = COLOURS[mark.role]
    if stroke.dots:
        look = f"width:9px;height:9px;border-radius:5px;background:{colour}"
    elif stroke.fill:
        tint = f"color-mix(in srgb, {colour} {stroke.fill + 0.1:.0%}, transparent)"
        look = f"box-sizing:border-box;height:10px;background:{tint};border:{stroke.width}px solid {colour}"
    else:
        look = f"border-top:{max(stroke.width, 1)}px {'dashed' if stroke.dashed else 'solid'} {colour}"
    return f'<span><i style="{look}"></i>{escape(mark.label)}</span>'
