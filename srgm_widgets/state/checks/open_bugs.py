"""Checks on the open bugs: those that the limits leave out, and the forecast of their number."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from ...core.backlog.backlog import only_new
from ...core.concerns.concern import Concern, Remedy
from ...core.decision.criteria import on_open_bugs
from ...core.decision.grave_bugs import uncounted_bugs
from ...core.decision.open_bugs import OpenBugs, OpenLimit, are_open
from ...core.decision.scope_concerns import scope_concerns
from ...core.exports.keys import names_of
from ...core.exports.one_state import ONLY_CLOSED, has_only_closed
from ...core.failures import words
from ...core.time.today import today
from ...core.wording.messages import clause_of
from ...core.wording.text import counted
from ..cache import Identity
from ..store import cached
from ..terms import open_bugs, stated_terms
from .calendar import is_past, is_stale
from .listing import Topic, check

if TYPE_CHECKING:
    from ..analysis import Analysis


@check(Topic.TERMS)
def grave_bugs(analysis: Analysis) -> Iterator[Concern]:
    if found := open_bugs(analysis):
        key = Identity(found), str(analysis.max_open)
        yield from cached(
            analysis,
            "uncounted bugs",
            key,
            lambda: [*scope_concerns(found, analysis.max_open), *uncounted_bugs(found, analysis.max_open)],
        )


@check(Topic.TERMS)
def lapsed_waivers(analysis: Analysis) -> Iterator[Concern]:
    found = open_bugs(analysis)
    if found and found.waived and found.waived.lapsed:
        assert found.export
        assert found.scope
        in_either_scope = found.open_rows(found.export.counted | found.scope.counted)
        yield from found.waived.concerns(names_of(found.export, in_either_scope))


@check(Topic.TERMS)
def no_open_bug_at_all(analysis: Analysis) -> Iterator[Concern]:
    """The reader lets a short list or an old history pass, but either would meet any limit on open bugs."""
    found = open_bugs(analysis)
    if analysis.max_open is not None and found and found.export and has_only_closed(found.export):
        yield ONLY_CLOSED


@check(Topic.TERMS)
def rewinding(analysis: Analysis) -> Iterator[Concern]:
    if analysis.until is None or analysis.max_open is None or not (found := open_bugs(analysis)):
        return
    then = words.moment(analysis.data, analysis.until)
    finding = f"The test is rewound, so the open bugs are counted only up to {then}"
    stop = (Remedy("whole-test", {"until": None}),)
    if exceeded := _limit_exceeded_today(analysis):
        finding += f", and today {clause_of(are_open(exceeded.bugs.now, exceeded.severity))}."
        yield Concern("open-since-rewind", finding, "Stop rewinding to count the bugs of today.", stop)
    else:
        yield Concern("rewound", f"{finding}.", "Stop rewinding to count them to the end of the data.")
    if undated := found.closed_undated():
        yield Concern(
            "undated-closings",
            f"{counted(len(undated), 'bug')} closed with no date may still have been open then.",
            "Export the date on which each bug was resolved.",
            bugs=undated,
        )


def _limit_exceeded_today(analysis: Analysis) -> OpenLimit | None:
    """Return a limit that the whole of a fresh log exceeds. The end of an old log is no news to its replay."""
    data = analysis.data
    if data.start is None or is_stale(data) or is_past(analysis.ship):
        return None
    key = Identity(data), str(analysis.open_where)
    unrewound = cached(
        analysis, "open bugs of all the data", key, lambda: OpenBugs(data, analysis.open_where)
    )
    limits = unrewound.waiving([*analysis.waivers.values()]).limits(analysis.max_open)
    return next((limit for limit in limits if limit.bugs.now > limit.most), None)


@check(Topic.BACKLOG)
def new_bugs_of_the_release(analysis: Analysis) -> Iterator[Concern]:
    """A fix version that is new, or is given late, has had few bugs so far. That must not pass for a quiet release."""
    found, terms, sure = open_bugs(analysis), stated_terms(analysis), analysis.probability
    if not found or not found.open_where:
        return
    of_release = cached(analysis, "bugs of the release", Identity(found.data), lambda: OpenBugs(found.data))
    for limit in terms.limits:
        if terms.ship <= limit.bugs.known_until or not on_open_bugs(limit, terms.ship, sure, 1).criterion.met:
            continue
        room = limit._replace(
            most=max(limit.most - limit.bugs.now, 0), bugs=only_new(of_release.of(limit.severity))
        )
        if not on_open_bugs(room, terms.ship, sure, 1).criterion.met:
            yield Concern(
                "new-bugs-unassigned",
                f"If the new bugs that affect this release are planned for it too, we cannot be sure of {limit.words}.",
                "Check again on the day, or accept this if most of them go to later releases.",
            )


@check(Topic.TERMS)
def period_not_over(analysis: Analysis) -> Iterator[Concern]:
    """Data by the week or the month run to the end of their last period, which may take in the ship date."""
    if analysis.ship is None or not (terms := stated_terms(analysis)).limits:
        return
    ship_day = words.day(analysis.observed, terms.ship)
    is_coarse = analysis.observed.kind == "counts"
    if is_coarse and ship_day and ship_day > today() and terms.ship <= terms.limits[0].bugs.known_until:
        yield Concern(
            "period-not-over",
            "The last period of the data runs up to the ship date, so the bugs still to come by then are not counted.",
            "Export the day of each report, or check again on the day.",
        )


@check(Topic.BACKLOG)
def pace_of_fixing(analysis: Analysis) -> Iterator[Concern]:
    found = open_bugs(analysis)
    assert found
    for bugs in [limit.bugs for limit in stated_terms(analysis).limits] or [found.all]:
        yield from bugs.concerns
