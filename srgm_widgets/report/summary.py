"""The conclusion as plain numbers, for other programs."""

from __future__ import annotations

import math
from typing import Any

from .._version import __version__
from ..core.arrays import Values
from ..core.forecasters.averaging import AveragedPosterior
from ..state.analysis import Analysis
from ..views.catalogue import view_of
from ..views.doubts import count_range
from ..views.waiting import wait_for_target
from .document import conclusion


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
        },
        "model": analysis.model,
        "robust": analysis.robust,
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
        "conclusion": [*found.statements, found.basis],
        "warnings": found.warnings,
    }
