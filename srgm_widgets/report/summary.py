"""The conclusion as plain numbers, for other programs."""

from __future__ import annotations

import math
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
from ..views.concerns import standing, warning_of
from ..views.forecasts.waiting import wait_for_target
from .conclusion import actions_of, conclusion


def summary(analysis: Analysis) -> dict[str, Any]:
    """Fit for JSON: a number that cannot be given, such as a time that may never come, is None."""
    data, post, sure, found = (
        analysis.observed,
        analysis.posterior,
        analysis.probability,
        conclusion(analysis),
    )
    # What the sentences refuse to say, the numbers do not say either.
    answered, wait = view_of(analysis, "forecast").answered, wait_for_target(analysis)

    def given(value: Values) -> float | None:
        return float(value) if answered and math.isfinite(value) else None

    lower, median, upper = map(given, count_range(analysis) if answered else [math.nan] * 3)
    further = None if wait.veto else given(wait.further)
    met_by = None if further is None else data.date_at(data.end + further)
    findings = [concern.finding for concern in pressing(found.concerns)]
    return {
        "version": __version__,
        "data": {
            "name": data.name,
            "kind": data.kind,
            "n": data.n,
            "end": data.end,
            "unit": data.unit,
            "start": data.start and data.start.isoformat(),
            "reading": data.reading and data.reading.summary,
            "scope": found.scope or None,
        },
        "model": analysis.model,
        "robust": spec_of(analysis).robust,
        "weights": dict(post.weights) if isinstance(post, AveragedPosterior) else {analysis.model: 1.0},
        "probability": sure,
        "failures": {"ahead": analysis.ahead, "lower": lower, "median": median, "upper": upper},
        "rate_now": given(post.intensity(data.end).median()),
        "target": {
            "rate": analysis.target,
            "further_time": further,
            "date": met_by and met_by.isoformat(),
        },
        "reliability": {
            "mission": analysis.mission,
            "probability": given(post.reliability(analysis.mission).mean()),
        },
        "open": bugs.all.now if (bugs := open_bugs(analysis)) else None,
        "open_by_severity": open_by_severity(bugs) if bugs else None,
        "waivers": [_waiver(waiver, bugs) for waiver in analysis.waivers.values()],
        "changes": _changes(analysis),
        "concerns": list(map(_concern, found.concerns)),
        "verdict": _verdict(analysis, found.status),
        "conclusion": [*found.statements, *findings, *found.changes, found.basis],
        "warnings": list(map(warning_of, standing(found.concerns))),
    }


def _verdict(analysis: Analysis, status: str) -> dict[str, Any] | None:
    """None without a requirement. Where no forecast can be shown, the answer is no."""
    data, terms = analysis.observed, stated_terms(analysis)
    if not terms:
        return None
    try:
        verdict = analysis.verdict
    except (NoEstimateError, DataError):
        verdict = None
    concerns = known_concerns(analysis) if verdict is None else verdict.concerns
    # What the sentences refuse to say, the numbers do not say either.
    if not view_of(analysis, "verdict").answered:
        verdict = None
    earliest = None if verdict is None else verdict.earliest
    day = None if earliest is None else words.day(data, earliest)
    return {
        "requirement": terms.in_words(data),
        "ship": terms.ship,
        "status": status,
        "ready": status != "no",
        "concerns": list(map(_concern, concerns)),
        "doubts": [str(concern) for concern in concerns if concern.effect == "amber"],
        "probability": None if verdict is None else _known(verdict.probability),
        "criteria": [
            criterion._asdict() | {"probability": _known(criterion.probability)}
            for criterion in (() if verdict is None else verdict.criteria)
        ],
        "limits": [
            {"severity": limit.severity, "most": limit.most, "open": limit.bugs.now, "waived": limit.waived}
            for limit in terms.limits
        ],
        "actions": [{"words": str(action), "bugs": list(action.bugs)} for action in actions_of(analysis)],
        "earliest": earliest,
        "earliest_date": day and day.isoformat(),
    }


def _concern(concern: Concern) -> dict[str, Any]:
    return {name: getattr(concern, name) for name in ("code", "effect", "finding", "advice", "accepted")} | {
        "bugs": list(concern.bugs)
    }


def _waiver(waiver: Waiver, bugs: OpenBugs | None) -> dict[str, Any]:
    holds = bool(bugs and bugs.waived and waiver in bugs.waived.holding)
    return waiver._asdict() | {"day": waiver.day.isoformat(), "holds": holds}


def _changes(analysis: Analysis) -> dict[str, Any] | None:
    """Return what the last update found, key by key."""
    past = analysis.updates
    changes = past[-1].changes if past and analysis.until is None else None
    return changes and changes._asdict()


def _known(probability: float) -> float | None:
    return None if math.isnan(probability) else probability
