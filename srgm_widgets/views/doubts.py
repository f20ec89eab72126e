"""Reasons for caution that stand next to every Bayesian answer."""

from __future__ import annotations

from contextlib import suppress

from ..analysis import Analysis
from ..core.errors import NoEstimateError
from ..core.text import counted, number
from ..core.trend import shows_growth

_FEW_FAILURES = 5
_POOR_FIT = 0.02


def doubts(analysis: Analysis) -> list[str]:
    key = analysis.observed, analysis.model, analysis.robust
    return [
        *map(str, analysis.posterior.warnings),
        *analysis._result("doubts", key, lambda: _of_the_data(analysis)),
    ]


def _of_the_data(analysis: Analysis) -> list[str]:
    data = analysis.observed
    if data.n < _FEW_FAILURES:
        return [f"With {counted(data.n, 'failure')}, these answers rest mostly on the model and its priors."]
    found = []
    if not shows_growth(data):
        found.append(
            "The data show no clear growth yet: failures are not getting rarer. Any fall in the forecast "
            "rate comes from the model and its priors."
        )
    if not (analysis.averaged or analysis.robust):
        with suppress(NoEstimateError):
            if (pvalue := analysis.fit.goodness_of_fit().pvalue) < _POOR_FIT:
                found.append(
                    f"This model fits the data poorly (p = {number(pvalue, 1)}), so these answers may be too "
                    "sure of themselves. Try the average of all models, with the robust option."
                )
    return found
