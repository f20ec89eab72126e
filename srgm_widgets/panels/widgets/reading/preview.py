"""The first rows of the file, with a menu of roles above each column, so that a wrong guess is seen and mended."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import anywidget
import traitlets

from ....core.bugs.table import ROLES, export_of
from ....core.failures.data import FailureData
from ....core.wording.text import counted
from ....io import KINDS, TALLY_ROLES, Survey
from ..scripts import source_of

_CLOCK = "clock"
_REPORT_ROLES = {role: "ID" if role == "id" else role.capitalize() for role in ROLES}
"""The label of each role that a column can have in a list of bug reports."""
_SERIES_ROLES = {kind: label for kind, label in KINDS.items() if kind != "dates"} | {
    _CLOCK: "Time of each interval"
}
"""The label of each role that the main column can have in a table of times or counts."""


class Preview(anywidget.AnyWidget):
    """The table of first rows. `on_change` gets the options of `read` that give a column its new role."""

    _esm = source_of("elements.js", "reading/preview.js")
    table: Any = traitlets.Dict().tag(sync=True)

    def __init__(self, on_change: Callable[..., object]) -> None:
        super().__init__()
        self._on_change = on_change
        self._roles: dict[str, str] = {}
        self._options: Mapping[str, Any] = {}
        self.on_msg(lambda _, message, __: self.assign(**message))

    def show(self, survey: Survey | None, data: FailureData | None, options: Mapping[str, Any]) -> None:
        """Show a file's first rows. `survey` is None if there is no file. `data` is None if reading failed."""
        self._roles = _roles(data, options)
        self._options = options
        self.table = _table(survey, self._roles, data) if survey and survey.first_rows.rows else {}
        self.layout.display = None if self.table else "none"

    def assign(self, name: str, role: str) -> None:
        """Give a column a role. An empty `role` takes it out of use."""
        before = self._roles.get(name)
        given = self._options.get("columns", {})
        other_tallies = {
            tally: column for tally, column in given.items() if tally in TALLY_ROLES and column != name
        }
        # A tally is a further column of counts, such as fixes. A series is the main column of times or counts.
        role_at_stake = role or before
        if role_at_stake in TALLY_ROLES:
            self._on_change(columns=_with_tally(other_tallies, name, role, before))
        elif role_at_stake in _SERIES_ROLES:
            kind = None if role in ("", _CLOCK) else role
            self._on_change(column=name if role else None, kind=kind, columns=other_tallies or None)
        else:
            changes: dict[str, Any] = {"columns": _with_report_role(given, name, role, before)}
            if role == "created":  # Clear `column` and `kind`, which also say where the failures are.
                changes |= {"column": None, "kind": None}
            self._on_change(**changes)
        self.send({})  # Force a redraw, which resets the menu if the role was refused.


def _with_tally(given: dict[str, Any], name: str, role: str, before: str | None) -> dict[str, Any]:
    """Return the option `columns` after the column `name`, in a table of counts, changes from `before` to `role`."""
    if before in TALLY_ROLES:
        given = given | {before: None}
    if not role:
        return given
    # Only one column can count each thing, such as fixes, whether by interval or as a running total.
    thing = role.removeprefix("cumulative-")
    others = {other: column for other, column in given.items() if not other.endswith(thing)}
    return others | {role: name}


def _with_report_role(given: dict[str, Any], name: str, role: str, before: str | None) -> dict[str, Any]:
    """Return the option `columns` after the column `name`, in a list of reports, changes from `before` to `role`."""
    columns = {other: column for other, column in given.items() if other in ROLES}
    if before in ROLES:
        columns[before] = None  # Or the reader would guess the old role for this column again.
    if role:
        columns[role] = name
    return columns


def _roles(data: FailureData | None, options: Mapping[str, Any]) -> dict[str, str]:
    """Return the role of each column in use. If the file could not be read, take the roles from the options."""
    if data is None or data.reading is None:
        given = options.get("columns")
        return {str(name): role for role, name in given.items()} if isinstance(given, Mapping) else {}
    if data.bugs is not None:
        return {name: role for role, name in export_of(data.bugs).roles.items()}
    reading = data.reading
    return {**reading.side_roles, reading.column or "": reading.kind or ""}


def _table(survey: Survey, roles: Mapping[str, str], data: FailureData | None) -> dict[str, Any]:
    """Return the table of first rows, in the form that preview.js takes."""
    first = survey.first_rows
    names = survey.columns
    width = len(names) or max(len(cells) for _, cells in first.rows)
    places = list(range(width))
    # In a wide table the columns in use come first, or they would be out of sight.
    if len(names) > len(ROLES):
        places.sort(key=lambda place: names[place] not in roles)

    rows = []
    for line, cells in first.rows:
        padded = [cells[place] if place < len(cells) else "" for place in places]
        rows.append([str(line), *padded])
    return {
        "caption": _caption(survey, is_read=data is not None),
        "above": first.above,
        "place": first.place.capitalize(),
        "menu": [["", "Not used"], *map(list, _roles_on_offer(data).items())],
        "columns": [[names[place], roles.get(names[place], "")] for place in places] if names else [],
        "rows": rows,
    }


def _roles_on_offer(data: FailureData | None) -> dict[str, str]:
    """Return the label of each role in the menus."""
    if data is None:
        return _SERIES_ROLES | _REPORT_ROLES
    if data.bugs is not None:
        return _REPORT_ROLES
    tallies = TALLY_ROLES if data.kind == "counts" else {}
    return _SERIES_ROLES | tallies | {"created": KINDS["dates"]}


def _caption(survey: Survey, is_read: bool) -> str:
    shown = len(survey.first_rows.rows)
    total = survey.first_rows.total
    if total is None:
        return "The file begins like this. No table was found in it."
    rows = f"The first {shown} of {total:,} rows" if shown < total else f"The file's {counted(total, 'row')}"
    return f"{rows}. {'A menu says what each column holds.' if is_read else 'The file is not in use.'}"
