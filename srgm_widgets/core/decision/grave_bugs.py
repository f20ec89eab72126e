"""Open bugs that may be grave, and that the limits of a release do not count."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..base.arrays import Array
from ..bugs.fields import key_of, unknown_among
from ..bugs.filters import as_list, shown
from ..bugs.table import Export
from ..bugs.versions import name_and_number
from ..concerns.concern import Concern, Remedy
from ..exports.keys import MOST_NAMED, names_of
from ..exports.meaning_notes import unclear_severities
from ..wording.text import counted, listed
from .open_bugs import IN_ALL, MaxOpen, OpenBugs, are_open, as_mapping, bug_noun, severity_column


def uncounted_bugs(found: OpenBugs, max_open: MaxOpen) -> tuple[Concern, ...]:
    if found.export is None or "severity" not in found.export.roles:
        return ()
    return (
        *_without_a_limit(found, found.export, max_open),
        *_left_out_for_an_empty_cell(found, found.export, max_open),
        *_of_unknown_gravity(found, found.export, max_open),
    )


def _without_a_limit(found: OpenBugs, export: Export, max_open: MaxOpen) -> Iterator[Concern]:
    limits = as_mapping(max_open)
    for severity in found.grave(max_open):
        if _has_limit(severity, limits) or not (places := found.open_of(severity)).size:
            continue
        names = names_of(export, places)
        them = "it" if places.size == 1 else "them"
        if _are_within_total(export, places, limits):
            code, problem = "grave-bugs-in-total", f"only the limit on all bugs counts {them}"
        else:
            code, problem = "grave-bugs-open", f"no limit is set on {them}"
        finding = f"{are_open(places.size, severity)}, and {problem}: {listed(names, MOST_NAMED)}."
        remedy = Remedy("none-open", {"max_open": limits | {severity: 0}}, bug_noun(severity))
        yield Concern(
            code, finding, "Set a limit on that severity.", (remedy,), facts=_graded(names, severity)
        )


def _left_out_for_an_empty_cell(found: OpenBugs, export: Export, max_open: MaxOpen) -> Iterator[Concern]:
    """A bug that names no release or component may well belong to this one."""
    severity = export.roles["severity"]
    # An open bug has no resolution, and a filter on that has a check of its own.
    filters = [name for name in export.matches if name != severity]
    dropped_as_empty = {
        name: export.column(name).matches(_blank_values(export, name)) & ~export.matches[name]
        for name in filters
        if name not in export.outcomes
    }
    may_belong = export.columns[severity].matches(found.grave(max_open))
    for name in filters:
        may_belong &= export.matches[name] | dropped_as_empty.get(name, False)

    for name, dropped in dropped_as_empty.items():
        if not (places := found.open_rows(may_belong & dropped)).size:
            continue
        names = names_of(export, places)
        grades = " or ".join(dict.fromkeys(export.columns[severity].take(places).texts()))
        bugs = counted(places.size, f"open {bug_noun(grades)}")
        yield Concern(
            "grave-bugs-left-out",
            f"The filter leaves out {bugs} with no {_noun_of(export, name)}: {listed(names, MOST_NAMED)}.",
            "Fill that in for them, or keep the rows in which it is empty.",
            (Remedy("keep-empty", _keeping_blanks(export, name, places), _noun_of(export, name)),),
            facts=names,
        )


def _blank_values(export: Export, name: str) -> list[str]:
    """Return the values that name nothing. Among numbered releases, so does any word, such as "Backlog"."""
    column, wanted = export.column(name), as_list(export.where.get(name, ()))
    is_by_number = column.holds == "versions" and any(name_and_number(version)[1] for version in wanted)
    return [value for value in column.values if not value or (is_by_number and not name_and_number(value)[1])]


def _keeping_blanks(export: Export, name: str, places: Array) -> dict[str, Any]:
    """Return the filter that keeps these rows too."""
    blanks = [
        value for value in _blank_values(export, name) if export.column(name).matches([value])[places].any()
    ]
    changes: dict[str, Any] = {}
    if name in export.where:
        changes["where"] = {**export.where, name: [*as_list(export.where[name]), *blanks]}
    if name in export.omit:
        changes["omit"] = {**export.omit, name: unknown_among(as_list(export.omit[name]), blanks)}
    return changes


def _of_unknown_gravity(found: OpenBugs, export: Export, max_open: MaxOpen) -> Iterator[Concern]:
    column, limits = severity_column(found.data), as_mapping(max_open)
    assert column
    # Without a limit by severity, an empty cell misleads nobody.
    is_by_severity = bool(limits.keys() - {IN_ALL})
    asked_by_the_reading = unclear_severities(export)
    unranked = {
        name: found.open_of(name)
        for name in unknown_among(column.values, asked_by_the_reading)
        if not export.scale.is_ranked(name) and not _has_limit(name, limits) and (name or is_by_severity)
    }
    unranked = {name: places for name, places in unranked.items() if places.size}
    if not unranked:
        return
    places = np.concatenate(list(unranked.values()))
    if not is_by_severity and _are_within_total(export, places, limits):
        return
    names = names_of(export, places)
    # A word that is known to be mild stays so, but the next bug with an empty cell may be anything.
    facts = [*filter(None, unranked), *names_of(export, unranked.get("", places[:0]))]
    yield Concern(
        "unknown-severity",
        f"The gravity of {counted(places.size, 'open bug')} is not known (severity "
        f"{listed(shown(unranked), 4)}): {listed(names, MOST_NAMED)}.",
        "Set the severity in the tracker, or accept this if nothing grave is open.",
        facts=tuple(facts),
    )


def _has_limit(severity: str, limits: dict[str, int]) -> bool:
    return key_of(severity) in map(key_of, limits)


def _are_within_total(export: Export, places: Array, limits: dict[str, int]) -> bool:
    """The limit on all bugs counts only those that the filter keeps."""
    return IN_ALL in limits and bool(export.kept[places].all())


def _graded(names: tuple[str, ...], severity: str) -> tuple[str, ...]:
    """Return the facts of an acceptance, so that a bug that has become graver is asked about again."""
    return tuple(f"{name} ({severity})" for name in names)


def _noun_of(export: Export, column: str) -> str:
    return "release" if column == export.roles.get("version") else column
