"""Whether a Yes, and the earliest date, come true on weekly series."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from srgm_widgets.core.decision.criteria import on_failures
from srgm_widgets.core.forecasters.recommended import Forecast
from srgm_widgets.core.predict.forecaster import failures_between
from srgm_widgets.core.predict.requirement import Requirement

CUTS, LEADS, SHARES = (0.4, 0.6, 0.8), (0, 4, 13), (0.5, 0.75, 1, 1.5)
MISSION, SURE, LEAST_FAILURES = 4, 0.9, 10


class Promise(NamedTuple):
    """At most `most` failures in the four weeks that begin `lead` weeks ahead."""

    lead: int
    most: float
    """Infinite if no number gets a Yes."""
    usual: float
    """The failures in four weeks at the last quarter's rate."""
    actual: int


def promises(data: Any) -> tuple[list[Promise], list[Promise]]:
    """The boldest Yes for each lead, and the earliest dates that lie ahead and within the data."""
    boldest, dates = [], []
    for made, usual in _cuts(data):
        week = made.data.ends.size

        def outcome(lead: int, most: float, week: int = week, usual: float = usual) -> list[Promise]:
            period = data.counts[week + lead : week + lead + MISSION]
            return [Promise(lead, most, usual, int(period.sum()))] * (period.size == MISSION)

        for lead in LEADS:
            boldest += outcome(lead, _boldest(made, week + lead))
        for most in (int(share * usual) for share in SHARES):
            _, time, reason = on_failures(made, _at_most(most), week)
            if not reason and time > week:
                dates += outcome(int(np.ceil(time - week)), most)
    return boldest, dates


def _cuts(data: Any) -> Iterator[tuple[Forecast, float]]:
    for cut in CUTS:
        known = data.until(data.ends[max(round(cut * data.ends.size), 1) - 1])
        if known.n >= LEAST_FAILURES:
            yield Forecast(known), MISSION * known.counts[-max(round(known.ends.size / 4), 1) :].mean()


def _boldest(made: Forecast, ship: float) -> float:
    """A veto may hold back the forecast's own limit, so larger ones are tried too."""

    def is_yes(most: int) -> bool:
        return on_failures(made, _at_most(most), ship)[0].criterion.met

    low = int(failures_between(made, ship, ship + MISSION).ppf(SURE)) - 1
    high = next((most for most in low + 2 ** np.arange(14) if is_yes(int(most))), np.inf)
    while 1 < high - low < np.inf:
        middle = int(low + high) // 2
        low, high = (low, middle) if is_yes(middle) else (middle, high)
    return high


def _at_most(most: int) -> Requirement:
    return Requirement(SURE, at_most=most, mission=MISSION)
