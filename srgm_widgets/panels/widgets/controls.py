"""Controls that tell a panel what the user chose, and stay silent when the panel sets them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from html import escape
from typing import Any, TypeAlias

import anywidget
import ipywidgets as w
import traitlets

from ...core.wording.text import quoted
from .announcing import ValueInput
from .plain import Across, Down, Markup
from .scripts import source_of

Attempt: TypeAlias = Callable[[Callable[[], object]], object]
"""Runs an action, and shows why if it is refused."""

_NO_FORMULA = {ord(sign): f"<span>&#{ord(sign)};</span>" for sign in "$\\"}
"""Escapes for a check box's description, in which Jupyter would otherwise typeset "$5 to $10" as a formula."""


def styled(widget: Any, *classes: str) -> Any:
    """Add CSS classes to a widget, and return it."""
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
    """Return a row of controls, which wraps on a narrow page."""
    return w.HBox(children, _dom_classes=["srgm-row"])


def side_by_side(controls: list[Any], results: list[Any]) -> Any:
    """Return a narrow column beside a wide one, so that a tall chart stays in sight of its sliders."""
    side = Down(controls, "srgm-side", "srgm-terms")
    main = Down(results, "srgm-main")
    return Across([side, main], "srgm-columns")


def labelled(label: str, widget: Any) -> Any:
    return Down([Markup(_label_html(label), "srgm-label"), widget])


def button(description: str, action: Callable[[], object], **options: Any) -> Any:
    widget = w.Button(description=description, **options)
    widget.on_click(lambda _: action())
    return widget


class Control(ValueInput, w.VBox):
    """An input with its label, which calls `on_change` with each value that the user gives.

    Setting `value` acts as the user would. `show` only changes what is displayed. Observers hear of both.
    """

    on_refusal: Callable[[str], object] | None = None
    """Shows why the input did not take a linked value, as when a menu does not offer it."""
    subject = ""
    """What the control is about, for screen readers, where several controls on a page have the same label."""

    def __init__(self, label: str, input: Any, on_change: Callable[[Any], object]) -> None:
        self.input = input
        self._on_change = on_change
        self._showing = False
        """True while the input is being set from here, and not by the user."""
        self._label = Markup(_label_html(label), "srgm-label")
        name = label.strip() or getattr(input, "tooltip", None) or ""
        # Screen readers name a check box by its description, so it needs no extra widget for that.
        self._name = None if isinstance(input, w.Checkbox) and not label else AccessibleName(name)
        children = [self._label, input] if label else [input]
        if self._name is not None:
            children.append(self._name)
        super().__init__(children)
        input.observe(self._changed, "value")

    def show(self, value: Any, options: Mapping[Any, str] | None = None) -> None:
        """Display a value without calling `on_change`. `options` gives the label of each value of a menu."""
        with self.silently():
            if options is not None and _pairs(options) != tuple(self.input.options):
                self.input.options = _pairs(options)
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
            self.input.index = 0  # The option for None comes first.
        else:
            self.input.value = value

    def close(self) -> None:
        close_all(self._label, self._name)
        super().close()

    def relabel(self, label: str) -> None:
        """Change the label. If the control was made without one, only screen readers get the new label."""
        self._label.value = _label_html(label)
        if self._name:
            self._name.name = f"{self.subject}: {label}" if self.subject else label

    def reveal(self, visible: object) -> None:
        """Show the control if `visible` is true, and otherwise hide it."""
        self.layout.display = None if visible else "none"

    @contextmanager
    def silently(self) -> Iterator[None]:
        """Let the block set the input without calling `on_change`."""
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
    """Return a row of buttons, of which one is pressed. `options` gives the label of each value."""
    return Control("", styled(w.ToggleButtons(options=_pairs(options)), "srgm-choice", *classes), on_change)


def field(label: str, input: Any, on_change: Callable[[Any], object], *classes: str) -> Control:
    """Return any input as a control, with its label above it."""
    input.tooltip = label
    return styled(Control(label, input, on_change), "srgm-field", *classes)


def menu(label: str, options: Mapping[Any, str], on_change: Callable[[Any], object]) -> Control:
    """Return a drop-down menu, with its first option selected. `options` gives the label of each value."""
    dropdown = w.Dropdown(options=_pairs(options))
    if options:
        # If the first option's value is None, ipywidgets selects it in some processes and not in others.
        dropdown.index = 0
    return field(label, dropdown, on_change)


def text(label: str, placeholder: str, on_change: Callable[[str], object], *classes: str) -> Control:
    """Return a text box, which passes on its text at Enter or when it is left."""
    return field(label, w.Text(placeholder=placeholder, continuous_update=False), on_change, *classes)


def tick(description: str, on_change: Callable[[bool], object], tooltip: str | None = None) -> Control:
    """Return a check box."""
    label = escape(description, quote=False).translate(_NO_FORMULA)
    box = w.Checkbox(description=label, description_allow_html=True, indent=False, tooltip=tooltip)
    return Control("", box, on_change)


def _pairs(options: Mapping[Any, str]) -> tuple[tuple[str, Any], ...]:
    """Return options as ipywidgets takes them: (label, value)."""
    return tuple((label, value) for value, label in options.items())


def _label_html(label: str) -> str:
    return f'<span class="tex2jax_ignore">{escape(label)}</span>'


class AccessibleName(anywidget.AnyWidget):
    """An invisible widget that names the inputs in its box for screen readers, which ipywidgets cannot do."""

    _esm = source_of("names.js")
    layout = None
    name = traitlets.Unicode().tag(sync=True)
    number_box = traitlets.Unicode().tag(sync=True)
    """The model id of the box with a slider's value. The slider would otherwise announce its position."""

    def __init__(self, name: str) -> None:
        super().__init__(name=name, _dom_classes=["srgm-unseen"])
