"""Musa's reliability demonstration chart."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...core.decision.demonstration import Demonstration, failure_times, trend_concerns
from ...core.failures import words
from ...core.failures.data import FailureCounts, FailureTimes
from ...core.wording.text import number
from ...state.analysis import Analysis
from ...state.checks import concerns_about
from ..charts import parts
from ..charts.chart import Axis, Chart, Mark, line
from ..view import Table, View

_OTHER_ROLES = ("posterior", "target", "prior", "guide")


def demonstration(analysis: Analysis) -> View:
    found, data = analysis.demonstration, analysis.observed
    others = [
        Demonstration(data, found.rate / multiple, found.ratio, found.supplier_risk, found.consumer_risk)
        for multiple in analysis.objective_multiples
        if multiple != 1
    ]
    if decided := analysis.is_explicit("objective"):
        answer, details = found.verdict, [*_meaning(found), *(other.verdict for other in others)]
    else:
        answer = "What must the software achieve? Set an objective to get a decision."
        details = [f"The chart shows an example: an MTTF of {words.span(data, 1 / found.rate)}."]
    if isinstance(data, FailureCounts):
        details.append("These are counts, so each interval's failures are spread evenly over it.")
    limits = found.limiting_mttfs
    return View(
        "Does it meet the objective?",
        answer,
        details,
        [*concerns_about(analysis), *trend_concerns(data)],
        [demonstration_chart(found, others, decided)],
        Table.of(found, {"limit": list(limits), "mttf": list(limits.values())}),
        "This is Wald's sequential test of the objective rate λ against γλ. With n failures by the time t, a "
        "supplier's risk a and a consumer's risk b, it accepts once λt ≥ (n ln γ − ln(b / (1 − a))) / (γ − 1), and "
        "rejects at a failure if λt ≤ (n ln γ − ln((1 − b) / a)) / (γ − 1). The first crossing decides.\nThe "
        "table's limits are solved from those lines. Courses call one of them MTTFmin, so check which is meant. "
        "The risks hold only for an objective that was set before the test.",
    )


def _meaning(found: Demonstration) -> list[str]:
    data, told = found.data, []
    if found.decision == "accept":
        worse = words.span(data, 1 / (found.rate * found.ratio))
        told.append(
            f"That is evidence against an MTTF as low as {worse}, and no proof of the objective itself."
        )
    accept, reject = found.accept_time(data.n), found.reject_time(data.n)
    region = "accept" if data.end >= accept else "reject" if data.end <= reject else "continue"
    if found.decision not in ("continue", region):
        told.append(f"The path ends in the {region} region, but the first crossing decides.")
    return [" ".join(told)]


def demonstration_chart(found: Demonstration, others: list[Demonstration], decided: bool) -> Chart:
    """Time is in MTTFs, so that every objective shares the regions and has a path of its own."""
    data = found.data
    top = max(1.15 * data.n, 8)
    ends = [data.end * each.rate for each in (found, *others)]
    right = 1.08 * max(*ends, float(found.accept_time(0.6 * top)) * found.rate)
    rows = np.array([0, top])
    accept, reject = (np.multiply(edge(rows), found.rate) for edge in (found.accept_time, found.reject_time))
    # Each region is cut at the chart's edge, as a corner far outside would be drawn in and bend its line.
    accept_top, reject_top = (np.interp(right, edge, rows) for edge in (accept, reject))
    marks = [
        line(
            "miss",
            "Reject",
            [0, np.interp(reject_top, rows, reject), right, right, 0],
            [np.interp(0, reject, rows), reject_top, reject_top, top, top],
            "area",
        ),
        line(
            "pinned",
            "Accept",
            [accept[0], np.interp(accept_top, rows, accept), right, right],
            [0, accept_top, accept_top, 0],
            "area",
        ),
    ]
    failures = FailureTimes(failure_times(data), data.end)
    for place, each in enumerate((found, *others)):
        role = _OTHER_ROLES[(place - 1) % len(_OTHER_ROLES)] if place else "data"
        marks.append(_path(failures, each, role))
    if decided and found.time is not None:
        marks.append(line("data", "Decision", found.time * found.rate, found.failures, "points"))
    x, y = (
        Axis("Test time, in multiples of the objective MTTF", 0, right),
        Axis("Failure number", 0, top, "whole"),
    )
    return Chart("Demonstration chart", x, y, tuple(marks))


def _path(failures: FailureTimes, found: Demonstration, role: str) -> Mark:
    steps = parts.observed(failures, role, f"MTTF {number(1 / found.rate)}")
    return replace(steps, x=steps.x * found.rate)
