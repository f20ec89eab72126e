"""The menu that downloads a chart."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

import anywidget
import traitlets

from ....views.charts.chart import Chart
from ....views.charts.spreadsheet import chart_csv
from ..scripts import source_of

_LONGEST_NAME = 80


class ChartMenu(anywidget.AnyWidget):
    """A button that downloads the chart on show as a picture, or its numbers as a table."""

    _esm = source_of("chart/chart_menu.js")
    layout = None
    title = traitlets.Unicode().tag(sync=True)

    def __init__(self, get_chart: Callable[[], Chart | None]) -> None:
        super().__init__(_dom_classes=["srgm-chart-menu"])
        self._get_chart = get_chart
        self.on_msg(self._answer)

    def _answer(self, _: Any, message: dict[str, Any], buffers: Any) -> None:
        """Send the file. If it cannot be made, send an empty name, so that the menu stops waiting."""
        name, content = "", b""
        try:
            if chart := self._get_chart():
                name, content = chart_file(chart, message["kind"])
        finally:
            self.send({"request": message["request"], "name": name}, [content])


def chart_file(chart: Chart, kind: str) -> tuple[str, bytes]:
    """Return the name and the content of a chart's "png", "svg" or "csv" file."""
    name = "-".join(re.findall(r"\w+", chart.title.lower()))[:_LONGEST_NAME] or "chart"
    if kind == "csv":
        # Without the byte-order mark, Excel garbles α.
        return f"{name}.csv", chart_csv(chart).encode("utf-8-sig")
    from ....report.pictures import picture

    return f"{name}.{kind}", picture(chart, vector=kind == "svg")
