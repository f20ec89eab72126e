"""The editors for a release meeting: ship dates, limits on open bugs, and the report's texts."""

from __future__ import annotations

from typing import Any

import ipywidgets as w

from ....core.exports.open_scope import scope_in_words
from ....state.cache import Identity
from ....state.store import cached
from ....state.terms import open_bugs
from ....views.bugs.limit_scopes import scopes_on_offer
from ..controls import field, menu, row, styled, text
from ..open_limits import OpenLimitControls
from ..ship_dates import ShipDateControls
from ..terms import ShipControls
from .base import Editor


class ShipEditor(Editor):
    """The ship date of this release."""

    def _build(self) -> Any:
        self._controls = ShipControls(self.analysis, self._attempt)
        return row(*self._controls.fields)

    def _fill(self) -> None:
        self._controls.show()


class ShippedEditor(Editor):
    """The ship dates of earlier releases."""

    def _build(self) -> Any:
        self.controls = ShipDateControls(self.analysis, self._attempt)
        return self.controls.widget

    def _fill(self) -> None:
        self.controls.show()


class LimitsEditor(Editor):
    """The limits on open bugs. They ignore `visible`, and are shown exactly when the data record open bugs."""

    def show(self, *, visible: bool = True) -> None:
        self._controls.show()

    def _build(self) -> Any:
        self._controls = OpenLimitControls(self.analysis, self._attempt)
        return self._controls.row


class OpenWhereEditor(Editor):
    """A menu of which bugs the limits count."""

    def _build(self) -> Any:
        self._scopes: dict[str, Any] = {}
        """The value of `open_where` for each label in the menu."""
        chooser = menu("The limits count", {}, lambda label: self._set(self._scopes[label]))
        return styled(chooser, "srgm-scope-menu")

    def _fill(self) -> None:
        bugs = open_bugs(self.analysis)
        export = bugs.export if bugs else None
        key = Identity(export), str(self._value)
        self._scopes = cached(self.analysis, "scopes", key, lambda: scopes_on_offer(export, self._value))
        chosen = scope_in_words(self._value) or next(iter(self._scopes))
        self.widget.show(chosen, {label: label for label in self._scopes})


class TrackerUrlEditor(Editor):
    def _build(self) -> Any:
        example = "https://tracker.example/browse/"
        return text("The tracker's address, to make links of the keys", example, self._set)


class TextEditor(Editor):
    """A box for one of the report's texts."""

    def _build(self) -> Any:
        if self.name == "notes":
            return field("Notes", w.Textarea(rows=1, continuous_update=False), self._set, "srgm-wide")
        return text(self.name.capitalize(), "for the report" if self.name == "project" else "", self._set)
