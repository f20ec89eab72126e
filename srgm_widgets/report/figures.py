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
_POINTS_PER_PIXEL = 0.75
"""The widths in `STROKES` are in pixels, and matplotlib's are in points."""
_LEGEND_LETTERS_PER_INCH = 14.1
_LEGEND_KEY_LETTERS = 4
"""The width of the sample line and the gaps beside a legend's label, in letters."""
_MOST_LEGEND_COLUMNS = 5


class _ShownFigure(Figure):
    """A figure that shows itself in a notebook even if pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        return _as_png(self, dpi=110)


def figure(chart: Chart, size: Size = SIZE) -> Figure:
    """Return a new figure of the chart, in the style of the report."""
    drawing = _ShownFigure(figsize=size, layout="constrained", facecolor="white")
    axes = drawing.add_subplot()
    for mark in chart.marks:
        draw_mark(axes, mark, *chart.placed(mark), PALETTE[mark.role], _POINTS_PER_PIXEL)
    for drawn_axis, axis in ((axes.xaxis, chart.x), (axes.yaxis, chart.y)):
        marked = ticks(axis)
        drawn_axis.set_ticks([at for at, _ in marked], [label for _, label in marked], fontsize=8.5)
        drawn_axis.set_label_text(caption(axis), **_TEXT)
    axes.set(xlim=chart.x.span, ylim=chart.y.span, axisbelow=True)
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_color("#999999")
    axes.grid(axis="y", color="#e4e4e4")
    drawing.suptitle(chart.title, x=0.02, ha="left", fontweight="bold", **_TEXT)
    _, labels = axes.get_legend_handles_labels()
    if labels:
        _add_legend(drawing, labels, width=size[0])
    _use_fonts_with_every_character(drawing)
    return drawing


def _add_legend(drawing: Figure, labels: list[str], width: float) -> None:
    """Add a legend below the chart, with as many columns as fit in `width` inches."""
    letters_per_line = round(_LEGEND_LETTERS_PER_INCH * width)
    letters_per_column = max(map(len, labels)) + _LEGEND_KEY_LETTERS
    columns = int(np.clip(letters_per_line // letters_per_column, 1, _MOST_LEGEND_COLUMNS))
    spacing = {"handlelength": 1.3, "columnspacing": 1, "handletextpad": 0.4, "borderpad": 0}
    legend = drawing.legend(loc="outside lower center", ncols=columns, frameon=False, fontsize=8, **spacing)
    for text in legend.get_texts():
        text.set_parse_math(False)


def _use_fonts_with_every_character(drawing: Figure) -> None:
    """Give the labels fonts that cover their characters. A severity or a unit may be in any script."""
    labels = [
        text for text in drawing.findobj(Text) if isinstance(text, Text) and not text.get_text().isascii()
    ]
    families = families_for(frozenset("".join(label.get_text() for label in labels)))
    for label in labels:
        label.set_fontfamily(families)


def draw_mark(axes: Axes, mark: Mark, x: Array, y: Array, colour: Any, scale: float, **look: Any) -> None:
    """Draw a mark at the points `x` and `y`. `scale` multiplies the width of its lines."""
    stroke = STROKES[mark.kind]
    look = {"label": mark.label if x.size else "", "linewidth": scale * stroke.width, **look}
    if stroke.fill:
        axes.fill(x, y, facecolor=to_rgba(colour, stroke.fill), edgecolor=colour, **look)
    elif stroke.dots:
        axes.plot(x, y, "o", color=colour, markersize=8 * scale, **look)
    else:
        axes.plot(x, y, "--" if stroke.dashed else "-", color=colour, alpha=stroke.opacity, **look)


def png(chart: Chart, size: Size, dpi: int) -> bytes:
    return _as_png(figure(chart, size), dpi)


def _as_png(drawing: Figure, dpi: int) -> bytes:
    buffer = io.BytesIO()
    with warnings.catch_warnings():
        # A label may have characters that no installed font can draw.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        drawing.savefig(buffer, format="png", dpi=dpi)
    return buffer.getvalue()
