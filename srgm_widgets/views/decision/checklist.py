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
    figures = [_limit_now_and_then(limit, terms.ship) for limit in terms.limits]
    if terms.requirement:
        figures.append(_requirement_now_and_then(analysis, terms))
    criteria = verdict.criteria
    columns = {
        "": ["✓ Met" if criterion.met else "✗ Not met" for criterion in criteria],
        "Criterion": [criterion.words[0].upper() + criterion.words[1:] for criterion in criteria],
        "Now": [now for now, _ in figures],
    }
    known_until = terms.limits[0].bugs.known_until if terms.limits else data.end
    is_ahead = terms.ship > known_until
    if is_ahead:
        day = words.day(data, terms.ship)
        heading = f"Expected on {day.day} {day:%B}" if day else "Expected then"
        columns[heading] = [then for _, then in figures]
    # Today's open bugs are known, but a requirement on failures is always a matter of chance.
    if is_ahead or terms.requirement:
        heading = f"Chance ({words.level(analysis.probability)} needed)"
        columns[heading] = [_chance(criterion.probability) for criterion in criteria]
    return Table(
        header=list(columns),
        rows=[list(row) for row in zip(*columns.values(), strict=True)],
        records=[criterion._asdict() for criterion in criteria],
        tones=["yes" if criterion.met else "no" for criterion in criteria],
    )


def _limit_now_and_then(limit: OpenLimit, ship: float) -> tuple[str, str]:
    """Return, in words, how many of a limit's bugs are open now, and how many are expected at shipping."""
    bugs = limit.bugs
    now = f"{bugs.now:,} open" + (f", {limit.waived:,} waived" if limit.waived else "")
    if ship <= bugs.known_until or not can_forecast(bugs, ship):
        return now, "–"
    return now, f"about {words.whole(float(bugs.open(ship).median()))}"


def _requirement_now_and_then(analysis: Analysis, terms: Terms) -> tuple[str, str]:
    """Return, in words, the rate or the failures that the requirement is about: now, and at shipping."""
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
    if probability == 0:
        return "none"
    return percent(probability) if probability < 1 else "certain"


def weakest_chart(analysis: Analysis, verdict: Verdict) -> Chart:
    """Return the chart of the limit that is furthest from being met."""
    # The criteria begin with the limits. The zip drops the requirement, which comes last.
    pairs = zip(stated_terms(analysis).limits, verdict.criteria, strict=False)
    # A limit without a forecast has a probability of NaN, which counts as 0.
    limit, _ = min(pairs, key=lambda pair: np.nan_to_num(pair[1].probability))
    # If the verdict is about the bugs open today, the forecast is left out, as it might seem to contradict it.
    return open_chart(analysis, limit.bugs, limit, looks_ahead=ship_time(analysis) > limit.bugs.known_until)
