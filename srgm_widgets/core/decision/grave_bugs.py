"""Open bugs that may be grave, and that the limits of a release do not count."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import filterfalse
from typing import Any

import numpy as np

from ..base.arrays import Array
from ..bugs.fields import is_placeholder, key_of, unknown_among
from ..bugs.filters import as_list, shown
from ..bugs.severities import names_no_severity
from ..bugs.table import Export
from ..bugs.versions import line_key, line_of, name_and_number
from ..concerns.concern import Concern, Remedy
from ..exports.filter_notes import other_spellings
from ..exports.keys import MOST_NAMED, names_of
from ..exports.meaning_notes import unclear_severities
from ..releases.ship_dates import release_in_filter
from ..wording.text import counted, listed
from .open_bugs import IN_ALL, MaxOpen, OpenBugs, are_open, as_mapping, bug_noun, severity_column

_UNPLANNED = re.compile(r"backlog|future|triage|later|unplanned|unscheduled|icebox|someday", re.IGNORECASE)


def uncounted_bugs(found: OpenBugs, max_open: MaxOpen) -> Iterator[Concern]:
    if found.export is None or found.scope is None:
        return
    yield from _absent_from_the_export(found, found.scope)
    yield from _of_another_release(found, found.export)
    yield from _spelt_otherwise(found, found.scope)
    yield from _unassigned(found, found.export, found.scope, max_open)
    if "severity" in found.export.roles:
        yield from _without_a_limit(found, found.scope, max_open)
        yield from _left_out_for_an_empty_cell(found, found.export, found.scope, max_open)
        yield from _of_unknown_gravity(found, found.export, found.scope, max_open)


def _absent_from_the_export(found: OpenBugs, scope: Export) -> Iterator[Concern]:
    """A milestone that was renamed would leave the limits with nothing to count."""
    if not found.open_where:
        return
    absent = [
        f"{name} {value}"
        for name, wanted in found.open_where.items()
        for value in as_list(wanted)
        if not (scope.counted & scope.column(name).matches([value])).any()
    ]
    if absent:
        finding = f"The limits are to count the bugs with {listed(absent)}, and the export has none."
        advice = "Check whether it was renamed, and choose again what the limits count."
        yield Concern("empty-scope", finding, advice, facts=tuple(absent))


def _of_another_release(found: OpenBugs, export: Export) -> Iterator[Concern]:
    """After a move to the next release, the last one's fix version would count none of its bugs."""
    release = release_in_filter(export)
    if not release or not line_of(release):
        return
    for name, wanted in found.open_where.items():
        lines = {line_key(line) for line in map(line_of, as_list(wanted)) if line}
        if name in export.planning_columns and lines and line_key(release) not in lines:
            finding = (
                f"The limits count {name} {listed(as_list(wanted))}, but the new bugs are those of {release}."
            )
            yield Concern("other-release", finding, "Choose again what the limits count.", facts=(finding,))


def _spelt_otherwise(found: OpenBugs, scope: Export) -> Iterator[Concern]:
    """A bug that is planned for 3.4.0-rc2 is due before 3.4.0 ships."""
    for name, wanted in found.open_where.items():
        for concern in other_spellings(scope, name, as_list(wanted)):
            wider = {**found.open_where, name: [*as_list(wanted), *concern.facts]}
            yield replace(
                concern,
                advice="Count them too, or accept this.",
                remedies=(Remedy("keep-too", {"open_where": wider}),),
            )


def _unassigned(found: OpenBugs, export: Export, scope: Export, max_open: MaxOpen) -> Iterator[Concern]:
    """A bug that may affect this release, and is planned for none, may yet have to be fixed in this one."""
    if not found.open_where:
        return
    unassigned = _kept_or_blank(scope) & _kept_or_blank(export) & ~scope.counted
    unassigned &= np.logical_or.reduce([_dropped_as_blank(scope, name) for name in found.open_where])
    asked_about = _may_be_grave(found, export, max_open)
    # A limit on all bugs is about the mild ones too, if they would break it.
    of_this_release = found.unwaived(found.open_rows(unassigned & export.kept))
    is_too_many = found.open_of(None).size + of_this_release.size > as_mapping(max_open).get(IN_ALL, np.inf)
    if is_too_many:
        asked_about |= export.kept
    places = found.unwaived(found.open_rows(unassigned & asked_about))
    if names := names_of(export, places):
        noun = "open bug" if is_too_many else f"open {_graded_noun(export, places)}"
        are = "is" if len(names) == 1 else "are"
        yield Concern(
            "unassigned-bugs",
            f"{counted(len(names), noun)} {are} not yet assigned to any release, so no limit counts "
            f"{'it' if len(names) == 1 else 'them'}: {listed(names, MOST_NAMED)}.",
            f"Fill in {' and '.join(found.open_where)} in the tracker, or waive each.",
            facts=_with_severities(export, places),
            bugs=names,
        )


