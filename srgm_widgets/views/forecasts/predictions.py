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
from ..view import Table, Tile, View
from .outcome import outcome
from .waiting import wait_for_target

_CURVE = np.linspace(0, 1, 33)
# The words for a phase of the rate, by its direction.
_PAST_PHASE = {-1: "fell", 0: "was about level", 1: "rose"}
_PRESENT_PHASE = {-1: "has been falling", 0: "has been about level", 1: "has been rising"}
_MOST_PHASES = 3
_NOTABLE_DROP = 0.02
"""A caution is added if the chance of staying below the target is this much lower than that of reaching it."""


def headlines(analysis: Analysis) -> list[Tile]:
    """Return the two answers that are always in sight: how many more failures, and how much more testing."""
    require_forecast(analysis)
    data, sure = analysis.observed, words.level(analysis.probability)
    low, median, high = count_range(analysis)
    suggested = "" if analysis.is_explicit("target") else " (an example target)"
    wait, veto = wait_for_target(analysis)
    if veto:
        figure = "No end in sight" if wait == np.inf else "No date yet"
    elif wait:
        figure = words.span(data, wait) + words.by_date(data, wait)
    else:
        figure = "None: target met"
    return [
        Tile(
            "How many more failures?",
            f"About {words.whole(median)}" if median else "Probably none",
            f"{words.between(low, high)} in the next {words.span(data, analysis.ahead)}, {sure} sure",
        ),
        Tile(
            "How much more testing?",
            figure,
            f"to be {sure} sure of a rate below {words.rate(data, analysis.target, analysis.rate_per)}{suggested}",
        ),
    ]


def forecast(analysis: Analysis) -> View:
    """Return the view of the failures to expect in the time ahead, and of the failure rate."""
    data = analysis.observed
    low, median, high = count_range(analysis)
    post = analysis.posterior
    period = "window" if analysis.since else "test"
    now = f"The failure rate now is about {words.rate(data, post.intensity(data.end).median(), analysis.rate_per)}."
    if isinstance(post, Forecast) and data.n >= FEW_FAILURES:
        now = f"{_course_of_rate(post, period)} {now}"
    expected = f"Expect about {_more_failures(median)}" if median else "Most likely no more failures"
    return View(
        "Forecast",
        f"{expected} {_in_the_next(analysis)}: {words.between(low, high)}, "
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
    """Return the view of the probability of at most `analysis.at_most` more failures."""
    failures = analysis.posterior.failures(_time_asked_about(analysis))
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
    """Return the view of the probability that the rate is below the target after the time ahead."""
    data, post = analysis.observed, analysis.posterior
    chance = post.intensity(_time_asked_about(analysis)).cdf(analysis.target)
    concerns = list(concerns_about(analysis, Topic.FORECAST))
    chance_for_good = post.time_to_target(analysis.target).cdf(analysis.ahead)
    if chance_for_good < chance - _NOTABLE_DROP:
        concerns.append(
            caution(
                f"The rate may still be rising then: for later times, the probability is {percent(chance_for_good)}."
            )
        )
    times = data.end + 2 * analysis.ahead * _CURVE
    chances, _ = post.intensity(times).sketch_curves(analysis.target)
    marks = (
        line("posterior", "Target met", times, chances),
        line("target", "The answer", _time_asked_about(analysis), chance, "points"),
    )
    x = parts.clock(data, times[-1], start=data.end)
    return View(
        "Will the target rate be met?",
        f"{_probability(chance)} that {_rate_is_below(analysis, analysis.target)} "
        f"{words.after(data, analysis.ahead)}.",
        concerns=concerns,
        charts=[Chart("Probability that the target is met", x, parts.probability_axis(), marks)],
        method=analysis.posterior.method_of("target"),
    )


def limit(analysis: Analysis) -> View:
    """Return the view of the upper limit of the failure rate after the time ahead."""
    bound = float(analysis.posterior.intensity(_time_asked_about(analysis)).ppf(analysis.probability))
    return View(
        "How high could the failure rate be?",
        f"{words.level(analysis.probability)} probability that {_rate_is_below(analysis, bound)} "
        f"{words.after(analysis.observed, analysis.ahead)}.",
        concerns=concerns_about(analysis, Topic.FORECAST),
        charts=[rate_chart(analysis, bound)],
        method=analysis.posterior.method_of("limit"),
    )


def outlook(analysis: Analysis) -> View:
    """Return the view of the faults remaining, the next failure, the MTTF and the reliability."""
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
        label = "Faults remaining, if they run out" if condition else "Faults remaining"
        answers = {label: limits} | answers
        details = [faults_left_in_words(analysis)] if condition else []
    except NoEstimateError as error:
        details = [str(error)]

    def shown(value: float) -> str:
        return "never" if value == np.inf else number(value)

    rows = [
        [name, shown(median), f"{shown(low)} to {shown(high)}"]
        for name, (low, median, high) in answers.items()
    ]
    records = [
        {"quantity": name, "lower": low, "median": median, "upper": high}
        for name, (low, median, high) in answers.items()
    ]
    chance = post.reliability(analysis.mission).mean()
    durations = 4 * analysis.mission * _CURVE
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
    """Return a condition, and the lower limit, median and upper limit of the faults left under that condition.

    The condition is a clause for the sentence, and is empty if the count holds without one.
    """

    def compute() -> tuple[str, Array]:
        post = analysis.posterior
        left = FaultsLeft(post.remaining(), "") if spec_of(analysis).single else faults_left(post)
        return left.condition, left.faults.ppf(lower_median_upper(analysis.probability))

    return cached(analysis, "faults left", (forecaster_key(analysis), analysis.probability), compute)


def _time_asked_about(analysis: Analysis) -> float:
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


def _course_of_rate(recommended: Forecast, period: str) -> str:
    """Return a sentence on how the rate has moved so far, which explains the recommended forecast.

    `period` is the word for the data as a whole: "test" or "window".
    """
    data = recommended.data
    *earlier, last = phases(recommended)
    if not earlier:
        course = _PRESENT_PHASE[last.direction] if last.direction else "has shown no clear rise or fall"
        start = busy_start(data)
        stretch = f"since {_rough_time(data, start)}" if start else f"over the whole {period}"
        return f"The rate {course} {stretch}."
    named = earlier[-(_MOST_PHASES - 1) :]
    opening = "After earlier swings, the rate" if len(earlier) > len(named) else "The rate"
    past = ", ".join(
        f"{_PAST_PHASE[phase.direction]} until {_rough_time(data, phase.until)}" for phase in named
    )
    if len(named) > 1:
        past += ","
    return f"{opening} {past} and {_PRESENT_PHASE[last.direction]} since."


def _rough_time(data: FailureData, time: float) -> str:
    """Return a time in words, marked as rough since the rate is estimated at only a dozen times."""
    if day := words.date(data, time):
        return f"about {day}"
    return f"about {words.one_unit(data) if data.unit else 'time'} {number(time, 2)}"
