"""The findings in words, for the first page of the report and for `srgm summary`."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

from ..core.base.errors import DataError, NoEstimateError
from ..core.concerns.concern import Concern, one_for_each_event
from ..core.decision.actions import Action
from ..core.failures import words
from ..core.failures.data import FailureData
from ..state.analysis import Analysis
from ..state.checks import known_concerns
from ..state.costs import has_own_costs
from ..state.store import spec_of
from ..state.terms import stated_terms
from ..views.bugs.limit_scopes import limit_scope
from ..views.bugs.selection import bug_scope, what_counts_as_closed
from ..views.catalogue import view_of
from ..views.data.window import scope
from ..views.decision.verdict import likely_rate
from ..views.forecasts.predictions import faults_left_in_words
from ..views.phrases import non_empty, paragraph_of
from ..views.view import Table, View


class Conclusion(NamedTuple):
    """What an analysis has found, in sentences."""

    statements: list[str]
    """The answers. The first is the headline."""
    changes: list[str]
    """What has changed since the last update."""
    basis: str
    """Which forecast and which data the answers come from."""
    concerns: list[Concern]
    """The concerns about the verdict and about the other statements."""
    scope: str
    """Which of an export's bugs the answers are about, and which count as closed. It is empty for other data."""
    status: str
    """The verdict's status. It is empty if there is no verdict."""
    checklist: Table | None


def conclusion(analysis: Analysis) -> Conclusion:
    """Return the findings, leaving out any that rest on an example cost, or on a suggested target or mission."""
    data = analysis.observed
    statements, quoted_views = _statements(analysis)
    basis = _basis(analysis, data)
    update = view_of(analysis, "updates")
    return Conclusion(
        statements=list(dict.fromkeys(statements)),
        changes=non_empty(update.answer, *update.details) if update.answered else [],
        basis=basis,
        concerns=_concerns(analysis, quoted_views),
        scope=paragraph_of(bug_scope(data), limit_scope(analysis), what_counts_as_closed(data)),
        status=verdict_status(analysis),
        checklist=view_of(analysis, "verdict").table,
    )


def _statements(analysis: Analysis) -> tuple[list[str], list[View]]:
    """Return the answers in order of importance, and the views whose answers they quote."""
    verdict = view_of(analysis, "verdict")
    forecast = view_of(analysis, "forecast")
    terms = stated_terms(analysis)
    if terms:
        views = [verdict]
        statements = [verdict.answer, *verdict.details]
        if verdict.answered and not terms.limits:
            statements += forecast.details
    else:
        views = _views_asked_for(analysis)
        statements = [view.answer for view in views] + list(forecast.details)
        if analysis.ship is not None or analysis.requirement != "none":
            statements.append(likely_rate(analysis) if verdict.answered else verdict.answer)
            statements.append("No requirement has been set, so there is no verdict on shipping.")
    if analysis.is_explicit("objective"):
        demonstration = view_of(analysis, "demonstration")
        views.append(demonstration)
        statements.append(
            f"The demonstration test, which assumes a constant rate, says: {demonstration.answer}"
        )
    if forecast.answered and not terms.limits:
        with suppress(NoEstimateError):
            statements.append(faults_left_in_words(analysis))
    return statements, views


def _views_asked_for(analysis: Analysis) -> list[View]:
    """Return the view of the forecast, and the views for which the user has set costs, a target or a mission."""
    is_wanted = {
        "release": has_own_costs(analysis),
        "forecast": True,
        "time": analysis.is_explicit("target"),
        "outlook": analysis.is_explicit("mission"),
    }
    return [view_of(analysis, name) for name, wanted in is_wanted.items() if wanted]


def _basis(analysis: Analysis, data: FailureData) -> str:
    """Return the sentences that say which forecast and which data the answers come from."""
    terms, spec = stated_terms(analysis), spec_of(analysis)
    if terms.limits and not terms.requirement:
        basis = f"These answers come from the past pace of finding and fixing, given {data.headline}."
    elif terms.use:
        basis = f"The forecast of use comes from the earlier releases. This one has had {data.headline}."
    else:
        up_to = f" up to {words.date(data, data.end)}" if data.start else ""
        basis = f"These answers come from {spec.phrase}, given {data.headline}{up_to}."
        if spec.drifts:
            basis += " It allows for a failure rate that drifts, and gives recent failures more weight."
        elif spec.robust:
            basis += " Robust means that they allow for failures that cluster."
    return paragraph_of(scope(analysis), basis)


def verdict_status(analysis: Analysis) -> str:
    """Return the verdict's status: "no" if none can be worked out, and empty if no terms are set."""
    if not stated_terms(analysis):
        return ""
    try:
        return analysis.verdict.status
    except (NoEstimateError, DataError):
        return "no"


def actions_of(analysis: Analysis) -> tuple[Action, ...]:
    """Return the verdict's actions, or none if there is no verdict."""
    try:
        return analysis.verdict.actions
    except (NoEstimateError, DataError):
        return ()


def _concerns(analysis: Analysis, views: list[View]) -> list[Concern]:
    """Return the concerns of the verdict and of these views, merging those that are about the same event."""
    verdict = view_of(analysis, "verdict")
    # If the verdict raised an error, its view holds only the reason, so the concerns are fetched separately.
    has_concerns = verdict.answered or verdict.status
    concerns = list(verdict.concerns if has_concerns else known_concerns(analysis))
    for view in views:
        concerns += view.concerns
    return list(one_for_each_event(concerns))
