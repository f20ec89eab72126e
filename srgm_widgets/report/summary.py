"""The conclusion as plain numbers, for other programs."""

from __future__ import annotations

import math
from datetime import date
from typing import Any

from .._version import __version__
from ..core.base.arrays import Values
from ..core.base.errors import DataError, NoEstimateError
from ..core.concerns.concern import Concern, pressing
from ..core.decision.open_bugs import OpenBugs, open_by_severity
from ..core.decision.waivers import Waiver
from ..core.failures import words
from ..core.forecasters.averaging import AveragedPosterior
from ..state.analysis import Analysis
from ..state.checks import known_concerns
from ..state.derived import count_range
from ..state.store import spec_of
from ..state.terms import open_bugs, stated_terms
from ..views.catalogue import view_of
from ..views.concerns import not_accepted, warning_of
from ..views.forecasts.waiting import wait_for_target
from .conclusion import actions_of, conclusion


def summary(analysis: Analysis) -> dict[str, Any]:
    """Return the conclusion and its numbers, ready for JSON.

    A number that cannot be given, such as a time that may never come, is None.
    """
    data, post = analysis.observed, analysis.posterior
    findings = conclusion(analysis)
    has_forecast = view_of(analysis, "forecast").answered
    wait = wait_for_target(analysis)
    bugs = open_bugs(analysis)

    def given(value: Values) -> float | None:
        """Return a forecast number, or None if it is not finite or the pages withhold the forecast."""
        return float(value) if has_forecast and math.isfinite(value) else None

    lower = median = upper = None
    if has_forecast:
        lower, median, upper = map(given, count_range(analysis))
    further = None if wait.veto else given(wait.further)
    met_by = None if further is None else data.date_at(data.end + further)
    pressing_concerns = [concern.finding for concern in pressing(findings.concerns)]
    return {
        "version": __version__,
        "data": {
            "name": data.name,
            "kind": data.kind,
            "n": data.n,
            "end": data.end,
            "unit": data.unit,
            "start": _iso_date(data.start),
            "reading": data.reading.summary if data.reading else None,
            "scope": findings.scope or None,
        },
        "model": analysis.model,
        "robust": spec_of(analysis).robust,
        "weights": dict(post.weights) if isinstance(post, AveragedPosterior) else {analysis.model: 1.0},
        "probability": analysis.probability,
        "failures": {"ahead": analysis.ahead, "lower": lower, "median": median, "upper": upper},
        "rate_now": given(post.intensity(data.end).median()),
        "target": {
            "rate": analysis.target,
            "further_time": further,
            "date": _iso_date(met_by),
        },
        "reliability": {
            "mission": analysis.mission,
            "probability": given(post.reliability(analysis.mission).mean()),
        },
        "open": bugs.all.now if bugs else None,
        "open_by_severity": open_by_severity(bugs) if bugs else None,
        "waivers": [_waiver(waiver, bugs) for waiver in analysis.waivers.values()],
        "changes": _changes(analysis),
        "concerns": list(map(_concern, findings.concerns)),
        "verdict": _verdict(analysis, findings.status),
        "conclusion": [*findings.statements, *pressing_concerns, *findings.changes, findings.basis],
        "warnings": list(map(warning_of, not_accepted(findings.concerns))),
    }


def _verdict(analysis: Analysis, status: str) -> dict[str, Any] | None:
    """Return the verdict, or None if no terms are set. Where no forecast can be shown, the answer is no."""
    data, terms = analysis.observed, stated_terms(analysis)
    if not terms:
        return None
    try:
        verdict = analysis.verdict
    except (NoEstimateError, DataError):
        verdict = None
    concerns = known_concerns(analysis) if verdict is None else verdict.concerns
    # Where the pages withhold the verdict's numbers, so does the summary.
    if not view_of(analysis, "verdict").answered:
        verdict = None
    criteria = () if verdict is None else verdict.criteria
    earliest = None if verdict is None else verdict.earliest
    day = None if earliest is None else words.day(data, earliest)
    return {
        "requirement": terms.in_words(data),
        "ship": terms.ship,
        "status": status,
        "ready": status != "no",
        "concerns": list(map(_concern, concerns)),
        "doubts": [str(concern) for concern in concerns if concern.effect == "amber"],
        "probability": None if verdict is None else _none_if_nan(verdict.probability),
        "criteria": [
            criterion._asdict() | {"probability": _none_if_nan(criterion.probability)}
            for criterion in criteria
        ],
        "limits": [
            {"severity": limit.severity, "most": limit.most, "open": limit.bugs.now, "waived": limit.waived}
            for limit in terms.limits
        ],
        "actions": [{"words": str(action), "bugs": list(action.bugs)} for action in actions_of(analysis)],
        "earliest": earliest,
        "earliest_date": _iso_date(day),
    }


def _concern(concern: Concern) -> dict[str, Any]:
    return {
        "code": concern.code,
        "effect": concern.effect,
        "finding": concern.finding,
        "advice": concern.advice,
        "accepted": concern.accepted,
        "bugs": list(concern.bugs),
    }


def _waiver(waiver: Waiver, bugs: OpenBugs | None) -> dict[str, Any]:
    holds = bool(bugs and bugs.waived and waiver in bugs.waived.holding)
    return waiver._asdict() | {"day": waiver.day.isoformat(), "holds": holds}


def _changes(analysis: Analysis) -> dict[str, Any] | None:
    """Return which bugs the last update changed, or None if that is unknown or the test is rewound."""
    if not analysis.updates or analysis.until is not None:
        return None
    changes = analysis.updates[-1].changes
    return changes._asdict() if changes else None


def _iso_date(day: date | None) -> str | None:
    return day.isoformat() if day else None


def _none_if_nan(probability: float) -> float | None:
    return None if math.isnan(probability) else probability
