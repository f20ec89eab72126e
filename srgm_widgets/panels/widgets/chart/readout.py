"""A chart's values under the pointer. bqplot's own tooltip knows which line it is on, but not where."""

from __future__ import annotations

import json
from collections.abc import Mapping
from datetime import datetime, timedelta
from importlib.resources import files
from typing import Any

import anywidget
import numpy as np
import traitlets

from ....core.base.arrays import Array
from ....core.failures.data import SECONDS_IN
from ....views.charts.chart import Axis, Chart
from ....views.charts.series import series_of

_SCRIPTS = ("readout_values.js", "readout_words.js", "readout.js")


class Readout(anywidget.AnyWidget):
    """It lies over the figure, and holds the numbers, so that moving the pointer asks nothing of the kernel."""

    # anywidget takes one module, which cannot import its neighbours.
    _esm = "\n".join((files(__package__) / name).read_text("utf-8") for name in _SCRIPTS)
    _css = (files(__package__) / "chart_tools.css").read_text("utf-8")
    name = traitlets.Unicode().tag(sync=True)
    numbers = traitlets.Unicode().tag(sync=True)
    """JSON, as text: ipywidgets would search lists for buffers, item by item. Empty while out of date."""

    def __init__(self, height: str, colours: Mapping[str, str]) -> None:
        super().__init__(layout={"height": height}, _dom_classes=["srgm-readout"])
        self._colours = colours

    def show(self, chart: Chart) -> None:
        series = [
            {"name": one.name, "colour": self._colours[one.role], "form": one.form}
            | {"x": _listed(one.x), "y": _listed(one.y), "upper": _listed(one.upper)}
            for one in series_of(chart)
        ]
        with self.hold_sync():
            self.name = chart.description
            self.numbers = json.dumps({"x": _axis(chart.x), "y": _axis(chart.y), "series": series})

    def clear(self) -> None:
        self.numbers = ""


def _axis(axis: Axis) -> dict[str, Any]:
    described: dict[str, Any] = {"label": axis.label, "style": axis.style, "span": axis.span}
    data = axis.calendar
    if data is not None and data.start is not None and data.unit is not None:
        # As if in UTC, so that the browser's time zone cannot move a date.
        start = (data.start.replace(tzinfo=None) - datetime(1970, 1, 1)) / timedelta(milliseconds=1)
        described["calendar"] = {"start": start, "unit": 1000 * SECONDS_IN[data.unit]}
    return described


def _listed(values: Array | None) -> list[float | None] | None:
    """JSON has neither NaN nor infinity."""
    if values is None:
        return None
    return [value if value == value else None for value in np.clip(values, -1e308, 1e308).tolist()]
