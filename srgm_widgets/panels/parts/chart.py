"""A live chart of any result."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import bqplot as bq

from ...core.predict.answers.distribution import Certain
from ...core.wording.messages import message_of
from ...report.sections import chart_for
from ...views.view import View, paragraphs
from ..part import Part
from ..widgets.announcing import ValueInput
from ..widgets.chart.open_chart import OpenChart
from ..widgets.controls import close_all
from ..widgets.plain import Markup

_HEIGHT = 260
_EMPTY = "Nothing to draw yet."


class Chart(Part, ValueInput):
    """A live chart of anything that `plot` draws. Its marks move when `value` changes.

    Parameters
    ----------
    value : a result, or a list or a mapping of results, optional
        As for `plot`. None leaves the chart empty. It also takes any value of a `PriorSlider`.
    layout : dict or ipywidgets.Layout, optional
        As for any widget.

    Attributes
    ----------
    value : object
        A trait. If it cannot be drawn, the reason takes the place of the chart, and is in `error` too.

    Examples
    --------
    >>> chart = srgm.Chart(srgm.Gamma(4, 0.1))
    >>> chart.value = srgm.forecast(srgm.datasets.load("xie"))
    >>> chart.figure.axes[1].label
    'Failures so far'
    """

    def __init__(self, value: Any = None, *, layout: Any = None) -> None:
        self._value = None
        super().__init__(layout)
        self._live = OpenChart(_HEIGHT)
        self._empty = Markup(paragraphs("srgm-detail", [_EMPTY]))
        self.value = value

    @property
    def figure(self) -> bq.Figure:
        """bqplot's figure. Marks that you add to its `marks` stay when `value` changes, and are yours to close."""
        return self._live.figure

    @property
    def scales(self) -> dict[str, Any]:
        """The scales for your own marks. Times are numbers on the test clock, even below an axis of dates."""
        return self._live.scales

    def close(self) -> None:
        """Free the widget, and all that it is made of."""
        super().close()
        close_all(getattr(self, "_live", None), getattr(self, "_empty", None))

    def _current_value(self) -> Any:
        return self._value

    def _take_value(self, value: Any) -> None:
        self._value = value
        try:
            if value is not None:
                self._live.show(chart_for(_with_slider_values(value)))
        except (TypeError, ValueError) as error:
            self._complain(message_of(error))
        else:
            self._complain("")
        # The figure is taken off the page, and not hidden: bqplot cannot lay out a figure that has no size.
        if self.error:
            self._lay_out(self._message)
        elif value is None:
            self._lay_out(self._empty)
        else:
            self._lay_out(self._live)

    def _static_views(self) -> list[View]:
        if self.error or self._value is None or self._live.chart is None:
            return [View("Chart", self.error or _EMPTY, answered=False)]
        return [View(self._live.chart.title, "", charts=[self._live.chart])]


def _with_slider_values(value: Any) -> Any:
    """Make any value of a PriorSlider drawable: a known value becomes a line, and None is left out."""
    if isinstance(value, Mapping):
        return {name: _with_slider_values(item) for name, item in value.items() if item is not None}
    if isinstance(value, list | tuple):
        return [_with_slider_values(item) for item in value if item is not None]
    return Certain("Known value", value) if isinstance(value, float) else value
