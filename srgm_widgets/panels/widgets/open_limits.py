"""The boxes for limits on open bugs."""

from __future__ import annotations

from functools import partial
from typing import Any

from ...core.decision.open_bugs import IN_ALL, as_mapping, bug_noun, severities
from ...state.analysis import Analysis
from ...state.parsing import parse_number
from ...state.terms import open_bugs
from .controls import Attempt, close_all, row
from .entry import Entry

_OFFERED = 3
"""How many of the top severities get a box before they have a limit."""


class OpenLimitControls:
    """The boxes for limits: one for each severity that is among the worst or has a limit, and one for all bugs."""

    def __init__(self, analysis: Analysis, attempt: Attempt, *beside: Any) -> None:
        self._analysis = analysis
        self._attempt = attempt
        self._beside = beside
        self.in_all = Entry(partial(self.enter, IN_ALL))
        self.by_severity: dict[str, Entry] = {}
        self.row = row()

    def show(self) -> None:
        """Show the limits in force, adding or removing boxes as needed. Hide the row if no open bugs are recorded."""
        limits = as_mapping(self._analysis.max_open)
        bugs = open_bugs(self._analysis)
        in_all = limits.pop(IN_ALL, None)
        offered = severities(self._analysis.data)[:_OFFERED] if bugs else []
        old = self.by_severity
        self.by_severity = {
            name: old.get(name) or Entry(partial(self.enter, name)) for name in (*offered, *limits)
        }
        for name, entry in self.by_severity.items():
            entry.show_entry(limits.get(name), f"Limit on open {bug_noun(name)}s", "no limit")
        self.in_all.show_entry(in_all, "Limit on all open bugs", "no limit")
        self.row.children = [*self.by_severity.values(), self.in_all, *self._beside]
        self.row.layout.display = None if bugs else "none"
        close_all(*(entry for name, entry in old.items() if name not in self.by_severity))

    def enter(self, severity: str, value: Any) -> None:
        """Set the limit for a severity from a number or typed text. None clears it."""

        def change() -> None:
            most = parse_number(value) if isinstance(value, str) else value
            limits = as_mapping(self._analysis.max_open) | {severity: most}
            self._analysis.update(
                max_open={name: limit for name, limit in limits.items() if limit is not None}
            )

        self._attempt(change)
