"""Checks on the forecast of failures. Their concerns are shown beside every Bayesian answer."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from ...core.base.errors import NoEstimateError
from ...core.concerns.concern import Concern, Remedy
from ...core.forecasters.choice import RECOMMENDED
from ...core.mle.goodness import POOR_FIT_PVALUE
from ...core.trends.bulk_imports import late_import, late_import_concern
from ...core.trends.laplace import shows_growth
from ...core.trends.lulls import Lull, recent_lull
from ...core.trends.surges import lull_concern, signs_of
from ...core.wording.text import counted, number
from ..cache import Identity
from ..derived import count_range, of_observed
from ..store import cached, spec_of, window_of
from .listing import Topic, check

if TYPE_CHECKING:
    from ..analysis import Analysis

FEW_FAILURES = 5
"""With fewer failures than this, the tests of trend and of fit are too rough to rely on."""
USE_RECOMMENDED = Remedy("recommended", {"model": RECOMMENDED})
TRY_RECOMMENDED = "Try the recommended forecast."
_RUNAWAY = 1000
"""A median forecast is absurd if it is this many times what the average rate so far would give."""


@check(Topic.FORECAST)
def concerns_of_the_forecaster(analysis: Analysis) -> Iterator[Concern]:
    """Yield what the forecaster itself warns of, with the remedies that only an analysis can offer."""
    for concern in analysis.posterior.concerns:
        if concern.code == "poor-fit":
            yield replace(concern, remedies=(USE_RECOMMENDED,))
        elif concern.code == "sudden-drop" and (lull := signs_of(analysis.posterior.data).lull):
            yield replace(concern, remedies=_lull_remedies(analysis, lull))
        else:
            yield concern


@check(Topic.BACKLOG)
def pause_in_new_bugs(analysis: Analysis) -> Iterator[Concern]:
    """Yield a concern if reports have suddenly dropped.

    The forecast of open bugs expects new ones at the recent rate, so a pause in testing misleads it too.
    """
    if lull := of_observed(analysis, recent_lull):
        yield replace(lull_concern(analysis.observed, lull), remedies=_lull_remedies(analysis, lull))


def _lull_remedies(analysis: Analysis, lull: Lull) -> tuple[Remedy, ...]:
    """Return the two answers to a sudden drop: testing went on as usual, or the quiet days are left out."""
    lull_start = window_of(analysis).start(analysis.data) + lull.start
    return (
        Remedy("as-usual", {"tested_until": analysis.until or analysis.data.end}),
        Remedy("leave-days-out", {"until": lull_start}),
    )


@check(Topic.FORECAST)
def too_little_evidence(analysis: Analysis) -> Iterator[Concern]:
    """Yield a concern if there are very few failures, or if they show no growth yet."""
    failures, grounds = analysis.observed.n, spec_of(analysis).grounds
    if failures < FEW_FAILURES:
        yield Concern(
            "few-failures",
            f"With {counted(failures, 'failure')}, these answers rest mostly on {grounds}.",
            "Read them as a rough guide.",
        )
    elif not shows_growth(analysis.observed):
        yield Concern(
            "no-growth",
            "The data show no clear growth yet: any slowing so far could be chance.",
            f"Bear in mind that any fall in the forecast rate rests largely on {grounds}.",
        )


@check(Topic.FORECAST)
def fit_of_one_model(analysis: Analysis) -> Iterator[Concern]:
    """Yield a concern if the one chosen model fails its test of fit.

    An average tests its own models. A robust model is not tested, since it allows for straying from its curve.
    """
    spec = spec_of(analysis)
    if not spec.single or spec.robust or analysis.observed.n < FEW_FAILURES:
        return
    key = Identity(analysis.observed), spec.name
    try:
        pvalue = cached(analysis, "test of fit", key, lambda: analysis.fit.goodness_of_fit().pvalue)
    except NoEstimateError:
        return
    if pvalue < POOR_FIT_PVALUE:
        finding = (
            f"This model fits the data poorly (p = {number(pvalue, 1)}), so these answers may be too sure of "
            "themselves."
        )
        yield Concern("poor-fit", finding, TRY_RECOMMENDED, (USE_RECOMMENDED,))


def against_any_forecast(analysis: Analysis, further: float | None = None) -> Concern | None:
    """Return the reason to show no numbers at all, if there is one. `further` defaults to `ahead`."""
    if burst := of_observed(analysis, late_import):
        return replace(late_import_concern(burst), code="late-import")
    data = analysis.observed
    if further is None:
        further = analysis.ahead
        _, median, _ = count_range(analysis)
    else:
        median = float(analysis.posterior.failures(data.end + further).median())
    # The total by then at the average rate so far. One failure is added, so that it is never 0.
    if median <= _RUNAWAY * (data.n + 1) * (1 + further / data.end):
        return None
    return Concern(
        "runaway-forecast",
        "The failure rate is still rising steeply, and carried on this far ahead it gives absurd numbers.",
        "Check that the data start when the test did, shorten the further test time, or test until the failures "
        "slow down.",
    )


def require_forecast(analysis: Analysis, further: float | None = None) -> None:
    """Raise NoEstimateError if the forecast has run away, or rests on a bulk import."""
    if concern := against_any_forecast(analysis, further):
        raise NoEstimateError(no_forecast_because(concern))


def no_forecast_because(concern: Concern) -> str:
    """Return the text that is shown in place of a forecast that this concern withholds."""
    return f"No forecast can be given. {concern}"
