"""What the views of every kind of maximum-likelihood fit share."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from contextlib import suppress

import numpy as np

from ...core.base.errors import NoEstimateError
from ...core.failures import words
from ...core.gaps.fitting import GapFit
from ...core.mle.base import BaseFit
from ...core.mle.estimate import Estimate, confidence_limits
from ...core.mle.fitting import Fit
from ...core.wording.text import number
from ...state.analysis import Analysis
from ..charts import parts
from ..charts.chart import Chart, line
from ..view import Table

METHODS = {"profile": "Profile likelihood", "wald": "Wald", "log-wald": "Log-Wald", "bootstrap": "Bootstrap"}
REPLICATES = 500
BOOTSTRAP_SEED = 0
_SIGNIFICANCE = 0.05


def fit_quality(fitted: Fit | GapFit) -> tuple[list[str], list[str]]:
    """Return sentences on how well a model fits, in two lists: plain details, and cautions."""
    details = [
        f"Log-likelihood {number(fitted.loglik, 6)}, AIC {fitted.aic:,.1f}, BIC {fitted.bic:,.1f}, "
        f"R² {number(fitted.r2)}."
    ]
    cautions: list[str] = []
    with suppress(NoEstimateError):
        test = fitted.goodness_of_fit()
        sentence = f"{test.verdict[:-1]} (p = {number(test.pvalue, 2)})."
        if test.pvalue >= _SIGNIFICANCE:
            details.append(sentence)
        else:
            cautions.append(sentence)
    return details, cautions


def fitted_curve(fitted: BaseFit) -> Chart:
    """Return the chart of a fit's expected total of failures, over the data."""
    data = fitted.data
    times = data.end * np.linspace(0, 1, 60) ** 2
    curve = line("estimate", "Fitted mean", times, fitted.mean_value(times).value)
    y = parts.total_axis(max(data.n, np.nanmax(curve.y)))
    return Chart("The fitted curve", parts.clock(data, data.end), y, (curve, parts.observed(data)))


def present_estimates(analysis: Analysis, fitted: Fit | GapFit) -> dict[str, Estimate]:
    """Return a fit's estimates for the end of the test, such as the failure rate now, by their labels."""
    data = fitted.data
    estimates = {"Faults remaining": fitted.remaining()} if fitted.model.finite else {}
    return estimates | {
        "Failure rate now": fitted.intensity(data.end),
        f"Reliability over {words.span(data, analysis.mission)}": fitted.reliability(analysis.mission),
        "MTTF now": fitted.mttf(data.end),
    }


def estimates_table(
    analysis: Analysis, estimates: Mapping[str, Estimate], methods: list[str], signed: Collection[str] = ()
) -> tuple[Table, list[str]]:
    """Return a table of the estimates with each method's interval, and notes on any odd limits.

    `signed` holds the labels of the estimates that may be negative.
    """
    rows, records = [], []
    notes = {}  # By kind, so that each kind of note is given once.
    for label, estimate in estimates.items():
        row = [label, number(estimate.value)]
        record = {"quantity": label, "estimate": estimate.value}
        for method in methods:
            if method == "log-wald" and label in signed:
                row.append("–")
                continue
            (low, high), failed_replicates = confidence_limits(
                estimate, analysis.confidence, method, REPLICATES, BOOTSTRAP_SEED
            )
            row.append(f"{number(low)} to {number(high)}")
            record |= {f"{method} lower": low, f"{method} upper": high}
            if failed_replicates:
                notes["bootstrap"] = (
                    f"{failed_replicates} of {REPLICATES} bootstrap tests had no estimate, and count at their limits."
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
        *(METHODS[method] for method in methods),
    ]
    return Table(header, rows, records), list(notes.values())
