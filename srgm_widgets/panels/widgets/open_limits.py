"""The boxes for the limits on open bugs: one for each of the gravest severities, or one for all."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from ...core.decision.open_bugs import bug_noun, severities
from ...state.analysis import Analysis
from ...state.parsing import parse_number
from ...state.terms import open_bugs
from .controls import close_all, row
from .entry import Entry

_OFFERED = 3


class OpenLimitControls:
    """A limit on all bugs and limits by severity exclude each other, so the other boxes hide while one is set."""

    def __init__(
        self, analysis: Analysis, attempt: Callable[[Callable[[], object]], object], *beside: Any
    ) -> None:
        self._analysis, self._attempt, self._beside = analysis, attempt, beside
        self.in_all = Entry(partial(self.enter, None))
        self.by_severity: dict[str, Entry] = {}
        self.row = row()

    def show(self) -> None:
        limits, found = self._analysis.max_open, open_bugs(self._analysis)
        named = limits if isinstance(limits, Mapping) else {}
        offered = severities(self._analysis.data)[:_OFFERED] if found and not isinstance(limits, int) else []
        old = self.by_severity
        self.by_severity = {
            name: old.get(name) or Entry(partial(self.enter, name)) for name in (*offered, *named)
        }
        for name, entry in self.by_severity.items():
            entry.show_entry(named.get(name), f"Most {bug_noun(name)}s open", "no limit")
        self.in_all.show_entry(None if named else limits, "Most bugs open in all", "no limit")
        self.in_all.reveal(not named)
        self.row.children = [*self.by_severity.values(), self.in_all, *self._beside]
        self.row.layout.display = None if found else "none"
        close_all(*(entry for name, entry in old.items() if name not in self.by_severity))

    def enter(self, severity: str | None, value: Any) -> None:
        """None clears the limit."""

        def change() -> None:
            most, limits = parse_number(value) if isinstance(value, str) else value, self._analysis.max_open
            if severity is not None:
                given = {**(limits if isinstance(limits, Mapping) else {}), severity: most}
                most = {name: limit for name, limit in given.items() if limit is not None}
            self._analysis.update(max_open=most)

        self._attempt(change)
