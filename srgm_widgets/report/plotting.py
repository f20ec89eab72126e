"""Draw a result on the user's own axes, in the user's own style."""

from __future__ import annotations

from datetime import timedelta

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

        ax = pyplot.subplots(layout="constrained")[1]
    before = (ax.get_xlim(), ax.get_ylim()) if ax.has_data() else ((), ())
    _mark_out(ax.xaxis, chart.x)
    _mark_out(ax.yaxis, chart.y)
    for mark in chart.marks:
        _draw(ax, chart, mark)
    xlim, ylim = (
        np.append(_values(axis, axis.span), earlier)
        for axis, earlier in zip((chart.x, chart.y), before, strict=True)
    )
    ax.set(xlim=(xlim.min(), xlim.max()), ylim=(ylim.min(), ylim.max()))
    ax.set_title(ax.get_title() or _literal(chart.title))
    if len(ax.get_legend_handles_labels()[1]) > 1:
        ax.legend()
    return ax


def _mark_out(drawn: DrawnAxis, axis: Axis) -> None:
    drawn.set_label_text(drawn.get_label_text() or _literal(axis.label))
    if axis.calendar and axis.calendar.start:
        zone = axis.calendar.start.tzinfo
        drawn.axis_date(zone)
        drawn.set_major_locator(locator := dates.AutoDateLocator(zone, minticks=3, maxticks=8))
        drawn.set_major_formatter(dates.ConciseDateFormatter(locator, zone))
    elif axis.style == "log":
        drawn.axes.set(**{f"{drawn.axis_name}scale": "log"})  # type: ignore[attr-defined]
        drawn.set_major_locator(ticker.LogLocator(subs=(1, 2, 5) if np.ptp(axis.span) < 2.5 else (1,)))
        drawn.set_major_formatter(ticker.FuncFormatter(lambda value, _: number(value)))
        drawn.set_minor_formatter(ticker.NullFormatter())
    elif axis.style == "whole":
        drawn.set_major_locator(ticker.MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    elif axis.style == "percent":
        drawn.set_major_formatter(ticker.PercentFormatter(1))
    elif axis.style == "bare":
        drawn.set_ticks([])


def _draw(ax: Axes, chart: Chart, mark: Mark) -> None:
    style, (x, y) = matplotlib.rcParams, chart.placed(mark)
    x, y, label = _values(chart.x, x), _values(chart.y, y), _literal(mark.label) if x.size else ""
    colour = {"data": style["text.color"], "guide": "grey"}.get(mark.role) or f"C{_PLACE_IN_CYCLE[mark.role]}"
    scale = style["lines.linewidth"] / STROKES["line"].width
    rule = {"color": colour, "label": label, "ls": "--", "lw": scale * STROKES[mark.kind].width}
    # These two span the axes, however far the user widens them.
    if mark.kind == "dashed" and np.isinf(mark.y).all():
        ax.axvline(x[0], **rule)
    elif mark.kind == "dashed" and np.isinf(mark.x).all():
        ax.axhline(y[0], **rule)
    else:
        draw_mark(ax, mark, x, y, colour, scale, label=label)


def _values(axis: Axis, places: ArrayLike) -> Array:
    """From a chart's drawing coordinates to matplotlib's."""
    places = np.asarray(places)
    if axis.calendar and (start := axis.calendar.start) and (later := axis.calendar.date_at(1)):
        return dates.date2num(start) + places * ((later - start) / timedelta(days=1))
    return 10.0 ** np.clip(places, -300, 300) if axis.style == "log" else places


def _literal(words: str) -> str:
    """A unit or a severity is the user's text, and no formula."""
    return words.replace("$", r"\$")
