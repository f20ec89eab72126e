"""The maximum-likelihood fit: estimates, intervals by each method, and the likelihood itself."""

from __future__ import annotations

from typing import Any

import contourpy
import numpy as np

from ...core.concerns.concern import caution
from ...core.failures import words
from ...core.mle.fitting import Fit, loglik_fall, musa_notation
from ...core.mle.profile import profile_fall
from ...core.models import label_of, parameter_of
from ...core.wording.text import number, percent
from ...state.analysis import Analysis
from ...state.store import spec_of
from ..charts import parts
from ..charts.chart import Axis, Chart, band, line
from ..phrases import about_alpha
from ..view import View
from .classic import classic_fit
from .estimates import METHODS, REPLICATES, estimates_table, fit_quality, fitted_curve, present_estimates

_GRID_POINTS = 90
_LARGEST_FALL = 1e6
"""A cap on the fall of the log-likelihood from its maximum. The fall is infinite where the data are impossible."""


def fit(analysis: Analysis, bootstrap: bool = False) -> View:
    """Return the view of the maximum-likelihood fit. Bootstrap intervals are slow, and are added only on request."""
    if analysis.classic_model:
        return classic_fit(analysis)
    fitted, data = analysis.fit, analysis.observed
    details, cautions = fit_quality(fitted)
    spec = spec_of(analysis)
    if analysis.averaged:
        details.insert(0, "An average has no parameters of its own, so this is its most probable model.")
    elif not spec.single:
        details.insert(
            0, f"{spec.phrase.capitalize()} follows no single curve. This is the most probable model."
        )
    estimates = {label_of(fitted.model, name): fitted.param(name) for name in fitted.params}
    signed = {
        label_of(fitted.model, name) for name in fitted.params if parameter_of(fitted.model, name).signed
    }
    methods = [method for method in METHODS if bootstrap or method != "bootstrap"]
    table, notes = estimates_table(analysis, estimates | present_estimates(analysis, fitted), methods, signed)
    charts = [fitted_curve(fitted)]
    if fitted.model.parameters:  # Contours need a parameter besides alpha.
        charts.append(_contours(fitted, analysis.confidence))
    reliability = fitted.reliability(analysis.mission).value
    return View(
        "Maximum-likelihood fit",
        f"The best {fitted.model.title} curve puts the failure rate now at "
        f"{words.rate(data, fitted.intensity(data.end).value)}, and the reliability over the next "
        f"{words.span(data, analysis.mission)} at {percent(reliability)}.",
        details + _as_musa_writes_it(fitted) + about_alpha(fitted.model, data.n),
        list(map(caution, cautions + notes)),
        [*charts, _reliability_chart(analysis)],
        table,
        f"{fitted.model.formula}\nA profile interval holds the values whose best likelihood is close enough "
        "to the maximum; it is the one to trust. Wald intervals are the estimate ± z standard errors, from "
        "the observed information. Log-Wald does the same for the logarithm. The bootstrap refits "
        f"{REPLICATES} tests simulated from the fit.",
    )


def _as_musa_writes_it(fitted: Fit) -> list[str]:
    """Return a sentence with the estimates in Musa's notation, if the model is one of his."""
    estimates = musa_notation(fitted).values()
    named = [f"{each.label[0].lower()}{each.label[1:]} {number(each.value)}" for each in estimates]
    if not named:
        return []
    kind = "basic" if fitted.model.finite else "logarithmic"
    return [f"In Musa's notation this is his {kind} model, with {' and '.join(named)}."]


def _contours(fitted: Fit, confidence: float) -> Chart:
    """Return the chart of the likelihood's contours over the last two parameters.

    If the model has three parameters, alpha takes its best value at each point.
    """
    x_name, y_name = list(fitted.params)[-2:]
    # The axes span wider intervals than the outer contour does, so that there is room around it.
    wider_confidence = 1 - (1 - confidence) / 5
    x_axis = _axis_around(fitted, x_name, wider_confidence)
    y_axis = _axis_around(fitted, y_name, wider_confidence)
    x, y = (
        parts.grid(axis.low, axis.high, _GRID_POINTS, is_log=axis.style == "log") for axis in (x_axis, y_axis)
    )
    falls = np.clip(loglik_fall(fitted, {x_name: x, y_name: y[:, None]}), 0, _LARGEST_FALL)
    # The tracer interpolates linearly. The fall is nearly quadratic, so its square root is nearly linear.
    tracer = contourpy.contour_generator(x, y, np.sqrt(falls), line_type="ChunkCombinedNan")

    def contour(*levels: float) -> np.ndarray:
        """Return the x and y of the contours at these falls, with a NaN after each."""
        pieces: list[Any] = []
        for level in levels:
            path = tracer.lines(float(np.sqrt(level)))[0][0]
            if path is not None:
                pieces.append(path)
            pieces.append([[np.nan, np.nan]])
        return np.vstack(pieces).T

    fall = profile_fall(confidence)
    inner_x, inner_y = contour(fall / 8, fall / 2.5)  # Two inner rings, which only show the hill's shape.
    marks = (
        line("estimate", "", inner_x, inner_y, "thin"),
        line("estimate", f"{words.level(confidence)} profile", *contour(fall)),
        line("target", "Maximum", fitted.params[x_name], fitted.params[y_name], "points"),
    )
    return Chart("Likelihood contours", x_axis, y_axis, marks)


def _axis_around(fitted: Fit, name: str, confidence: float) -> Axis:
    """Return an axis over a parameter's interval.

    An interval may be endless, so the axis stops at 5 standard errors from the estimate or, for a positive
    parameter, at a factor of 20.
    """
    value = fitted.params[name]
    low, high = map(float, fitted.param(name).interval(confidence))
    label = label_of(fitted.model, name)
    if parameter_of(fitted.model, name).signed:
        reach = 5 * float(fitted.param(name).se)
        return Axis(label, max(low, value - reach), min(high, value + reach))
    return Axis(label, max(low, value / 20), min(high, value * 20), "log")


def _reliability_chart(analysis: Analysis) -> Chart:
    """Return the chart of the fitted probability of no failure, for up to four times the mission."""
    durations = 4 * analysis.mission * np.linspace(0, 1, 13) ** 1.5
    curve = analysis.fit.reliability(durations)
    marks = (
        band(
            "estimate",
            f"{words.level(analysis.confidence)} profile band",
            durations,
            *curve.interval(analysis.confidence),
        ),
        line("estimate", "Estimate", durations, curve.value),
    )
    x = Axis(f"Further time ({words.unit(analysis.observed)})", 0, durations[-1])
    return Chart("Reliability", x, parts.probability_axis("Probability of no failure"), marks)
