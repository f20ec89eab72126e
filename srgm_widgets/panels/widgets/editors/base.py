"""What every editor does: it shows one setting, and changes it."""

from __future__ import annotations

from typing import Any

from ....state.analysis import Analysis
from ..controls import Attempt


class Editor:
    """A control that is tied to one setting. A subclass makes its `widget` in `_build`, and fills it in `_fill`."""

    def __init__(self, analysis: Analysis, name: str, attempt: Attempt) -> None:
        self.analysis, self.name, self._attempt = analysis, name, attempt
        self.widget = self._build()

    def show(self, *, visible: bool = True) -> None:
        """Update the control from the analysis, and show or hide it."""
        # Fill the control before showing it, or the value could overwrite what the user has begun to type.
        self._fill()
        self.widget.layout.display = None if visible else "none"

    @property
    def _value(self) -> Any:
        return getattr(self.analysis, self.name)

    def _build(self) -> Any:
        raise NotImplementedError

    def _fill(self) -> None:
        self.widget.show(self._value)

    def _set(self, value: Any) -> None:
        """Change the setting, or show why that is refused."""
        self._attempt(lambda: self.analysis.update(**{self.name: value}))
