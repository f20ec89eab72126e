"""What the views of every kind of maximum-likelihood fit share."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from contextlib import suppress

import numpy as np

from ...core.base.errors import NoEstimateError
from ...core.failures import words
from ...core.gaps.fitting import GapFit
from ...core.mle.base import BaseFit
from ...core.mle.estimate import Estimate, limits_of
from ...core.mle.fitting import Fit
from ...core.wording.text import number
from ...state.analysis import Analysis
from ..charts import parts
from ..charts.chart import Chart, line
from ..view import Table

METHODS = {"profile": "Profile likelihood", "wald": "Wald", "log-wald": "Log-Wald", "bootstrap": "Bootstrap"}
REPLICATES = 500
BOOTSTRAP_SEED = 0


def fit_quality(found: Fit | GapFit) -> tuple[list[str], list[str]]:
    """As details, and as cautions."""
    details = [
        f"Log-likelihood {number(found.loglik, 6)}, AIC {found.aic:,.1f}, BIC {found.bic:,.1f}, R² {number(found.r2)}."
    ]
    cautions: list[str] = []
    with suppress(NoEstimateError):
        test = found.goodness_of_fit()
        (details if test.pvalue >= 0.05 else cautions).append(
            f"{test.verdict[:-1]} (p = {number(test.pvalue, 2)})."
        )
    return details, cautions


def fitted_curve(found: BaseFit) -> Chart:
    data, times = found.data, found.data.end * np.linspace(0, 1, 60) ** 2
    curve = line("estimate", "Fitted mean", times, found.mean_value(times).value)
    y = parts.total_axis(max(data.n, np.nanmax(curve.y)))
    return Chart("The fitted curve", parts.clock(data, data.end), y, (curve, parts.observed(data)))


def present_estimates(analysis: Analysis, found: Fit | GapFit) -> dict[str, Estimate]:
    data = found.data
    return {
        **({"Faults remaining": found.remaining()} if found.model.finite else {}),
        "Failure rate now": found.intensity(data.end),
        f"Reliability over {words.span(data, analysis.mission)}": found.reliability(analysis.mission),
        "MTTF now": found.mttf(data.end),
    }


def estimates_table(
    analysis: Analysis, estimates: Mapping[str, Estimate], methods: list[str], signed: Collection[str] = ()
) -> tuple[Table, list[str]]:
    """With notes on its odd limits. The `signed` estimates may be negative."""
    rows, records, notes = [], [], {}
    for label, estimate in estimates.items():
        row, record = [label, number(estimate.value)], {"quantity": label, "estimate": estimate.value}
        for method in methods:
            if method == "log-wald" and label in signed:
                row.append("–")
                continue
            (low, high), unbounded = limits_of(
                estimate, analysis.confidence, method, REPLICATES, BOOTSTRAP_SEED
            )
            row.append(f"{number(low)} to {number(high)}")
            record |= {f"{method} lower": low, f"{method} upper": high}
            if unbounded:
                notes["bootstrap"] = (
                    f"{unbounded} of {REPLICATES} bootstrap tests had no estimate, and count at their limits."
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
