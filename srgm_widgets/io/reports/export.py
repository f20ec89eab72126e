"""Builds the `Export`, which holds every row of the table of bugs, from a table of reports and its roles."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...core.base.arrays import Array
from ...core.base.errors import DataError
from ...core.bugs.meanings import Meanings
from ...core.bugs.table import ROLES, Export, Suspects
from ...core.releases.ship_dates import by_line
from ..columns.row_filter import fields_of
from ..notes import Notes, changes_that
from ..tables.table import Column, Table
from ..values.dates import DateParser
from . import vocabulary as says
from .future_dates import FutureDates
from .labels import PICKERS, filled_from_labels, says_nothing
from .roles import ReportRoles
from .states import StateSigns

_OUTCOMES = ("resolved", "canceled", "status", "state flag", "status category", "resolution", "retest")
"""The roles that say what became of a bug."""
_DAY = np.timedelta64(1, "D")
_NO_DATE = np.datetime64("NaT", "us")
_LONGEST_LULL = 60 * _DAY
"""A last fix that comes longer than this after every other date may be mistyped."""


class Fixes(NamedTuple):
    """The dates of fixes, with an entry for each row."""

    resolved: Array
    """The date, or NaT if there is none that can be used."""
    has_date: Array
    """Marks the rows that have a date of fixing, even one left out of `resolved` as ambiguous or stray."""


def undated_export(table: Table, roles: Mapping[str, Column], given: Collection[str]) -> Export:
    """Return the export with its columns and roles but no dates, which is enough to filter by.

    Labels fill in the type and the severity, unless that role was `given` by the user.
    """
    multi_valued = {role: roles[role] for role in ("component", "version", "labels") if role in roles}
    columns = fields_of(table, multi_valued)
    names = {role: column.name for role, column in roles.items() if role in ROLES}
    from_labels = []
    for role in PICKERS:
        if "labels" not in roles or role in given:
            continue
        name = names.get(role, role)
        own = columns.get(name)
        filled = filled_from_labels(own, columns[roles["labels"].name], role)
        if not filled:
            continue
        if own is None or says_nothing(own).all():  # The labels are all there is, so they make a new column.
            name = role
            from_labels.append(role)
        columns[name] = filled
        names[role] = name
    no_dates = np.full(len(table), _NO_DATE)
    return Export(
        no_dates,
        no_dates,
        None,
        columns,
        names,
        outcomes=tuple(roles[role].name for role in _OUTCOMES if role in roles),
        from_labels=tuple(from_labels),
        ship_dates=by_line(table.ship_dates),
    )


def dates_of_fixes(
    roles: Mapping[str, Column], created: Array, dates: DateParser, future: FutureDates, notes: Notes
) -> Fixes:
    """Return the date on which each row was resolved or cancelled, whichever came first."""
    resolved = np.full_like(created, _NO_DATE)
    is_order_clear = True
    columns = [roles[role] for role in ("resolved", "canceled") if role in roles]
    for column in columns:
        try:
            dates.order_for(column)
        except DataError:
            is_order_clear = False
            notes.assume(
                f"day and month are unclear in column {column.name}, so it was not used",
                changes_that("dayfirst"),
            )
        moments = dates.peek(column)
        if is_order_clear:
            future.add_concern(column, moments, "missing", notes)
            moments = future.blanked(moments)
        resolved = np.fmin(resolved, moments)
    # A fix without a time of day reads as midnight, so it may seem up to a day earlier than its report. With day
    # and month swapped, it may seem up to a year earlier. A date that is earlier still is taken for a placeholder.
    leeway = _DAY if is_order_clear else 366 * _DAY
    has_date = resolved > created - leeway
    if "reopened on" in roles and is_order_clear:
        has_date &= ~(dates.peek(roles["reopened on"]) > resolved)
    resolved = np.where(has_date & is_order_clear, np.maximum(resolved, created), _NO_DATE)
    _drop_stray_fix(resolved, created[~np.isnat(created)].max(), notes)
    return Fixes(resolved, has_date)


def dated_export(
    export: Export, roles: ReportRoles, created: Array, fixes: Fixes, earlier: Export | None
) -> Export:
    """Return the export with its dates and states, in order of creation. Undated reports are dropped.

    `earlier` is the export that this one follows, if any.
    """
    dated = np.flatnonzero(~np.isnat(created))
    order = dated[np.argsort(created[dated], kind="stable")]
    resolved = fixes.resolved[order]
    has_date = fixes.has_date[order]
    export = replace(export, created=created).take(order)

    by_role = {role: export.columns[column.name] for role, column in roles.columns.items()}
    titles = {role: column.title for role, column in roles.columns.items()}
    signs = StateSigns(by_role, titles, roles.layout, has_date)
    closed, disputed, guessed = signs.states(_statuses_seen(earlier, export))
    is_closed = np.zeros_like(has_date) if closed is None else closed
    may_mix = bool(roles.layout and roles.layout.mixes_scales)
    return replace(
        export,
        resolved=np.where(is_closed, resolved, _NO_DATE),
        dates_set_aside=np.where(is_closed, _NO_DATE, resolved),
        closed=closed,
        disputed=disputed,
        meanings=Meanings(
            guessed_statuses=guessed, guessed_severities=tuple(export.scale.guesses(may_mix=may_mix))
        ),
        suspects=tuple(_suspects(export, roles.columns)),
    )


def _statuses_seen(earlier: Export | None, export: Export) -> list[str] | None:
    """Return the `earlier` export's statuses, except those whose meaning was guessed.

    Return None if there is no earlier export, or if it had its statuses in another column.
    """
    if earlier is None or earlier.roles.get("status") != export.roles.get("status"):
        return None
    return [status for status in earlier.statuses if status not in earlier.meanings.guessed_statuses]


def _drop_stray_fix(resolved: Array, last_report: np.datetime64, notes: Notes) -> None:
    """Blank the last date in `resolved`, in place, if it lies far after all the others.

    The last fix says when the export was made, so one mistyped date would pass for months without a new bug.
    """
    later = np.unique(np.append(resolved[resolved > last_report], last_report))
    if later.size < 2:
        return
    # A long gap is believable if the other fixes have gone on for as long since the last report.
    gap = later[-1] - later[-2]
    if gap > max(_LONGEST_LULL, later[-2] - last_report):
        resolved[resolved == later[-1]] = _NO_DATE
        day = np.datetime_as_string(later[-1], "D")
        notes.assume(f"the fix on {day} is far after all other dates, so that date was not used")


def _suspects(export: Export, roles: Mapping[str, Column]) -> Iterator[Suspects]:
    """Yield the values that mark rows which may be no failures: other work, rejected reports and passed tests."""
    if name := export.roles.get("type"):
        yield from _other_types(name, export.columns[name].values, is_label=name in export.from_labels)
    # Bugzilla and Mantis keep requests for features under a severity.
    if name := export.roles.get("severity"):
        wishes = tuple(filter(says.is_other_work, export.columns[name].values))
        if wishes:
            yield Suspects("other work", name, wishes)
    for role in ("resolution", "status", "labels"):
        if role not in roles:
            continue
        name = roles[role].name
        rejections = tuple(filter(says.is_rejected, export.columns[name].values))
        if rejections:
            are_all_duplicates = all(map(says.is_duplicate, rejections))
            yield Suspects("duplicates" if are_all_duplicates else "rejected", name, rejections)
    for name in filter(says.names_a_result, export.columns):
        values = export.columns[name].values
        passes, failures = says.passes_and_failures(name, values)
        if passes and failures:
            yield Suspects("passes", name, tuple(value for value in values if value not in failures))


def _other_types(name: str, values: list[str], *, is_label: bool) -> Iterator[Suspects]:
    """Yield the types that do not name a bug: as "other work" if they plainly are, or else as "other types".

    The second case covers a column that classifies the bugs themselves, such as into "Logic" and "Interface".
    """
    others = tuple(value for value in values if not says.is_bug(value))
    has_several_types = sum(map(bool, values)) > 1
    # Beside a type "Bug", the other types are no bugs. But a bug need not have the label "bug".
    has_bug_type = len(others) < len(values) and not is_label
    if has_bug_type or any(map(says.is_other_work, others)):
        if has_several_types or is_label:
            yield Suspects("other work", name, others)
    elif has_several_types:
        yield Suspects("other types", name, others)
