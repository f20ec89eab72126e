"""How the forecasts would have done earlier in the test."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...core.backlog.backtest import BacklogBacktest, OpenStretch
from ...core.concerns.concern import Concern, caution
from ...core.failures import words
from ...core.validation.backtest import (
    Backtest,
    Stretch,
    forecasts_made,
    misses_too_often,
    recent_rate_loglik,
)
from ...core.wording.text import number
from ...state.analysis import Analysis
from ...state.checks.forecast import TRY_RECOMMENDED, USE_RECOMMENDED
from ...state.store import spec_of
from ..charts import parts
from ..charts.chart import Axis, Chart, line
from ..view import Table, View


def backtest(analysis: Analysis) -> View:
    found = analysis.backtest()
    u_marks = line("guide", "Ideal", [0, 1], [0, 1], "dashed"), line("posterior", "Actual", *found.u_plot())
    u_axes = Axis("Forecast probability", 0, 1, "percent"), parts.probability_axis("Outcomes that fell below")
    ours, rule = found.prequential_loglik, recent_rate_loglik(found)
    outcome = "about as well" if abs(ours - rule) < 1 else "better" if rule > ours else "worse"
    return View(
        "How well would it have forecast this test?",
        found.as_table()[0],
        [
            f"Each comes from {spec_of(analysis).phrase}, using only the data before its stretch. The "
            f"log scores add up to {number(ours)} (the prequential log-likelihood; higher is better).",
            f"The simple rule that the last quarter's rate goes on did {outcome}, with {number(rule)}.",
        ],
        [_overconfidence(analysis)] if misses_too_often(found) else [],
        [
            backtest_chart(found),
            Chart("u-plot", *u_axes, u_marks),
        ],
        Table.of(found, found.rows),
        "A log score is the logarithm of the probability that was given to the actual count.\n"
        "In the u-plot, a curve above the diagonal means that the forecasts expected too many failures, and "
        "one below it too few. With so few stretches, only a large gap means much.",
    )


def _overconfidence(analysis: Analysis) -> Concern:
    finding = (
        "That is more misses than chance explains, so the present forecast is probably too sure of itself."
    )
    return (
        caution(finding) if spec_of(analysis).drifts else caution(finding, TRY_RECOMMENDED, USE_RECOMMENDED)
    )


def backtest_chart(found: Backtest | BacklogBacktest) -> Chart:
    made: Sequence[Stretch | OpenStretch]
    if isinstance(found, Backtest):
        made, level, label = forecasts_made(found), found.confidence, "Failures in the stretch"
    else:
        made, level, label = found.rows, 0.9, "Open at the end of the stretch"
    middle, actual = np.array([((row.start + row.stop) / 2, row.actual) for row in made]).T
    limits, hit = np.array([(row.lower, row.upper) for row in made]), np.array([row.hit for row in made])
    box_x = np.array([(row.start, row.stop) for row in made]) @ [
        [0.9, 0.9, 0.1, 0.1, 0.9],
        [0.1, 0.1, 0.9, 0.9, 0.1],
    ]
    marks = (
        line(
            "posterior",
            f"{words.level(level)} forecast",
            box_x,
            limits[:, [0, 1, 1, 0, 0]],
            "area",
        ),
        line("posterior", "Median", box_x[:, 1:3], np.array([[row.median] for row in made])),
        line("data", "Actual", middle[hit], actual[hit], "points"),
        line("miss", "Missed" * (not hit.all()), middle[~hit], actual[~hit], "points"),
    )
    top = 1.1 * max(limits.max(), actual.max(), 1)
    y = Axis(label, -0.04 * top, top, "whole")
    x = parts.clock(found.data, max(found.data.end, made[-1].stop), made[0].start)
    return Chart("Forecasts and what happened", x, y, marks)
