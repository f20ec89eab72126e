"""The Bayesian answers about the system under test."""

from __future__ import annotations

import numpy as np

from ...core.base.arrays import Array, Values, lower_median_upper
from ...core.base.errors import NoEstimateError
from ...core.concerns.concern import caution
from ...core.failures import words
from ...core.failures.data import FailureData
from ...core.forecasters.recommended import Forecast, phases
from ...core.predict.forecaster import FaultsLeft, faults_left
from ...core.trends.busy_part import busy_start
from ...core.wording.text import counted, number, percent
from ...state.analysis import Analysis
from ...state.checks import Topic, concerns_about
from ...state.checks.forecast import FEW_FAILURES, require_forecast
from ...state.derived import count_range, forecaster_key, visible_data
from ...state.store import cached, spec_of
from ..charts import parts
from ..charts.chart import Axis, Chart, line
from ..charts.forecasts import rate_chart, total_chart
from ..view import Table, View
from .outcome import outcome
from .waiting import wait_for_target

_CURVE = np.linspace(0, 1, 33)
_THEN = {-1: "fell", 0: "was about level", 1: "rose"}
_SINCE = {-1: "has been falling", 0: "has been about level", 1: "has been rising"}
_MOST_PHASES = 3


def headlines(analysis: Analysis) -> list[tuple[str, str, str]]:
    """The two answers that are always in sight, each as a question, a figure and a caption."""
    require_forecast(analysis)
    data, sure = analysis.observed, words.level(analysis.probability)
    low, median, high = count_range(analysis)
    suggested = "" if analysis.is_explicit("target") else " (an example target)"
    wait, veto = wait_for_target(analysis)
    if veto:
        figure = "No end in sight" if wait == np.inf else "No date yet"
    else:
        figure = words.span(data, wait) + words.by_date(data, wait) if wait else "None: target met"
    return [
        (
            "How many more failures?",
            f"About {words.whole(median)}" if median else "Probably none",
            f"{words.between(low, high)} in the next {words.span(data, analysis.ahead)}, {sure} sure",
        ),
        (
            "How much more testing?",
            figure,
            f"to be {sure} sure of a rate below {words.rate(data, analysis.target, analysis.rate_per)}{suggested}",
        ),
    ]


def forecast(analysis: Analysis) -> View:
    data = analysis.observed
    low, median, high = count_range(analysis)
    post = analysis.posterior
    period = "window" if analysis.since else "test"
    now = f"The failure rate now is about {words.rate(data, post.intensity(data.end).median(), analysis.rate_per)}."
    if isinstance(post, Forecast) and data.n >= FEW_FAILURES:
        now = f"{_course_of_rate(post, period)} {now}"
    return View(
        "Forecast",
        f"{f'Expect about {_more_failures(median)}' if median else 'Most likely no more failures'} "
        f"{_in_the_next(analysis)}: {words.between(low, high)}, "
        f"with {words.level(analysis.probability)} probability.",
        [*outcome(analysis), now],
        concerns_about(analysis, Topic.FORECAST),
        [
            total_chart(analysis.posterior, analysis.ahead, analysis.probability, visible_data(analysis)),
            rate_chart(analysis),
        ],
        method=analysis.posterior.method_of("forecast"),
    )


def count(analysis: Analysis) -> View:
    failures = analysis.posterior.failures(_then(analysis))
    return View(
        "How many more failures?",
        f"{_probability(failures.cdf(analysis.at_most))} of at most {_more_failures(analysis.at_most)} "
        f"{_in_the_next(analysis)}.",
        outcome(analysis),
        concerns=concerns_about(analysis, Topic.FORECAST),
        charts=[parts.count_chart(failures, analysis.at_most, "Further failures")],
        method=analysis.posterior.method_of("count"),
    )


def target(analysis: Analysis) -> View:
    data, post = analysis.observed, analysis.posterior
    chance, further = post.intensity(_then(analysis)).cdf(analysis.target), 2 * analysis.ahead * _CURVE
    cautions = list(concerns_about(analysis, Topic.FORECAST))
    if (for_good := post.time_to_target(analysis.target).cdf(analysis.ahead)) < chance - 0.02:
        cautions.append(
            caution(
                f"The rate may still be rising then: for later times, the probability is {percent(for_good)}."
            )
        )
    marks = (
        line(
            "posterior",
            "Target met",
            data.end + further,
            post.intensity(data.end + further).sketch_curves(analysis.target)[0],
        ),
        line("target", "The answer", _then(analysis), chance, "points"),
    )
    x = parts.clock(data, data.end + further[-1], start=data.end)
    return View(
        "Will the target rate be met?",
        f"{_probability(chance)} that {_rate_is_below(analysis, analysis.target)} "
        f"{words.after(data, analysis.ahead)}.",
        concerns=cautions,
        charts=[Chart("Probability that the target is met", x, parts.probability_axis(), marks)],
        method=analysis.posterior.method_of("target"),
    )


