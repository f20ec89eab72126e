"""What a verdict on the ship date leaves unsaid: a later rise, and an early stretch that decides it."""

from __future__ import annotations

import numpy as np

from ..core.base.errors import NoEstimateError
from ..core.decision.criteria import on_failures
from ..core.failures import words
from ..core.failures.data import FailureData
from ..core.predict.requirement import CHECKED
from ..core.trends.laplace import CRITICAL, running_laplace
from ..core.trends.turning_point import TurningPoint, turning_point
from ..core.wording.text import percent
from ..state.analysis import Analysis
from ..state.cache import Identity
from ..state.derived import forecaster_key
from ..state.store import cached, spec_of, window_of
from ..state.terms import ship_time, stated_requirement

_LATER = np.linspace(0, CHECKED, 9)[1:]
_LEAST_RISE = 1.1
_DECISIVE = 0.2
"""A change in probability that is worth telling of, though the answer stays no."""


class TryWindow(str):
    """A doubt that a window on the data would settle."""


def second_thoughts(analysis: Analysis) -> list[str]:
    """Each ends with a sentence of advice."""
    return [thought for thought in (_later_rise(analysis), _window(analysis)) if thought]


def window_start(analysis: Analysis) -> float:
    """On the clock of all the data."""
    turn = _turning_point(analysis)
    assert turn
    return window_of(analysis).start(analysis.data) + turn.time


def _later_rise(analysis: Analysis) -> str:
    data, made, requirement = analysis.observed, analysis.posterior, stated_requirement(analysis)
    if not requirement or not analysis.verdict.criteria[-1].met:
        return ""
    then, later = max(ship_time(analysis), data.end), data.end * _LATER
    chances = np.asarray(requirement.chance(made, then - data.end + later))
    worst = int(chances.argmin())
    at_first, by_then = np.asarray(made.intensity([then, then + later[worst]]).median())
    turn = _turning_point(analysis)
    rising = _laplace(data) > CRITICAL and not (turn and turn.falling)
    # A fan that merely widens is no rise.
    if not rising and (by_then < _LEAST_RISE * at_first or chances[worst] >= requirement.probability):
        return ""
    return (
        f"The failure rate may rise later{', as it has over the test as a whole' * rising}: "
        f"{words.span(data, later[worst])} after shipping, the requirement is {percent(chances[worst])} sure to be "
        "met. Find out why it is rising before you ship."
    )


def _window(analysis: Analysis) -> str:
    if not spec_of(analysis).drifts or analysis.clock is not None or not (turn := _turning_point(analysis)):
        return ""
    data, requirement = analysis.observed, stated_requirement(analysis)
    start = window_start(analysis)
    when = words.date(data, turn.time, of_failure=True) or words.moment(data, start)
    past = "A past burst" if turn.after_burst else "A slow start"
    advice = "If the time before that says nothing of the test as it is now, leave it out with a window."
    if requirement:
        key = forecaster_key(analysis), turn
        try:
            made = cached(
                analysis, "windowed", key, lambda: spec_of(analysis).forecaster(_since(analysis, start))
            )
        except NoEstimateError:
            return ""
        since = on_failures(made, requirement, ship_time(analysis) - (data.end - made.data.end))[0].criterion
        whole = analysis.verdict.criteria[-1]
        gains = not whole.met and (since.met or since.probability - whole.probability > _DECISIVE)
        # A burst can pass for the start of a fall. A slow start cannot.
        if gains or (turn.after_burst and whole.met and not since.met):
            return TryWindow(
                f"{past} {'decides' if since.met != whole.met else 'weighs on'} this answer: from {when} on, the "
                f"data alone are {percent(since.probability)} sure of the requirement. {advice}"
            )
        if whole.met:
            return ""
    if turn.falling and not _laplace(data) < -CRITICAL:
        return TryWindow(f"{past} hides the growth: failures have been falling since {when}. {advice}")
    return ""


def _since(analysis: Analysis, start: float) -> FailureData:
    return window_of(analysis)._replace(since=start).observed(analysis.data)


def _turning_point(analysis: Analysis) -> TurningPoint | None:
    data = analysis.observed
    return cached(analysis, "turning point", Identity(data), lambda: turning_point(data))


def _laplace(data: FailureData) -> float:
    """0 if there is none."""
    return float(running_laplace(data)[1][-1:].sum())
