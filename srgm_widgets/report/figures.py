"""Draw a chart with matplotlib. Nothing here touches pyplot or its global state."""

from __future__ import annotations

import io
import warnings
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.text import Text

from ..core.base.arrays import Array
from ..views.charts.chart import PALETTE, STROKES, Chart, Mark
from ..views.charts.date_ticks import caption
from ..views.charts.ticks import ticks
from .chart_size import SIZE, Size
from .fonts import families_for

_TEXT: dict[str, Any] = {"fontsize": 9, "parse_math": False}


class _ShownFigure(Figure):
    """Shows itself in a notebook even if pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        return _saved(self, dpi=110)


def figure(chart: Chart, size: Size = SIZE) -> Figure:
    made = _ShownFigure(figsize=size, layout="constrained", facecolor="white")
    axes = made.add_subplot()
    for mark in chart.marks:
        draw_mark(axes, mark, *chart.placed(mark), PALETTE[mark.role], 0.75)
    for drawn, axis in ((axes.xaxis, chart.x), (axes.yaxis, chart.y)):
        marked = ticks(axis)
        drawn.set_ticks([at for at, _ in marked], [label for _, label in marked], fontsize=8.5)
        drawn.set_label_text(caption(axis), **_TEXT)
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
    _use_fonts_with_every_sign(made)
    return made


def _use_fonts_with_every_sign(drawn: Figure) -> None:
    """A severity or a unit may be in any script."""
    labels = [
        text for text in drawn.findobj(Text) if isinstance(text, Text) and not text.get_text().isascii()
    ]
    families = families_for(frozenset("".join(label.get_text() for label in labels)))
    for label in labels:
        label.set_fontfamily(families)


def draw_mark(axes: Axes, mark: Mark, x: Array, y: Array, colour: Any, scale: float, **look: Any) -> None:
    """`scale` multiplies the width of its lines."""
    stroke = STROKES[mark.kind]
    look = {"label": mark.label if x.size else "", "linewidth": scale * stroke.width, **look}
    if stroke.fill:
        axes.fill(x, y, facecolor=to_rgba(colour, stroke.fill), edgecolor=colour, **look)
    elif stroke.dots:
        axes.plot(x, y, "o", color=colour, markersize=8 * scale, **look)
    else:
        axes.plot(x, y, "--" if stroke.dashed else "-", color=colour, alpha=stroke.opacity, **look)


def png(chart: Chart, size: Size, dpi: int) -> bytes:
    return _saved(figure(chart, size), dpi)


def _saved(drawn: Figure, dpi: int) -> bytes:
    buffer = io.BytesIO()
    with warnings.catch_warnings():
        # No installed font may have the script of a label.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        drawn.savefig(buffer, format="png", dpi=dpi)
    return buffer.getvalue()
