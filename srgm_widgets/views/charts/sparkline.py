"""A chart's curves as a small SVG picture, which costs far less to redraw than a live chart."""

from __future__ import annotations

from html import escape

import numpy as np

from .chart import PALETTE, STROKES, Chart, Mark
from .ticks import ticks

_HEIGHT = 44
"""In pixels, without the labels below."""


def sparkline(chart: Chart) -> str:
    """Return HTML that fills the width of its box. Only the horizontal axis has labels."""
    low, high = chart.x.span
    # A label at the very edge would stick out of the box, so only those further in are shown.
    shares = {text: (at - low) / (high - low) for at, text in ticks(chart.x, 4)}
    labels = "".join(
        f'<span style="left:{share:.1%}">{escape(text)}</span>'
        for text, share in shares.items()
        if 0.04 < share < 0.96
    )
    paths = "".join(_path(chart, mark) for mark in chart.marks)
    return (
        f'<div class="srgm-sparkline" role="img" aria-label="{escape(chart.description)}">'
        f'<svg viewBox="0 0 100 100" preserveAspectRatio="none" height="{_HEIGHT}">{paths}</svg>{labels}</div>'
    )


def _path(chart: Chart, mark: Mark) -> str:
    """Return a mark as an SVG polyline, whose coordinates are percentages of the axes."""
    x, y = (
        100 * np.clip((values - axis.span[0]) / np.ptp(axis.span), -1, 2)
        for values, axis in zip(chart.placed(mark), (chart.x, chart.y), strict=True)
    )
    points = " ".join(f"{across:.1f},{100 - up:.1f}" for across, up in zip(x, y, strict=True))
    colour = PALETTE[mark.role]
    return (
        f'<polyline points="{points}" stroke="{colour}" stroke-width="2" fill="{colour}" '
        f'fill-opacity="{STROKES[mark.kind].fill}" vector-effect="non-scaling-stroke"/>'
    )
