"""A chart's values under the pointer. bqplot's own tooltip knows which line it is on, but not where."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import Any

import anywidget
import numpy as np
import traitlets

from ....core.base.arrays import Array
from ....core.failures.data import SECONDS_IN
from ....views.charts.chart import Axis, Chart
from ....views.charts.series import series_of
from ..scripts import source_of

_INFINITY = 1e308
"""What stands for infinity in JSON. The scripts show it as ∞."""


class Readout(anywidget.AnyWidget):
    """A layer over the figure. It holds the numbers, so that moving the pointer asks nothing of the kernel."""

    _esm = source_of("elements.js", "chart/readout_values.js", "chart/readout_words.js", "chart/readout.js")
    _css = source_of("chart/chart_tools.css")
    name = traitlets.Unicode().tag(sync=True)
    numbers = traitlets.Unicode().tag(sync=True)
    """The chart's values as JSON text, since ipywidgets would scan a list item by item. Empty while out of date."""

    def __init__(self, height: str, colours: Mapping[str, str]) -> None:
        super().__init__(layout={"height": height}, _dom_classes=["srgm-readout"])
        self._colours = colours

    def show(self, chart: Chart) -> None:
        series = [
            {
                "name": one.name,
                "colour": self._colours[one.role],
                "form": one.form,
                "x": _listed(one.x),
                "y": _listed(one.y),
                "upper": _listed(one.upper),
            }
            for one in series_of(chart)
        ]
        with self.hold_sync():
            self.name = chart.description
            self.numbers = json.dumps({"x": _axis(chart.x), "y": _axis(chart.y), "series": series})

    def clear(self) -> None:
        self.numbers = ""


def _axis(axis: Axis) -> dict[str, Any]:
    """Return an axis as the scripts take it. A calendar's start and unit are in milliseconds."""
    described: dict[str, Any] = {"label": axis.label, "style": axis.style, "span": axis.span}
    data = axis.calendar
    if data is not None and data.start is not None and data.unit is not None:
        # As if in UTC, so that the browser's time zone cannot move a date.
        start = (data.start.replace(tzinfo=None) - datetime(1970, 1, 1)) / timedelta(milliseconds=1)
        described["calendar"] = {"start": start, "unit": 1000 * SECONDS_IN[data.unit]}
    return described


def _listed(values: Array | None) -> list[float | None] | None:
    """Return values for JSON, which has neither NaN nor infinity: NaN becomes None, and infinity a huge number."""
    if values is None:
        return None
    finite = np.clip(values, -_INFINITY, _INFINITY).tolist()
    return [None if math.isnan(value) else value for value in finite]
