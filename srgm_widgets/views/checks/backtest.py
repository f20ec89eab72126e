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

_CLEAR_LEAD = 1
"""Two sums of log scores that differ by less than this are said to be about as good."""
_BOX_CORNERS = [[0.9, 0.9, 0.1, 0.1, 0.9], [0.1, 0.1, 0.9, 0.9, 0.1]]
"""Weights on a stretch's start and stop that give the x of a closed box over its middle 80%."""


def backtest(analysis: Analysis) -> View:
    """Return the view that sets each forecast made earlier in the test beside what then happened."""
    replay = analysis.backtest()
    u_marks = line("guide", "Ideal", [0, 1], [0, 1], "dashed"), line("posterior", "Actual", *replay.u_plot())
    u_axes = Axis("Forecast probability", 0, 1, "percent"), parts.probability_axis("Outcomes that fell below")
    our_score, rule_score = replay.prequential_loglik, recent_rate_loglik(replay)
    if abs(our_score - rule_score) < _CLEAR_LEAD:
        outcome = "about as well"
    elif rule_score > our_score:
        outcome = "better"
    else:
        outcome = "worse"
    return View(
        "How well would it have forecast this test?",
        replay.as_table()[0],
        [
            f"For each stretch, {spec_of(analysis).phrase} was given only the earlier data.",
            "A simple rule says that the rate in the last quarter of the data goes on. That rule did "
            f"{outcome}, with {number(rule_score)} against the forecast's {number(our_score)}. "
            "A score nearer to 0 is better.",
        ],
        [_overconfidence(analysis)] if misses_too_often(replay) else [],
        [
            backtest_chart(replay),
            Chart("u-plot", *u_axes, u_marks),
        ],
        Table.of(replay, replay.rows),
        "A log score is the logarithm of the probability that was given to the actual count. The score of the whole "
        "replay is the sum of the log scores, which is also called the prequential log-likelihood.\n"
        "In the u-plot, a curve above the diagonal means that the forecasts expected too many failures, and "
        "one below it too few. With so few stretches, only a large gap means much.",
    )


def _overconfidence(analysis: Analysis) -> Concern:
    """Return the caution that the backtest missed too often. A forecast that does not drift also gets a remedy."""
    finding = (
        "That is more misses than chance explains, so the present forecast is probably too sure of itself."
    )
    return (
        caution(finding) if spec_of(analysis).drifts else caution(finding, TRY_RECOMMENDED, USE_RECOMMENDED)
    )


def backtest_chart(replay: Backtest | BacklogBacktest) -> Chart:
    """Return a chart with a box for each forecast's range, and a dot for what happened."""
    stretches: Sequence[Stretch | OpenStretch]
    if isinstance(replay, Backtest):
        stretches = forecasts_made(replay)
        level = replay.confidence
        label = "Failures in the stretch"
    else:
        stretches = replay.rows
        level = 0.9  # A backtest of open bugs always uses 90% ranges.
        label = "Open at the end of the stretch"
    middle = np.array([(row.start + row.stop) / 2 for row in stretches])
    actual = np.array([row.actual for row in stretches], dtype=float)
    hit = np.array([row.hit for row in stretches])
    limits = np.array([(row.lower, row.upper) for row in stretches])
    box_x = np.array([(row.start, row.stop) for row in stretches]) @ _BOX_CORNERS
    box_y = limits[:, [0, 1, 1, 0, 0]]
    marks = (
        line("posterior", f"{words.level(level)} forecast", box_x, box_y, "area"),
        line("posterior", "Median", box_x[:, 1:3], np.array([[row.median] for row in stretches])),
        line("data", "Actual", middle[hit], actual[hit], "points"),
        line("miss", "" if hit.all() else "Missed", middle[~hit], actual[~hit], "points"),
    )
    top = 1.1 * max(limits.max(), actual.max(), 1)
    y = Axis(label, -0.04 * top, top, "whole")
    x = parts.clock(replay.data, max(replay.data.end, stretches[-1].stop), stretches[0].start)
    return Chart("Forecasts and what happened", x, y, marks)
