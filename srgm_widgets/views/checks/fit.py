"""The maximum-likelihood fit: estimates, intervals by each method, and the likelihood itself."""

from __future__ import annotations

from contextlib import suppress

import contourpy
import numpy as np
from scipy import special

from ...core.errors import NoEstimateError
from ...core.forecasters.recommended import RECOMMENDED
from ...core.mle.estimate import Estimate, limits_of
from ...core.mle.fitting import Fit, loglik_fall
from ...core.models import label_of, parameter_of
from ...core.text import number, percent
from ...state.analysis import Analysis
from .. import words
from ..charts import parts
from ..charts.chart import Axis, Chart, band, line
from ..priors import about_alpha
from ..view import Table, View

_METHODS = {"profile": "Profile likelihood", "wald": "Wald", "log-wald": "Log-Wald", "bootstrap": "Bootstrap"}
_REPLICATES = 500


def fit(analysis: Analysis, bootstrap: bool = False) -> View:
    found, data = analysis.fit, analysis.observed
    details = [
        f"Log-likelihood {number(found.loglik, 6)}, AIC {found.aic:,.1f}, BIC {found.bic:,.1f}, R² {number(found.r2)}."
    ]
    if analysis.averaged:
        details.insert(0, "An average has no parameters of its own, so this is its most probable model.")
    elif analysis.model == RECOMMENDED:
        details.insert(
            0, "The recommended forecast follows no single curve. This is the most probable model."
        )
    cautions: list[str] = []
    with suppress(NoEstimateError):
        test = found.goodness_of_fit()
        (details if test.pvalue >= 0.05 else cautions).append(
            f"{test.verdict[:-1]} (p = {number(test.pvalue, 2)})."
        )
    table, notes = _intervals(analysis, [method for method in _METHODS if bootstrap or method != "bootstrap"])
    times = data.end * np.linspace(0, 1, 60) ** 2
    curve = line("estimate", "Fitted mean", times, found.mean_value(times).value), parts.observed(data)
    charts = [Chart("The fitted curve", parts.clock(data, data.end), parts.total_axis(data.n), curve)]
    charts += [_contours(found, analysis.confidence)] if found.model.parameters else []
    reliability = found.reliability(analysis.mission).value
    return View(
        "Maximum-likelihood fit",
        f"The best {found.model.title} curve puts the failure rate now at "
        f"{words.rate(data, found.intensity(data.end).value)}, and the reliability over the next "
        f"{words.span(data, analysis.mission)} at {percent(reliability)}.",
        details + about_alpha(found.model, data.n),
        cautions + notes,
        [*charts, _reliability(analysis)],
        table,
        f"{found.model.formula}\nA profile interval holds the values whose best likelihood is close enough "
        "to the maximum; it is the one to trust. Wald intervals are the estimate ± z standard errors, from "
        "the observed information. Log-Wald does the same for the logarithm. The bootstrap refits "
        f"{_REPLICATES} tests simulated from the fit.",
    )


def _intervals(analysis: Analysis, methods: list[str]) -> tuple[Table, list[str]]:
    found, data = analysis.fit, analysis.observed
    estimates: dict[str, Estimate] = {label_of(found.model, name): found.param(name) for name in found.params}
    if found.model.finite:
        estimates["Faults remaining"] = found.remaining()
    estimates["Failure rate now"] = found.intensity(data.end)
    estimates[f"Reliability over {words.span(data, analysis.mission)}"] = found.reliability(analysis.mission)
    signed = {label_of(found.model, name) for name in found.params if parameter_of(found.model, name).signed}
    rows, records, notes = [], [], {}
    for label, estimate in estimates.items():
        row, record = [label, number(estimate.value)], {"quantity": label, "estimate": estimate.value}
        for method in methods:
            if method == "log-wald" and label in signed:
                row.append("–")
                continue
            (low, high), unbounded = limits_of(estimate, analysis.confidence, method, _REPLICATES)
            row.append(f"{number(low)} to {number(high)}")
            record |= {f"{method} lower": low, f"{method} upper": high}
            if unbounded:
                notes["bootstrap"] = (
                    f"{unbounded} of {_REPLICATES} bootstrap tests had no estimate, and count at their limits."
                )
            if method == "profile" and high == np.inf:
                notes["open"] = "∞ means that the data cannot yet rule out any higher value."
            if low < 0 and label not in signed:
                notes["wald"] = "Wald limits below 0 are impossible values: prefer the profile interval."
        rows.append(row)
        records.append(record)
    header = [
        f"{words.level(analysis.confidence)} intervals",
        "Estimate",
        *(_METHODS[method] for method in methods),
    ]
    return Table(header, rows, records), list(notes.values())


def _contours(found: Fit, confidence: float) -> Chart:
    """Over the last two parameters. With three, alpha takes its best value everywhere."""
    names = list(found.params)[-2:]
    fall = special.ndtri((1 + confidence) / 2) ** 2 / 2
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
