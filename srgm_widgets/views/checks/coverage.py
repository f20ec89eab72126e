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
    row, truth = study.summary(method, parameter), study.truth.params[parameter]
    lower, upper = study.intervals(method, parameter)[:_SHOWN_INTERVALS].T
    index, hit, none = np.arange(1, lower.size + 1), (lower <= truth) & (truth <= upper), np.isnan(lower)
    limits = np.stack([lower, upper], axis=1)
    marks = (
        line("posterior", "Hit", index[hit, None], limits[hit], "thin"),
        line("miss", "Miss", index[~hit & ~none, None], limits[~hit & ~none]),
        line("guide", "No estimate" * bool(none.any()), index[none], truth, "points"),
        horizontal("target", "Truth", truth),
    )
    # A few wild intervals should not squash the rest.
    reach = 2 * np.median([*np.abs(limits[np.isfinite(limits)] - truth), abs(truth) / 100]) + abs(truth) / 100
    bottom = max(truth - 1.5 * reach, np.nanmin([*lower, truth]) - reach / 10)
    y = Axis(label_of(study.truth.model, parameter), bottom, truth + 1.8 * reach)
    chart = Chart(
        f"The first {lower.size} intervals", Axis("Simulated test", 0, lower.size + 1, "whole"), y, marks
    )
    answer = f"No simulated test gave a {method} interval."
    if row.no_estimate < study.replicates:
        answer = (
            f"The {words.level(study.confidence)} {method} interval held the true {parameter} in "
            f"{row.coverage:.1%} ± {row.coverage_error:.1%} of "
            f"{counted(study.replicates - row.no_estimate, 'simulated test')}."
        )
    cautions = [f"{counted(row.no_estimate, 'further test')} had no estimate."] if row.no_estimate else []
    return View(
        "Coverage study",
        answer,
        ["It was stopped early; these are the tests that were finished."] * study.interrupted,
        list(map(caution, cautions)),
        [chart],
        Table.of(study, study.summaries),
        "Each test is simulated from the true values, and each method gives an interval from that test "
        "alone. The ± is the Monte Carlo standard error.",
    )
