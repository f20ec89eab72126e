"""Reasons for caution that stand next to every Bayesian answer."""

from __future__ import annotations

from contextlib import suppress

from ..core.base.arrays import lower_median_upper
from ..core.base.errors import DataError, LullWarning, NoEstimateError, PoorFitWarning
from ..core.mle.goodness import POOR_FIT
from ..core.trends.laplace import shows_growth
from ..core.trends.lulls import recent_lull
from ..core.trends.surges import import_message, late_import
from ..core.wording.messages import Message, Option, without_options
from ..core.wording.text import counted, number
from ..state.analysis import Analysis
from ..state.cache import Identity
from ..state.derived import forecaster_key
from ..state.store import cached, is_explicit, spec_of, window_of
from .second_thoughts import second_thoughts

FEW_FAILURES = 5
_RUNAWAY = 1000
"""Times the failures that the average rate so far would give."""


class TryRecommended(str):
    """A doubt that the recommended forecast would settle. A panel puts a button beside it."""


class AskAboutLull(str):
    """A doubt that the user settles by saying whether testing went on."""


def lull_start(analysis: Analysis) -> float:
    """On the clock of all the data."""
    lull = recent_lull(analysis.observed)
    assert lull
    return window_of(analysis).start(analysis.data) + lull.start


def doubts(analysis: Analysis) -> list[str]:
    return [*about_the_reading(analysis), *_beyond_the_reading(analysis)]


def about_the_reading(analysis: Analysis) -> list[str]:
    return ["Check how the data were read. " + guess for guess in open_assumptions(analysis)]


def open_assumptions(analysis: Analysis) -> list[str]:
    """The reader's, less any that the choice of clock has settled."""
    reading, settled = analysis.data.reading, Option("clock", analysis.clock)
    return [note for note in (reading.assumptions if reading else ()) if settled not in Message(note).parts]


def require_forecast(analysis: Analysis, further: float | None = None) -> None:
    """Refuse to show numbers that have run away, or that rest on an import. `further` defaults to `ahead`."""
    if burst := cached(
        analysis, "import", Identity(analysis.observed), lambda: late_import(analysis.observed)
    ):
        raise NoEstimateError(f"No forecast can be given. {import_message(burst)}")
    data, ahead = analysis.observed, analysis.ahead if further is None else further
    median = (
        count_range(analysis)[1]
        if further is None
        else analysis.posterior.failures(data.end + further).median()
    )
    if median > _RUNAWAY * (data.n + 1) * (1 + ahead / data.end):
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


def findings(analysis: Analysis) -> list[str]:
    """The doubts for a reader of the report, who cannot act on advice about the tool."""
    try:
        others = _beyond_the_reading(analysis)
    except (NoEstimateError, DataError):
        others = []
    with suppress(NoEstimateError, DataError):
        others += second_thoughts(analysis)
    if is_explicit(analysis, "objective"):
        with suppress(DataError):
            others += map(str, analysis.demonstration.warnings)
    return [
        *(doubt.rpartition(". ")[0] + "." for doubt in others),
        *map(without_options, open_assumptions(analysis)),
    ]


def _beyond_the_reading(analysis: Analysis) -> list[str]:
    """Each ends with a sentence of advice."""
    spec = spec_of(analysis)
    key = analysis.observed, spec.name, spec.robust
    kinds: dict[type, type[str]] = {PoorFitWarning: TryRecommended, LullWarning: AskAboutLull}
    warnings = [kinds.get(type(w), str)(w) for w in analysis.posterior.warnings]
    return [*warnings, *cached(analysis, "doubts", key, lambda: _of_the_data(analysis))]


def _of_the_data(analysis: Analysis) -> list[str]:
    data, spec, found = analysis.observed, spec_of(analysis), list[str]()
    if data.n < FEW_FAILURES:
        return [
            f"With {counted(data.n, 'failure')}, these answers rest mostly on {spec.grounds}. "
            "Read them as a rough guide."
        ]
    if not shows_growth(data):
        found.append(
            "The data show no clear growth yet: any slowing so far could be chance. Bear in mind that any fall in "
            f"the forecast rate rests largely on {spec.grounds}."
        )
    if spec.single and not spec.robust:
        with suppress(NoEstimateError):
            if (pvalue := analysis.fit.goodness_of_fit().pvalue) < POOR_FIT:
                found.append(
                    TryRecommended(
                        f"This model fits the data poorly (p = {number(pvalue, 1)}), so these answers may be too "
                        "sure of themselves. Try the recommended forecast."
                    )
                )
    return found
