"""Concerns about `open_where`: that it counts nothing, another release, or too little."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import filterfalse

import numpy as np

from ..base.arrays import Array
from ..bugs.filters import as_list
from ..bugs.table import Export
from ..bugs.versions import line_key, line_of, name_and_number, version_order
from ..concerns.concern import Concern, Remedy
from ..exports.blank_cells import dropped_as_blank, kept_or_blank
from ..exports.filter_notes import other_spellings
from ..exports.keys import MOST_NAMED, names_of
from ..releases.ship_dates import release_in_filter
from ..wording.text import counted, listed
from .grave_bugs import graded_noun, with_severities
from .open_bugs import IN_ALL, MaxOpen, OpenBugs, as_mapping, severity_column


def scope_concerns(found: OpenBugs, max_open: MaxOpen) -> Iterator[Concern]:
    if found.export is None or found.scope is None or not found.open_where:
        return
    yield from _absent_from_the_export(found, found.scope)
    yield from _of_another_release(found, found.export)
    yield from _spelt_otherwise(found, found.scope)
    yield from _unassigned(found, found.export, found.scope, max_open)


def _absent_from_the_export(found: OpenBugs, scope: Export) -> Iterator[Concern]:
    """A milestone that was renamed would leave the limits with nothing to count."""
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
    """A bug that may affect this release, and is planned for no coming one, may yet have to be fixed in this one."""
    is_blank = np.logical_or.reduce([dropped_as_blank(scope, name) for name in found.open_where])
    is_overdue = np.logical_or.reduce([_planned_earlier(scope, name) for name in found.open_where])
    unassigned = kept_or_blank(export) & ~scope.counted & ((is_blank & kept_or_blank(scope)) | is_overdue)
    asked_about = _may_be_grave(found, export, max_open)
    # A limit on all bugs is about the mild ones too, if they would break it.
    of_this_release = found.unwaived(found.open_rows(unassigned & export.kept))
    is_too_many = found.open_of(None).size + of_this_release.size > as_mapping(max_open).get(IN_ALL, np.inf)
    if is_too_many:
        asked_about |= export.kept
    places = found.unwaived(found.open_rows(unassigned & asked_about))
    if names := names_of(export, places):
        noun = "open bug" if is_too_many else f"open {graded_noun(export, places)}"
        releases = "this release or a later one" if is_overdue[places].any() else "any release"
        are = "is" if len(names) == 1 else "are"
        yield Concern(
            "unassigned-bugs",
            f"{counted(len(names), noun)} {are} not yet assigned to {releases}, so no limit counts "
            f"{'it' if len(names) == 1 else 'them'}: {listed(names, MOST_NAMED)}.",
            f"Fill in {' and '.join(found.open_where)} in the tracker, or waive each.",
            facts=with_severities(export, places),
            bugs=names,
        )


def _planned_earlier(scope: Export, name: str) -> Array:
    """Mark the rows that are planned only for earlier versions. A reopened bug keeps the one that it was fixed in."""
    column, wanted = scope.column(name), list(filter(line_of, as_list(scope.where[name])))
    if not wanted or name not in scope.planning_columns:
        return np.zeros_like(scope.kept)
    first = min(wanted, key=version_order)
    product = name_and_number(first)[0]
    numbered = (value for value in column.values if line_of(value) and name_and_number(value)[0] == product)
    return column.matches_only([value for value in numbered if version_order(value) < version_order(first)])


def _may_be_grave(found: OpenBugs, export: Export, max_open: MaxOpen) -> Array:
    """Mark the grave bugs, and those of this release whose gravity is not known."""
    if (column := severity_column(found.data)) is None:
        return np.zeros_like(export.kept)
    is_unranked = column.matches(filterfalse(export.scale.is_ranked, column.values))
    return column.matches(found.grave(max_open)) | (is_unranked & export.counted)
