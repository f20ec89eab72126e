"""The maximum-likelihood fit: estimates, intervals by each method, and the likelihood itself."""

from __future__ import annotations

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
from ..forecasts.priors import about_alpha
from ..view import View
from .classic import classic_fit
from .estimates import METHODS, REPLICATES, estimates_table, fit_quality, fitted_curve, present_estimates


def fit(analysis: Analysis, bootstrap: bool = False) -> View:
    if analysis.classic_model:
        return classic_fit(analysis)
    found, data = analysis.fit, analysis.observed
    details, cautions = fit_quality(found)
    if analysis.averaged:
        details.insert(0, "An average has no parameters of its own, so this is its most probable model.")
    elif not (spec := spec_of(analysis)).single:
        details.insert(
            0, f"{spec.phrase.capitalize()} follows no single curve. This is the most probable model."
        )
    estimates = {label_of(found.model, name): found.param(name) for name in found.params}
    signed = {label_of(found.model, name) for name in found.params if parameter_of(found.model, name).signed}
    methods = [method for method in METHODS if bootstrap or method != "bootstrap"]
    table, notes = estimates_table(analysis, estimates | present_estimates(analysis, found), methods, signed)
    charts = [fitted_curve(found)]
    charts += [_contours(found, analysis.confidence)] if found.model.parameters else []
    reliability = found.reliability(analysis.mission).value
    return View(
        "Maximum-likelihood fit",
        f"The best {found.model.title} curve puts the failure rate now at "
        f"{words.rate(data, found.intensity(data.end).value)}, and the reliability over the next "
        f"{words.span(data, analysis.mission)} at {percent(reliability)}.",
        details + _as_musa_writes_it(found) + about_alpha(found.model, data.n),
        list(map(caution, cautions + notes)),
        [*charts, _reliability(analysis)],
        table,
        f"{found.model.formula}\nA profile interval holds the values whose best likelihood is close enough "
        "to the maximum; it is the one to trust. Wald intervals are the estimate ± z standard errors, from "
        "the observed information. Log-Wald does the same for the logarithm. The bootstrap refits "
        f"{REPLICATES} tests simulated from the fit.",
    )


def _as_musa_writes_it(found: Fit) -> list[str]:
    estimates = musa_notation(found).values()
    named = [f"{each.label[0].lower()}{each.label[1:]} {number(each.value)}" for each in estimates]
    kind = "basic" if found.model.finite else "logarithmic"
    return [f"In Musa's notation this is his {kind} model, with {' and '.join(named)}."] * bool(named)


def _contours(found: Fit, confidence: float) -> Chart:
    """Over the last two parameters. With three, alpha takes its best value everywhere."""
    names = list(found.params)[-2:]
    fall = profile_fall(confidence)
    axes = [_around(found, name, 1 - (1 - confidence) / 5) for name in names]
    x, y = ((np.geomspace if axis.style == "log" else np.linspace)(axis.low, axis.high, 90) for axis in axes)
    falls = np.minimum(loglik_fall(found, {names[0]: x, names[1]: y[:, None]}), 1e6)
    tracer = contourpy.contour_generator(x, y, np.sqrt(np.maximum(falls, 0)), line_type="ChunkCombinedNan")

    def contour(*heights: float) -> np.ndarray:
        paths = [tracer.lines(float(np.sqrt(height)))[0][0] for height in heights]
        return np.vstack([part for path in paths for part in (path, [[np.nan] * 2]) if part is not None]).T

    inner = contour(fall / 8, fall / 2.5)
    marks = (
        line("estimate", "", inner[0], inner[1], "thin"),
        line("estimate", f"{words.level(confidence)} profile", *contour(fall)),
        line("target", "Maximum", found.params[names[0]], found.params[names[1]], "points"),
    )
    return Chart("Likelihood contours", axes[0], axes[1], marks)


def _around(found: Fit, name: str, confidence: float) -> Axis:
    value, (low, high) = found.params[name], map(float, found.param(name).interval(confidence))
    label = label_of(found.model, name)
    if parameter_of(found.model, name).signed:
        reach = 5 * float(found.param(name).se)
        return Axis(label, max(low, value - reach), min(high, value + reach))
    return Axis(label, max(low, value / 20), min(high, value * 20), "log")


def _reliability(analysis: Analysis) -> Chart:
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
