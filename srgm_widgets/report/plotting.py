"""Draw a result on the user's own axes, in the user's own style."""

from __future__ import annotations

from datetime import timedelta
from typing import Any

import matplotlib
import numpy as np
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis as DrawnAxis
from numpy.typing import ArrayLike

from ..core.base.arrays import Array
from ..core.wording.text import number
from ..views.charts.chart import STROKES, Axis, Chart, Mark
from .figures import draw_mark
from .sections import chart_for

_PLACE_IN_CYCLE = {"posterior": 0, "estimate": 0, "prior": 1, "pinned": 2, "miss": 3, "target": 4}
"""Which colour of the user's own cycle each role takes."""
_FEW_DECADES = 2.5
"""A logarithmic axis that spans less than this also gets ticks at 2 and 5 times each power of ten."""


def plot(result: object, ax: Axes | None = None) -> Axes:
    """Draw a result with matplotlib, in the present style. Data with a calendar get an axis of dates.

    Parameters
    ----------
    result : a result, or a list or a mapping of results
        Data, a fit, a posterior, a forecast, an answer, a prior, a `Process`, a backlog, a backtest, a
        demonstration or a section. A forecast reaches a quarter of the test ahead, with a 90% band, and a section
        gives its first chart. Several are laid over each other, and the keys of a mapping name them.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new figure of pyplot's.

    Returns
    -------
    matplotlib.axes.Axes
        The axes, for your own additions.

    Raises
    ------
    NoEstimateError
        If a section has no chart.
    TypeError
        If the result is of another kind.
    ValueError
        If several results have different axes.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> srgm.plot(srgm.datasets.load("xie"), Figure().add_subplot()).get_ylabel()
    'Failures so far'
    """
    chart = chart_for(result)
    if ax is None:
        from matplotlib import pyplot

        _, ax = pyplot.subplots(layout="constrained")
    # Whatever is already drawn must stay in sight.
    old_xlim = ax.get_xlim() if ax.has_data() else ()
    old_ylim = ax.get_ylim() if ax.has_data() else ()
    _set_up_axis(ax.xaxis, chart.x)
    _set_up_axis(ax.yaxis, chart.y)
    for mark in chart.marks:
        _draw(ax, chart, mark)
    xlim = np.append(_to_matplotlib(chart.x, chart.x.span), old_xlim)
    ylim = np.append(_to_matplotlib(chart.y, chart.y.span), old_ylim)
    ax.set(xlim=(xlim.min(), xlim.max()), ylim=(ylim.min(), ylim.max()))
    ax.set_title(ax.get_title() or _literal(chart.title))
    _, labels = ax.get_legend_handles_labels()
    if len(labels) > 1:
        ax.legend()
    return ax


def _set_up_axis(drawn: DrawnAxis, axis: Axis) -> None:
    """Set the scale and ticks of a matplotlib axis, and its label unless it already has one."""
    drawn.set_label_text(drawn.get_label_text() or _literal(axis.label))
    if axis.calendar and axis.calendar.start:
        zone = axis.calendar.start.tzinfo
        drawn.axis_date(zone)
        locator = dates.AutoDateLocator(zone, minticks=3, maxticks=8)
        drawn.set_major_locator(locator)
        drawn.set_major_formatter(dates.ConciseDateFormatter(locator, zone))
    elif axis.style == "log":
        drawn.axes.set(**{f"{drawn.axis_name}scale": "log"})  # type: ignore[attr-defined]
        multiples = (1, 2, 5) if np.ptp(axis.span) < _FEW_DECADES else (1,)
        drawn.set_major_locator(ticker.LogLocator(subs=multiples))
        drawn.set_major_formatter(ticker.FuncFormatter(lambda value, _: number(value)))
        drawn.set_minor_formatter(ticker.NullFormatter())
    elif axis.style == "whole":
        drawn.set_major_locator(ticker.MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    elif axis.style == "percent":
        drawn.set_major_formatter(ticker.PercentFormatter(1))
    elif axis.style == "bare":
        drawn.set_ticks([])


def _draw(ax: Axes, chart: Chart, mark: Mark) -> None:
    """Draw a mark with the colours and line width of the user's style."""
    x, y = chart.placed(mark)
    x, y = _to_matplotlib(chart.x, x), _to_matplotlib(chart.y, y)
    label = _literal(mark.label) if x.size else ""
    colour = _colour_of(mark.role)
    scale = matplotlib.rcParams["lines.linewidth"] / STROKES["line"].width
    rule = {"color": colour, "label": label, "ls": "--", "lw": scale * STROKES[mark.kind].width}
    # Vertical and horizontal rules span the axes, however far the user widens them.
    if mark.kind == "dashed" and np.isinf(mark.y).all():
        ax.axvline(x[0], **rule)
    elif mark.kind == "dashed" and np.isinf(mark.x).all():
        ax.axhline(y[0], **rule)
    else:
        draw_mark(ax, mark, x, y, colour, scale, label=label)


def _colour_of(role: str) -> Any:
    if role == "data":
        return matplotlib.rcParams["text.color"]
    if role == "guide":
        return "grey"
    return f"C{_PLACE_IN_CYCLE[role]}"


def _to_matplotlib(axis: Axis, places: ArrayLike) -> Array:
    """Convert a chart's drawing coordinates to matplotlib's: date numbers, or values rather than their logarithms."""
    places = np.asarray(places)
    if axis.calendar and axis.calendar.start:
        start, one_unit_later = axis.calendar.start, axis.calendar.date_at(1)
        if one_unit_later:
            days_per_unit = (one_unit_later - start) / timedelta(days=1)
            return dates.date2num(start) + places * days_per_unit
    if axis.style == "log":
        return 10.0 ** np.clip(places, -300, 300)  # The clip keeps the power within the range of floats.
    return places


def _literal(words: str) -> str:
    """Escape dollar signs, so that matplotlib does not take a unit or a severity for a formula."""
    return words.replace("$", r"\$")
