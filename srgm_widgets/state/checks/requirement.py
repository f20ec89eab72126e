"""Checks on the forecast as it bears on the requirement: vetoes, a later rise, and a past that decides it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from ...core.base.arrays import Array
from ...core.base.errors import NoEstimateError
from ...core.concerns.concern import Concern, Remedy
from ...core.decision.criteria import Criterion, on_failures
from ...core.failures import words
from ...core.failures.data import FailureData
from ...core.predict.answers.of_fan import fan_answers
from ...core.predict.forecaster import Forecaster
from ...core.predict.requirement import CHECKED_LENGTHS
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

_LATER = np.linspace(0, CHECKED_LENGTHS, 9)[1:]
"""The times after shipping at which the requirement is tried, as shares of the test's length."""
_LEAST_RISE = 1.1
"""The median rate must grow by this factor to count as rising. A forecast that only gets less sure is no rise."""
_DECISIVE = 0.2
"""A gain in probability that is worth reporting, even if the answer stays no."""


@check(Topic.REQUIREMENT)
def vetoes(analysis: Analysis) -> Iterator[Concern]:
    """Yield the reason, if there is one, why the forecast cannot support a yes on the ship date."""
    further = max(ship_time(analysis) - analysis.observed.end, 0)
    if concern := against_any_forecast(analysis, further):
        yield concern
    elif stated_requirement(analysis) and (veto := judgement(analysis).veto):
        yield veto


@check(Topic.REQUIREMENT)
def later_rise(analysis: Analysis) -> Iterator[Concern]:
    """Yield a concern if the requirement is met on the ship date, but may not stay met."""
    data, forecaster = analysis.observed, analysis.posterior
    requirement = stated_requirement(analysis)
    if not requirement or not _criterion_on_failures(analysis).met:
        return
    ship = max(ship_time(analysis), data.end)
    delays = busy_length(data) * _LATER
    chances = np.asarray(requirement.chance(forecaster, ship - data.end + delays))
    worst = int(chances.argmin())
    rate_at_ship, rate_at_worst = _median_rates(analysis, np.array([ship, ship + delays[worst]]))
    will_rise = rate_at_worst >= _LEAST_RISE * rate_at_ship and chances[worst] < requirement.probability

    turn = of_observed(analysis, turning_point)
    has_fallen_since = turn is not None and turn.falling
    has_risen = _laplace(data) > CRITICAL and not has_fallen_since
    if has_risen or will_rise:
        as_before = ", as it has over the test as a whole" if has_risen else ""
        yield Concern(
            "later-rise" if will_rise else "risen-overall",
            f"The failure rate may rise later{as_before}: {words.span(data, delays[worst])} after shipping, the "
            f"requirement is {percent(chances[worst])} sure to be met.",
            "Find out why it is rising before you ship.",
        )


def _median_rates(analysis: Analysis, times: Array) -> Array:
    """Return the forecast's median failure rate at these times, as far as it follows from the data."""
    if spec_of(analysis).drifts:
        # The recommended forecast allows for a rush of reports on any new release, whatever the data show.
        return fan_answers(analysis.observed).median_without_rush(times)
    return np.asarray(analysis.posterior.intensity(times).median())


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
    cause = "A past burst" if turn.after_burst else "A slow start"
    advice = "If the time before that says nothing of the test as it is now, leave it out with a window."
    remedies = (Remedy("use-window", {"since": start}),)

    if stated_requirement(analysis):
        if not (recent := _criterion_since(analysis, start)):
            return
        whole = _criterion_on_failures(analysis)
        is_much_surer = recent.probability - whole.probability > _DECISIVE
        recent_looks_better = not whole.met and (recent.met or is_much_surer)
        # The end of a burst can pass for growth, and so give a false yes. A slow start cannot.
        recent_looks_worse = turn.after_burst and whole.met and recent.probability < analysis.probability
        if recent_looks_better or recent_looks_worse:
            effect = "decides" if recent.met != whole.met else "weighs on"
            finding = (
                f"{cause} {effect} this answer: from {when} on, the "
                f"data alone are {percent(recent.probability)} sure of the requirement."
            )
            yield Concern("past-burst" if recent_looks_worse else "early-stretch", finding, advice, remedies)
        if recent_looks_better or whole.met:
            return
    whole_shows_growth = _laplace(data) < -CRITICAL
    if turn.falling and not whole_shows_growth:
        finding = f"{cause} hides the growth: failures have been falling since {when}."
        yield Concern("early-stretch", finding, advice, remedies)


@check(Topic.REQUIREMENT)
def smooth_curve(analysis: Analysis) -> Iterator[Concern]:
    """Yield a concern if the verdict rests on textbook models, unless another concern already suggests a change."""
    if spec_of(analysis).drifts:
        return
    others = concerns_about(analysis, Topic.FORECAST)
    if not any(USE_RECOMMENDED in concern.remedies for concern in others):
        finding = "This rests on smooth curves, which are too sure of themselves on real projects."
        yield Concern("smooth-curve", finding, TRY_RECOMMENDED, (USE_RECOMMENDED,))


def _criterion_on_failures(analysis: Analysis) -> Criterion:
    """Return the requirement as judged on all the observed data. It comes last in the checklist."""
    return judgement(analysis).criteria[-1]


def _criterion_since(analysis: Analysis, start: float) -> Criterion | None:
    """Return the requirement as judged on the data from `start` on, or None if those give no forecast."""

    def forecast() -> Forecaster:
        later_window = window_of(analysis)._replace(since=start)
        return spec_of(analysis).forecaster(later_window.observed(analysis.data))

    try:
        forecaster = cached(analysis, "windowed", (forecaster_key(analysis), start), forecast)
    except NoEstimateError:
        return None
    # The clock of the shorter data starts later.
    time_left_out = analysis.observed.end - forecaster.data.end
    ship = ship_time(analysis) - time_left_out
    return on_failures(forecaster, stated_requirement(analysis), ship)[0].criterion


def _laplace(data: FailureData) -> float:
    """Return the Laplace statistic at the end of the data, or 0 if it is undefined."""
    _, statistics = running_laplace(busy_part(data))
    return float(statistics[-1]) if statistics.size else 0.0
