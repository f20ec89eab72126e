"""Musa's reliability demonstration chart."""

from __future__ import annotations

from dataclasses import replace
from itertools import cycle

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
"""The colours of the paths for other objectives."""
_FEWEST_FAILURES_SHOWN = 8


def demonstration(analysis: Analysis) -> View:
    """Return the view of the sequential test of an objective for the MTTF."""
    test, data = analysis.demonstration, analysis.observed
    others = [
        Demonstration(data, test.rate / multiple, test.ratio, test.supplier_risk, test.consumer_risk)
        for multiple in analysis.objective_multiples
        if multiple != 1
    ]
    has_objective = analysis.is_explicit("objective")
    if has_objective:
        answer = test.verdict
        details = [_meaning(test), *(other.verdict for other in others)]
    else:
        answer = "What must the software achieve? Set an objective to get a decision."
        details = [f"The chart shows an example: an MTTF of {words.span(data, 1 / test.rate)}."]
    if isinstance(data, FailureCounts):
        details.append("These are counts, so each interval's failures are spread evenly over it.")
    limits = test.limiting_mttfs
    return View(
        "Does it meet the objective?",
        answer,
        details,
        [*concerns_about(analysis), *trend_concerns(data)],
        [demonstration_chart(test, others, has_objective)],
        Table.of(test, {"limit": list(limits), "mttf": list(limits.values())}),
        "This is Wald's sequential test of the objective rate λ against γλ. With n failures by the time t, a "
        "supplier's risk a and a consumer's risk b, it accepts once λt ≥ (n ln γ − ln(b / (1 − a))) / (γ − 1), and "
        "rejects at a failure if λt ≤ (n ln γ − ln((1 − b) / a)) / (γ − 1). The first crossing decides.\nThe "
        "table's limits are solved from those lines. Courses call one of them MTTFmin, so check which is meant. "
        "The risks hold only for an objective that was set before the test.",
    )


def _meaning(test: Demonstration) -> str:
    """Return sentences that guard against misreading the decision. They may be empty."""
    data = test.data
    sentences = []
    if test.decision == "accept":
        worse = words.span(data, 1 / (test.rate * test.ratio))
        sentences.append(
            f"That is evidence against an MTTF as low as {worse}. It does not prove that the objective is met."
        )
    if data.end >= test.accept_time(data.n):
        region = "accept"
    elif data.end <= test.reject_time(data.n):
        region = "reject"
    else:
        region = "continue"
    if test.decision not in ("continue", region):
        sentences.append(f"The path ends in the {region} region, but the first crossing decides.")
    return " ".join(sentences)


def demonstration_chart(test: Demonstration, others: list[Demonstration], decided: bool) -> Chart:
    """Return the chart of the failures' path between the reject and accept regions.

    `others` are tests of the same data against other objectives. Time is in multiples of each test's objective MTTF,
    so all the tests share the regions, and each has its own path. If `decided`, the point of the decision is marked.
    """
    data = test.data
    top = max(1.15 * data.n, _FEWEST_FAILURES_SHOWN)
    path_ends = [data.end * each.rate for each in (test, *others)]
    # The chart is wide enough for every path, and for the accept region to reach 60% of its height.
    right = 1.08 * max(*path_ends, float(test.accept_time(0.6 * top)) * test.rate)
    failures = FailureTimes(failure_times(data), data.end)
    marks = [*_regions(test, right, top), _path(failures, test, "data")]
    marks += [_path(failures, other, role) for other, role in zip(others, cycle(_OTHER_ROLES))]
    if decided and test.time is not None:
        marks.append(line("data", "Decision", test.time * test.rate, test.failures, "points"))
    x = Axis("Test time, in multiples of the objective MTTF", 0, right)
    y = Axis("Failure number", 0, top, "whole")
    return Chart("Demonstration chart", x, y, tuple(marks))


def _regions(test: Demonstration, right: float, top: float) -> tuple[Mark, Mark]:
    """Return the reject and accept regions, for a chart that ends at `right` and `top`."""
    # Each boundary is a straight line, given by its times at the chart's bottom and top.
    heights = np.array([0, top])
    accept = np.multiply(test.accept_time(heights), test.rate)
    reject = np.multiply(test.reject_time(heights), test.rate)
    # Each region is cut at the chart's edge. `Chart.placed` would pull in a far-off corner, and so tilt the boundary.
    accept_top = np.interp(right, accept, heights)
    reject_top = np.interp(right, reject, heights)
    reject_x = [0, np.interp(reject_top, heights, reject), right, right, 0]
    reject_y = [np.interp(0, reject, heights), reject_top, reject_top, top, top]
    accept_x = [accept[0], np.interp(accept_top, heights, accept), right, right]
    accept_y = [0, accept_top, accept_top, 0]
    return line("miss", "Reject", reject_x, reject_y, "area"), line(
        "pinned", "Accept", accept_x, accept_y, "area"
    )


def _path(failures: FailureTimes, test: Demonstration, role: str) -> Mark:
    """Return the steps of the failures, with time in multiples of this test's objective MTTF."""
    steps = parts.observed(failures, role, f"MTTF {number(1 / test.rate)}")
    return replace(steps, x=steps.x * test.rate)
