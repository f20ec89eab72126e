"""An input that holds its own value, and undoes a change that an observer or a link refuses."""

from __future__ import annotations

from typing import Any

from ...state.store import REFUSALS, all_or_nothing
from ..part import Part
from ..widgets.announcing import ValueInput


class OwnValue(Part, ValueInput):
    """An input that holds its value itself, with no analysis behind it.

    A subclass checks a value in `_checked`, and displays the value in force in `_show_last_good_state`.
    """

    _value: Any = None

    def _current_value(self) -> Any:
        return self._value

    def _checked(self, value: Any) -> Any:
        raise NotImplementedError

    def _request(self, name: str, value: Any) -> None:
        before = self._value
        self._attempt(lambda: self._adopt(self._checked(value)))
        self._was_refused = bool(self.error) and self._value is before

    def _adopt(self, value: Any) -> None:
        """Put `value` in force. Raises ValueError, and changes nothing, if an observer refuses it."""
        before = self._value
        self._value = value
        try:
            with all_or_nothing():
                self._show_last_good_state()
                self._announce()
        except REFUSALS as error:
            self._value = before
            self._announce()
            raise ValueError(*error.args) from error
        except Exception as error:
            # Show the error here, since Jupyter does not show errors from callbacks.
            self._complain(f"Something that follows this value failed: {type(error).__name__}: {error}")
            raise
