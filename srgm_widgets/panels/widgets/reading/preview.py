"""The first rows of the file, with a menu of roles above each column, so that a wrong guess is seen and mended."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from importlib.resources import files
from typing import Any

import anywidget
import traitlets

from ....core.bugs.table import ROLES, export_of
from ....core.failures.data import FailureData
from ....core.wording.text import counted
from ....io import KINDS, TALLY_ROLES, Survey

_CLOCK = "clock"
_OF_REPORTS = {role: "ID" if role == "id" else role.capitalize() for role in ROLES}
_OF_SHEETS = {kind: label for kind, label in KINDS.items() if kind != "dates"} | {
    _CLOCK: "Time of each interval"
}


class Preview(anywidget.AnyWidget):
    """`on_change` gets the options of `read` that give a column its new role."""

    _esm = (files(__package__) / "preview.js").read_text("utf-8")
    table: Any = traitlets.Dict().tag(sync=True)

    def __init__(self, on_change: Callable[..., object]) -> None:
        super().__init__()
        self._on_change = on_change
        self._roles: dict[str, str] = {}
        self._options: Mapping[str, Any] = {}
        self.on_msg(lambda _, message, __: self.assign(**message))

    def show(self, found: Survey | None, data: FailureData | None, options: Mapping[str, Any]) -> None:
        """`found` is None for data that did not come from a file, and `data` if it could not be read."""
        self._roles, self._options = _roles(data, options), options
        self.table = _table(found, self._roles, data) if found and found.first_rows.rows else {}
        self.layout.display = None if self.table else "none"

    def assign(self, name: str, role: str) -> None:
        """An empty `role` takes the column out of use."""
        before = self._roles.get(name)
        given = self._options.get("columns", {})
        tallies = {
            tally: column for tally, column in given.items() if tally in TALLY_ROLES and column != name
        }
        if role in TALLY_ROLES or (not role and before in TALLY_ROLES):
            self._on_change(columns=_with_tally(tallies, name, role, before))
        elif role in _OF_SHEETS or (not role and before in _OF_SHEETS):
            kind = None if role in ("", _CLOCK) else role
            self._on_change(column=name if role else None, kind=kind, columns=tallies or None)
        else:
            # The role that the column gives up stays empty, or the guess would hand it straight back.
            given = {other: column for other, column in given.items() if other in ROLES}
            given |= {before: None} if before in ROLES else {}
            older = {"column": None, "kind": None} if role == "created" else {}
            self._on_change(columns=given | ({role: name} if role else {}), **older)
        self.send({})  # If that was refused, the table has not changed, but the menu has.


def _with_tally(given: dict[str, Any], name: str, role: str, before: str | None) -> dict[str, Any]:
    """Return the option `columns` in which a column of a sheet has given up one role, or none, for another."""
    if before in TALLY_ROLES:
        given = given | {before: None}
    if not role:
        return given
    what = role.removeprefix("cumulative-")
    return {other: column for other, column in given.items() if not other.endswith(what)} | {role: name}


def _roles(data: FailureData | None, options: Mapping[str, Any]) -> dict[str, str]:
    """By column."""
    if data is None or data.reading is None:
        given = options.get("columns")
        return {str(name): role for role, name in given.items()} if isinstance(given, Mapping) else {}
    if data.bugs is not None:
        return {name: role for role, name in export_of(data.bugs).roles.items()}
    reading = data.reading
    return {**reading.side_roles, reading.column or "": reading.kind or ""}


def _table(found: Survey, roles: Mapping[str, str], data: FailureData | None) -> dict[str, Any]:
    first, names = found.first_rows, found.columns
    if data is None:
        menu = _OF_SHEETS | _OF_REPORTS
    elif data.bugs is None:
        menu = _OF_SHEETS | (TALLY_ROLES if data.kind == "counts" else {}) | {"created": KINDS["dates"]}
    else:
        menu = _OF_REPORTS
    places = list(range(len(names) or max(len(cells) for _, cells in first.rows)))
    if len(names) > len(ROLES):  # Those in use would be out of sight.
        places.sort(key=lambda place: names[place] not in roles)
    return {
        "caption": _caption(found, data is not None),
        "above": first.above,
        "place": first.place.capitalize(),
        "menu": [["", "Not used"], *map(list, menu.items())],
        "columns": [[names[place], roles.get(names[place], "")] for place in places if names],
        "rows": [
            [str(line), *(cells[j] if j < len(cells) else "" for j in places)] for line, cells in first.rows
        ],
    }


def _caption(found: Survey, is_read: bool) -> str:
    shown, total = len(found.first_rows.rows), found.first_rows.total
    if total is None:
        return "The file begins like this. No table was found in it."
    rows = f"The first {shown} of {total:,} rows" if shown < total else f"The file's {counted(total, 'row')}"
    return f"{rows}. {'A menu says what each column holds.' if is_read else 'The file is not in use.'}"
