"""Open bugs that may be grave, and that the limits of a release do not count."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..base.arrays import Array
from ..bugs.fields import key_of, unknown_among
from ..bugs.filters import as_list, shown
from ..bugs.severities import names_no_severity
from ..bugs.table import Export
from ..concerns.concern import Concern, Remedy
from ..exports.blank_cells import blank_values, dropped_as_blank, kept_or_blank
from ..exports.keys import MOST_NAMED, names_of
from ..exports.meaning_notes import unclear_severities
from ..wording.text import counted, listed
from .open_bugs import IN_ALL, MaxOpen, OpenBugs, are_open, as_mapping, bug_noun, severity_column


def uncounted_bugs(found: OpenBugs, max_open: MaxOpen) -> Iterator[Concern]:
    if found.export is None or found.scope is None or "severity" not in found.export.roles:
        return
    yield from _without_a_limit(found, found.scope, max_open)
    yield from _left_out_for_an_empty_cell(found, found.export, found.scope, max_open)
    yield from _of_unknown_gravity(found, found.export, found.scope, max_open)


def graded_noun(export: Export, places: Array) -> str:
    """Return such words as "Blocker or Critical bug"."""
    severities = export.texts("severity", places)
    grades = (name if export.scale.is_ranked(name) else "ungraded" for name in severities)
    return bug_noun(" or ".join(dict.fromkeys(grades)))


def with_severities(export: Export, places: Array) -> tuple[str, ...]:
    """Return the facts of an acceptance, so that a bug that has become graver is asked about again."""
    names = names_of(export, places)
    if "severity" not in export.roles:
        return names
    severities = export.texts("severity", places)
    return tuple(f"{name} ({severity})" for name, severity in zip(names, severities, strict=True))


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
        facts = with_severities(export, places)
        yield Concern(code, finding, "Set a limit on that severity.", (remedy,), facts=facts, bugs=names)


def _left_out_for_an_empty_cell(
    found: OpenBugs, export: Export, scope: Export, max_open: MaxOpen
) -> Iterator[Concern]:
    """A bug that names no release or component may well belong to this one."""
    severity = export.roles["severity"]
    may_belong = export.columns[severity].matches(found.grave(max_open)) & kept_or_blank(scope)
    for name in found.open_where:  # The unassigned bugs have a concern of their own.
        may_belong &= scope.matches[name]

    for name in unknown_among(scope.matches, [severity]):
        places = found.unwaived(found.open_rows(may_belong & dropped_as_blank(scope, name)))
        if not places.size:
            continue
        names = names_of(export, places)
        bugs = counted(places.size, f"open {graded_noun(export, places)}")
        yield Concern(
            "grave-bugs-left-out",
            f"The filter leaves out {bugs} with no {_noun_of(export, name)}: {listed(names, MOST_NAMED)}.",
            "Fill that in for them, or keep the rows in which it is empty.",
            (Remedy("keep-empty", _keeping_blanks(export, name, places), _noun_of(export, name)),),
            facts=names,
            bugs=names,
        )


def _keeping_blanks(export: Export, name: str, places: Array) -> dict[str, Any]:
    """Return the filter that keeps these rows too."""
    blanks = [
        value for value in blank_values(export, name) if export.column(name).matches([value])[places].any()
    ]
    changes: dict[str, Any] = {}
    if name in export.where:
        changes["where"] = {**export.where, name: [*as_list(export.where[name]), *blanks]}
    if name in export.omit:
        changes["omit"] = {**export.omit, name: unknown_among(as_list(export.omit[name]), blanks)}
    return changes


def _of_unknown_gravity(
    found: OpenBugs, export: Export, scope: Export, max_open: MaxOpen
) -> Iterator[Concern]:
    column, limits = severity_column(found.data), as_mapping(max_open)
    assert column
    # Without a limit by severity, an empty cell misleads nobody.
    is_by_severity = bool(limits.keys() - {IN_ALL})
    # The reading knows nothing of the bugs that only the limits count.
    is_read = not (scope.counted & ~export.counted).any()
    asked_by_the_reading = unclear_severities(export) if is_read else []
    unranked = {
        name: found.open_of(name)
        for name in unknown_among(column.values, asked_by_the_reading)
        if not export.scale.is_ranked(name) and not _has_limit(name, limits) and (name or is_by_severity)
    }
    unranked = {name: places for name, places in unranked.items() if places.size}
    if not unranked:
        return
    places = np.concatenate(list(unranked.values()))
    if not is_by_severity and _are_within_total(scope, places, limits):
        return
    names = names_of(export, places)
    # A word that is known to be mild stays so, but the next bug with an empty cell may be anything.
    facts = [*filter(None, unranked), *names_of(export, unranked.get("", places[:0]))]
    odd_words = [name for name in unranked if name and not names_no_severity(name)]
    problem = f"a severity of unknown gravity ({listed(shown(unranked), 4)})" if odd_words else "no severity"
    yield Concern(
        "unknown-severity",
        f"{counted(places.size, 'open bug')} {'has' if places.size == 1 else 'have'} {problem}: "
        f"{listed(names, MOST_NAMED)}.",
        "Set the severity in the tracker, or accept this if nothing grave is open.",
        facts=tuple(facts),
        bugs=names,
    )


def _has_limit(severity: str, limits: dict[str, int]) -> bool:
    return key_of(severity) in map(key_of, limits)


def _are_within_total(export: Export, places: Array, limits: dict[str, int]) -> bool:
    """The limit on all bugs counts only those that the filter keeps."""
    return IN_ALL in limits and bool(export.kept[places].all())


def _noun_of(export: Export, column: str) -> str:
    return "release" if column == export.roles.get("version") else column
