"""Why the recommended forecast says what it does: the course of the rate so far, in a sentence."""

from __future__ import annotations

from ..core import words
from ..core.data import FailureData
from ..core.forecasters.recommended import Forecast, phases
from ..core.text import number

_THEN = {-1: "fell", 0: "was about level", 1: "rose"}
_SINCE = {-1: "has been falling", 0: "has been about level", 1: "has been rising"}
_MOST_PHASES = 3


def history(made: Forecast, period: str) -> str:
    *earlier, last = found = phases(made)
    if not earlier:
        course = _SINCE[last.direction] if last.direction else "has shown no clear rise or fall"
        return f"The rate {course} over the whole {period}."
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
