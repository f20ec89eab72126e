"""How much longer to test, or why that cannot be said."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...core.base.arrays import Array
from ...core.concerns.concern import Concern, caution
from ...core.failures import words
from ...core.predict.requirement import CHECKED_LENGTHS, MOST_TEST_LENGTHS, Requirement
from ...core.predict.vetoes import NO_GROWTH, TOO_FAR, UNCHECKED, veto
from ...core.trends.busy_part import busy_length
from ...core.wording.text import number, percent
from ...state.analysis import Analysis
from ...state.checks import Topic, concerns_about
from ...state.derived import forecaster_key
from ...state.store import cached, spec_of
from ..charts import parts
from ..charts.chart import Axis, Chart, horizontal, line
from ..view import View

_CURVE = np.linspace(0, 1, 33) ** 2
_FAR = 5
"""A wait of more than this many times the test so far is called only a rough guide."""


class Wait(NamedTuple):
    """The further test time that it takes to meet the target."""

    further: float
    veto: Concern | None
    """The reason why `further` cannot be trusted and must not be the headline, if there is one."""


def wait_for_target(analysis: Analysis) -> Wait:
    """Return the wait until the target is met with the analysis's probability."""
    key = forecaster_key(analysis), analysis.target, analysis.probability
    return cached(analysis, "wait", key, lambda: _wait(analysis, analysis.probability))


def time(analysis: Analysis) -> View:
    """Return the view of how much longer to test for the rate to be below the target."""
    data = analysis.observed
    wait = wait_for_target(analysis)
    concerns = list(concerns_about(analysis, Topic.FORECAST))
    if not wait.veto and wait.further > _FAR * data.end:
        multiple = number(wait.further / data.end, 2)
        concerns.append(caution(f"That is {multiple} times the test so far: read it as a rough guide."))
    chart = _chart(analysis, wait)
    return View(
        "How much longer must we test?",
        _answer(analysis, wait),
        _details(analysis, wait),
        concerns,
        [chart],
        method=analysis.posterior.method_of("time"),
    )


def _chart(analysis: Analysis, wait: Wait) -> Chart:
    """Return the chart of the probability that the target is met, against further test time."""
    data = analysis.observed
    drifts = spec_of(analysis).drifts
    # The chart runs a little past the answer or, if that is too far ahead, as far as a date could be given.
    furthest_answer = CHECKED_LENGTHS * busy_length(data) if drifts else MOST_TEST_LENGTHS * data.end
    reach = 1.5 * wait.further if wait.further <= furthest_answer else furthest_answer
    further = max(reach, analysis.ahead) * _CURVE
    chances = _chances(analysis, further)
    marks = [
        horizontal("guide", "", analysis.probability),
        line("posterior", "Target met then" if drifts else "Target met from then on", further, chances),
    ]
    if not wait.veto:
        reached = analysis.probability if wait.further else chances[0]
        marks.append(line("target", "The answer", wait.further, reached, "points"))
    x = Axis(f"Further test time ({words.unit(data)})", 0, further[-1])
    return Chart("Probability that the target is met", x, parts.probability_axis(), tuple(marks))


def _wait(analysis: Analysis, probability: float) -> Wait:
    requirement = Requirement(probability, analysis.target)
    further = requirement.earliest(analysis.posterior)
    return Wait(further, veto(analysis.posterior, further, requirement))


def _chances(analysis: Analysis, further: Array) -> Array:
    """Return the probability that the target is met after each further time.

    For a drifting rate, that means met at that moment. For any other forecast, it means met from then on.
    """
    if spec_of(analysis).drifts:
        return np.asarray(
            Requirement(analysis.probability, analysis.target).chance(analysis.posterior, further)
        )
    return analysis.posterior.time_to_target(analysis.target).sketch_curves(further)[0]


def _answer(analysis: Analysis, wait: Wait) -> str:
    """Return the sentence that gives the wait, or says why none can be given."""
    data, sure = analysis.observed, words.level(analysis.probability)
    time_needed = analysis.posterior.time_to_target(analysis.target)
    target = words.rate(data, analysis.target, analysis.rate_per)
    advice = "Test for longer and ask again, or ease the target."
    drifts = spec_of(analysis).drifts
    if wait.veto == UNCHECKED:
        return f"{UNCHECKED.finding} {advice}"
    if wait.further == np.inf and wait.veto in (NO_GROWTH, TOO_FAR) and not drifts:
        return (
            f"No amount of testing gives {sure} probability of a failure rate below {target}: the most is "
            f"{percent(time_needed.cdf(np.inf))}, as the rate may never fall that far. {advice}"
        )
    if wait.veto == TOO_FAR:
        return (
            f"No date can be given: being {sure} sure of a failure rate below {target} needs over "
            f"{MOST_TEST_LENGTHS} times the test so far. {advice}"
        )
    if wait.veto:
        return wait.veto.finding
    stays = "" if drifts else ", and stays so,"
    claim = f"probability that the failure rate is below {target}{stays}"
    if wait.further:
        return f"{sure} {claim} {words.after(data, wait.further)}."
    chance_now = analysis.posterior.intensity(data.end).cdf(analysis.target) if drifts else time_needed.cdf(0)
    return f"{percent(chance_now).capitalize()} {claim} already: no more testing is needed."


def _details(analysis: Analysis, wait: Wait) -> list[str]:
    """Return what to add to the answer: a single model's wait despite no sign of growth, or remarks on drift."""
    data = analysis.observed
    if wait.veto == NO_GROWTH and spec_of(analysis).single and wait.further <= MOST_TEST_LENGTHS * data.end:
        # The user may be assuming growth on purpose, as in a lesson, so the model's wait is still given.
        return [
            f"If the model is right that the rate will fall, it takes {words.span(data, wait.further, 'more')}."
        ]
    if not spec_of(analysis).drifts:
        return []
    details = [] if wait.veto else ["A drifting rate may still pass the target now and then."]
    even_chance = _wait(analysis, min(analysis.probability, 0.5))
    if even_chance.further and not even_chance.veto and even_chance != wait:
        details.append(
            f"There is an even chance of meeting the target {words.after(data, even_chance.further)}."
        )
    return [" ".join(details)] if details else []
