"""A button that shows or hides what is rarely needed."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from .controls import button, styled


class Fold:
    """A button with a caret. After a click, `on_toggle` must show or hide the content as `is_open` says."""

    def __init__(self, label: str, on_toggle: Callable[[], object]) -> None:
        self.is_open = False
        self._on_toggle = on_toggle
        self.button: Any = styled(button(label, self._toggle, icon="caret-right"), "srgm-fold")

    def show(self, is_open: bool) -> None:
        self.is_open = is_open
        self.button.icon = "caret-down" if is_open else "caret-right"

    def _toggle(self) -> None:
        self.show(not self.is_open)
        self._on_toggle()
