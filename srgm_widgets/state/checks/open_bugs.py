"""Checks on the open bugs: those that the limits leave out, and the forecast of their number."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from ...core.backlog.backlog import only_new
from ...core.concerns.concern import Concern, Remedy
from ...core.decision.criteria import on_open_bugs
from ...core.decision.open_bugs import OpenBugs, OpenLimit, are_open
from ...core.decision.scope_concerns import scope_concerns
from ...core.decision.severe_bugs import uncounted_bugs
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
def bugs_that_no_limit_counts(analysis: Analysis) -> Iterator[Concern]:
    """Yield concerns about open bugs that may be severe, but lie outside the scope or have no limit."""
    bugs = open_bugs(analysis)
    if not bugs:
        return

    def find() -> list[Concern]:
        return [*scope_concerns(bugs, analysis.max_open), *uncounted_bugs(bugs, analysis.max_open)]

    yield from cached(analysis, "uncounted bugs", (Identity(bugs), str(analysis.max_open)), find)


@check(Topic.TERMS)
def lapsed_waivers(analysis: Analysis) -> Iterator[Concern]:
    """Yield concerns about bugs that are still open, and whose waivers no longer hold."""
    bugs = open_bugs(analysis)
    if bugs and bugs.waived and bugs.waived.lapsed:
        assert bugs.export
        assert bugs.scope
        in_filter_or_scope = bugs.open_rows(bugs.export.counted | bugs.scope.counted)
        yield from bugs.waived.concerns(names_of(bugs.export, in_filter_or_scope))


@check(Topic.TERMS)
def no_open_bug_at_all(analysis: Analysis) -> Iterator[Concern]:
    """Yield a concern if there are limits on open bugs, and every bug of the export is closed.

    The reader does not mind that in a short list or an old history. But such an export would meet any limit.
    """
    bugs = open_bugs(analysis)
    if analysis.max_open is not None and bugs and bugs.export and has_only_closed(bugs.export):
        yield ONLY_CLOSED


@check(Topic.TERMS)
def rewinding(analysis: Analysis) -> Iterator[Concern]:
    """Yield concerns about what a rewound test hides from the limits on open bugs."""
    if analysis.until is None or analysis.max_open is None:
        return
    if not (bugs := open_bugs(analysis)):
        return
    then = words.moment(analysis.data, analysis.until)
    finding = f"The test is rewound, so the open bugs are counted only up to {then}"
    stop_rewinding = (Remedy("whole-test", {"until": None}),)
    if exceeded := _limit_exceeded_today(analysis):
        finding += f", and today {clause_of(are_open(exceeded.bugs.now, exceeded.severity))}."
        yield Concern(
            "open-since-rewind", finding, "Stop rewinding to count the bugs of today.", stop_rewinding
        )
    else:
        yield Concern(
            "rewound", f"{finding}.", "Stop rewinding to count them to the end of the data.", stop_rewinding
        )
    if undated := bugs.closed_undated():
        yield Concern(
            "undated-closings",
            f"{counted(len(undated), 'bug')} closed with no date may still have been open then.",
            "Export the date on which each bug was resolved.",
            bugs=undated,
        )


def _limit_exceeded_today(analysis: Analysis) -> OpenLimit | None:
    """Return a limit that is exceeded at the end of the data, if those data are up to date.

    Someone who replays an old log does not need to be told how it ended.
    """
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
    """Yield a concern if a limit is met only because few new bugs are expected to get this fix version.

    A fix version that is new, or is given late, has had few bugs so far. That must not pass for a quiet release.
    """
    bugs, terms = open_bugs(analysis), stated_terms(analysis)
    if not bugs or not bugs.open_where:
        return

    def is_met(limit: OpenLimit) -> bool:
        return on_open_bugs(limit, terms.ship, analysis.probability, 1).criterion.met

    affecting = cached(analysis, "bugs of the release", Identity(bugs.data), lambda: OpenBugs(bugs.data))
    for limit in terms.limits:
        is_forecast = terms.ship > limit.bugs.known_until
        if not is_forecast or not is_met(limit):
            continue
        # Would all the new bugs that affect the release fit in the room that today's open bugs leave?
        room = max(limit.most - limit.bugs.now, 0)
        if not is_met(limit._replace(most=room, bugs=only_new(affecting.of(limit.severity)))):
            yield Concern(
                "new-bugs-unassigned",
                f"If the new bugs that affect this release are planned for it too, we cannot be sure of {limit.words}.",
                "Check again on the day, or accept this if most of them go to later releases.",
            )


@check(Topic.TERMS)
def period_not_over(analysis: Analysis) -> Iterator[Concern]:
    """Yield a concern if the last period of the counts takes in a ship date that is still to come.

    Counts by the week or the month run to the end of their last period, so the rest of it would seem to have no bugs.
    """
    if analysis.ship is None or not (terms := stated_terms(analysis)).limits:
        return
    ship_day = words.day(analysis.observed, terms.ship)
    is_still_to_come = ship_day is not None and ship_day > today()
    seems_observed = terms.ship <= terms.limits[0].bugs.known_until
    if analysis.observed.kind == "counts" and is_still_to_come and seems_observed:
        yield Concern(
            "period-not-over",
            "The last period of the data runs up to the ship date, so the bugs still to come by then are not counted.",
            "Export the day of each report, or check again on the day.",
        )


@check(Topic.BACKLOG)
def pace_of_fixing(analysis: Analysis) -> Iterator[Concern]:
    """Yield the concerns of each limit's forecast of open bugs or, with no limits, of the forecast of all bugs."""
    bugs = open_bugs(analysis)
    assert bugs
    backlogs = [limit.bugs for limit in stated_terms(analysis).limits]
    for backlog in backlogs or [bugs.all]:
        yield from backlog.concerns
