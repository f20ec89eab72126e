"""A chart as the content of a picture file, as a data URL, or as an HTML image."""

from __future__ import annotations

import base64
from html import escape

from ..views.charts.chart import Chart
from .chart_size import SIZE, Size
from .svg import svg


def picture(chart: Chart, *, vector: bool, size: Size = SIZE, dpi: int = 300) -> bytes:
    """Return the chart as an SVG file, or as a PNG that is sharp enough for a slide."""
    if vector:
        return svg(chart, size)
    from .figures import png  # matplotlib is slow to import, and an SVG does not need it.

    return png(chart, size, dpi)


def address(content: bytes) -> str:
    """Return a data URL that holds a PNG or an SVG file."""
    kind = "png" if content.startswith(b"\x89PNG") else "svg+xml"
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"


def image(chart: Chart, content: bytes) -> str:
    """Return an HTML image of the chart, with the picture `content` inside it."""
    return f'<img alt="{escape(chart.description)}" width="400" src="{address(content)}">'
