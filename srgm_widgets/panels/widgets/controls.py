"""Controls that tell a panel what the user chose, and stay silent when the panel sets them."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from html import escape
from importlib.resources import files
from typing import Any, TypeAlias

import anywidget
import ipywidgets as w
import traitlets

from ...core.wording.text import quoted
from ...state.scale import round_off
from ...state.store import is_same
from ...state.traits import Range
from ...state.undo import drag
from .announcing import ValueInput
from .plain import Across, Down, Markup

Attempt: TypeAlias = Callable[[Callable[[], object]], object]
"""Runs an action, and shows why if it is refused."""

_STEPS = 200
_NO_FORMULA = {ord(sign): f"<span>&#{ord(sign)};</span>" for sign in "$\\"}
"""A check box's description is typeset, which would make a formula of "$5 to $10"."""


def styled(widget: Any, *classes: str) -> Any:
    widget._dom_classes = (*widget._dom_classes, *classes)
    return widget


def close_all(*widgets: Any) -> None:
    """Close widgets with their children, layouts and styles, which ipywidgets would keep for ever."""
    for widget in widgets:
        if isinstance(widget, w.Widget) and widget.comm is not None:
            parts = [
                *getattr(widget, "children", ()),
                *(getattr(widget, name, None) for name in ("layout", "style")),
            ]
            widget.close()
            close_all(*parts)


def row(*children: Any) -> Any:
    return w.HBox(children, _dom_classes=["srgm-row"])


def side_by_side(controls: list[Any], results: list[Any]) -> Any:
    """A narrow column beside a wide one, so that a tall chart stays in sight of its sliders."""
    side, main = Down(controls, "srgm-side", "srgm-terms"), Down(results, "srgm-main")
    return Across([side, main], "srgm-columns")


def labelled(label: str, widget: Any) -> Any:
    return Down([Markup(_label_html(label), "srgm-label"), widget])


def button(description: str, action: Callable[[], object], **options: Any) -> Any:
    made = w.Button(description=description, **options)
    made.on_click(lambda _: action())
    return made


class Control(ValueInput, w.VBox):
    """Setting `value` acts as the user would. `show` only changes what is displayed. Observers hear of both."""

    on_refusal: Callable[[str], object] | None = None
    """Shows why the input did not take a linked value, such as a menu one that it does not offer."""
    subject = ""
    """What it is about, for screen readers, where several controls on a page have the same label."""

    def __init__(self, label: str, input: Any, on_change: Callable[[Any], object]) -> None:
        self.input, self._on_change, self._showing = input, on_change, False
        self._label = Markup(_label_html(label), "srgm-label")
        name = label.strip() or getattr(input, "tooltip", None) or ""
        # A check box is named by its description, and a page of filters has dozens.
        self._name = None if isinstance(input, w.Checkbox) and not label else AccessibleName(name)
        super().__init__([*[self._label] * bool(label), input, *filter(None, [self._name])])
        input.observe(self._changed, "value")

    def show(self, value: Any, options: Mapping[Any, str] | None = None) -> None:
        with self.silently():
            if options is not None and (pairs := _pairs(options)) != tuple(self.input.options):
                self.input.options = pairs
            self._select(value)
        self._announce()

    def _current_value(self) -> Any:
        return self.input.value

    def _take_value(self, value: Any) -> None:
        try:
            self._select(value)
        except traitlets.TraitError:
            if not (self._links and self.on_refusal):
                raise
            self.on_refusal(f"{quoted(value)} is not a value that this control offers.")

    def _select(self, value: Any) -> None:
        if value is None and isinstance(self.input, w.Dropdown):
            # A menu takes None for "nothing selected", even where it is an option's value.
            self.input.index = 0
        else:
            self.input.value = value

    def close(self) -> None:
        close_all(self._label, self._name)
        super().close()

    def relabel(self, label: str) -> None:
        """A control that was made without a label takes this one for screen readers alone."""
        self._label.value = _label_html(label)
        if self._name:
            self._name.name = f"{self.subject}: {label}" if self.subject else label

    def reveal(self, visible: object) -> None:
        self.layout.display = None if visible else "none"

    @contextmanager
    def silently(self) -> Iterator[None]:
        before, self._showing = self._showing, True
        try:
            yield
        finally:
            self._showing = before

    def _changed(self, change: Any) -> None:
        if not self._showing:
            with self._holding_announcements():
                self._on_change(self.value)


def choice(options: Mapping[Any, str], on_change: Callable[[Any], object], *classes: str) -> Control:
    return Control("", styled(w.ToggleButtons(options=_pairs(options)), "srgm-choice", *classes), on_change)


def field(label: str, input: Any, on_change: Callable[[Any], object], *classes: str) -> Control:
    input.tooltip = label
    return styled(Control(label, input, on_change), "srgm-field", *classes)


def menu(label: str, options: Mapping[Any, str], on_change: Callable[[Any], object]) -> Control:
    return field(label, w.Dropdown(options=_pairs(options)), on_change)


