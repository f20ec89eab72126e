"""A live chart whose figure takes the user's own marks."""

from __future__ import annotations

from typing import Any

import bqplot as bq

from .live_axis import LiveAxis
from .live_chart import LiveChart


class OpenChart(LiveChart):
    """A live chart that keeps the marks that the user adds to its figure.

    The user's marks hold the values that the axes show. The chart's own marks are always on linear scales, with any
    logarithm already taken. So a logarithmic axis needs a separate scale for the user's marks.
    """

    def __init__(self, height: int) -> None:
        super().__init__(height)
        self._logarithmic = {name: bq.LogScale(min=1, max=10, allow_padding=False) for name in "xy"}
        self.figure.observe(lambda _: self._put_on_the_axes(), "marks")

    @property
    def scales(self) -> dict[str, Any]:
        return {name: self._scale_for(name, axis) for name, axis in self._axes.items()}

    def close(self) -> None:
        for scale in self._logarithmic.values():
            scale.close()
        super().close()

    @property
    def _axes(self) -> dict[str, LiveAxis]:
        return {"x": self._x, "y": self._y}

    def _users_marks(self) -> list[Any]:
        ours = set(self._own_lines())
        return [mark for mark in self.figure.marks if mark not in ours]

    def _arrange(self, drawn: list[Any]) -> None:
        self.figure.marks = [*drawn, *self._users_marks()]
        self._put_on_the_axes()

    def _put_on_the_axes(self) -> None:
        """Move each of the user's marks that is on one of this figure's scales to the scale from `_scale_for`."""
        for mark in self._users_marks():
            scales = dict(mark.scales)
            for name, axis in self._axes.items():
                figure_scales = axis.scale, axis.ruler, self._logarithmic[name]
                if scales.get(name) in figure_scales:
                    scales[name] = self._scale_for(name, axis)
            mark.scales = scales

    def _scale_for(self, name: str, axis: LiveAxis) -> Any:
        """Return the scale for the user's marks on an axis, linear or logarithmic, with its range up to date."""
        if axis.shown is None or axis.shown.style != "log":
            return axis.scale
        scale = self._logarithmic[name]
        low, high = axis.shown.span
        with scale.hold_sync():
            scale.min, scale.max = 10.0**low, 10.0**high
        return scale
