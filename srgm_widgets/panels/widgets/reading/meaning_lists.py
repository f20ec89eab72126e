"""The statuses, each open or closed, and the severities in their order, for the user to see and to set."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import anywidget
import traitlets

from ....core.bugs.table import Export
from ....core.exports.meaning_notes import unclear_severities, unclear_statuses
from ..scripts import source_of

_MOST_SHOWN = 100
"""A column with more values than this has been given the wrong role."""


class MeaningLists(anywidget.AnyWidget):
    """The lists of statuses and severities. `on_change` gets the option `closed` or `severities` of `read`."""

    _esm = source_of("elements.js", "reading/meaning_lists.js")
    lists: Any = traitlets.Dict().tag(sync=True)
    """The entries of both lists. They are one value, so that a change draws the page once."""

    def __init__(self, on_change: Callable[..., object]) -> None:
        super().__init__()
        self._on_change = on_change
        self._export: Export | None = None
        self.on_msg(lambda _, message, __: self.act(**message))

    def show(self, export: Export | None) -> None:
        if export is self._export:
            return
        self._export = export
        if export is None:
            self.lists = {}
        else:
            self.lists = {"statuses": _statuses(export), "severities": _severities(export)}

    def act(self, action: str, name: str = "") -> None:
        """Carry out a button's action: "open" or "closed" for a status, or one of `_rearranged`'s for a severity."""
        if self._export is None:  # The data have changed since the click.
            return
        if action in ("open", "closed"):
            self._on_change(closed=_with_status(self._export, name, is_closed=action == "closed"))
        else:
            self._on_change(severities=_rearranged(self._export.scale.order, action, name.strip()))


def _statuses(export: Export) -> list[dict[str, Any]]:
    """Return the entries of the list of statuses, in the form that meaning_lists.js takes."""
    if not export.statuses:
        return []
    names = list(export.statuses)[:_MOST_SHOWN]
    unclear = unclear_statuses(export)
    column = export.columns[export.roles["status"]]
    bugs = column.counts(names, export.counted)
    disputed = column.counts(names, export.counted & export.disputed_rows)
    return [
        {
            "name": name,
            "bugs": bugs[name],
            "state": export.statuses[name],
            "isUnclear": bool((name in unclear and bugs[name] > 0) or disputed[name] > 0),
        }
        for name in names
    ]


def _severities(export: Export) -> list[dict[str, Any]]:
    """Return the entries of the list of severities, in the form that meaning_lists.js takes."""
    if not export.scale.order:
        return []
    names = export.scale.order[:_MOST_SHOWN]
    unclear = unclear_severities(export)
    column = export.columns[export.roles["severity"]]
    bugs = column.counts(names, export.counted)
    in_export = column.counts(names)
    return [
        {"name": name, "bugs": bugs[name], "isUnclear": name in unclear, "canBeRemoved": not in_export[name]}
        for name in names
    ]


def _with_status(export: Export, status: str, *, is_closed: bool) -> list[str]:
    """Return the closed statuses after `status` is set to open or closed.

    A status that was given as closed stays in the list, even if no bug in this export has it.
    """
    given = export.meanings.closed or ()
    shown = [name for name, state in export.statuses.items() if state == "closed"]
    others = [name for name in dict.fromkeys([*given, *shown]) if name != status]
    return [*others, status] if is_closed else others


def _rearranged(order: list[str], action: str, severity: str) -> list[str]:
    """Return the order of severities after an action on `severity`: "up", "down", "first", "remove" or "confirm".

    "first" also adds a severity that is new. "confirm" leaves the order as it is.
    """
    if action == "confirm" or (action != "first" and severity not in order):
        return order
    others = [name for name in order if name != severity]
    if action == "remove":
        return others
    if action == "first":
        place = 0
    elif action == "down":
        place = order.index(severity) + 1
    else:
        place = max(order.index(severity) - 1, 0)
    return [*others[:place], severity, *others[place:]]
