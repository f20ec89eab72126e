"""A coverage study's intervals, as hits and misses."""

from __future__ import annotations

import numpy as np

from ...core.concerns.concern import caution
from ...core.failures import words
from ...core.models import label_of
from ...core.validation.coverage import CoverageStudy
from ...core.wording.text import counted
from ..charts.chart import Axis, Chart, horizontal, line
from ..view import Table, View

_SHOWN_INTERVALS = 100


def coverage(study: CoverageStudy, method: str, parameter: str) -> View:
    """Return the view of how often one method's intervals held the true value of a parameter."""
    summary = study.summary(method, parameter)
    if summary.no_estimate < study.replicates:
        answer = (
            f"The {words.level(study.confidence)} {method} interval held the true {parameter} in "
            f"{summary.coverage:.1%} ± {summary.coverage_error:.1%} of "
            f"{counted(study.replicates - summary.no_estimate, 'simulated test')}."
        )
    else:
        answer = f"No simulated test gave a {method} interval."
    details = []
    if study.interrupted:
        details.append("It was stopped early; these are the tests that were finished.")
    concerns = []
    if summary.no_estimate:
        concerns.append(caution(f"{counted(summary.no_estimate, 'further test')} had no estimate."))
    return View(
        "Coverage study",
        answer,
        details,
        concerns,
        [_intervals_chart(study, method, parameter)],
        Table.of(study, study.summaries),
        "Each test is simulated from the true values, and each method gives an interval from that test "
        "alone. The ± is the Monte Carlo standard error.",
    )


def _intervals_chart(study: CoverageStudy, method: str, parameter: str) -> Chart:
    """Return the chart of the first intervals, each as an upright stroke, against the true value."""
    truth = study.truth.params[parameter]
    limits = study.intervals(method, parameter)[:_SHOWN_INTERVALS]
    lower, upper = limits.T
    numbers = np.arange(1, lower.size + 1)
    is_hit = (lower <= truth) & (truth <= upper)
    is_absent = np.isnan(lower)
    is_miss = ~is_hit & ~is_absent
    marks = (
        line("posterior", "Hit", numbers[is_hit, None], limits[is_hit], "thin"),
        line("miss", "Miss", numbers[is_miss, None], limits[is_miss]),
        line("guide", "No estimate" if is_absent.any() else "", numbers[is_absent], truth, "points"),
        horizontal("target", "Truth", truth),
    )
    # The axis follows the median distance of a limit from the truth, so a few wild limits cannot squash the rest.
    distances = np.abs(limits[np.isfinite(limits)] - truth)
    least_reach = abs(truth) / 100
    reach = 2 * np.median([*distances, least_reach]) + least_reach
    bottom = max(truth - 1.5 * reach, np.nanmin([*lower, truth]) - reach / 10)
    x = Axis("Simulated test", 0, lower.size + 1, "whole")
    y = Axis(label_of(study.truth.model, parameter), bottom, truth + 1.8 * reach)
    return Chart(f"The first {lower.size} intervals", x, y, marks)
