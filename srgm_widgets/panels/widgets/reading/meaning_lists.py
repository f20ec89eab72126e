"""The statuses, each open or closed, and the severities in their order, for the user to see and to set."""

from __future__ import annotations

from collections.abc import Callable
from importlib.resources import files
from typing import Any

import anywidget
import traitlets

from ....core.bugs.table import Export
from ....core.exports.meaning_notes import unclear_severities, unclear_statuses

_MOST_SHOWN = 100
"""A column with more values than this has been given the wrong role."""


class MeaningLists(anywidget.AnyWidget):
    """`on_change` gets the option `closed` or `severities` of `read`."""

    _esm = (files(__package__) / "meaning_lists.js").read_text("utf-8")
    lists: Any = traitlets.Dict().tag(sync=True)
    """The entries of both lists. They are one value, so that a change draws the page once."""

    def __init__(self, on_change: Callable[..., object]) -> None:
        super().__init__()
        self._on_change = on_change
        self._export: Export | None = None
        self.on_msg(lambda _, message, __: self.act(**message))

    def show(self, export: Export | None) -> None:
        if export is not self._export:
            self._export = export
            self.lists = (
                {} if export is None else {"statuses": _statuses(export), "severities": _severities(export)}
            )

    def act(self, action: str, name: str = "") -> None:
        """Carry out what a button asks for. A status takes "open" or "closed", and a severity any other action."""
        if self._export is None:  # The data have changed since the click.
            return
        if action in ("open", "closed"):
            self._on_change(closed=_with_status(self._export, name, is_closed=action == "closed"))
        else:
            self._on_change(severities=_rearranged(self._export.scale.order, action, name.strip()))


def _statuses(export: Export) -> list[dict[str, Any]]:
    if not export.statuses:
        return []
    names, unclear = list(export.statuses)[:_MOST_SHOWN], unclear_statuses(export)
    column = export.columns[export.roles["status"]]
    bugs, disputed = (column.counts(names, export.counted & rows) for rows in (True, export.disputed_rows))
    return [
        {
            "name": name,
            "bugs": bugs[name],
            "state": export.statuses[name],
            "isUnclear": bool((name in unclear and bugs[name]) or disputed[name]),
        }
        for name in names
    ]


def _severities(export: Export) -> list[dict[str, Any]]:
    if not export.scale.order:
        return []
    names, unclear = export.scale.order[:_MOST_SHOWN], unclear_severities(export)
    column = export.columns[export.roles["severity"]]
    bugs, in_export = column.counts(names, export.counted), column.counts(names)
    return [
        {"name": name, "bugs": bugs[name], "isUnclear": name in unclear, "canBeRemoved": not in_export[name]}
        for name in names
    ]


def _with_status(export: Export, status: str, *, is_closed: bool) -> list[str]:
    """Return the closed statuses after one has been set. Any that no bug has this week stay as they were."""
    shown = (name for name, state in export.statuses.items() if state == "closed")
    others = [name for name in dict.fromkeys([*(export.meanings.closed or ()), *shown]) if name != status]
    return [*others, status] if is_closed else others


def _rearranged(order: list[str], action: str, severity: str) -> list[str]:
    """Return the order after "up", "down", "first" or "remove". "first" also adds one, and "confirm" changes none."""
    if action == "confirm" or (action != "first" and severity not in order):
        return order
    others = [name for name in order if name != severity]
    if action == "remove":
        return others
    place = 0 if action == "first" else max(order.index(severity) + (1 if action == "down" else -1), 0)
    return [*others[:place], severity, *others[place:]]
