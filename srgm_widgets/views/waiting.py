"""How much longer to test, or why that cannot be said."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..core import words
from ..core.predict.answers.sketch import sketch_curves
from ..core.predict.forecaster import method_of
from ..core.predict.vetoes import LONGEST, NO_GROWTH, TOO_FAR, veto
from ..core.text import number, percent
from ..state.analysis import Analysis
from ..state.derived import forecaster_key
from ..state.store import cached, spec_of
from .charts import parts
from .charts.chart import Axis, Chart, horizontal, line
from .doubts import doubts
from .view import View

_CURVE = np.linspace(0, 1, 33) ** 2
_FAR = 5


class Wait(NamedTuple):
    further: float
    veto: str
    """Why `further` is no verdict, and must not be headlined; empty if it may be."""


def wait_for_target(analysis: Analysis) -> Wait:
    key = forecaster_key(analysis), analysis.target, analysis.probability
    return cached(analysis, "wait", key, lambda: _wait(analysis, analysis.probability))


def time(analysis: Analysis) -> View:
    data, wait, cautions = analysis.observed, wait_for_target(analysis), doubts(analysis)
    needed = analysis.posterior.time_to_target(analysis.target)
    if not wait.veto and wait.further > _FAR * data.end:
        cautions.append(
            f"That is {number(wait.further / data.end, 2)} times the test so far: read it as a rough guide."
        )
    within_reach = wait.further <= LONGEST * data.end
    further = max(1.5 * wait.further if within_reach else LONGEST * data.end, analysis.ahead) * _CURVE
    marks = [
        horizontal("guide", "", analysis.probability),
        line("posterior", "Target met from then on", further, sketch_curves(needed, further)[0]),
    ]
    if not wait.veto:
        marks.append(
            line(
                "target",
                "The answer",
                wait.further,
                max(analysis.probability, float(needed.cdf(0))),
                "points",
            )
        )
    x = Axis(f"Further test time ({words.unit(data)})", 0, further[-1])
    return View(
        "How much longer must we test?",
        _answer(analysis, wait),
        _details(analysis, wait),
        cautions,
        [Chart("Probability that the target is met", x, parts.probability_axis(), tuple(marks))],
        method=method_of(analysis.posterior, "time"),
    )


def _wait(analysis: Analysis, probability: float) -> Wait:
    further = float(analysis.posterior.time_to_target(analysis.target).ppf(probability))
    return Wait(further, veto(analysis.posterior, further))


def _answer(analysis: Analysis, wait: Wait) -> str:
    data, sure = analysis.observed, words.level(analysis.probability)
    needed, target = (
        analysis.posterior.time_to_target(analysis.target),
        words.rate(data, analysis.target, analysis.rate_per),
    )
    advice = "Test for longer and ask again, or ease the target."
    if wait.further == np.inf and wait.veto in (NO_GROWTH, TOO_FAR):
        return (
            f"No amount of testing gives {sure} probability of a failure rate below {target}: the most is "
            f"{percent(needed.cdf(np.inf))}, as the rate may never fall that far. {advice}"
        )
    if wait.veto == TOO_FAR:
        return (
            f"No date can be given: being {sure} sure of a failure rate below {target} needs over {LONGEST} times "
            f"the test so far. {advice}"
        )
    if wait.veto:
        return wait.veto
    stays = "" if spec_of(analysis).drifts else ", and stays so,"
    claim = f"probability that the failure rate is below {target}{stays}"
    if wait.further:
        return f"{sure} {claim} {words.after(data, wait.further)}."
    return f"{percent(needed.cdf(0)).capitalize()} {claim} already: no more testing is needed."


def _details(analysis: Analysis, wait: Wait) -> list[str]:
    data = analysis.observed
    if wait.veto == NO_GROWTH and spec_of(analysis).single and wait.further <= LONGEST * data.end:
        # A lesson may assume growth on purpose.
        return [
            f"If the model is right that the rate will fall, it takes {words.span(data, wait.further, 'more')}."
        ]
    if not spec_of(analysis).drifts:
        return []
    details = (
        []
        if wait.veto
        else ["The same goes for any later time, though a drifting rate may pass the target now and then."]
    )
    even = _wait(analysis, min(analysis.probability, 0.5))
    if even.further and not even.veto and even != wait:
        details.append(f"There is an even chance of meeting the target {words.after(data, even.further)}.")
    return [" ".join(details)] if details else []
