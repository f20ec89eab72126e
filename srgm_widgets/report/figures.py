"""Draw a chart with matplotlib. Nothing here touches pyplot or its global state."""

from __future__ import annotations

import base64
import io
import warnings
from html import escape
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from PIL import Image

from ..views.charts.chart import PALETTE, STROKES, Chart
from ..views.charts.ticks import ticks

_SIZE = (4.4, 2.9)
_TEXT: dict[str, Any] = {"fontsize": 9, "parse_math": False}


class _ShownFigure(Figure):
    """Shows itself in a notebook even if pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        return _saved(self, "png", dpi=110)


def figure(chart: Chart, size: tuple[float, float] = _SIZE) -> Figure:
    made = _ShownFigure(figsize=size, layout="constrained", facecolor="white")
    axes = made.add_subplot()
    for mark in chart.marks:
        stroke, (x, y) = STROKES[mark.kind], chart.placed(mark)
        look: dict[str, Any] = {"color": PALETTE[mark.role], "label": mark.label if x.size else ""}
        if stroke.fill:
            colour = look.pop("color")
            axes.fill(
                x, y, facecolor=(colour, stroke.fill), edgecolor=colour, linewidth=0.75 * stroke.width, **look
            )
        elif stroke.dots:
            axes.plot(x, y, "o", markersize=6, **look)
        else:
            dashes = "--" if stroke.dashed else "-"
            axes.plot(x, y, dashes, linewidth=0.75 * stroke.width, alpha=stroke.opacity, **look)
    for drawn, axis in ((axes.xaxis, chart.x), (axes.yaxis, chart.y)):
        marked = ticks(axis)
        drawn.set_ticks([at for at, _ in marked], [label for _, label in marked], fontsize=8.5)
        drawn.set_label_text(axis.label, **_TEXT)
    axes.set(xlim=chart.x.span, ylim=chart.y.span, axisbelow=True)
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_color("#999999")
    axes.grid(axis="y", color="#e4e4e4")
    made.suptitle(chart.title, x=0.02, ha="left", fontweight="bold", **_TEXT)
    if labels := axes.get_legend_handles_labels()[1]:
        columns = int(np.clip(round(14.1 * size[0]) // (max(map(len, labels)) + 4), 1, 5))
        spacing = {"handlelength": 1.3, "columnspacing": 1, "handletextpad": 0.4, "borderpad": 0}
        legend = made.legend(loc="outside lower center", ncols=columns, frameon=False, fontsize=8, **spacing)
        for text in legend.get_texts():
            text.set_parse_math(False)
    return made


def image(chart: Chart, *, vector: bool, size: tuple[float, float] = _SIZE) -> str:
    """An <img> that holds the chart: SVG, which prints sharply, or a small PNG, which shows anywhere."""
    if vector:
        with matplotlib.rc_context({"svg.hashsalt": "srgm", "svg.fonttype": "none"}):
            kind, content = (
                "svg+xml",
                _saved(figure(chart, size), "svg", metadata={"Date": None, "Creator": None}),
            )
    else:
        small = io.BytesIO()
        Image.open(io.BytesIO(_saved(figure(chart), "png", dpi=110))).convert("RGB").quantize(64).save(
            small, "png"
        )
        kind, content = "png", small.getvalue()
    described = escape(f"{chart.title}: {chart.y.label} against {chart.x.label}")
    return f'<img alt="{described}" width="400" src="data:image/{kind};base64,{base64.b64encode(content).decode()}">'


def _saved(drawn: Figure, kind: str, **options: Any) -> bytes:
    buffer = io.BytesIO()
    with warnings.catch_warnings():
        # A unit may be in a script that matplotlib's font lacks.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        drawn.savefig(buffer, format=kind, **options)
    return buffer.getvalue()
