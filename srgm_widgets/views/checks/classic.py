"""The fit of a classic model of the times between failures."""

from __future__ import annotations

import numpy as np

from ...core.base.errors import NoEstimateError
from ...core.concerns.concern import caution
from ...core.failures import words
from ...core.gaps.fitting import GapFit, fit_gaps
from ...core.gaps.models import gap_model
from ...core.wording.text import percent
from ...state.analysis import Analysis
from ...state.cache import Identity
from ...state.store import cached
from ..charts import parts
from ..charts.chart import Axis, Chart, line
from ..view import View
from .estimates import estimates_table, fit_quality, fitted_curve, present_estimates

MOST_GAPS = 2000
"""The most failures to which a page fits the classic models. With more, the fit would keep the page waiting."""


def classic_fit(analysis: Analysis) -> View:
    """Return the view of the chosen classic model's maximum-likelihood fit."""
    data, model = analysis.observed, gap_model(analysis.classic_model)
    assert model is not None
    if data.kind == "times" and data.n > MOST_GAPS:
        raise NoEstimateError(
            f"This page fits the classic models to at most {MOST_GAPS:,} failures, as their intervals are slow to "
            "find. Choose a window on the Data page, or use srgm.fit."
        )
    key = Identity(data), model.name
    fitted = cached(analysis, "classic fit", key, lambda: fit_gaps(data, model))
    # The test of fit and the curve are simulated, which is slow, and no slider changes them.
    (details, cautions), curve = cached(
        analysis, "classic checks", key, lambda: (fit_quality(fitted), fitted_curve(fitted))
    )
    estimates = {label: fitted.param(name) for name, label in model.labels.items()}
    table, notes = estimates_table(analysis, estimates | present_estimates(analysis, fitted), ["profile"])
    mttf = float(fitted.mttf())
    mttf_now = words.span(data, mttf) if np.isfinite(mttf) else "infinity"
    return View(
        "Maximum-likelihood fit",
        f"The best {model.title} fit puts the MTTF now at {mttf_now}, and the "
        f"reliability over the next {words.span(data, analysis.mission)} at "
        f"{percent(fitted.reliability(analysis.mission).value)}.",
        [*details, "This model has a fit only. The forecasts on the other pages do not use it."],
        list(map(caution, [*fitted.notes, *cautions, *notes])),
        [curve, _gaps_chart(fitted)],
        table,
        f"The {model.title} model: {model.formula}.\nThe failure rate steps at each failure, as a fault is fixed. A "
        "profile interval holds the values whose best likelihood is close enough to the maximum.",
    )


def _gaps_chart(fitted: GapFit) -> Chart:
    """Return the chart of the times between failures, with the mean that the model gives each."""
    data = fitted.data
    shown = parts.thinned(data.n)
    failure_numbers = shown + 1
    gaps = data.gaps[shown]
    marks = (
        line("guide", "Observed", failure_numbers, gaps, "points"),
        line("estimate", "Fitted mean", failure_numbers, fitted.mean_gaps[shown]),
    )
    x = Axis("Failure number", 0, data.n + 1, "whole")
    y = Axis(words.unit(data).capitalize(), 0, 1.08 * gaps.max())
    return Chart("Times between failures", x, y, marks)
