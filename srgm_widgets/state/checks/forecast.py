"""Checks on the forecast of failures. Their concerns stand next to every Bayesian answer."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from ...core.base.errors import NoEstimateError
from ...core.concerns.concern import Concern, Remedy
from ...core.forecasters.choice import RECOMMENDED
from ...core.mle.goodness import POOR_FIT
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
USE_RECOMMENDED = Remedy("recommended", {"model": RECOMMENDED})
TRY_RECOMMENDED = "Try the recommended forecast."
_RUNAWAY = 1000
"""Times the failures that the average rate so far would give."""


@check(Topic.FORECAST)
def the_forecasters_own(analysis: Analysis) -> Iterator[Concern]:
    """Yield what the forecaster warns of, with the remedies that an analysis has."""
    for concern in analysis.posterior.concerns:
        if concern.code == "poor-fit":
            yield replace(concern, remedies=(USE_RECOMMENDED,))
        elif concern.code == "sudden-drop" and (lull := signs_of(analysis.posterior.data).lull):
            yield replace(concern, remedies=_lull_remedies(analysis, lull))
        else:
            yield concern


@check(Topic.BACKLOG)
def pause_in_new_bugs(analysis: Analysis) -> Iterator[Concern]:
    """The forecast of open bugs takes new ones to come at the recent rate, so a pause misleads it too."""
    if lull := of_observed(analysis, recent_lull):
        yield replace(lull_concern(analysis.observed, lull), remedies=_lull_remedies(analysis, lull))


def _lull_remedies(analysis: Analysis, lull: Lull) -> tuple[Remedy, ...]:
    start = window_of(analysis).start(analysis.data) + lull.start
    return (
        Remedy("as-usual", {"tested_until": analysis.until or analysis.data.end}),
        Remedy("leave-days-out", {"until": start}),
    )


@check(Topic.FORECAST)
def too_little_evidence(analysis: Analysis) -> Iterator[Concern]:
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
    spec = spec_of(analysis)
    if not spec.single or spec.robust or analysis.observed.n < FEW_FAILURES:
        return
    key = Identity(analysis.observed), spec.name
    try:
        pvalue = cached(analysis, "test of fit", key, lambda: analysis.fit.goodness_of_fit().pvalue)
    except NoEstimateError:
        return
    if pvalue < POOR_FIT:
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
        further, median = analysis.ahead, count_range(analysis)[1]
    else:
        median = float(analysis.posterior.failures(data.end + further).median())
    if median <= _RUNAWAY * (data.n + 1) * (1 + further / data.end):
        return None
    return Concern(
        "runaway-forecast",
        "The failure rate is still rising steeply, and carried on this far ahead it gives absurd numbers.",
        "Check that the data start when the test did, shorten the further test time, or test until the failures "
        "slow down.",
    )


def require_forecast(analysis: Analysis, further: float | None = None) -> None:
    """Refuse to show numbers that have run away, or that rest on an import."""
    if concern := against_any_forecast(analysis, further):
        raise NoEstimateError(no_forecast_because(concern))


def no_forecast_because(concern: Concern) -> str:
    return f"No forecast can be given. {concern}"