def text(label: str, placeholder: str, on_change: Callable[[str], object], *classes: str) -> Control:
    return field(label, w.Text(placeholder=placeholder, continuous_update=False), on_change, *classes)


def tick(description: str, on_change: Callable[[bool], object], tooltip: str | None = None) -> Control:
    label = escape(description, quote=False).translate(_NO_FORMULA)
    box = w.Checkbox(description=label, description_allow_html=True, indent=False, tooltip=tooltip)
    return Control("", box, on_change)


class NumberControl(Control):
    """A slider, with a typed value that may exceed its range."""

    _name: AccessibleName
    children: Any

    def __init__(self, on_change: Callable[[Any], object]) -> None:
        super().__init__(" ", w.FloatText(continuous_update=False), on_change)
        self.slider = w.IntSlider(max=_STEPS, readout=False)
        self.slider.observe(self._dragged, "value")
        self._name.number_box = self.input.model_id
        self.children = [self._label, Across([self.slider, self.input]), self._name]
        self._range, self._exact = Range("", 1, 10), 1.0
        styled(self, "srgm-number")

    def hold(self, value: float) -> None:
        """Take the value without displaying it, while the control is hidden."""
        self._exact = value
        self._announce()

    def show_number(self, value: float, within: Range) -> None:
        self._range, self._exact = within, value
        self.relabel(within.label)
        with self.silently():
            self.slider.tooltip = self.input.tooltip = within.label
            self.slider.max = self._steps
            self.input.value = round_off(value * self._shown_per_unit, 6)
            # Never push back against the hand that is dragging.
            if not math.isclose(self._value_at(self.slider.value), value, rel_tol=1e-5):
                self.slider.value = self._position_of(value)
        self._announce()

    def _current_value(self) -> float:
        return self._exact

    def _take_value(self, value: float) -> None:
        # A link only echoes the value in force, which must not make a suggestion the user's own.
        if not (self._links and is_same(value, self._exact)):
            self._on_change(value)

    @property
    def _shown_per_unit(self) -> int:
        return 100 if self._range.scale == "percent" else 1

    @property
    def _steps(self) -> int:
        _, low, high, scale = self._range
        whole_steps = {"whole": high - low, "percent": 100 * (high - low)}
        return max(round(min(whole_steps.get(scale, _STEPS), _STEPS)), 1)

    def _value_at(self, position: int) -> float:
        (_, low, high, scale), share = self._range, position / self._steps
        if position == self._steps:
            return high
        value = low * (high / low) ** share if scale == "log" else low + (high - low) * share
        return round(value) if scale == "whole" else round_off(value, 3)

    def _position_of(self, value: float) -> int:
        _, low, high, scale = self._range
        value = min(max(value, low), high)
        share = math.log(value / low, high / low) if scale == "log" else (value - low) / (high - low or 1)
        return round(share * self._steps)

    def _changed(self, change: Any) -> None:
        if not self._showing:
            self.value = round_off(change.new / self._shown_per_unit, 14)

    def _dragged(self, change: Any) -> None:
        if not self._showing:
            with drag():
                self.value = self._value_at(change.new)


class TimeControl(NumberControl):
    """Its box passes on text, which may be a date or a duration. A number box would make 15062026 of 15/06/2026.

    `input` is not on screen, and serves programs that set or read a number there.
    """

    def __init__(self, on_change: Callable[[Any], object]) -> None:
        super().__init__(on_change)
        self.box = w.Text(continuous_update=False)
        self.box.observe(self._typed, "value")
        self.children[1].children = [self.slider, self.box]
        self._date: str | None = None

    def show_number(self, value: float, within: Range, date: str | None = None) -> None:
        """The box shows `date`, if there is one, in place of the number."""
        super().show_number(value, within)
        self._date, self.box.layout.width = date, date and "calc(17ch + 22px)"
        self._tidy()

    def close(self) -> None:
        close_all(self.input)
        super().close()

    def _typed(self, change: Any) -> None:
        if not self._showing:
            self._on_change(change.new)
            # The text may mean the value that was already in force, and then nothing else would tidy it.
            self._tidy()

    def _tidy(self) -> None:
        with self.silently():
            self.box.value, self.box.tooltip = self._date or f"{self.input.value:.12g}", self.input.tooltip


def _pairs(options: Mapping[Any, str]) -> tuple[tuple[str, Any], ...]:
    return tuple((label, value) for value, label in options.items())


def _label_html(label: str) -> str:
    return f'<span class="tex2jax_ignore">{escape(label)}</span>'


class AccessibleName(anywidget.AnyWidget):
    """Unseen itself, it names the inputs in its box for screen readers, which ipywidgets cannot do."""

    _esm = (files(__package__) / "names.js").read_text("utf-8")
    layout = None
    name = traitlets.Unicode().tag(sync=True)
    number_box = traitlets.Unicode().tag(sync=True)
    """The model id of the box that says what a slider stands at. It would otherwise announce its position."""

    def __init__(self, name: str) -> None:
        super().__init__(name=name, _dom_classes=["srgm-unseen"])
