"""The open bugs, and where they are."""

from __future__ import annotations

from typing import Any

from ..state.terms import open_bugs
from ..views.bugs.open_bugs import is_long
from ..views.catalogue import view_of
from .base import Panel
from .widgets.bug_list import BugList
from .widgets.controls import row
from .widgets.plain import Down
from .widgets.terms import ShipControls
from .widgets.view_box import ViewBox


class BacklogPanel(Panel):
    """Which bugs are open, how many will be on the ship date, and what a slip or a faster pace would change.

    Parameters
    ----------
    source : Analysis, failure data or path, optional
        An analysis to share, data, or a data or .srgm file. The data must record fixes.
    layout : dict or ipywidgets.Layout, optional
        As for any widget.
    """

    _bug_list: BugList

    def _build(self) -> list[Any]:
        self._ship = ShipControls(self.analysis, self._attempt)
        self._row = row(*self._ship.fields, *map(self._setting, ("slip", "pace", "whole_history")))
        self._bug_list = self.controls["bugs"] = BugList(self.analysis, self._attempt, severest_first=False)
        self._box = ViewBox(Down([self._row, self._message]), 230, order="words charts")
        return [self._box, self._bug_list]

    def _refresh(self) -> None:
        analysis = self.analysis
        bugs = open_bugs(analysis)
        self._row.layout.display = None if bugs else "none"
        self._ship.show()
        self.controls["ship"] = self._ship.control
        has_forecast = bugs is not None and not bugs.all.why_no_forecast
        self._show_settings(slip=has_forecast, pace=has_forecast, whole_history=is_long(analysis))
        self._box.show(view_of(analysis, "backlog"))
        self._bug_list.show()

    def _show_no_answer(self) -> None:
        self._bug_list.layout.display = "none"
        super()._show_no_answer()


class BreakdownPanel(Panel):
    """The open and the new bugs, by severity and by component.

    Parameters
    ----------
    source : Analysis, failure data or path, optional
        An analysis to share, data, or a data or .srgm file. The data must come from a tracker's export.
    layout : dict or ipywidgets.Layout, optional
        As for any widget.
    """

    def _build(self) -> list[Any]:
        self._box = ViewBox(self._message, 220)
        return [self._box]

    def _refresh(self) -> None:
        self._box.show(view_of(self.analysis, "breakdown"))
