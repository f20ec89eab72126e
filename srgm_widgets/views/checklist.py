"""The verdict's criteria as a table, and the grave bugs that stand in its way."""

from __future__ import annotations

import math

import numpy as np

from ..core.decision.open_bugs import IN_ALL, as_mapping
from ..core.decision.verdict import Verdict
from ..core.failures import words
from ..core.wording.text import percent
from ..state.analysis import Analysis
from ..state.terms import open_bugs, stated_terms
from .charts.chart import Chart
from .open_bugs import bug_table, open_chart
from .view import Table

_NAMED = 8


def checklist(analysis: Analysis, verdict: Verdict) -> Table:
    data = analysis.observed
    now = [f"{limit.bugs.now:,} open" for limit in stated_terms(analysis).limits]
    if use := stated_terms(analysis).use:
        now.append(f"about {words.whole(float(use.bugs('').median()))} expected")
    elif len(now) < len(verdict.criteria):
        now.append(
            "about " + words.rate(data, analysis.posterior.intensity(data.end).median(), analysis.rate_per)
        )
    rows = [
        ["✓ Met" if met else "✗ Not met", told[0].upper() + told[1:], today, _chance(probability)]
        for (told, probability, met), today in zip(verdict.criteria, now, strict=True)
    ]
    header = ["", "Criterion", "Now", f"Probability ({words.level(analysis.probability)} is required)"]
    return Table(header, rows, [criterion._asdict() for criterion in verdict.criteria])


def _chance(probability: float) -> str:
    return (
        "no forecast" if math.isnan(probability) else "certain" if probability == 1 else percent(probability)
    )


def weakest_chart(analysis: Analysis, verdict: Verdict) -> Chart:
    """Of the limit that is furthest from being met."""
    pairs = zip(stated_terms(analysis).limits, verdict.criteria, strict=False)
    limit, _ = min(pairs, key=lambda pair: np.nan_to_num(pair[1].probability))
    return open_chart(analysis, limit.bugs, limit.severity, limit.most)


def blockers(analysis: Analysis) -> Table | None:
    """The open bugs of the gravest severity, and of any other that has a limit."""
    found = open_bugs(analysis)
    if not found or not found.export:
        return None
    limited = as_mapping(analysis.max_open).keys() - {IN_ALL}
    marks = [found.rows_of(severity) for severity in (found.gravest, *limited) if severity]
    places = found.open_rows(np.logical_or.reduce(marks)) if marks else np.zeros(0, dtype=int)
    return bug_table(found, places, _NAMED) if places.size else None
