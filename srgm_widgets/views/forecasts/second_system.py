"""Predictions for a second system, from the test of the first."""

from __future__ import annotations

import numpy as np

from ...core.base.errors import NoEstimateError
from ...core.failures import words
from ...core.predict.answers.distribution import Continuous
from ...core.predict.second_system import SecondSystem
from ...core.wording.text import counted, exact, percent
from ...state.analysis import Analysis
from ...state.checks import Topic, concerns_about
from ..charts import parts
from ..charts.chart import Axis, Chart, horizontal, line
from ..view import View


def count(analysis: Analysis) -> View:
    """Return the view of the probability that a second system has at most `analysis.second_at_most` failures."""
    failures = _second_system(analysis).failures(analysis.second_until)
    return View(
        "How many failures will a second system have?",
        f"{percent(failures.cdf(analysis.second_at_most)).capitalize()} probability that the second system has "
        f"at most {counted(analysis.second_at_most, 'failure')} {_in_its_first(analysis)}.",
        [_assumption(analysis)],
        concerns_about(analysis, Topic.FORECAST),
        [parts.count_chart(failures, analysis.second_at_most, "Failures of the second system")],
        method=analysis.posterior.method_of("second-count"),
    )


def time(analysis: Analysis) -> View:
    """Return the view of when a given failure of a second system comes."""
    return _time_view(
        analysis,
        "When will a given failure of a second system come?",
        _second_system(analysis).failure_time(analysis.second_number),
        "",
        "second-time",
    )


def time_given_total(analysis: Analysis) -> View:
    """Return the view of when a given failure of a second system came, if its total is known."""
    total = analysis.second_total
    if analysis.second_number > total:
        raise NoEstimateError(
            f"There is no failure number {exact(analysis.second_number)} among {counted(total, 'failure')}. "
            "Lower the number, or raise the total."
        )
    return _time_view(
        analysis,
        "When did a given failure come, if the total is known?",
        _second_system(analysis).failure_time(analysis.second_number, total, analysis.second_until),
        f", given {counted(total, 'failure')} {_in_its_first(analysis)}",
        "second-time-given-total",
    )


def _time_view(analysis: Analysis, title: str, failure_time: Continuous, given: str, section: str) -> View:
    """Return the view of a failure's time. `given` is a clause that ends the answer, and may be empty."""
    data, sure = analysis.observed, words.level(analysis.probability)
    which = f"failure number {exact(analysis.second_number)} of the second system"
    bound = float(failure_time.ppf(analysis.probability))
    if bound == np.inf:
        answer = (
            f"No time limit holds with {sure} probability: {which} has {percent(failure_time.sf(np.inf))} "
            "probability of never coming."
        )
    else:
        answer = f"{sure} probability that {which} comes within {words.span(data, bound)}{given}."
    is_drawable = bound < 1e200  # An infinite or astronomical bound cannot set the axis.
    reach = 1.5 * bound if is_drawable else 3 * analysis.second_until
    times = reach * np.linspace(0, 1, 41)
    chances, _ = failure_time.sketch_curves(times)
    marks = (
        horizontal("guide", "", analysis.probability),
        line("posterior", "It has come", times, chances),
        line("target", "The answer", bound, analysis.probability, "points"),
    )
    x = Axis(f"Test time of the second system ({words.unit(data)})", 0, times[-1])
    chart = Chart("Probability that the failure has come", x, parts.probability_axis(), marks)
    method = analysis.posterior.method_of(section)
    return View(
        title,
        answer,
        [_assumption(analysis)],
        concerns_about(analysis, Topic.FORECAST),
        [chart],
        method=method,
    )


def _second_system(analysis: Analysis) -> SecondSystem:
    return analysis.posterior.second_system(analysis.second_ratio)


def _in_its_first(analysis: Analysis) -> str:
    return f"in its first {words.span(analysis.observed, analysis.second_until)}"


def _assumption(analysis: Analysis) -> str:
    size = "as many" if analysis.second_ratio == 1 else f"{exact(analysis.second_ratio)} times as many"
    return f"It is taken to be tested in the same way as the first, and to have {size} faults."
