"""One axis of a live chart, with our own ticks and labels."""

from __future__ import annotations

from dataclasses import replace

import bqplot as bq
import numpy as np

from ....views.charts.chart import Axis
from ....views.charts.date_ticks import caption
from ....views.charts.ticks import ticks, uncrowded

_RULER = 100_000
"""The length of the scale that ticks lie on.

bqplot matches a tick to its label by the text of its position, so positions are whole numbers on this scale.
"""
_PIXELS_PER_CHARACTER = 8


class LiveAxis:
    """An axis with two scales: `scale` places the marks, and `ruler` places the ticks.

    `characters` is the room for all the tick labels together. `options` are those of bqplot's axis.
    """

    def __init__(self, most_ticks: int, characters: int = 1000, **options: str) -> None:
        self.scale = bq.LinearScale(min=0, max=1, allow_padding=False)
        self.ruler = bq.LinearScale(min=0, max=_RULER, allow_padding=False)
        self.widget = bq.Axis(scale=self.ruler, **options)
        self._most_ticks = most_ticks
        self._characters = characters
        self._labels: dict[int, str] = {}
        self.shown: Axis | None = None
        self.width = 0
        """The width of the longest tick label in pixels, with room for Presentation Mode."""

    def show(self, axis: Axis) -> None:
        """Set the range, the caption and the ticks, unless this axis is on show already."""
        if axis == self.shown:
            return
        self.shown = axis
        low, high = axis.span
        # Allow dates 4 more characters, since their letters and spaces are narrower than digits.
        marked = ticks(axis, self._most_ticks, self._characters + 4)
        if axis.calendar is None:
            marked = uncrowded(marked, axis, self._characters)
        labels = {round(_RULER * (at - low) / (high - low)): text for at, text in marked}
        labels = labels or {0: " "}  # With no ticks, bqplot would choose its own.
        self.width = _PIXELS_PER_CHARACTER * max(map(len, labels.values()))
        with self.scale.hold_sync():
            self.scale.min, self.scale.max = low, high
        self.widget.label = caption(axis)
        # Send the labels before the ticks, and keep the old ticks' labels. For a tick that has no label,
        # bqplot would print its position on the ruler.
        self.widget.tick_labels = self._labels | labels
        self._labels = labels
        self.widget.tick_values = np.array(list(labels), dtype=float)

    def steady(self, wanted: Axis) -> Axis:
        """Return the axis on show if `wanted` differs from it only in its range, and otherwise `wanted`."""
        shown = self.shown
        if shown is not None and replace(wanted, low=shown.low, high=shown.high) == shown:
            return shown
        return wanted
