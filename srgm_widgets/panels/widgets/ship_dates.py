"""The box for the ship dates of earlier releases."""

from __future__ import annotations

import re
from typing import Any

import ipywidgets as w

from ...core.bugs.table import export_of
from ...core.releases.ship_dates import ShipDates, from_last_fixes
from ...state.analysis import Analysis
from ...state.releases import ship_dates
from ...state.store import rewound_data
from ...views.view import paragraphs
from .controls import Attempt, button, field, row
from .plain import Down, Markup

_GUESSED = "These are guesses, from the last fixes of each version. Check them, and press “Use these dates”."
_FROM_THE_EXPORT = "These dates are the export's own."


class ShipDateControls:
    """A box of ship dates. They count only once the button is pressed, so a guess cannot pass for the user's."""

    def __init__(self, analysis: Analysis, attempt: Attempt) -> None:
        self._analysis = analysis
        self._attempt = attempt
        self._in_force: ShipDates | None = None
        box = w.Textarea(rows=4, placeholder="3.3  2025-03-25\n3.4  2025-11-23")
        self.box = field("Ship dates, a release on each line", box, lambda _: None)
        self.use = button("Use these dates", self._use)
        self.suggest = button("Suggest dates", self._suggest)
        self._remark = Markup()
        self.widget: Any = w.VBox([row(self.box, self.use, self.suggest), Down([self._remark])])

    def show(self) -> None:
        """Show the dates in force if they have changed. Otherwise what is being typed stays."""
        dates = ship_dates(self._analysis)
        bugs = self._analysis.data.bugs
        if dates != self._in_force:
            self._in_force = dates
            self._fill(dates, _FROM_THE_EXPORT if dates and not self._analysis.shipped else "")
        can_suggest = bugs is not None and export_of(bugs).fix_versions is not None
        self.suggest.layout.display = None if can_suggest else "none"

    def _use(self) -> None:
        self._remark.value = ""
        self._attempt(lambda: self._analysis.update(shipped=self.box.value))

    def _suggest(self) -> None:
        """Add a guessed date for each version that the box does not name yet."""
        # On a rewound test, the last releases are those that had shipped by then.
        bugs = rewound_data(self._analysis).bugs
        assert bugs is not None
        typed = self.box.value.strip()
        guesses = from_last_fixes(export_of(bugs))
        new = {version: day for version, day in guesses.items() if not _is_named(version, typed)}
        self._fill(
            new, _GUESSED if new else "No further version has enough fixes to guess its date from.", typed
        )

    def _fill(self, dates: ShipDates, remark: str, typed: str = "") -> None:
        """Put the dates in the box, after any `typed` lines, with a remark below it."""
        lines = [f"{version}  {day}" for version, day in dates.items()]
        self.box.show("\n".join([typed, *lines]).strip())
        self._remark.value = paragraphs("srgm-detail", [remark])


def _is_named(version: str, typed: str) -> bool:
    """Return whether a line of the typed text begins with this version, whose name may have spaces."""
    return bool(re.search(rf"^\s*{re.escape(version)}(?:[\s,;:=]|$)", typed, re.MULTILINE))
