"""Download a chart as a picture, or its numbers as a table."""

from __future__ import annotations

import re
from collections.abc import Callable
from importlib.resources import files
from typing import Any

import anywidget
import traitlets

from ....views.charts.chart import Chart
from ....views.charts.spreadsheet import chart_csv


class ChartMenu(anywidget.AnyWidget):
    _esm = (files(__package__) / "chart_menu.js").read_text("utf-8")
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
    from ....report.figures import picture

    return f"{name}.{kind}", picture(chart, vector=kind == "svg")
