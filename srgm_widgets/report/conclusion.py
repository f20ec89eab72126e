"""The findings in words, for the first page of the report and for `srgm summary`."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

from ..core.base.errors import DataError, NoEstimateError
from ..core.concerns.concern import Concern, one_for_each_event
from ..core.decision.actions import Action
from ..core.failures import words
from ..state.analysis import Analysis
from ..state.checks import known_concerns
from ..state.costs import has_own_costs
from ..state.store import spec_of
from ..state.terms import stated_terms
from ..views.bugs.selection import bug_scope, what_counts_as_closed
from ..views.catalogue import view_of
from ..views.data.window import scope
from ..views.decision.meeting import limit_scope
from ..views.decision.verdict import likely_rate
from ..views.forecasts.predictions import faults_left_in_words
from ..views.view import Table, View


class Conclusion(NamedTuple):
    statements: list[str]
    """The first is the headline."""
    changes: list[str]
    """Since the last update."""
    basis: str
    concerns: list[Concern]
    """Those of the verdict, and of the other statements."""
    scope: str
    """Which of an export's bugs it is about, and which count as closed. It is empty for other data."""
    status: str
    """That of the verdict; empty without one."""
    checklist: Table | None


def conclusion(analysis: Analysis) -> Conclusion:
    """It says nothing that rests on an example cost, or on a suggested target or mission."""
    data, verdict, forecast = analysis.observed, view_of(analysis, "verdict"), view_of(analysis, "forecast")
    terms = stated_terms(analysis)
    if terms:
        views, statements = [verdict], [verdict.answer, *verdict.details]
        statements += forecast.details if verdict.answered and not terms.limits else []
    else:
        asked = {"release": has_own_costs(analysis), "forecast": True}
        asked |= {"time": analysis.is_explicit("target"), "outlook": analysis.is_explicit("mission")}
        views = [view_of(analysis, name) for name, wanted in asked.items() if wanted]
        statements = [view.answer for view in views] + list(forecast.details)
        if analysis.ship is not None or analysis.requirement != "none":
            statements += [likely_rate(analysis)] if verdict.answered else [verdict.answer]
            statements.append("No requirement has been set, so there is no verdict on shipping.")
    if analysis.is_explicit("objective"):
        views.append(view_of(analysis, "demonstration"))
        statements.append(f"The demonstration test, which assumes a constant rate, says: {views[-1].answer}")
    if forecast.answered and not terms.limits:
        with suppress(NoEstimateError):
            statements.append(faults_left_in_words(analysis))
    spec = spec_of(analysis)
    basis = f"These answers come from {spec.phrase}, given {data.headline}"
    basis += f" up to {words.date(data, data.end)}." if data.start else "."
    if spec.drifts:
        basis += " It allows for a failure rate that drifts, and gives recent failures more weight."
    elif spec.robust:
        basis += " Robust means that they allow for failures that cluster."
    if terms.limits and not terms.requirement:
        basis = f"These answers come from the past pace of finding and fixing, given {data.headline}."
    elif terms.use:
        basis = f"The forecast of use comes from the earlier releases. This one has had {data.headline}."
    basis = f"{scope(analysis)} {basis}".strip()
    update = view_of(analysis, "updates")
    changes = [text for text in (update.answer, *update.details) if text and update.answered]
    return Conclusion(
        list(dict.fromkeys(statements)),
        changes,
        basis,
        _concerns(analysis, views),
        " ".join(filter(None, [bug_scope(data), limit_scope(analysis), what_counts_as_closed(data)])),
        verdict_status(analysis),
        verdict.table,
    )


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
    verdict = view_of(analysis, "verdict")
    # Where nothing can be said of the ship date, the view has only its reason.
    of_verdict = verdict.concerns if verdict.answered or verdict.status else known_concerns(analysis)
    return list(one_for_each_event([*of_verdict, *(concern for view in views for concern in view.concerns)]))
