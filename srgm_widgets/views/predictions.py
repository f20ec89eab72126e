"""The Bayesian answers about the system under test."""

from __future__ import annotations

import numpy as np

from ..core.arrays import Values, lower_median_upper
from ..core.errors import NoEstimateError
from ..core.predict.answers.sketch import sketch_curves
from ..core.predict.forecaster import method_of
from ..core.text import counted, number, percent
from ..state.analysis import Analysis, cached, forecaster_key
from . import words
from .charts import parts
from .charts.chart import Axis, Chart, horizontal, line
from .charts.forecasts import rate_chart, total_chart
from .doubts import count_range, doubts, require_forecast
from .view import Table, View

_CURVE = np.linspace(0, 1, 33)
_FAR = 5


def headlines(analysis: Analysis) -> list[tuple[str, str, str]]:
    """The two answers that are always in sight, each as a question, a figure and a caption."""
    require_forecast(analysis)
    data, sure = analysis.observed, words.level(analysis.probability)
    low, median, high = count_range(analysis)
    wait = _wait(analysis)
    if wait == np.inf:
        figure = "No end in sight"
    else:
        figure = words.span(data, wait) + words.by_date(data, wait) if wait else "None: target met"
    return [
        (
            "How many more failures?",
            f"About {words.whole(median)}" if median else "Probably none",
            f"{words.between(low, high)} in the next {words.span(data, analysis.ahead)}, {sure} sure",
        ),
        ("How much more testing?", figure, f"to be {sure} sure of {words.rate(data, analysis.target)}"),
    ]


def forecast(analysis: Analysis) -> View:
    data = analysis.observed
    low, median, high = count_range(analysis)
    return View(
        "Forecast",
        f"{f'Expect about {_more_failures(median)}' if median else 'Most likely no more failures'} "
        f"{_in_the_next(analysis)}: {words.between(low, high)}, "
        f"with {words.level(analysis.probability)} probability.",
        [
            f"The failure rate now is about {words.rate(data, analysis.posterior.intensity(data.end).median())}."
        ],
        doubts(analysis),
        [total_chart(analysis), rate_chart(analysis)],
        method=method_of(analysis.posterior, "forecast"),
    )


def count(analysis: Analysis) -> View:
    failures = analysis.posterior.failures(_then(analysis))
    return View(
        "How many more failures?",
        f"{_probability(failures.cdf(analysis.at_most))} of at most {_more_failures(analysis.at_most)} "
        f"{_in_the_next(analysis)}.",
        doubts=doubts(analysis),
        charts=[parts.count_chart(failures, analysis.at_most, "Further failures")],
        method=method_of(analysis.posterior, "count"),
    )


def target(analysis: Analysis) -> View:
    data, post = analysis.observed, analysis.posterior
    chance, further = post.intensity(_then(analysis)).cdf(analysis.target), 2 * analysis.ahead * _CURVE
    cautions = doubts(analysis)
    if (for_good := post.time_to_target(analysis.target).cdf(analysis.ahead)) < chance - 0.02:
        cautions.append(
            f"The rate may still be rising then: that it also stays so low has {percent(for_good)}."
        )
    marks = (
        line(
            "posterior",
            "Target met",
            data.end + further,
            sketch_curves(post.intensity(data.end + further), analysis.target)[0],
        ),
        line("target", "The answer", _then(analysis), chance, "points"),
    )
    x = parts.clock(data, data.end + further[-1], start=data.end)
    return View(
        "Will the target rate be met?",
        f"{_probability(chance)} that {_rate_is_below(analysis, analysis.target)} {_after(analysis, analysis.ahead)}.",
        doubts=cautions,
        charts=[Chart("Probability that the target is met", x, parts.probability_axis(), marks)],
        method=method_of(analysis.posterior, "target"),
    )


