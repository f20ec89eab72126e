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
from .store import cached, present_state, snapshot

if TYPE_CHECKING:
    from .analysis import Analysis


def requirement_from(settings: Settings, explicit: Collection[str], kind: str | None = None) -> Requirement:
    """Return the requirement of this `kind`, by default the chosen one.

    It is empty, and false, unless every value that it needs is among the `explicit` ones.
    """
    s, kind = settings, kind or settings.requirement
    if kind == "none" or not all(name in explicit for name in NEEDS[kind]):
        return Requirement(s.probability)
    if kind == "rate":
        return Requirement(s.probability, s.target, per=s.rate_per)
    if kind == "mttf":
        return Requirement(s.probability, s.required_mttf and 1 / s.required_mttf, as_mttf=True)
    if kind == "reliability":
        return Requirement(s.probability, reliability=s.required_reliability, mission=s.mission)
    return Requirement(s.probability, at_most=s.at_most, mission=s.mission)


def withdraw(analysis: Analysis, name: str) -> None:
    """Return one setting to its first value, as if the user had never given it."""
    state = snapshot(analysis)
    settings = {**state.settings, name: first_values(visible_data(analysis))[name]}
    explicit = state.explicit - {name}
    if (analysis.requirement, name) == ("rate", "target"):
        # A page shows no requirement as a rate with an empty box, so that is how the user takes one back.
        settings["requirement"], explicit = "none", explicit - {"requirement"}
    analysis._commit(state._replace(settings=settings, explicit=explicit))


def stated_requirement(analysis: Analysis) -> Requirement:
    return requirement_from(analysis, analysis._explicit)


def stated_terms(analysis: Analysis) -> Terms:
    """They are false until there is something to give a verdict on."""
    found = open_bugs(analysis)
    limits = found.limits(analysis.max_open) if found else ()
    requirement = stated_requirement(analysis)
    return Terms(requirement, limits, ship_time(analysis), _use(analysis, requirement.mission))


def _use(analysis: Analysis, mission: float | None) -> FirstUse | None:
    def forecast() -> FirstUse | None:
        coming = coming_release(analysis)
        return coming.first_use(mission) if coming and mission and coming.earlier(mission) else None

    return cached(analysis, "use", (present_state(analysis), mission), forecast) if mission else None


def open_bugs(analysis: Analysis) -> OpenBugs | None:
    """None if the data do not tell of fixes."""

    def find() -> OpenBugs | None:
        data = analysis.observed
        if analysis.since is not None and data.bugs is not None:
            # A bug from before the window is open all the same.
            known = analysis.data if analysis.until is None else analysis.data.until(analysis.until)
            data = data if known.bugs is None else with_bugs(data, export_of(known.bugs))
        return OpenBugs(data, analysis.open_where, analysis.data) if has_backlog(data) else None

    found = cached(analysis, "open bugs", (Identity(analysis.observed), str(analysis.open_where)), find)
    if found is None:
        return None
    waivers = analysis._waivers
    return cached(analysis, "waived bugs", (Identity(found), waivers), lambda: found.waiving(waivers))


def required_open_bugs(analysis: Analysis) -> OpenBugs:
    if not (found := open_bugs(analysis)):
        backlog(analysis.observed)  # It says what to export.
    assert found
    return found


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

    A date includes its day. But an export from the day itself is the last check, so its open bugs decide.
    """
    data = analysis.observed
    if analysis.ship is None:
        return data.end
    if analysis.max_open is not None and (found := open_bugs(analysis)) and found.export:
        exported = found.all.known_until
        if words.day(data, exported) == analysis.ship:
            return exported
    return float(as_time(data, analysis.ship))
