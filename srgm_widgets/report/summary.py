"""The conclusion as plain numbers, for other programs."""

from __future__ import annotations

import math
from typing import Any

from .._version import __version__
from ..core.arrays import Values, lower_median_upper
from ..core.forecasters.averaging import AveragedPosterior
from ..state.analysis import Analysis
from .document import conclusion


def summary(analysis: Analysis) -> dict[str, Any]:
    """Fit for JSON: a time that may never come is None, since JSON has no infinity."""
    data, post, sure, found = (
        analysis.observed,
        analysis.posterior,
        analysis.probability,
        conclusion(analysis),
    )
    then, wait = data.end + analysis.ahead, float(post.time_to_target(analysis.target).ppf(sure))
    lower, median, upper = map(_finite, post.failures(then).ppf(lower_median_upper(sure)))
    met_by = data.date_at(data.end + wait)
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
        "rate_now": _finite(post.intensity(data.end).median()),
        "target": {
            "rate": analysis.target,
            "further_time": _finite(wait),
            "date": met_by and met_by.isoformat(),
        },
        "reliability": {
            "mission": analysis.mission,
            "probability": post.reliability(analysis.mission).mean(),
        },
        "conclusion": [*found.statements, found.basis],
        "warnings": found.warnings,
    }


def _finite(value: Values) -> float | None:
    return float(value) if math.isfinite(value) else None
