"""A box that is empty until the user fills it in, so that no example can pass for their value."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import ipywidgets as w

from .controls import Control, styled


class Entry(Control):
    """A text box for an optional value.

    `on_change` gets the typed text, or whatever a program assigns to `value`; None for an empty box.
    """

    def __init__(self, on_change: Callable[[Any], object]) -> None:
        super().__init__(" ", w.Text(continuous_update=False), on_change)
        self._exact: Any = None
        """The value in force, which the box may show rounded."""
        styled(self, "srgm-field")

    def show_entry(self, value: Any, label: str, placeholder: str = "", text: str | None = None) -> None:
        """Display a value. The box shows `text`, if there is any, in place of the number."""
        self._exact = value
        self.input.placeholder = placeholder
        self.relabel(label)
        if value is None:
            self.show("")
        else:
            self.show(text or f"{value:.6g}")

    def _current_value(self) -> Any:
        return self._exact

    def _take_value(self, value: Any) -> None:
        if isinstance(value, str):
            value = value.strip() or None
        self._on_change(value)

    def _changed(self, change: Any) -> None:
        if not self._showing:
            self.value = change.new
