"""The editors of numbers and times: sliders, and boxes to type in."""

from __future__ import annotations

import re
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from ....core.base.errors import DataError, NoEstimateError
from ....core.failures import words
from ....core.time.clock import time_text
from ....state.parsing import parse_number
from ....state.scale import round_off
from ....state.settings import SETTINGS
from ....state.traits import Range
from ....views.bugs.open_bugs import recent_period
from ....views.forecasts.effort import plan_in_force
from ..controls import close_all, row, text
from ..entry import Entry
from ..number_controls import NumberControl, TimeControl
from ..ranges import setting_range
from .base import Editor

_FEWEST_WHOLE_STEPS = 8
"""Over a shorter range, a slider of whole numbers would be too coarse."""


OPTIONAL_TIMES = {
    "since": ("From", "the start"),
    "until": ("Rewind to", "the end"),
    "tested_until": ("Testing went on as usual until", "not known"),
    "required_mttf": ("Required mean time to failure", "none"),
}
"""For each optional time: its label, and a placeholder that says what an empty box means."""


class SliderEditor(Editor):
    """A slider over the setting's own range."""

    def show(self, *, visible: bool = True) -> None:
        if visible:
            super().show()
        else:  # A hidden slider sends nothing to the page.
            self.widget.hold(self._value_and_range()[0])
            self.widget.reveal(False)

    def _build(self) -> Any:
        is_a_time = SETTINGS[self.name].time_power == 1
        return TimeControl(self._set) if is_a_time else NumberControl(self._set)

    def _fill(self) -> None:
        self.widget.show_number(*self._value_and_range())

    def _value_and_range(self) -> tuple[float, Range]:
        return setting_range(self.analysis, self.name)


class SlipEditor(SliderEditor):
    """A slider for a slip of the ship date, up to twice the period that counts as recent."""

    def _value_and_range(self) -> tuple[float, Range]:
        data = self.analysis.observed
        most = round_off(2 * recent_period(data))
        label = f"What if we slip ({words.unit(data)})"
        return self._value, Range(label, 0, most, "whole" if most >= _FEWEST_WHOLE_STEPS else "linear")


class OptionalTimeEditor(Editor):
    """A box for a time that may be left empty. For data with a calendar, it shows a moment as a date."""

    def _build(self) -> Any:
        return Entry(self._set)

    def _fill(self) -> None:
        label, placeholder = OPTIONAL_TIMES[self.name]
        data = self.analysis.data
        value = self._value
        if self.name == "required_mttf":
            self.widget.show_entry(value, f"{label} ({words.unit(self.analysis.observed)})", placeholder)
        elif data.start is None:
            self.widget.show_entry(value, f"{label} ({words.unit(data)})", placeholder)
        else:
            date = time_text(data, value, day_starts=self.name == "since") if value else None
            self.widget.show_entry(value, label, placeholder, date)


class MultiplesEditor(Editor):
    """A box for a list of multiples of the objective MTTF."""

    def _build(self) -> Any:
        return text("Also show these multiples of the MTTF", "such as 0.5 2", self._enter)

    def _fill(self) -> None:
        self.widget.show(" ".join(f"{multiple:g}" for multiple in self._value))

    def _enter(self, typed: str) -> None:
        # A comma between digits may be a decimal mark, so it is left for `parse_number` to refuse.
        items = [item for item in re.split(r"[,;]?\s+", typed.strip()) if item]
        self._attempt(lambda: self.analysis.update(objective_multiples=list(map(parse_number, items))))


class PlanEditor(Editor):
    """A slider for each covariate in use."""

    def _build(self) -> Any:
        self.sliders: dict[str, NumberControl] = {}
        return row()

    def _fill(self) -> None:
        old = self.sliders
        plan: dict[str, float] = {}
        with suppress(NoEstimateError, DataError):  # The view explains the error.
            plan = plan_in_force(self.analysis)
        self.sliders = {name: old.get(name) or NumberControl(partial(self._plan, name)) for name in plan}
        for name, slider in self.sliders.items():
            seen = self.analysis.observed.covariates[name]
            # The range holds 0, and reaches twice as far as any value so far.
            low = round_off(2 * np.min(seen, initial=0))
            high = round_off(2 * np.max(seen, initial=0))
            slider.show_number(plan[name], Range(f"Planned {name}, per interval", low, high or 1, "linear"))
        self.widget.children = list(self.sliders.values())
        close_all(*(slider for name, slider in old.items() if name not in plan))

    def _plan(self, name: str, value: float) -> None:
        self._set({**self.analysis.plan, name: value})
