"""Which of an export's bugs the answers are about, and the values that there are to choose from."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...core.base.arrays import Array
from ...core.bugs.fields import Field, unknown_among
from ...core.bugs.filters import as_list, shown
from ...core.bugs.severities import Scale
from ...core.bugs.table import Export, export_of
from ...core.bugs.versions import is_line, line_key, line_of, natural_order, version_order
from ...core.failures import words
from ...core.failures.data import FailureData
from ...core.wording.text import counted, listed

FILTERED_ROLES = {
    "version": "Release",
    "severity": "Severity",
    "type": "Type",
    "component": "Component",
    "status": "Status",
}
_EVERY = {"version": "all releases", "severity": "all severities", "type": "all types"}
_SHORT_LIST = 12
"""A list of at most this many entries can be taken in at a glance, so it is not reordered."""
_BUSIEST = 4
_RECENT = np.timedelta64(91, "D")


class Choice(NamedTuple):
    """An entry in the list of values that a column can be filtered on."""

    label: str
    values: tuple[str, ...]
    """What it puts in the filter."""
    rows: int
    """How many rows it would keep, under the filters on the other columns."""
    is_group: bool
    """Whether it stands for several values, as a release line does."""
    is_kept: bool


def bug_scope(data: FailureData) -> str:
    """Return a sentence on which of an export's rows are analysed. It is empty for data without a table of bugs."""
    if data.bugs is None:
        return ""
    export = export_of(data.bugs)
    where = {export.column_named(name): as_list(wanted) for name, wanted in export.where.items()}
    role_of = {name: role for role, name in export.roles.items() if role in FILTERED_ROLES}
    usual = (export.roles[role] for role in FILTERED_ROLES if role in export.roles)
    parts = []
    for name in dict.fromkeys([*usual, *where, *export.omit]):
        role = role_of.get(name)
        label = FILTERED_ROLES[role].lower() if role else name
        omitted = listed(shown(as_list(export.omit.get(name, ()))), 6)
        if name in where:
            kept = _condition(label, export.columns[name], where[name], role, export.scale)
            parts.append(f"{kept}, but not {omitted}" if omitted else kept)
        elif omitted:
            parts.append(f"any {label} but {omitted}")
        elif role in _EVERY:
            parts.append(_EVERY[role])
    rows = counted(export.kept.size, "row")
    share = f"{export.kept.sum():,} of {rows}" if export.matches else f"all {rows}"
    period = f"{share}, up to {words.date(data, data.end)}."
    return f"Scope: {'; '.join(parts)}. That is {period}" if parts else f"Scope: {period}"


def what_counts_as_closed(data: FailureData) -> str:
    """Return a sentence on which bugs count as closed. It is empty if the data do not say."""
    export = None if data.bugs is None else export_of(data.bugs)
    if export is None or export.closed is None:
        return ""
    if not export.statuses:
        outcomes = [name for name in export.outcomes if name != export.roles.get("status")]
        columns = " or ".join(outcomes) or export.roles.get("resolved")
        return f"A bug counts as closed by what it has in {columns}."
    closed = [status for status, state in export.statuses.items() if state == "closed"]
    whose = "" if export.meanings.closed is None else ", as set for this analysis"
    if not closed:
        return f"No status counts as closed{whose}."
    return f"Counted as closed{whose}: {listed(closed, 20)}. Every other status counts as open."


def filter_scope(data: FailureData) -> str:
    """Return which bugs a filter keeps, for a heading. It is empty without a filter."""
    return bug_scope(data) if is_filtered(data) else ""


def is_filtered(data: FailureData) -> bool:
    return data.bugs is not None and bool(export_of(data.bugs).matches)


def needs_a_release_picked(data: FailureData) -> bool:
    """Return whether the export has releases to pick from, and no filter has been set yet."""
    return data.bugs is not None and "version" in export_of(data.bugs).roles and not is_filtered(data)


def _condition(label: str, column: Field, values: list[str], role: str | None, scale: Scale) -> str:
    """Return a filter on one column in words. It names the values kept, or those dropped if they are clearly fewer."""
    dropped = unknown_among(column.values, values)
    if dropped and len(dropped) < len(values) - 1:
        return f"any {label} but {listed(shown(_in_order(dropped, role, scale)), 6)}"
    names = shown(_in_order(values, role, scale))
    kept = " or ".join(names) if len(names) < 4 else listed(names, 8)
    return kept if kept.lower().startswith(f"{label} ") else f"{label} {kept}"