def _may_be_grave(found: OpenBugs, export: Export, max_open: MaxOpen) -> Array:
    """Mark the grave bugs, and those of this release whose gravity is not known."""
    if (column := severity_column(found.data)) is None:
        return np.zeros_like(export.kept)
    is_unranked = column.matches(filterfalse(export.scale.is_ranked, column.values))
    return column.matches(found.grave(max_open)) | (is_unranked & export.counted)


def _kept_or_blank(export: Export) -> Array:
    """Mark the rows that each condition either keeps, or drops only for an empty cell. Severities are passed over."""
    rows = np.ones(export.created.size, dtype=bool)
    for name in export.matches.keys() - {export.roles.get("severity")}:
        rows &= export.matches[name] | _dropped_as_blank(export, name)
    return rows


def _dropped_as_blank(export: Export, name: str) -> Array:
    # An open bug has no resolution, and a filter on that has a check of its own.
    blanks = [] if name in export.outcomes else _blank_values(export, name)
    return export.column(name).matches(blanks) & ~export.matches[name]


def _graded_noun(export: Export, places: Array) -> str:
    """Return such words as "Blocker or Critical bug"."""
    severities = export.columns[export.roles["severity"]].take(places).texts()
    return bug_noun(
        " or ".join(
            dict.fromkeys(name if export.scale.is_ranked(name) else "ungraded" for name in severities)
        )
    )


def _with_severities(export: Export, places: Array) -> tuple[str, ...]:
    """Return the facts of an acceptance, so that a bug that has become graver is asked about again."""
    names = names_of(export, places)
    if "severity" not in export.roles:
        return names
    severities = export.columns[export.roles["severity"]].take(places).texts()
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
        facts = _with_severities(export, places)
        yield Concern(code, finding, "Set a limit on that severity.", (remedy,), facts=facts, bugs=names)


def _left_out_for_an_empty_cell(
    found: OpenBugs, export: Export, scope: Export, max_open: MaxOpen
) -> Iterator[Concern]:
    """A bug that names no release or component may well belong to this one."""
    severity = export.roles["severity"]
    may_belong = export.columns[severity].matches(found.grave(max_open)) & _kept_or_blank(scope)
    for name in found.open_where:  # The unassigned bugs have a concern of their own.
        may_belong &= scope.matches[name]

    for name in unknown_among(scope.matches, [severity]):
        places = found.unwaived(found.open_rows(may_belong & _dropped_as_blank(scope, name)))
        if not places.size:
            continue
        names = names_of(export, places)
        bugs = counted(places.size, f"open {_graded_noun(export, places)}")
        yield Concern(
            "grave-bugs-left-out",
            f"The filter leaves out {bugs} with no {_noun_of(export, name)}: {listed(names, MOST_NAMED)}.",
            "Fill that in for them, or keep the rows in which it is empty.",
            (Remedy("keep-empty", _keeping_blanks(export, name, places), _noun_of(export, name)),),
            facts=names,
            bugs=names,
        )


def _blank_values(export: Export, name: str) -> list[str]:
    """Return the values that name nothing. Among numbered releases, so does any word, such as "Backlog"."""
    column, wanted = export.column(name), as_list(export.where.get(name, ()))
    if column.holds != "versions" and name not in export.planning_columns:
        return [value for value in column.values if not value]
    if any(name_and_number(version)[1] for version in wanted):
        return [value for value in column.values if not name_and_number(value)[1]]
    return [value for value in column.values if is_placeholder(value) or _UNPLANNED.search(value)]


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
