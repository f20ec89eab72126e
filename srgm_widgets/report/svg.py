"""A chart as SVG, drawn without matplotlib, which would take twice as long as all of a report's calculations."""

from __future__ import annotations

from collections.abc import Iterator
from html import escape

import numpy as np

from ..core.base.arrays import Array
from ..core.wording.text import printable
from ..views.charts.chart import PALETTE, STROKES, Chart, Mark
from ..views.charts.date_ticks import caption
from ..views.charts.ticks import ticks

# All lengths are in points, and y runs down the page.
_POINTS_PER_INCH = 72
_POINTS_PER_PIXEL = 0.75
_LETTER = 4.9
"""A letter's average width, with some to spare."""
_LINE = 11
"""The height of a line of text."""
_FONT = "DejaVu Sans, Verdana, sans-serif"


def svg(chart: Chart, size: tuple[float, float]) -> bytes:
    """Return the chart as an SVG file. `size` is in inches."""
    width, height = _POINTS_PER_INCH * size[0], _POINTS_PER_INCH * size[1]
    legend = _legend_lines(chart, width)
    y_ticks = ticks(chart.y)

    # The edges of the plot leave room for the texts around it. Digits are wider than the average letter.
    longest_y_label = max((len(label) for _, label in y_ticks), default=0)
    left = 2 * _LINE + 1.15 * _LETTER * longest_y_label
    right = width - 14
    top = 2 * _LINE
    bottom = height - (3 + len(legend)) * _LINE

    def across(x: Array | float) -> Array:
        return left + (right - left) * (np.asarray(x) - chart.x.span[0]) / np.ptp(chart.x.span)

    def up(y: Array | float) -> Array:
        return bottom - (bottom - top) * (np.asarray(y) - chart.y.span[0]) / np.ptp(chart.y.span)

    parts = [_text(4, 12, chart.title, 'font-weight="bold" font-size="9"')]
    for at, label in y_ticks:
        parts.append(f'<path d="M{left:.1f},{up(at):.1f}H{right:.1f}" stroke="#e4e4e4" stroke-width=".8"/>')
        parts.append(_text(left - 4, up(at) + 3, label, 'text-anchor="end"'))
    for at, label in ticks(chart.x, characters=round((right - left) / _LETTER)):
        parts.append(f'<path d="M{across(at):.1f},{bottom:.1f}v3" stroke="#999" stroke-width=".8"/>')
        parts.append(_text(across(at), bottom + 12, label, 'text-anchor="middle"'))
    parts += [
        f'<path d="M{left:.1f},{top}V{bottom:.1f}H{right:.1f}" fill="none" stroke="#999" stroke-width=".8"/>',
        _text((left + right) / 2, bottom + 24, caption(chart.x), 'text-anchor="middle"'),
        _text(-(top + bottom) / 2, _LINE, chart.y.label, 'text-anchor="middle" transform="rotate(-90)"'),
        f'<clipPath id="plot"><path d="M{left:.1f},{top}V{bottom:.1f}H{right:.1f}V{top}z"/></clipPath>',
        '<g clip-path="url(#plot)">',
    ]
    for mark in chart.marks:
        x, y = chart.placed(mark)
        parts.append(_shape(mark, across(x), up(y)))
    parts.append("</g>")
    for number, marks in enumerate(legend):
        indent = (width - sum(map(_key_width, marks))) / 2
        parts += _keys(marks, indent, bottom + (3.5 + number) * _LINE)
    return (
        '<?xml version="1.0" encoding="utf-8"?>'
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:g}pt" height="{height:g}pt" '
        f'viewBox="0 0 {width:g} {height:g}" font-family="{_FONT}" font-size="8.5">'
        f'<rect width="100%" height="100%" fill="#fff"/>{"".join(parts)}</svg>'
    ).encode()


def _shape(mark: Mark, x: Array, y: Array) -> str:
    """Return a path through these points of the page, in the mark's style."""
    stroke, colour = STROKES[mark.kind], PALETTE[mark.role]
    known = np.isfinite(x + y)
    points = [f"{a:.1f},{b:.1f}" for a, b in zip(x[known], y[known], strict=True)]
    if stroke.dots:
        path = "".join(f"M{point}h0" for point in points)
        return f'<path d="{path}" stroke="{colour}" stroke-width="6" stroke-linecap="round"/>'
    # A line is drawn to each point, unless the point before it is missing and so leaves a gap.
    pen_down = np.append(False, known[:-1])[: known.size][known]
    path = "".join(f"{'L' if down else 'M'}{point}" for down, point in zip(pen_down, points, strict=True))
    dashes = ' stroke-dasharray="5 2.5"' if stroke.dashed else ""
    return (
        f'<path d="{path}" fill="{colour}" fill-opacity="{stroke.fill}" stroke="{colour}" stroke-linejoin="round" '
        f'stroke-width="{_POINTS_PER_PIXEL * stroke.width:g}" stroke-opacity="{stroke.opacity}"{dashes}/>'
    )


def _legend_lines(chart: Chart, width: float) -> list[list[Mark]]:
    """Return the marks that the legend names, broken into lines that fit the width."""
    lines: list[list[Mark]] = []
    for mark in chart.marks:
        if mark.label and mark.x.size:
            if not lines or sum(map(_key_width, [*lines[-1], mark])) > width:
                lines.append([])
            lines[-1].append(mark)
    return lines


def _keys(marks: list[Mark], x: float, y: float) -> Iterator[str]:
    """Yield one line of the legend, from `x` on: a sample of each mark, and its label."""
    for mark in marks:
        stroke = STROKES[mark.kind]
        if stroke.fill:
            sample = [0, 12, 12, 0, 0], [-6, -6, 0, 0, -6]  # A box.
        elif stroke.dots:
            sample = [6], [-3]
        else:
            sample = [0, 12], [-3, -3]  # A short line.
        sample_x, sample_y = np.array(sample)
        yield _shape(mark, x + sample_x, y + sample_y) + _text(x + 15, y, mark.label, 'font-size="8"')
        x += _key_width(mark)


def _key_width(mark: Mark) -> float:
    """Return the width of a mark's entry in the legend: its sample and gaps, and its label in smaller type."""
    return 22 + 0.9 * _LETTER * len(mark.label)


def _text(x: Array | float, y: Array | float, words: str, attributes: str) -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" {attributes}>{escape(printable(words))}</text>'
