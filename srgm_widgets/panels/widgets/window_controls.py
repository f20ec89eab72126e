"""The part of the test to analyse, and the clock to measure it by."""

from __future__ import annotations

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
from .controls import Attempt, Control, TimeControl, row, styled
from .editors import editor_for

_STEPS = 200


class WindowControls(w.VBox):
    """`attempt` runs an action, and shows why if it is refused."""

    def __init__(self, analysis: Analysis, attempt: Attempt) -> None:
        self._analysis, self._attempt = analysis, attempt
        self._stops, self._ends = np.zeros(0), (0, 0)
        self._slider = Control(" ", w.IntRangeSlider(readout=False), self._dragged)
        self._clock, self._reveal = (editor_for(analysis, name, attempt) for name in ("clock", "reveal"))
        self.controls: dict[str, Any] = {
            "since": TimeControl(lambda since: self._change(since=since or None)),
            "window": self._slider,
            "until": TimeControl(lambda until: attempt(partial(self._rewind, until))),
            "clock": self._clock.widget,
            "reveal": self._reveal.widget,
        }
        # One slider with two handles stands in for theirs.
        for name in ("since", "until"):
            styled(self.controls[name], "srgm-bound").slider.layout.display = "none"
        styled(self._slider, "srgm-number", "srgm-window")
        super().__init__([row(*self.controls.values())])

    def show(self) -> None:
        analysis, data, controls = self._analysis, self._analysis.data, self.controls
        since, until = analysis.since or 0.0, analysis.until or data.end
        first, last = (
            (data.start and time_text(data, since, day_starts=True)),
            (data.start and time_text(data, until)),
        )
        label = "From" if data.start else f"From ({words.unit(data)})"
        controls["since"].show_number(since, Range(label, 0, data.end, "linear"), first)
        controls["until"].show_number(until, Range("To", data.end / 50, data.end, "linear"), last)
        self._stops = _stops(data)
        self._ends = (int(np.abs(self._stops - since).argmin()), int(np.abs(self._stops - until).argmin()))
        self._slider.relabel("Window: leave out the early test, or rewind it")
        with self._slider.silently():
            self._slider.input.max = self._stops.size - 1
        self._slider.show(self._ends)
        self._clock.show(visible=bool(data.covariates))
        self._reveal.show()

    def _change(self, **changes: Any) -> None:
        self._attempt(lambda: self._analysis.update(**changes))

    def _dragged(self, ends: tuple[int, int]) -> None:
        """Only the handle that moved counts, so that a typed value at the other end stays."""
        since, until = self._stops[list(ends)].tolist()
        changes = {"since": since} if ends[0] != self._ends[0] else {}
        if ends[1] != self._ends[1]:
            changes["until"] = until if until < self._analysis.data.end else None
        with drag():
            self._change(**changes)

    def _rewind(self, when: Any) -> None:
        data = self._analysis.data
        when = parse_time(when or None) if isinstance(when, str) else parse_time(when)
        time = as_time(data, when)
        # The data may end in the middle of their last day.
        is_end = time is None or abs(time - data.end) <= 1e-9 * data.end or when == words.day(data, data.end)
        self._analysis.until = None if is_end else time


def _stops(data: FailureData) -> Array:
    """Where a handle can rest: at the ends of intervals, at midnights, or at round times."""
    if isinstance(data, FailureCounts):
        inner = data.ends[:: -(-data.ends.size // _STEPS)]
    elif data.start and data.unit == "days" and data.end > 20:
        inner = np.arange(1, data.end, -(-data.end // _STEPS))
    else:
        inner = np.array([round_off(time, 3) for time in np.linspace(0, data.end, _STEPS + 1)])
    return np.unique(np.hstack([0, inner[inner < data.end], data.end]))