def offered_columns(export: Export) -> dict[str, str | None]:
    """Return the columns that are always offered to filter on, each with its role if it has one."""
    offered: dict[str, str | None] = {
        export.roles[role]: role for role in FILTERED_ROLES if role in export.roles
    }
    others = [*(suspects.column for suspects in export.suspects), *map(export.column_named, export.matches)]
    return offered | {name: None for name in others if name not in offered}


def choices(
    column: Field,
    wanted: Sequence[str],
    role: str | None,
    rows: Array | None = None,
    omitted: Sequence[str] = (),
    scale: Scale | None = None,
) -> list[Choice]:
    """Return the entries to offer for a column, whose filter keeps the `wanted` values and drops the `omitted`.

    Each entry is counted among `rows`. A value that the filter names stays on offer even if no row has it.
    """
    if scale is None:
        scale = Scale(column.values if role == "severity" else [])
    if column.holds == "versions":
        role = "version"
    in_filter = [*wanted, *omitted]
    only_in_filter = unknown_among([value for value in in_filter if not is_line(value)], column.values)
    values = _in_order([*column.values, *only_in_filter], role, scale)
    if role == "version":
        values = list(_with_lines(values, in_filter))
    counts = column.counts(values, rows)
    dropped = _dropped(values, wanted, omitted)
    offered = [
        Choice(value or "(empty)", (value,), counts[value], is_line(value), value not in dropped)
        for value in values
    ]
    if role == "severity":
        serious = [value for value in scale.serious() if value in counts]
        if len(serious) > 1:
            total = sum(counts[value] for value in serious)
            is_kept = dropped.isdisjoint(serious)
            offered.insert(
                0, Choice(" or ".join(serious), tuple(serious), total, is_group=True, is_kept=is_kept)
            )
    elif role != "version":
        offered.sort(key=lambda choice: choice.rows == 0)  # Values without rows go last.
    return offered


def _dropped(values: list[str], wanted: Sequence[str], omitted: Sequence[str]) -> set[str]:
    """Return the values to show unticked: those that the filter drops, or all of them if there is no filter."""
    unwanted = set(unknown_among(values, wanted))
    if not omitted:
        return unwanted
    left_out = set(values).difference(unknown_among(values, omitted))
    # Without a list of what to keep, everything that is not omitted is kept.
    return unwanted | left_out if wanted else left_out


def busiest_first(entries: list[Choice], export: Export, name: str) -> list[Choice]:
    """Move the releases with the most recent bugs to the top of a long list.

    The newest release may not be the one under test, since a tracker also lists future releases.
    """
    if len(entries) <= _SHORT_LIST:
        return entries
    is_recent = export.kept_without(name) & (export.created > export.created[-1] - _RECENT)
    releases = [entry.label for entry in entries if _is_release(entry)]
    counts = export.columns[name].counts(releases, is_recent)
    active = [release for release in releases if counts[release]]
    busiest = sorted(active, key=lambda release: -counts[release])[:_BUSIEST]
    return sorted(
        entries, key=lambda entry: busiest.index(entry.label) if entry.label in busiest else _BUSIEST
    )


def _is_release(entry: Choice) -> bool:
    """Return whether an entry is a release line, or a named version that belongs to no line."""
    if entry.is_group:
        return True
    return bool(entry.values[0]) and not line_of(entry.label)


def _in_order(values: Sequence[str], role: str | None, scale: Scale) -> list[str]:
    """Return the values sorted, with the newest version or the highest severity first, and an empty cell last."""
    ordered = sorted((value for value in values if value), key=natural_order)
    if role == "version":
        # The sort key of a version starts with whether it lacks a number.
        unnumbered = [value for value in ordered if version_order(value)[0]]
        numbered = [value for value in ordered if not version_order(value)[0]]
        ordered = sorted(numbered, key=version_order, reverse=True) + unnumbered
    elif role == "severity":
        ordered.sort(key=scale.sort_key)
    if "" in values:
        ordered.append("")
    return ordered


def _with_lines(versions: Sequence[str], wanted: Sequence[str]) -> Iterator[str]:
    """Yield the versions, with each release line (such as "3.4.*") just before the first version on it.

    Lines that are `wanted` but have none of these versions come first.
    """
    lines_to_come = {line_key(line) for line in map(line_of, versions) if line}
    yield from (line for line in wanted if is_line(line) and line_key(line) not in lines_to_come)
    for version in versions:
        line = line_of(version)
        if line and line_key(line) in lines_to_come:
            lines_to_come.remove(line_key(line))
            yield line
        if version != line:
            yield version
