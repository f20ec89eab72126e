"""The open bugs, and where they are."""

from __future__ import annotations

from typing import Any

from ..core.backlog.backlog import no_forecast
from ..core.failures import words
from ..state.scale import round_off
from ..state.terms import open_bugs
from ..state.traits import Range
from ..views.catalogue import view_of
from ..views.open_bugs import is_long, lately
from .base import Panel
from .widgets.controls import TimeControl, row, tick
from .widgets.plain import Down
from .widgets.terms import ShipControls
from .widgets.view_box import ViewBox


class BacklogPanel(Panel):
    """Which bugs are open, how many will be on the ship date, and what a slip or a faster pace would change.

    Parameters
    ----------
    source : Analysis, failure data or path, optional
        An analysis to share, data, or a data or .srgm file. The data must tell of fixes.
    """

    def _build(self) -> list[Any]:
        self._ship = ShipControls(self.analysis, self._attempt)
        self.controls["whole_history"] = tick(
            "Whole history", lambda whole: self._change(whole_history=whole)
        )
        self.controls["slip"] = TimeControl(lambda slip: self._change(slip=slip))
        self._row = row(
            *self._ship.fields, self.controls["slip"], self._setting("pace"), self.controls["whole_history"]
        )
        self._box = ViewBox(Down([self._row, self._message]), 230)
        return [self._box]

    def _refresh(self) -> None:
        analysis, found = self.analysis, open_bugs(self.analysis)
        self._row.layout.display = None if found else "none"
        self._ship.show()
        self.controls["ship"] = self._ship.control
        is_forecast, data = found and not no_forecast(found.all), analysis.observed
        self._show_settings(*["pace"] * bool(is_forecast))
        most = round_off(2 * lately(data))
        within = Range(f"What if we slip ({words.unit(data)})", 0, most, "whole" if most >= 8 else "linear")
        self.controls["slip"].show_number(analysis.slip, within)
        self.controls["slip"].reveal(is_forecast)
        self.controls["whole_history"].show(analysis.whole_history)
        self.controls["whole_history"].reveal(is_long(analysis))
        self._box.show(view_of(analysis, "backlog"))


class BreakdownPanel(Panel):
    """The open and the new bugs, by severity and by component.

    Parameters
    ----------
    source : Analysis, failure data or path, optional
        An analysis to share, data, or a data or .srgm file. The data must come from a tracker's export.
    """

    def _build(self) -> list[Any]:
        self._box = ViewBox(self._message)
        return [self._box]

    def _refresh(self) -> None:
        self._box.show(view_of(self.analysis, "breakdown"))
