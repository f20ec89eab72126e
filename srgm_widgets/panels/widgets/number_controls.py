"""A slider with a box beside it, for a number or a time."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import ipywidgets as w

from ...state.scale import round_off
from ...state.store import is_same
from ...state.traits import Range
from ...state.undo import drag
from .controls import AccessibleName, Control, close_all, styled
from .plain import Across

_STEPS = 200
"""The most steps of a slider. A slider holds an integer position, which `_value_at` turns into a value."""
_DATE_BOX_WIDTH = "calc(17ch + 22px)"
"""Room for a date with its time of day, and for the box's padding."""


class NumberControl(Control):
    """A slider, with a box for typing a value, which may lie outside the slider's range."""

    _name: AccessibleName
    children: Any

    def __init__(self, on_change: Callable[[Any], object]) -> None:
        super().__init__(" ", w.FloatText(continuous_update=False), on_change)
        self.slider = w.IntSlider(max=_STEPS, readout=False)
        self.slider.observe(self._dragged, "value")
        self._name.number_box = self.input.model_id
        self.children = [self._label, Across([self.slider, self.input]), self._name]
        self._range = Range("", 1, 10)
        self._exact = 1.0
        """The value in force, which the box and the slider only approximate."""
        styled(self, "srgm-number")

    def hold(self, value: float) -> None:
        """Take the value without displaying it, while the control is hidden."""
        self._exact = value
        self._announce()

    def show_number(self, value: float, within: Range) -> None:
        """Display a value on a slider with this range and label."""
        self._range = within
        self._exact = value
        self.relabel(within.label)
        with self.silently():
            self.slider.tooltip = self.input.tooltip = within.label
            self.slider.max = self._steps
            self.input.value = round_off(value * self._shown_per_unit, 6)
            # Leave the slider alone if it already gives this value, so that it does not fight a drag.
            if not math.isclose(self._value_at(self.slider.value), value, rel_tol=1e-5):
                self.slider.value = self._position_of(value)
        self._announce()

    def _current_value(self) -> float:
        return self._exact

    def _take_value(self, value: float) -> None:
        # A link echoes the value in force. Setting it again would turn a suggested value into an explicit one.
        is_echo = bool(self._links) and is_same(value, self._exact)
        if not is_echo:
            self._on_change(value)

    @property
    def _shown_per_unit(self) -> int:
        """The factor from the value to the number in the box: 100 for a percentage, and otherwise 1."""
        return 100 if self._range.scale == "percent" else 1

    @property
    def _steps(self) -> int:
        """The slider's last position. Whole numbers and percentages get a step each, if they are few enough."""
        _, low, high, scale = self._range
        if scale == "whole":
            wanted = high - low
        elif scale == "percent":
            wanted = 100 * (high - low)
        else:
            wanted = _STEPS
        return max(round(min(wanted, _STEPS)), 1)

    def _value_at(self, position: int) -> float:
        """Return the value at a position of the slider, rounded so that it reads well."""
        _, low, high, scale = self._range
        if position == self._steps:
            return high
        share = position / self._steps
        value = low * (high / low) ** share if scale == "log" else low + (high - low) * share
        return round(value) if scale == "whole" else round_off(value, 3)

    def _position_of(self, value: float) -> int:
        """Return the slider's nearest position to a value, which may lie outside its range."""
        _, low, high, scale = self._range
        value = min(max(value, low), high)
        width = high - low or 1  # The range may be a single point.
        share = math.log(value / low, high / low) if scale == "log" else (value - low) / width
        return round(share * self._steps)

    def _changed(self, change: Any) -> None:
        if not self._showing:
            # 14 digits keep all that was typed, and drop the rounding error of the division.
            self.value = round_off(change.new / self._shown_per_unit, 14)

    def _dragged(self, change: Any) -> None:
        if not self._showing:
            with drag():
                self.value = self._value_at(change.new)


class TimeControl(NumberControl):
    """A slider for a time, whose box passes on text: a number, a date or a duration.

    A number box would turn 15/06/2026 into 15062026, so the text box `box` is shown instead. The number box `input`
    stays off screen, for programs that set or read it.
    """

    def __init__(self, on_change: Callable[[Any], object]) -> None:
        super().__init__(on_change)
        self.box = w.Text(continuous_update=False)
        self.box.observe(self._typed, "value")
        self.children[1].children = [self.slider, self.box]
        self._date: str | None = None

    def show_number(self, value: float, within: Range, date: str | None = None) -> None:
        """Display a value. The box shows `date`, if there is one, in place of the number."""
        super().show_number(value, within)
        self._date = date
        self.box.layout.width = _DATE_BOX_WIDTH if date else None
        self._tidy()

    def close(self) -> None:
        close_all(self.input)
        super().close()

    def _typed(self, change: Any) -> None:
        if not self._showing:
            self._on_change(change.new)
            # If the text means the value already in force, no refresh follows, so reset the box here.
            self._tidy()

    def _tidy(self) -> None:
        """Put the value in force in the box, in place of whatever was typed."""
        with self.silently():
            self.box.value = self._date or f"{self.input.value:.12g}"
            self.box.tooltip = self.input.tooltip
