"""A pinned answer beside the present one."""

from __future__ import annotations

from dataclasses import replace

from ..core.models import label_of
from ..core.priors import Prior
from ..core.text import number
from ..state.analysis import Analysis
from ..state.derived import leading_model
from ..state.store import spec_of
from .charts.chart import STROKES, Axis, Chart, Kind, Mark
from .view import View


def with_pinned(view: View, pinned: View, analysis: Analysis) -> View:
    """Add the answer of the pinned `analysis` to the words, and its curves to the charts."""
    charts = [_overlaid(chart, other) for chart, other in zip(view.charts, pinned.charts, strict=False)]
    beliefs = [
        _belief(label_of(leading_model(analysis), name), prior) for name, prior in analysis.priors.items()
    ]
    label = "; ".join(
        [spec_of(analysis).phrase, *(beliefs or ["default priors"] * bool(spec_of(analysis).models))]
    )
    return replace(view, charts=charts or view.charts, pinned=f"Pinned, under {label}: {pinned.answer}")


def _overlaid(chart: Chart, other: Chart) -> Chart:
    theirs = [mark for mark in other.marks if mark.role == "posterior" and mark.label and mark.x.size]
    outlines = tuple(
        replace(mark, role="pinned", label="" if i else "Pinned", kind=_kind(mark))
        for i, mark in enumerate(theirs)
    )
    # Counts are drawn only where they are likely. Any other horizontal range is the present question's.
    x = _spanning(chart.x, other.x) if chart.x.style == "whole" else chart.x
    return replace(chart, x=x, y=_spanning(chart.y, other.y), marks=chart.marks + outlines)


def _kind(mark: Mark) -> Kind:
    return "dashed" if mark.kind == "line" else "outline" if STROKES[mark.kind].fill else "thin"


def _spanning(axis: Axis, other: Axis) -> Axis:
    return replace(axis, low=min(axis.low, other.low), high=max(axis.high, other.high))


def _belief(label: str, prior: Prior | float) -> str:
    if not isinstance(prior, Prior):
        return f"{label} = {number(prior)}"
    return f"{label} {' to '.join(map(number, prior.interval(0.9))) if prior.proper else prior}"
