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
_SHORT_LIST, _BUSIEST = 12, 4
_RECENT = np.timedelta64(91, "D")


class Choice(NamedTuple):
    label: str
    values: tuple[str, ...]
    """What it puts in the filter."""
    rows: int
    """That it would keep, under the filters on the other columns."""
    is_group: bool
    is_kept: bool


def bug_scope(data: FailureData) -> str:
    """Empty for data without a table of bugs."""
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
        signs = [name for name in export.outcomes if name != export.roles.get("status")]
        return (
            f"A bug counts as closed by what it has in {' or '.join(signs) or export.roles.get('resolved')}."
        )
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


def has_releases(data: FailureData) -> bool:
    """Whether one is still to be picked."""
    return data.bugs is not None and "version" in export_of(data.bugs).roles and not is_filtered(data)


def _condition(label: str, column: Field, values: list[str], role: str | None, scale: Scale) -> str:
    """The shorter of what is kept and what is left out."""
    dropped = unknown_among(column.values, values)
    if 0 < len(dropped) < len(values) - 1:
        return f"any {label} but {listed(shown(_in_order(dropped, role, scale)), 6)}"
    names = shown(_in_order(values, role, scale))
    kept = " or ".join(names) if len(names) < 4 else listed(names, 8)
    return kept if kept.lower().startswith(f"{label} ") else f"{label} {kept}"


def offered_columns(export: Export) -> dict[str, str | None]:
    """The columns that are always there to filter on, each with its role if it has one."""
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
    """A value that the filter names stays on offer even if no row has it this week."""
    scale = scale or Scale(column.values if role == "severity" else [])
    role = "version" if column.holds == "versions" else role
    named = unknown_among([value for value in (*wanted, *omitted) if not is_line(value)], column.values)
    values = _in_order([*column.values, *named], role, scale)
    entries = list(_with_lines(values, [*wanted, *omitted]) if role == "version" else values)
    counts, dropped = column.counts(entries, rows), set(unknown_among(entries, wanted))
    if omitted:  # Without a list of what to keep, everything else is kept.
        dropped = (dropped if wanted else set()) | set(entries).difference(unknown_among(entries, omitted))
    made = [
        Choice(value or "(empty)", (value,), counts[value], is_line(value), value not in dropped)
        for value in entries
    ]
    if role not in ("version", "severity"):
        made.sort(key=lambda choice: not choice.rows)
    elif role == "severity" and (gravest := [value for value in scale.serious() if value in counts])[1:]:
        both = sum(counts[value] for value in gravest)
        made.insert(0, Choice(" or ".join(gravest), tuple(gravest), both, True, dropped.isdisjoint(gravest)))
    return made


def busiest_first(entries: list[Choice], export: Export, name: str) -> list[Choice]:
    """Move the releases with the most recent bugs to the top of a long list. A tracker also lists future ones."""
    if len(entries) <= _SHORT_LIST:
        return entries
    is_recent = export.kept_without(name) & (export.created > export.created[-1] - _RECENT)
    releases = [
        entry.label for entry in entries if entry.is_group or (entry.values[0] and not line_of(entry.label))
    ]
    counts = export.columns[name].counts(releases, is_recent)
    busiest = sorted(filter(counts.__getitem__, releases), key=lambda release: -counts[release])[:_BUSIEST]
    return sorted(
        entries, key=lambda entry: busiest.index(entry.label) if entry.label in busiest else _BUSIEST
    )


def _in_order(values: Sequence[str], role: str | None, scale: Scale) -> list[str]:
    """The newest version and the gravest severity come first, and an empty cell last."""
    named = sorted(filter(None, values), key=natural_order)
    if role == "version":
        numbered = [value for value in named if not version_order(value)[0]]
        named = sorted(numbered, key=version_order, reverse=True) + [v for v in named if version_order(v)[0]]
    elif role == "severity":
        named.sort(key=scale.sort_key)
    return named + [""] * ("" in values)


def _with_lines(versions: Sequence[str], wanted: Sequence[str]) -> Iterator[str]:
    """Each line comes before its versions. Any other line that the filter names leads the list."""
    lines = {line_key(line) for line in map(line_of, versions) if line}
    yield from (line for line in wanted if is_line(line) and line_key(line) not in lines)
    for version in versions:
        if (line := line_of(version)) and line_key(line) in lines:
            lines.remove(line_key(line))
            yield line
        if version != line:
            yield version
