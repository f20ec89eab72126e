"""A row of check boxes, as one control."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from typing import Any

import ipywidgets as w

from .announcing import ValueInput
from .controls import close_all, styled, tick


class Ticks(ValueInput, w.HBox):
    """A row of check boxes, whose `value` is the tuple of the ticked names. Setting it acts as the user would."""

    children: Any

    def __init__(self, on_change: Callable[[tuple[str, ...]], object]) -> None:
        super().__init__()
        self._on_change = on_change
        self._options: dict[str, str] = {}
        styled(self, "srgm-row")

    def show(self, ticked: Collection[str], options: Mapping[str, str], locked: Collection[str] = ()) -> None:
        """Show a box for each of the `options`, which gives their labels. The `locked` ones cannot be changed."""
        if options != self._options:
            old = self.children
            self._options = dict(options)
            self.children = [tick(label, self._ticked) for label in options.values()]
            close_all(*old)
        for name, box in zip(options, self.children, strict=True):
            box.show(name in ticked)
            box.input.disabled = name in locked
        self._announce()

    def _current_value(self) -> tuple[str, ...]:
        return tuple(name for name, box in zip(self._options, self.children, strict=True) if box.value)

    def _take_value(self, value: Collection[str]) -> None:
        self._on_change(tuple(value))

    def _ticked(self, _: bool) -> None:
        self.value = self._current_value()
