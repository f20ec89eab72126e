"""The verdict's criteria as a table, and the chart of the limit that decides it."""

from __future__ import annotations

import math

import numpy as np

from ...core.backlog.backlog import can_forecast
from ...core.decision.judgement import Terms
from ...core.decision.open_bugs import OpenLimit
from ...core.decision.verdict import Verdict
from ...core.failures import words
from ...core.wording.text import percent
from ...state.analysis import Analysis
from ...state.terms import ship_time, stated_terms
from ..bugs.open_bugs import open_chart
from ..charts.chart import Chart
from ..view import Table


def checklist(analysis: Analysis, verdict: Verdict) -> Table:
    """Return a row for each criterion: how it stands now, what is expected on the ship date, and its chance."""
    data, terms = analysis.observed, stated_terms(analysis)
    figures = [_of_a_limit(limit, terms.ship) for limit in terms.limits]
    if terms.requirement:
        figures.append(_of_the_failures(analysis, terms))
    header = ["", "Criterion", "Now", "Expected then", f"Chance ({words.level(analysis.probability)} needed)"]
    rows = [
        ["✓ Met" if met else "✗ Not met", told[0].upper() + told[1:], now, then, _chance(probability)]
        for (told, probability, met), (now, then) in zip(verdict.criteria, figures, strict=True)
    ]
    is_ahead = terms.ship > (terms.limits[0].bugs.known_until if terms.limits else data.end)
    if is_ahead and (day := words.day(data, terms.ship)):
        header[3] = f"Expected on {day.day} {day:%B}"
    if not is_ahead:  # Nothing is expected, and only a requirement on failures is still a matter of chance.
        for line in (header, *rows):
            del line[3 : 4 if terms.requirement else 5]
    records = [criterion._asdict() for criterion in verdict.criteria]
    return Table(
        header, rows, records, tones=["yes" if criterion.met else "no" for criterion in verdict.criteria]
    )


def _of_a_limit(limit: OpenLimit, ship: float) -> tuple[str, str]:
    bugs = limit.bugs
    now = f"{bugs.now:,} open" + (f", {limit.waived:,} waived" if limit.waived else "")
    if ship <= bugs.known_until or not can_forecast(bugs, ship):
        return now, "–"
    return now, f"about {words.whole(float(bugs.open(ship).median()))}"


def _of_the_failures(analysis: Analysis, terms: Terms) -> tuple[str, str]:
    if terms.use:
        return f"about {words.whole(float(terms.use.bugs('').median()))} expected", "the same"
    data, mission = analysis.observed, terms.requirement.mission
    times = np.array([data.end, max(terms.ship, data.end)])
    if mission is None:
        now, then = np.asarray(analysis.posterior.intensity(times).median())
        return (
            f"about {words.rate(data, now, analysis.rate_per)}",
            f"about {words.rate(data, then, analysis.rate_per)}",
        )
    now, then = np.asarray(analysis.posterior.failures_between(times, times + mission).median())
    return f"about {words.whole(now)} expected", f"about {words.whole(then)}"


def _chance(probability: float) -> str:
    if math.isnan(probability):
        return "no forecast"
    return percent(probability) if 0 < probability < 1 else "certain" if probability else "none"


def weakest_chart(analysis: Analysis, verdict: Verdict) -> Chart:
    """Return the chart of the limit that is furthest from being met."""
    pairs = zip(stated_terms(analysis).limits, verdict.criteria, strict=False)
    limit, _ = min(pairs, key=lambda pair: np.nan_to_num(pair[1].probability))
    # A verdict on today has no use for a forecast, which might seem to contradict it.
    return open_chart(analysis, limit.bugs, limit, looks_ahead=ship_time(analysis) > limit.bugs.known_until)
