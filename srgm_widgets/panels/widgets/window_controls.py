"""The part of the test to analyse, and the clock to measure it by."""

from __future__ import annotations

import math
from functools import partial
from typing import Any

import ipywidgets as w
import numpy as np

from ...core.base.arrays import Array
from ...core.failures import words
from ...core.failures.data import FailureCounts, FailureData
from ...core.time.clock import as_time, time_text
from ...state.analysis import Analysis
from ...state.parsing import parse_time
from ...state.scale import round_off
from ...state.traits import Range
from ...state.undo import drag
from .controls import Attempt, Control, row, styled
from .editors import editor_for
from .number_controls import TimeControl

_STEPS = 200
"""The most steps of the slider."""
_FEWEST_DAYS = 20
"""In a test of no more days than this, a slider that stops only at midnights would be too coarse."""


class WindowControls(w.VBox):
    """A slider with two handles for the window, a box for each end, and the choice of clock."""

    def __init__(self, analysis: Analysis, attempt: Attempt) -> None:
        self._analysis = analysis
        self._attempt = attempt
        self._stops = np.zeros(0)
        """The time at each position of the slider."""
        self._ends = (0, 0)
        """The positions of the slider's handles, as last shown."""
        self._slider = Control(" ", w.IntRangeSlider(readout=False), self._dragged)
        self._clock = editor_for(analysis, "clock", attempt)
        self._reveal = editor_for(analysis, "reveal", attempt)
        self.controls: dict[str, Any] = {
            "since": TimeControl(lambda since: self._change(since=since or None)),
            "window": self._slider,
            "until": TimeControl(lambda until: attempt(partial(self._rewind, until))),
            "clock": self._clock.widget,
            "reveal": self._reveal.widget,
        }
        # Hide the sliders of `since` and `until`: the slider with two handles replaces them.
        for name in ("since", "until"):
            styled(self.controls[name], "srgm-bound").slider.layout.display = "none"
        styled(self._slider, "srgm-number", "srgm-window")
        super().__init__([row(*self.controls.values())])

    def show(self) -> None:
        data = self._analysis.data
        controls = self.controls
        since = self._analysis.since or 0.0
        until = self._analysis.until or data.end
        first = time_text(data, since, day_starts=True) if data.start else None
        last = time_text(data, until) if data.start else None
        label = "From" if data.start else f"From ({words.unit(data)})"
        controls["since"].show_number(since, Range(label, 0, data.end, "linear"), first)
        controls["until"].show_number(until, Range("To", data.end / 50, data.end, "linear"), last)
        self._stops = _stops(data)
        self._ends = (self._nearest_position(since), self._nearest_position(until))
        self._slider.relabel("Window: leave out the early test, or rewind it")
        with self._slider.silently():
            self._slider.input.max = self._stops.size - 1
        self._slider.show(self._ends)
        self._clock.show(visible=bool(data.covariates))
        self._reveal.show()

    def _nearest_position(self, time: float) -> int:
        return int(np.abs(self._stops - time).argmin())

    def _change(self, **changes: Any) -> None:
        self._attempt(lambda: self._analysis.update(**changes))

    def _dragged(self, ends: tuple[int, int]) -> None:
        """Change the end whose handle has moved. A typed value at the other end stays as it is."""
        since, until = self._stops[list(ends)].tolist()
        changes = {"since": since} if ends[0] != self._ends[0] else {}
        if ends[1] != self._ends[1]:
            changes["until"] = until if until < self._analysis.data.end else None
        with drag():
            self._change(**changes)

    def _rewind(self, when: Any) -> None:
        """End the window at a time or a date. The end of the data, or an empty box, means no rewinding."""
        data = self._analysis.data
        if isinstance(when, str) and not when:
            when = None
        when = parse_time(when)
        time = as_time(data, when)
        is_at_end = time is None or abs(time - data.end) <= 1e-9 * data.end
        # The data may end in the middle of their last day, so that date means their end too.
        if is_at_end or when == words.day(data, data.end):
            time = None
        self._analysis.until = time


def _stops(data: FailureData) -> Array:
    """Return the times where a handle can rest: at the ends of intervals, at midnights, or at round times."""
    if isinstance(data, FailureCounts):
        inner = data.ends[:: math.ceil(data.ends.size / _STEPS)]
    elif data.start and data.unit == "days" and data.end > _FEWEST_DAYS:
        inner = np.arange(1, data.end, np.ceil(data.end / _STEPS))
    else:
        inner = np.array([round_off(time, 3) for time in np.linspace(0, data.end, _STEPS + 1)])
    return np.unique(np.hstack([0, inner[inner < data.end], data.end]))
