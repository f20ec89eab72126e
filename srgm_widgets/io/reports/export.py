"""A table of reports, with the roles of its columns, as the rows of the table of bugs."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from itertools import chain

import numpy as np

from ...core.base.arrays import Array
from ...core.base.errors import DataError
from ...core.bugs.fields import Cells, Field
from ...core.bugs.severities import gravity, is_severity
from ...core.bugs.table import ROLES, Export, Suspects
from ..columns.row_filter import fields_of
from ..notes import Notes, changes_that
from ..syntax.patterns import MISSING
from ..tables.table import Column, Table
from ..values.dates import DateParser
from . import vocabulary as says
from .future_dates import FutureDates

_LABEL = re.compile(
    r"(?:(type|kind|t|c|severity|sev|priority|prio|p)\s*(?:::|[:/_-]| )\s*)?(.*)", re.I | re.S
)
_OUTCOMES = ("resolved", "canceled", "status", "status category", "resolution")
_DAY, _NO_DATE = np.timedelta64(1, "D"), np.datetime64("NaT", "us")


def undated_export(table: Table, roles: Mapping[str, Column], unset: set[str]) -> Export:
    """The columns and their roles, which is enough to filter by. Roles in `unset` are not read from labels."""
    columns = fields_of(
        table, {role: roles[role] for role in ("component", "version", "labels") if role in roles}
    )
    names = {role: column.name for role, column in roles.items() if role in ROLES}
    derived = {}
    if "labels" in roles:
        labels = columns[roles["labels"].name]
        wanted = (role for role in _FROM_LABELS if role not in unset and _is_blank(role, names, columns))
        derived = {role: field for role in wanted if (field := _from_labels(labels, _FROM_LABELS[role]))}
    no_dates = np.full(len(table), _NO_DATE)
    return Export(
        no_dates,
        no_dates,
        None,
        columns | derived,
        names | {role: role for role in derived},
        outcomes=tuple(roles[role].name for role in _OUTCOMES if role in roles),
        from_labels=tuple(derived),
    )


def dated_export(
    export: Export,
    roles: Mapping[str, Column],
    created: Array,
    dates: DateParser,
    future: FutureDates,
    notes: Notes,
) -> Export:
    """`created` has a moment for each row of the table. The rows without one are dropped."""
    resolved, is_clear = np.full_like(created, _NO_DATE), True
    for column in (roles[role] for role in ("resolved", "canceled") if role in roles):
        try:
            dates.order_for(column)
        except DataError:
            is_clear = False
            notes.assume(
                f"day and month are unclear in column {column.name}, so it was not used",
                changes_that("dayfirst"),
            )
        moments = dates.peek(column)
        if is_clear:
            future.tell(column, moments, "missing", notes)
            moments = future.left_out(moments)
        resolved = np.fmin(resolved, moments)
    # A bare day of fixing may lie just before the time of the report. Earlier dates are placeholders.
    resolved = np.where(
        resolved > created - (_DAY if is_clear else 366 * _DAY), np.maximum(resolved, created), _NO_DATE
    )
    closed = _closed(export, roles, ~np.isnat(resolved))
    if closed is not None:
        resolved[~closed | (not is_clear)] = _NO_DATE
    dated = np.flatnonzero(~np.isnat(created))
    _drop_stray_fix(resolved, created[dated].max(), notes)
    whole = replace(
        export, created=created, resolved=resolved, closed=closed, suspects=tuple(_suspects(export, roles))
    )
    return whole.take(dated[np.argsort(created[dated], kind="stable")])


def _drop_stray_fix(resolved: Array, last_report: np.datetime64, notes: Notes) -> None:
    """The last fix says when the export was made, so one mistyped date would pass for months without a new bug."""
    later = np.unique(np.append(resolved[resolved > last_report], last_report))
    if later.size > 1 and later[-1] - later[-2] > max(60 * _DAY, later[-2] - last_report):
        resolved[resolved == later[-1]] = _NO_DATE
        day = np.datetime_as_string(later[-1], "D")
        notes.assume(
            f"the fix on {day} is far after all other dates, so that bug was taken as closed with no date"
        )


def _closed(export: Export, roles: Mapping[str, Column], has_date: Array) -> Array | None:
    """Later signs overrule earlier ones: a reopened bug may keep its date of closing."""

    def rows(role: str, test: Callable[[str], object]) -> Array:
        if role not in roles:
            return np.zeros(has_date.size, dtype=bool)
        distinct, codes = export.columns[roles[role].name].cells
        return np.array([bool(test(cell[0] if cell else "")) for cell in distinct])[codes]

    closed = has_date.copy()
    if "status" not in roles or "resolved" not in roles:
        closed |= rows("resolution", lambda value: _is_filled(value) and not says.is_unresolved(value))
    if "status" in roles:
        # A status of the team's own is an open one if most of its bugs have no date or resolution.
        codes = export.columns[roles["status"].name].cells.codes
        closed &= (2 * np.bincount(codes, closed) >= np.bincount(codes))[codes] | rows(
            "status", lambda value: not value
        )
    is_open = np.zeros_like(closed)
    for role in ("status", "status category"):
        means_closed, means_open = says.states_below(roles[role].title if role in roles else "")
        is_open |= (still_open := rows(role, means_open))
        closed = (closed | rows(role, means_closed)) & ~still_open
    return closed if "resolved" in roles or closed.any() or is_open.any() else None


def _is_filled(cell: str) -> bool:
    return cell.lower() not in MISSING


def _suspects(export: Export, roles: Mapping[str, Column]) -> Iterator[Suspects]:
    if name := export.roles.get("type"):
        yield from _other_types(name, export.columns[name].values, is_label=name in export.from_labels)
    # Bugzilla and Mantis keep requests for features under a severity.
    if (name := export.roles.get("severity")) and (
        wishes := tuple(filter(says.is_other_work, export.columns[name].values))
    ):
        yield Suspects("other work", name, wishes)
    for role in ("resolution", "status", "labels"):
        name = roles[role].name if role in roles else ""
        if marks := name and tuple(filter(says.is_rejected, export.columns[name].values)):
            yield Suspects("duplicates" if all(map(says.is_duplicate, marks)) else "rejected", name, marks)
    for name in filter(says.names_a_result, export.columns):
        values = export.columns[name].values
        passes, failures = says.passes_and_failures(name, values)
        if passes and failures:
            yield Suspects("passes", name, tuple(value for value in values if value not in failures))


def _other_types(name: str, values: list[str], *, is_label: bool) -> Iterator[Suspects]:
    """A column of types may also sort the bugs themselves, such as into "Logic" and "Interface"."""
    others = tuple(value for value in values if not says.is_bug(value))
    named = list(filter(None, values))
    if any(map(says.is_other_work, others)) or (len(others) < len(values) and not is_label):
        if len(named) > 1 or is_label:
            yield Suspects("other work", name, others)
    elif len(named) > 1:
        yield Suspects("other types", name, others)


def _is_blank(role: str, names: Mapping[str, str], columns: Mapping[str, Field]) -> bool:
    """GitLab's own column of types says "Issue" of every row."""
    return role not in columns.keys() - {names.get(role)} and (
        role not in names
        or {value.lower() for value in columns[names[role]].values} <= {"", "issue", "unknown"}
    )


