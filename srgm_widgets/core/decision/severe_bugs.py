"""Concerns about open bugs that may be severe, and that the limits of a release do not count."""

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


def uncounted_bugs(open_bugs: OpenBugs, max_open: MaxOpen) -> Iterator[Concern]:
    """Yield the concerns about open bugs that no limit counts, though they are severe or may be."""
    if open_bugs.export is None or open_bugs.scope is None or "severity" not in open_bugs.export.roles:
        return
    yield from _without_a_limit(open_bugs, open_bugs.scope, max_open)
    yield from _left_out_for_an_empty_cell(open_bugs, open_bugs.export, open_bugs.scope, max_open)
    yield from _of_unknown_severity(open_bugs, open_bugs.export, open_bugs.scope, max_open)


def graded_noun(export: Export, places: Array) -> str:
    """Return a noun for the bugs in these rows, such as "Blocker or Critical bug"."""
    severities = export.texts("severity", places)
    grades = (name if export.scale.is_ranked(name) else "ungraded" for name in severities)
    return bug_noun(" or ".join(dict.fromkeys(grades)))


def with_severities(export: Export, places: Array) -> tuple[str, ...]:
    """Return the key and severity of each bug. As a concern's facts, they end its acceptance if a severity changes."""
    names = names_of(export, places)
    if "severity" not in export.roles:
        return names
    severities = export.texts("severity", places)
    return tuple(f"{name} ({severity})" for name, severity in zip(names, severities, strict=True))


def _without_a_limit(open_bugs: OpenBugs, export: Export, max_open: MaxOpen) -> Iterator[Concern]:
    """Yield a concern for each high severity that has open bugs, and no limit of its own."""
    limits = as_mapping(max_open)
    for severity in open_bugs.severe_levels(max_open):
        if _has_limit(severity, limits):
            continue
        places = open_bugs.open_of(severity)
        if not places.size:
            continue
        names = names_of(export, places)
        them = "it" if places.size == 1 else "them"
        if _are_within_total(export, places, limits):
            code = "grave-bugs-in-total"
            problem = f"only the limit on all bugs counts {them}"
        else:
            code = "grave-bugs-open"
            problem = f"no limit is set on {them}"
        finding = f"{are_open(places.size, severity)}, and {problem}: {listed(names, MOST_NAMED)}."
        remedy = Remedy("none-open", {"max_open": limits | {severity: 0}}, bug_noun(severity))
        facts = with_severities(export, places)
        yield Concern(code, finding, "Set a limit on that severity.", (remedy,), facts=facts, bugs=names)


def _left_out_for_an_empty_cell(
    open_bugs: OpenBugs, export: Export, scope: Export, max_open: MaxOpen
) -> Iterator[Concern]:
    """Yield a concern for each column in which an empty cell makes the filter drop severe open bugs.

    A bug that names no release or component may well belong to the one in question.
    """
    severity = export.roles["severity"]
    may_belong = export.columns[severity].matches(open_bugs.severe_levels(max_open)) & kept_or_blank(scope)
    for name in open_bugs.open_where:  # The unassigned bugs have a concern of their own.
        may_belong &= scope.matches[name]

    for name in unknown_among(scope.matches, [severity]):
        places = open_bugs.unwaived(open_bugs.open_rows(may_belong & dropped_as_blank(scope, name)))
        if not places.size:
            continue
        names = names_of(export, places)
        how_many = counted(places.size, f"open {graded_noun(export, places)}")
        yield Concern(
            "grave-bugs-left-out",
            f"The filter leaves out {how_many} with no {_noun_of(export, name)}: {listed(names, MOST_NAMED)}.",
            "Fill in that field in the tracker, or keep the rows in which it is empty.",
            (Remedy("keep-empty", _keeping_blanks(export, name, places), _noun_of(export, name)),),
            facts=names,
            bugs=names,
        )


def _keeping_blanks(export: Export, name: str, places: Array) -> dict[str, Any]:
    """Return the changes to `where` and `omit` that keep these rows too, whose cells in the column `name` are blank."""
    blanks = [
        value for value in blank_values(export, name) if export.column(name).matches([value])[places].any()
    ]
    changes: dict[str, Any] = {}
    if name in export.where:
        changes["where"] = {**export.where, name: [*as_list(export.where[name]), *blanks]}
    if name in export.omit:
        changes["omit"] = {**export.omit, name: unknown_among(as_list(export.omit[name]), blanks)}
    return changes


def _of_unknown_severity(
    open_bugs: OpenBugs, export: Export, scope: Export, max_open: MaxOpen
) -> Iterator[Concern]:
    """Yield a concern about the open bugs whose severity is empty, or has no known place in the order."""
    column = severity_column(open_bugs.data)
    assert column
    limits = as_mapping(max_open)
    has_limit_by_severity = bool(limits.keys() - {IN_ALL})
    # Reading the file already raised a concern about unclear severities, but only for the filter's bugs. Leave those
    # severities to that concern, unless the limits count further bugs.
    reading_saw_all = not (scope.counted & ~export.counted).any()
    raised_by_the_reading = unclear_severities(export) if reading_saw_all else []

    # For each severity of unknown rank, the row numbers of its open bugs. The empty cells are under "".
    unranked: dict[str, Array] = {}
    for severity in unknown_among(column.values, raised_by_the_reading):
        if export.scale.is_ranked(severity) or _has_limit(severity, limits):
            continue
        # Without a limit by severity, an empty cell misleads nobody.
        if not severity and not has_limit_by_severity:
            continue
        of_severity = open_bugs.open_of(severity)
        if of_severity.size:
            unranked[severity] = of_severity
    if not unranked:
        return
    places = np.concatenate(list(unranked.values()))
    if not has_limit_by_severity and _are_within_total(scope, places, limits):
        return

    # Accepting a named severity covers all its bugs. Empty cells are accepted bug by bug, as any may be severe.
    severity_words = [severity for severity in unranked if severity]
    with_empty_cell = unranked.get("", np.zeros(0, dtype=int))
    facts = [*severity_words, *names_of(export, with_empty_cell)]
    # If the empty cells were passed over, a count of the bugs with "no severity" would be too low.
    if has_limit_by_severity and all(names_no_severity(word) for word in severity_words):
        problem = "no severity"
    else:
        problem = f"a severity whose rank is not known ({listed(shown(unranked), 4)})"
    names = names_of(export, places)
    have = "has" if places.size == 1 else "have"
    yield Concern(
        "unknown-severity",
        f"{counted(places.size, 'open bug')} {have} {problem}: {listed(names, MOST_NAMED)}.",
        "Set the severity in the tracker, or accept this if none of these bugs is severe.",
        facts=tuple(facts),
        bugs=names,
    )


def _has_limit(severity: str, limits: dict[str, int]) -> bool:
    return key_of(severity) in map(key_of, limits)


def _are_within_total(export: Export, places: Array, limits: dict[str, int]) -> bool:
    """Return whether a limit on all bugs counts every one of these rows. It counts only rows that the filter keeps."""
    return IN_ALL in limits and bool(export.kept[places].all())


def _noun_of(export: Export, column: str) -> str:
    """Return what to call a column's contents in a sentence."""
    return "release" if column == export.roles.get("version") else column
