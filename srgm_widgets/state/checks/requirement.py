"""Checks on the forecast as it bears on the requirement: vetoes, a later rise, and a past that decides it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from ...core.base.errors import NoEstimateError
from ...core.concerns.concern import Concern, Remedy
from ...core.decision.criteria import Criterion, on_failures
from ...core.failures import words
from ...core.failures.data import FailureData
from ...core.predict.answers.of_fan import fan_answers
from ...core.predict.forecaster import Forecaster
from ...core.predict.requirement import CHECKED
from ...core.trends.busy_part import busy_length, busy_part
from ...core.trends.laplace import CRITICAL, running_laplace
from ...core.trends.turning_point import turning_point
from ...core.wording.text import percent
from ..derived import forecaster_key, of_observed
from ..store import cached, spec_of, window_of
from ..terms import judgement, ship_time, stated_requirement
from .forecast import TRY_RECOMMENDED, USE_RECOMMENDED, against_any_forecast
from .listing import Topic, check, concerns_about

if TYPE_CHECKING:
    from ..analysis import Analysis

_LATER = np.linspace(0, CHECKED, 9)[1:]
_LEAST_RISE = 1.1
_DECISIVE = 0.2
"""A change in probability that is worth telling of, though the answer stays no."""


@check(Topic.REQUIREMENT)
def vetoes(analysis: Analysis) -> Iterator[Concern]:
    further = max(ship_time(analysis) - analysis.observed.end, 0)
    if concern := against_any_forecast(analysis, further):
        yield concern
    elif stated_requirement(analysis) and (veto := judgement(analysis).veto):
        yield veto


@check(Topic.REQUIREMENT)
def later_rise(analysis: Analysis) -> Iterator[Concern]:
    """Yield a concern if the requirement is met on the ship date, but may not stay so."""
    data, made, requirement = analysis.observed, analysis.posterior, stated_requirement(analysis)
    if not requirement or not judgement(analysis).criteria[-1].met:
        return
    then, later = max(ship_time(analysis), data.end), busy_length(data) * _LATER
    chances = np.asarray(requirement.chance(made, then - data.end + later))
    worst = int(chances.argmin())
    times = np.array([then, then + later[worst]])
    # The rush that a new release may have is allowed for, but it is no finding about these data.
    drifts = spec_of(analysis).drifts
    at_first, by_then = (
        fan_answers(data).median_without_rush(times) if drifts else np.asarray(made.intensity(times).median())
    )
    turn = of_observed(analysis, turning_point)
    has_risen = _laplace(data) > CRITICAL and not (turn and turn.falling)
    # A fan that merely widens is no rise.
    will_rise = by_then >= _LEAST_RISE * at_first and chances[worst] < requirement.probability
    if has_risen or will_rise:
        as_before = ", as it has over the test as a whole" if has_risen else ""
        yield Concern(
            "later-rise" if will_rise else "risen-overall",
            f"The failure rate may rise later{as_before}: {words.span(data, later[worst])} after shipping, the "
            f"requirement is {percent(chances[worst])} sure to be met.",
            "Find out why it is rising before you ship.",
        )


@check(Topic.REQUIREMENT)
def early_stretch(analysis: Analysis) -> Iterator[Concern]:
    """Yield a concern if a slow start or a past burst decides the answer, or hides the growth since."""
    if not spec_of(analysis).drifts or analysis.clock is not None:
        return
    if not (turn := of_observed(analysis, turning_point)):
        return
    data = analysis.observed
    start = window_of(analysis).start(analysis.data) + turn.time
    when = words.date(data, turn.time, of_failure=True) or words.moment(data, start)
    past = "A past burst" if turn.after_burst else "A slow start"
    advice = "If the time before that says nothing of the test as it is now, leave it out with a window."
    remedies = (Remedy("use-window", {"since": start}),)

    if stated_requirement(analysis):
        if not (since := _criterion_since(analysis, start)):
            return
        whole = judgement(analysis).criteria[-1]
        gains = not whole.met and (since.met or since.probability - whole.probability > _DECISIVE)
        # A burst can pass for the start of a fall. A slow start cannot.
        loses = turn.after_burst and whole.met and since.probability < analysis.probability
        if gains or loses:
            finding = (
                f"{past} {'decides' if since.met != whole.met else 'weighs on'} this answer: from {when} on, the "
                f"data alone are {percent(since.probability)} sure of the requirement."
            )
            yield Concern("past-burst" if loses else "early-stretch", finding, advice, remedies)
        if gains or whole.met:
            return
    if turn.falling and not _laplace(data) < -CRITICAL:
        finding = f"{past} hides the growth: failures have been falling since {when}."
        yield Concern("early-stretch", finding, advice, remedies)


@check(Topic.REQUIREMENT)
def smooth_curve(analysis: Analysis) -> Iterator[Concern]:
    if spec_of(analysis).drifts:
        return
    if not any(USE_RECOMMENDED in concern.remedies for concern in concerns_about(analysis, Topic.FORECAST)):
        finding = "This rests on smooth curves, which are too sure of themselves on real projects."
        yield Concern("smooth-curve", finding, TRY_RECOMMENDED, (USE_RECOMMENDED,))


def _criterion_since(analysis: Analysis, start: float) -> Criterion | None:
    """Judge the requirement on the data from `start` on. None if those give no forecast."""

    def forecast() -> Forecaster:
        return spec_of(analysis).forecaster(window_of(analysis)._replace(since=start).observed(analysis.data))

    try:
        made = cached(analysis, "windowed", (forecaster_key(analysis), start), forecast)
    except NoEstimateError:
        return None
    ship = ship_time(analysis) - (analysis.observed.end - made.data.end)
    return on_failures(made, stated_requirement(analysis), ship)[0].criterion


def _laplace(data: FailureData) -> float:
    """Return the Laplace statistic at the end of the data, or 0 if it is undefined."""
    return float(running_laplace(busy_part(data))[1][-1:].sum())
