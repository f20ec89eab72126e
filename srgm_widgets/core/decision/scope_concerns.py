"""Concerns about `open_where`, which picks the bugs for the limits: it may pick none, the wrong ones, or too few."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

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
from .open_bugs import IN_ALL, MaxOpen, OpenBugs, as_mapping, severity_column
from .severe_bugs import graded_noun, with_severities


def scope_concerns(open_bugs: OpenBugs, max_open: MaxOpen) -> Iterator[Concern]:
    """Yield the concerns about the bugs that `open_where` picks for the limits. There are none if it is not set."""
    if open_bugs.export is None or open_bugs.scope is None or not open_bugs.open_where:
        return
    yield from _absent_from_the_export(open_bugs, open_bugs.scope)
    yield from _of_another_release(open_bugs, open_bugs.export)
    yield from _spelt_otherwise(open_bugs, open_bugs.scope)
    yield from _unassigned(open_bugs, open_bugs.export, open_bugs.scope, max_open)


def _absent_from_the_export(open_bugs: OpenBugs, scope: Export) -> Iterator[Concern]:
    """Yield a concern if `open_where` names a value that no bug has, as after a milestone is renamed."""
    absent = []
    for name, wanted in open_bugs.open_where.items():
        for value in as_list(wanted):
            matching = scope.counted & scope.column(name).matches([value])
            if not matching.any():
                absent.append(f"{name} {value}")
    if absent:
        finding = f"The limits count the bugs with {listed(absent)}, but the export has no such bug."
        advice = "Check whether it was renamed, and choose again what the limits count."
        yield Concern("empty-scope", finding, advice, facts=tuple(absent))


def _of_another_release(open_bugs: OpenBugs, export: Export) -> Iterator[Concern]:
    """Yield a concern if the limits count the bugs planned for another release than the filter's.

    That happens when the filter moves on to the next release, and `open_where` still names the previous fix version.
    """
    release = release_in_filter(export)
    if not release or not line_of(release):
        return
    for name, wanted in open_bugs.open_where.items():
        lines = {line_key(line) for line in map(line_of, as_list(wanted)) if line}
        names_only_other_releases = bool(lines) and line_key(release) not in lines
        if name in export.planning_columns and names_only_other_releases:
            finding = (
                f"The limits count {name} {listed(as_list(wanted))}, but the new bugs are those of {release}."
            )
            yield Concern("other-release", finding, "Choose again what the limits count.", facts=(finding,))


def _spelt_otherwise(open_bugs: OpenBugs, scope: Export) -> Iterator[Concern]:
    """Yield concerns about other spellings of a value. A bug planned for 3.4.0-rc2 is due before 3.4.0 ships."""
    for name, wanted in open_bugs.open_where.items():
        for concern in other_spellings(scope, name, as_list(wanted)):
            wider = {**open_bugs.open_where, name: [*as_list(wanted), *concern.facts]}
            yield replace(
                concern,
                advice="Count them too, or accept this.",
                remedies=(Remedy("keep-too", {"open_where": wider}),),
            )


def _unassigned(open_bugs: OpenBugs, export: Export, scope: Export, max_open: MaxOpen) -> Iterator[Concern]:
    """Yield a concern about open bugs that may affect this release, but are planned for no release or a past one.

    No limit counts them, and yet they may have to be fixed in this release.
    """
    is_blank = np.logical_or.reduce([dropped_as_blank(scope, name) for name in open_bugs.open_where])
    is_overdue = np.logical_or.reduce([_planned_earlier(scope, name) for name in open_bugs.open_where])
    is_unplanned = (is_blank & kept_or_blank(scope)) | is_overdue
    may_affect_release = kept_or_blank(export)
    unassigned = may_affect_release & ~scope.counted & is_unplanned

    worth_asking = _may_be_severe(open_bugs, export, max_open)
    # This release's mild bugs matter too, if counting them would break a limit on all bugs.
    of_this_release = open_bugs.unwaived(open_bugs.open_rows(unassigned & export.kept))
    limit_on_all = as_mapping(max_open).get(IN_ALL, np.inf)
    would_break_limit = open_bugs.open_of(None).size + of_this_release.size > limit_on_all
    if would_break_limit:
        worth_asking |= export.kept
    places = open_bugs.unwaived(open_bugs.open_rows(unassigned & worth_asking))
    names = names_of(export, places)
    if not names:
        return

    noun = "open bug" if would_break_limit else f"open {graded_noun(export, places)}"
    releases = "this release or a later one" if is_overdue[places].any() else "any release"
    are = "is" if len(names) == 1 else "are"
    them = "it" if len(names) == 1 else "them"
    yield Concern(
        "unassigned-bugs",
        f"{counted(len(names), noun)} {are} not yet assigned to {releases}, so no limit counts "
        f"{them}: {listed(names, MOST_NAMED)}.",
        f"Fill in {' and '.join(open_bugs.open_where)} in the tracker, or waive each.",
        facts=with_severities(export, places),
        bugs=names,
    )


def _planned_earlier(scope: Export, name: str) -> Array:
    """Mark the rows whose cell in the column `name` has only versions earlier than those that the limits count.

    That is common, since a reopened bug keeps the version that it was first fixed in.
    """
    column = scope.column(name)
    wanted = [value for value in as_list(scope.where[name]) if line_of(value)]
    if not wanted or name not in scope.planning_columns:
        return np.zeros_like(scope.kept)
    first_wanted = min(wanted, key=version_order)
    product, _ = name_and_number(first_wanted)
    of_product = [value for value in column.values if line_of(value) and name_and_number(value)[0] == product]
    return column.matches_only(
        [value for value in of_product if version_order(value) < version_order(first_wanted)]
    )


def _may_be_severe(open_bugs: OpenBugs, export: Export, max_open: MaxOpen) -> Array:
    """Mark the severe bugs, and those of this release whose severity has no known place in the order."""
    column = severity_column(open_bugs.data)
    if column is None:
        return np.zeros_like(export.kept)
    is_unranked = column.matches([value for value in column.values if not export.scale.is_ranked(value)])
    return column.matches(open_bugs.severe_levels(max_open)) | (is_unranked & export.counted)