def _from_labels(labels: Field, pick: Callable[[list[tuple[str, str]]], str]) -> Field | None:
    """One value for each row, if any row has a label that gives it."""
    parted = {value: _LABEL.findall(value)[0] for value in set(chain.from_iterable(labels.items))}
    telling = {value for value, label in parted.items() if pick([label])}
    values = [pick([parted[item] for item in items if item in telling]) for items in labels.items]
    cells = Cells.of([values[code] for code in labels.cells.codes.tolist()])
    return Field(lambda: cells) if any(values) else None


def _type_among(labels: list[tuple[str, str]]) -> str:
    values = [value for _, value in labels]
    return next(filter(says.is_bug, values), next(filter(says.is_other_work, values), ""))


def _severity_among(labels: list[tuple[str, str]]) -> str:
    """ "priority: high" and "P1" are severities, but "text" and "2" alone may mean anything."""
    graded = (
        f"{lead}{value}" if len(lead) == 1 else value
        for lead, value in labels
        if (lead[:1].lower() in ("s", "p") and is_severity(value))
        or re.fullmatch(r"(?i)[ps]\d\b.*|(?:release.)?blocker|critical|major|minor|trivial", value)
    )
    return min(graded, key=gravity, default="")


_FROM_LABELS = {"type": _type_among, "severity": _severity_among}
