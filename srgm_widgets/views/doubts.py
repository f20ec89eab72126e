"""Reasons for caution that stand next to every Bayesian answer."""

from __future__ import annotations

from contextlib import suppress

from ..core.arrays import lower_median_upper
from ..core.errors import NoEstimateError
from ..core.forecasters.recommended import RECOMMENDED
from ..core.mle.goodness import POOR_FIT
from ..core.surges import import_message, late_import
from ..core.text import counted, number
from ..core.trend import shows_growth
from ..state.analysis import Analysis, cached, forecaster_key
from ..state.cache import Identity
from ..state.changes import single_model

FEW_FAILURES = 5
_RUNAWAY = 1000
"""Times the failures that the average rate so far would give."""


def doubts(analysis: Analysis) -> list[str]:
    key = analysis.observed, analysis.model, analysis.robust
    of_the_data = cached(analysis, "doubts", key, lambda: _of_the_data(analysis))
    return [*about_the_reading(analysis), *map(str, analysis.posterior.warnings), *of_the_data]


def about_the_reading(analysis: Analysis) -> list[str]:
    reading = analysis.data.reading
    return ["Check how the data were read. " + guess for guess in reading.assumptions] if reading else []


def require_forecast(analysis: Analysis) -> None:
    """Refuse to show numbers that have run away, or that rest on an import."""
    if burst := cached(
        analysis, "import", Identity(analysis.observed), lambda: late_import(analysis.observed)
    ):
        raise NoEstimateError(f"No forecast can be given. {import_message(burst)}")
    if count_range(analysis)[1] > _RUNAWAY * (analysis.observed.n + 1) * (
        1 + analysis.ahead / analysis.observed.end
    ):
        raise NoEstimateError(
            "No forecast can be given this far ahead: the failure rate is still rising steeply, and carried "
            "on it gives absurd numbers. Check that the data start when the test did, shorten the further "
            "test time, or test until the failures slow down."
        )


def count_range(analysis: Analysis) -> list[float]:
    """The lower limit, the median and the upper limit of the further failures."""
    then, sure = analysis.observed.end + analysis.ahead, analysis.probability
    return cached(
        analysis,
        "count",
        (forecaster_key(analysis), then, sure),
        lambda: analysis.posterior.failures(then).ppf(lower_median_upper(sure)).tolist(),
    )


def _of_the_data(analysis: Analysis) -> list[str]:
    data = analysis.observed
    grounds = (
        "the assumption that testing pays" if analysis.model == RECOMMENDED else "the model and its priors"
    )
    if data.n < FEW_FAILURES:
        return [f"With {counted(data.n, 'failure')}, these answers rest mostly on {grounds}."]
    found = []
    if not shows_growth(data):
        found.append(
            "The data show no clear growth yet: any slowing so far could be chance. The fall in the forecast "
            f"rate rests largely on {grounds}."
        )
    if single_model(analysis.model) and not analysis.robust:
        with suppress(NoEstimateError):
            if (pvalue := analysis.fit.goodness_of_fit().pvalue) < POOR_FIT:
                found.append(
                    f"This model fits the data poorly (p = {number(pvalue, 1)}), so these answers may be too "
                    "sure of themselves. Try the recommended forecast."
                )
    return found