def time(analysis: Analysis) -> View:
    data, sure, wait = analysis.observed, words.level(analysis.probability), _wait(analysis)
    needed, cautions = analysis.posterior.time_to_target(analysis.target), doubts(analysis)
    claim = f"that {_rate_is_below(analysis, analysis.target)}, and stays so,"
    if wait == np.inf:
        answer = (
            f"No amount of testing gives {sure} probability of a failure rate below "
            f"{words.rate(data, analysis.target)}: the most is {percent(needed.cdf(np.inf))}, as the rate may "
            "never fall that far. Test for longer and ask again, or ease the target."
        )
    elif wait == 0:
        answer = f"{_probability(needed.cdf(0))} {claim} already: no more testing is needed."
    else:
        answer = f"{sure} probability {claim} {_after(analysis, wait)}."
    if _FAR * data.end < wait < np.inf:
        cautions.append(
            f"That is {number(wait / data.end, 2)} times the test so far: read it as a rough guide."
        )
    further = max(1.5 * wait if wait < 1e200 else 2 * analysis.ahead, analysis.ahead) * _CURVE**2
    marks = (
        horizontal("guide", "", analysis.probability),
        line("posterior", "Target met for good", further, sketch_curves(needed, further)[0]),
        line("target", "The answer", wait, analysis.probability if wait else needed.cdf(0), "points"),
    )
    x = Axis(f"Further test time ({words.unit(data)})", 0, further[-1])
    return View(
        "How much longer must we test?",
        answer,
        doubts=cautions,
        charts=[Chart("Probability that the target is met", x, parts.probability_axis(), marks)],
        method=method_of(analysis.posterior, "time"),
    )


def limit(analysis: Analysis) -> View:
    bound = float(analysis.posterior.intensity(_then(analysis)).ppf(analysis.probability))
    return View(
        "How high could the failure rate be?",
        f"{words.level(analysis.probability)} probability that {_rate_is_below(analysis, bound)} "
        f"{_after(analysis, analysis.ahead)}.",
        doubts=doubts(analysis),
        charts=[rate_chart(analysis, bound)],
        method=method_of(analysis.posterior, "limit"),
    )


def outlook(analysis: Analysis) -> View:
    data, post, sure = analysis.observed, analysis.posterior, words.level(analysis.probability)
    levels = lower_median_upper(analysis.probability)
    answers = {
        f"Next failure, in {words.unit(data)} from now": post.failure_time(1).ppf(levels) - data.end,
        f"Reliability over {words.span(data, analysis.mission)}": post.reliability(analysis.mission).ppf(
            levels
        ),
    }
    try:
        answers, details = {"Faults remaining": post.remaining().ppf(levels)} | answers, []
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
        doubts(analysis),
        [Chart("Probability of running without a failure", x, parts.probability_axis(), marks)],
        Table(["", "Median", f"{sure} range"], rows, records),
        method=method_of(analysis.posterior, "outlook"),
    )


def _wait(analysis: Analysis) -> float:
    key = forecaster_key(analysis), analysis.target, analysis.probability
    return cached(
        analysis,
        "wait",
        key,
        lambda: float(analysis.posterior.time_to_target(analysis.target).ppf(analysis.probability)),
    )


def _then(analysis: Analysis) -> float:
    return analysis.observed.end + analysis.ahead


def _probability(chance: Values) -> str:
    return f"{percent(chance).capitalize()} probability"


def _more_failures(count: float) -> str:
    return counted(count, "more failure") if count < 1e6 else f"{number(count)} more failures"


def _in_the_next(analysis: Analysis) -> str:
    data = analysis.observed
    return f"in the next {words.span(data, analysis.ahead)}{words.by_date(data, analysis.ahead)}"


def _after(analysis: Analysis, further: float) -> str:
    data = analysis.observed
    return f"after {words.span(data, further, 'more')} of testing{words.by_date(data, further)}"


def _rate_is_below(analysis: Analysis, rate: float) -> str:
    return f"the failure rate is below {words.rate(analysis.observed, rate)}"
