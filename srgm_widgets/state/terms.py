"""The terms of a release, as far as the user has given them, and the open bugs that they are about.

Suggested values never count.
"""

from __future__ import annotations

from collections.abc import Collection
from typing import TYPE_CHECKING

from ..core.backlog.backlog import backlog, has_backlog
from ..core.base.errors import NoEstimateError
from ..core.bugs.table import export_of
from ..core.decision.judgement import Judgement, Terms
from ..core.decision.open_bugs import OpenBugs
from ..core.failures import words
from ..core.failures.data import with_bugs
from ..core.predict.requirement import Requirement
from ..core.releases.first_use import FirstUse
from ..core.time.clock import as_time
from .cache import Identity
from .changes import first_values
from .derived import forecaster_key, visible_data
from .releases import coming_release
from .settings import NEEDS, Settings
from .store import cached, present_state, rewound_data, snapshot

if TYPE_CHECKING:
    from .analysis import Analysis


def requirement_from(settings: Settings, explicit: Collection[str], kind: str | None = None) -> Requirement:
    """Return the requirement of this `kind`, by default the chosen one.

    The requirement is empty, and so tests as false, unless `explicit` names every setting that it needs.
    """
    kind = kind or settings.requirement
    sure = settings.probability
    if kind == "none" or not all(name in explicit for name in NEEDS[kind]):
        return Requirement(sure)
    if kind == "rate":
        return Requirement(sure, settings.target, per=settings.rate_per)
    if kind == "mttf":
        rate = None if settings.required_mttf is None else 1 / settings.required_mttf
        return Requirement(sure, rate, as_mttf=True)
    if kind == "reliability":
        return Requirement(sure, reliability=settings.required_reliability, mission=settings.mission)
    return Requirement(sure, at_most=settings.at_most, mission=settings.mission)


def withdraw(analysis: Analysis, name: str) -> None:
    """Return one setting to its first value, as if the user had never given it."""
    state = snapshot(analysis)
    settings = {**state.settings, name: first_values(visible_data(analysis))[name]}
    explicit = state.explicit - {name}
    if (analysis.requirement, name) == ("rate", "target"):
        # On a page, emptying the box of the target rate is how the user says that there is no requirement.
        settings["requirement"], explicit = "none", explicit - {"requirement"}
    analysis._commit(state._replace(settings=settings, explicit=explicit))


def stated_requirement(analysis: Analysis) -> Requirement:
    """Return the requirement on failures, which is empty unless the user gave all of its values."""
    return requirement_from(analysis, analysis._explicit)


def stated_terms(analysis: Analysis) -> Terms:
    """Return the requirement, the limits and the ship time. The result is false until there is something to judge."""
    bugs = open_bugs(analysis)
    limits = bugs.limits(analysis.max_open) if bugs else ()
    requirement = stated_requirement(analysis)
    return Terms(requirement, limits, ship_time(analysis), _first_use(analysis, requirement.mission))


def _first_use(analysis: Analysis, mission: float | None) -> FirstUse | None:
    """Return the forecast of the first `mission` time in use, or None if no earlier release can give one."""
    if not mission:
        return None

    def forecast() -> FirstUse | None:
        coming = coming_release(analysis)
        return coming.first_use(mission) if coming and coming.earlier(mission) else None

    return cached(analysis, "use", (present_state(analysis), mission), forecast)


def open_bugs(analysis: Analysis) -> OpenBugs | None:
    """Return the open bugs, with the waivers applied, or None if the data do not say which bugs are fixed."""

    def find() -> OpenBugs | None:
        data = analysis.observed
        if analysis.since is not None and data.bugs is not None:
            # A bug that was reported before the window may still be open, so take the bugs from the start.
            from_the_start = rewound_data(analysis).bugs
            if from_the_start is not None:
                data = with_bugs(data, export_of(from_the_start))
        return OpenBugs(data, analysis.open_where, analysis.data) if has_backlog(data) else None

    # Two steps, so that a new waiver does not estimate the pace of fixing again.
    bugs = cached(analysis, "open bugs", (Identity(analysis.observed), str(analysis.open_where)), find)
    if bugs is None:
        return None
    waivers = analysis._waivers
    return cached(analysis, "waived bugs", (Identity(bugs), waivers), lambda: bugs.waiving(waivers))


def required_open_bugs(analysis: Analysis) -> OpenBugs:
    """Return the open bugs. Raises NoEstimateError if the data do not say which bugs are fixed."""
    bugs = open_bugs(analysis)
    if not bugs:
        backlog(analysis.observed)  # It raises the NoEstimateError that says what to export.
    assert bugs
    return bugs


def judgement(analysis: Analysis) -> Judgement:
    """Judge the stated terms. Raises NoEstimateError if there are none."""
    if not (terms := stated_terms(analysis)):
        needs = " and ".join(NEEDS[analysis.requirement]) or 'requirement, such as "rate" for the target'
        raise NoEstimateError(f"There is no verdict without a requirement of your own. Set {needs}.")
    key = (
        forecaster_key(analysis),
        terms.requirement,
        terms.ship,
        terms.use,
        str(analysis.max_open),
        Identity(open_bugs(analysis)),
    )
    return cached(
        analysis, "judgement", key, lambda: Judgement(analysis.observed, terms, lambda: analysis.posterior)
    )


def ship_time(analysis: Analysis) -> float:
    """Return the time of shipping on the test clock. With no ship date, it is the end of observation.

    A ship date usually means the end of that day. But if the export was made on the day itself, it means the moment
    of the export, so that the bugs open then decide, with no forecast.
    """
    data = analysis.observed
    if analysis.ship is None:
        return data.end
    bugs = None if analysis.max_open is None else open_bugs(analysis)
    if bugs and bugs.export:
        exported = bugs.all.known_until
        if words.day(data, exported) == analysis.ship:
            return exported
    return float(as_time(data, analysis.ship))