def limit(analysis: Analysis) -> View:
    bound = float(analysis.posterior.intensity(_then(analysis)).ppf(analysis.probability))
    return View(
        "How high could the failure rate be?",
        f"{words.level(analysis.probability)} probability that {_rate_is_below(analysis, bound)} "
        f"{words.after(analysis.observed, analysis.ahead)}.",
        concerns=concerns_about(analysis, Topic.FORECAST),
        charts=[rate_chart(analysis, bound)],
        method=analysis.posterior.method_of("limit"),
    )


def outlook(analysis: Analysis) -> View:
    data, post, sure = analysis.observed, analysis.posterior, words.level(analysis.probability)
    levels = lower_median_upper(analysis.probability)
    answers = {
        f"Next failure, in {words.unit(data)} from now": post.failure_time(1).ppf(levels) - data.end,
        f"Mean time to failure now ({words.unit(data)})": post.mttf().ppf(levels),
        f"Reliability over {words.span(data, analysis.mission)}": post.reliability(analysis.mission).ppf(
            levels
        ),
    }
    try:
        condition, limits = _faults_left(analysis)
        answers = {"Faults remaining" + ", if they run out" * bool(condition): limits} | answers
        details = [faults_left_in_words(analysis)] * bool(condition)
    except NoEstimateError as error:
        details = [str(error)]

    def shown(value: float) -> str:
        return "never" if value == np.inf else number(value)

    rows = [
        [name, shown(median), f"{shown(low)} to {shown(high)}"]
        for name, (low, median, high) in answers.items()
    ]
    records = [
        dict(zip(("quantity", "lower", "median", "upper"), (name, *v), strict=True))
        for name, v in answers.items()
    ]
    chance, durations = post.reliability(analysis.mission).mean(), 4 * analysis.mission * _CURVE
    marks = (
        line("posterior", "No failure", durations, post.reliability(durations).mean()),
        line("target", "The answer", analysis.mission, chance, "points"),
    )
    x = Axis(f"Further time ({words.unit(data)})", 0, durations[-1])
    return View(
        "Faults remaining, next failure and reliability",
        f"{_probability(chance)} of no failure in the next {words.span(data, analysis.mission)}.",
        details,
        concerns_about(analysis, Topic.FORECAST),
        [Chart("Probability of running without a failure", x, parts.probability_axis(), marks)],
        Table(["", "Median", f"{sure} range"], rows, records),
        method=analysis.posterior.method_of("outlook"),
    )


def faults_left_in_words(analysis: Analysis) -> str:
    condition, (low, median, high) = _faults_left(analysis)
    opening = f"{condition.capitalize()}, the number left" if condition else "The number of faults left"
    sure = words.level(analysis.probability)
    return f"{opening} is about {words.whole(median)} ({words.between(low, high)}, {sure} sure)."


def _faults_left(analysis: Analysis) -> tuple[str, Array]:
    """The condition, if there is one, and the limits and the median."""

    def compute() -> tuple[str, Array]:
        post = analysis.posterior
        left = FaultsLeft(post.remaining(), "") if spec_of(analysis).single else faults_left(post)
        return left.condition, left.faults.ppf(lower_median_upper(analysis.probability))

    return cached(analysis, "faults left", (forecaster_key(analysis), analysis.probability), compute)


def _then(analysis: Analysis) -> float:
    return analysis.observed.end + analysis.ahead


def _probability(chance: Values) -> str:
    return f"{percent(chance).capitalize()} probability"


def _more_failures(count: float) -> str:
    return counted(count, "more failure") if count < 1e6 else f"{number(count)} more failures"


def _in_the_next(analysis: Analysis) -> str:
    data = analysis.observed
    return f"in the next {words.span(data, analysis.ahead)}{words.by_date(data, analysis.ahead)}"


def _rate_is_below(analysis: Analysis, rate: float) -> str:
    return f"the failure rate is below {words.rate(analysis.observed, rate, analysis.rate_per)}"


def _course_of_rate(made: Forecast, period: str) -> str:
    """Why the recommended forecast says what it does: how the rate has moved so far, in a sentence."""
    *earlier, last = found = phases(made)
    if not earlier:
        course = _SINCE[last.direction] if last.direction else "has shown no clear rise or fall"
        start = busy_start(made.data)
        return f"The rate {course} {f'since {_when(made.data, start)}' if start else f'over the whole {period}'}."
    told = [
        f"{_THEN[phase.direction]} until {_when(made.data, phase.until)}" for phase in found[-_MOST_PHASES:-1]
    ]
    opening = "After earlier swings, the rate" if len(found) > _MOST_PHASES else "The rate"
    return f"{opening} {', '.join(told)}{',' * (len(told) > 1)} and {_SINCE[last.direction]} since."


def _when(data: FailureData, time: float) -> str:
    """Roughly: the rate is estimated at only a dozen times."""
    if day := words.date(data, time):
        return f"about {day}"
    return f"about {words.one_unit(data) if data.unit else 'time'} {number(time, 2)}"
