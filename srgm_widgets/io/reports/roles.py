"""Gives the columns of a list of reports their roles, and tells such a list from a table of counts."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any

from ...core.base.errors import DataError
from ...core.bugs.table import ROLES
from ...core.wording.messages import Message, Option
from ..columns.tallies import TALLY_ROLES
from ..columns.vocabulary import KINDS, Role, named_role
from ..layouts.known import KnownLayout, recognise
from ..layouts.trackers import TRACKERS
from ..notes import quoted
from ..syntax.words import folded
from ..tables.table import Column, Table
from .creation import NAMED, Creation, creation_score, date_columns
from .role_scores import ENOUGH, GOOD_HEADING, KEY, SAMPLE_ROWS, heading_score, role_scores
from .vocabulary import is_bug

_LONGEST_ABBREVIATION = 3


@dataclass(frozen=True)
class ReportRoles:
    """The column of each role in a list of reports, and how they were chosen."""

    columns: dict[str, Column]
    """The column of each role. There is no "created" if the table has no dates."""
    layout: KnownLayout | None
    """The tracker whose export this is, if it is a known one."""
    creation: Creation | None
    """How the date of creation was chosen. None if the user chose the column, or if there are no dates."""


def find_roles(table: Table, given: Mapping[str, Column | None]) -> ReportRoles:
    """Return the column of each role. `given` are the user's choices, in which None means no column."""
    layout = recognise(table, TRACKERS)
    declared = layout.columns_in(table) if layout else {}
    settled = {role: column for role, column in given.items() if column}
    free = [column for column in _first_of_each_title(table) if column not in settled.values()]
    creation = None
    if "created" not in given and (dated := date_columns(free)):
        creation = Creation(dated, declared.get("created"))
        settled["created"] = creation.column
    scores = {column: role_scores(column, declared) for column in free}

    # Tasks often have no severity, and their empty cells lower a column's score. So score it again on bugs alone.
    types = _assign_roles(scores, settled, given).get("type")
    if bug_rows := _first_bug_rows(types):
        for column in free:
            if "severity" not in scores[column]:
                continue
            if heading_score("severity", column) or column is declared.get("severity"):
                scores[column] = role_scores(column, declared, bug_rows)

    by_role = _assign_roles(scores, settled, given)
    if "status" not in by_role and "status" not in given and "state flag" in by_role:
        by_role["status"] = by_role.pop("state flag")
    return ReportRoles(by_role, layout, creation)


def _first_of_each_title(table: Table) -> list[Column]:
    """Return the columns without those that repeat a title, as Jira's do for a bug with several versions."""
    firsts: dict[str, Column] = {}
    for column in table.columns:
        firsts.setdefault(column.title or column.name, column)
    return list(firsts.values())


def _assign_roles(
    scores: Mapping[Column, Mapping[str, float]], settled: Mapping[str, Column], given: Collection[str]
) -> dict[str, Column]:
    """Return the `settled` roles, and give each other role that is not `given` to a column, best scores first.

    A column gets one role at most.
    """
    by_role = dict(settled)
    bids = [(score, role, column) for column in scores for role, score in scores[column].items()]
    for score, role, column in sorted(bids, key=lambda bid: -bid[0]):
        is_role_free = role not in given and role not in by_role
        if score >= ENOUGH and is_role_free and column not in by_role.values():
            by_role[role] = column
    return by_role


def _first_bug_rows(types: Column | None) -> list[int]:
    """Return the first rows whose type is a bug. Return [] if those are simply the table's first rows."""
    if types is None:
        return []
    bug_types = set(filter(is_bug, set(types.cells)))
    bug_rows = list(islice((row for row, cell in enumerate(types.cells) if cell in bug_types), SAMPLE_ROWS))
    top_rows = list(range(min(SAMPLE_ROWS, len(types.cells))))
    return [] if bug_rows == top_rows else bug_rows


def given_roles(table: Table, columns: Any) -> dict[str, Column | None]:
    """Check the option `columns` of `read`, and return the column that it gives each role."""
    if columns is not None and not isinstance(columns, Mapping):
        example = ' as a mapping from role to column, such as {"created": "Opened"}.'
        raise DataError(Message("Give ", Option("columns"), example))
    given = {}
    for role, choice in (columns or {}).items():
        if folded(str(role)) not in (*ROLES, *TALLY_ROLES):
            raise DataError(
                f"There is no role {quoted(role)}. The roles are: {', '.join(ROLES)}. "
                f"In a table of counts they are: {', '.join(TALLY_ROLES)}."
            )
        given[folded(role)] = None if choice in (None, "") else table.column(choice)
    for role, column in given.items():
        if role in TALLY_ROLES and column and column.holds != "numbers":
            raise DataError(f"Column {column.name} holds no numbers, so it cannot have the role {role}.")
    if given.get("created", True) is None:
        raise DataError("A list of reports needs its date of creation. Give that role to another column.")
    resolved = given.get("resolved")
    if resolved and resolved.holds != "nothing" and not date_columns([resolved], known_as_dates=True):
        raise DataError(f"Column {resolved.name} holds no dates, so it cannot say when a bug was resolved.")
    return given


def is_list_of_reports(table: Table, roles: ReportRoles) -> bool:
    """Return whether each row is plainly one bug, whatever numbers stand beside its date."""
    by_role = roles.columns
    numeric = [column for column in table.columns if column.holds == "numbers"]
    if "created" not in by_role or any(map(_names_failure_data, numeric)):
        return False
    if roles.layout:
        return True
    # A table of counts may number its rows too, but it has no keys, and says nothing of single bugs.
    has_keys = "id" in by_role and _holds_keys(by_role["id"])
    if has_keys and "title" in by_role:
        return True
    describes_bugs = "id" in by_role and bool(by_role.keys() & {"title", "status", "severity"})
    has_several_texts = sum(column.holds == "text" for column in table.columns) > 1
    names_creation = creation_score(by_role["created"].title) >= NAMED
    return names_creation and (has_several_texts or has_keys or describes_bugs)


def _holds_keys(ids: Column) -> bool:
    """Return whether a column of ids is more than a numbering of the rows."""
    return heading_score("id", ids) >= GOOD_HEADING or bool(KEY.fullmatch(ids.cells[0]))


def _names_failure_data(column: Column) -> bool:
    """Return whether the heading is one of failure data, such as "TBF" or "FC".

    A heading such as "Time between failures" or "Failure time" always counts. For the other kinds of failure data
    only an abbreviation counts, since a longer name that mentions defects may be a field of a report.
    """
    role = named_role(column)
    if role in (Role.GAPS, Role.MOMENT):
        return True
    return role in KINDS and len(column.title) <= _LONGEST_ABBREVIATION
