"""The costs of a release: the user's, or else examples."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..core.base.errors import NoEstimateError
from ..core.concerns.concern import pressing
from ..core.predict.release import Costs, Release, held_back
from ..core.predict.requirement import Requirement
from .checks import known_concerns
from .derived import data_scale, forecaster_key
from .settings import SETTINGS
from .store import cached
from .terms import stated_terms
from .traits import Cost

if TYPE_CHECKING:
    from .analysis import Analysis


def costs_in_force(analysis: Analysis) -> dict[str, float]:
    """Return the user's costs, with an example for each that was not given."""
    costs = {}
    for name, setting in SETTINGS.items():
        if isinstance(setting, Cost):
            given = getattr(analysis, name)
            costs[name] = setting.typical(data_scale(analysis)) if given is None else given
    return costs


def has_own_costs(analysis: Analysis) -> bool:
    """Return whether the user gave every cost, so that none is an example."""
    return all(analysis.is_explicit(name) for name in costs_in_force(analysis))


def release_under(analysis: Analysis, requirement: Requirement) -> Release:
    """Return the release decision for this requirement, at the costs in force.

    If stopping now is cheapest but something prevents a green yes, the decision's `verdict` gives that objection.
    """
    given = costs_in_force(analysis)
    costs = Costs(given["test_cost"], given["fix_cost"], given["field_cost"], analysis.life)
    key = forecaster_key(analysis), costs, requirement
    # The decisions with and without a requirement are kept apart, so that neither evicts the other.
    name = "release with a requirement" if requirement else "release"
    decision = cached(analysis, name, key, lambda: Release(analysis.posterior, costs, requirement))
    if decision.further == 0 and (objection := _objection(analysis)):
        return held_back(decision, objection)
    return decision


def _objection(analysis: Analysis) -> str:
    """Return a sentence on what stands in the way of a green yes, if anything does."""
    if stated_terms(analysis):
        try:
            if not analysis.verdict.ready:
                return analysis.verdict.answer
        except NoEstimateError as error:
            return str(error)
    return next((concern.finding for concern in pressing(known_concerns(analysis))), "")
