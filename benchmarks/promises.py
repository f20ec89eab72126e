"""Whether a Yes, and the earliest date, come true on weekly series."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from srgm_widgets.core.decision.criteria import on_failures
from srgm_widgets.core.forecasters.recommended import Forecast
from srgm_widgets.core.predict.requirement import Requirement
from srgm_widgets.core.predict.vetoes import UNCHECKED

CUTS, LEADS = (0.4, 0.6, 0.8), (0, 4, 13)
DATE_CUTS, SHARES = np.arange(4, 19) / 20, (0.5, 0.75, 1, 1.25, 1.5, 2)
"""Few cuts have an earliest date that lies ahead and within the data, so many more are made for it."""
MISSION, SURE, LEAST_FAILURES = 4, 0.9, 10


class Promise(NamedTuple):
    """At most `most` failures in the four weeks that begin `lead` weeks ahead."""

    lead: int
    most: float
    """Infinite if no number gets a Yes."""
    usual: float
    """The failures in four weeks at the last quarter's rate."""
    actual: int


class Promises(NamedTuple):
    boldest: list[Promise]
    """For each lead, the smallest number that gets a Yes."""
    dates: list[Promise]
    """The earliest dates that lie ahead and within the data."""
    withheld: list[Promise]
    """Those that are not given since they lie too far ahead, up to the length of the test so far."""


def promises(data: Any) -> Promises:
    found = Promises([], [], [])
    for made, usual in _cuts(data):
        week = made.data.ends.size
        for lead in LEADS:
            found.boldest.extend(_outcome(data, week, lead, _boldest(made, week + lead), usual))
    for made, usual in _cuts(data, DATE_CUTS):
        week = made.data.ends.size
        for most in {int(share * usual) for share in SHARES}:
            _, time, reason = on_failures(made, _at_most(most), week)
            if week < time <= 2 * week and reason in (None, UNCHECKED):
                outcome = _outcome(data, week, int(np.ceil(time - week)), most, usual)
                (found.withheld if reason else found.dates).extend(outcome)
    return found


def _outcome(data: Any, week: int, lead: int, most: float, usual: float) -> list[Promise]:
    """Return the promise with what happened, or nothing if the data end too soon."""
    period = data.counts[week + lead : week + lead + MISSION]
    return [Promise(lead, most, usual, int(period.sum()))] if period.size == MISSION else []


def _cuts(data: Any, shares: Iterable[float] = CUTS) -> Iterator[tuple[Forecast, float]]:
    for cut in shares:
        known = data.until(data.ends[max(round(cut * data.ends.size), 1) - 1])
        if known.n >= LEAST_FAILURES:
            yield Forecast(known), MISSION * known.counts[-max(round(known.ends.size / 4), 1) :].mean()


def _boldest(made: Forecast, ship: float) -> float:
    """A veto may hold back the forecast's own limit, so larger ones are tried too."""

    def is_yes(most: int) -> bool:
        return on_failures(made, _at_most(most), ship)[0].criterion.met

    low = int(made.failures_between(ship, ship + MISSION).ppf(SURE)) - 1
    high = next((most for most in low + 2 ** np.arange(14) if is_yes(int(most))), np.inf)
    while 1 < high - low < np.inf:
        middle = int(low + high) // 2
        low, high = (low, middle) if is_yes(middle) else (middle, high)
    return high


def _at_most(most: int) -> Requirement:
    return Requirement(SURE, at_most=most, mission=MISSION)
