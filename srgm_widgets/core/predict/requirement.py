"""What the software must achieve to be released, and how likely it is to."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Array, Values
from ..failures import words
from ..failures.data import FailureData
from ..trends.busy_part import busy_length
from ..wording.text import counted
from .forecaster import Forecaster

MOST_TEST_LENGTHS = 20
"""The furthest ahead that a date may be given, in lengths of the test so far."""
CHECKED_LENGTHS = 1
"""How far ahead real series bear out the forecast of a drifting rate, in lengths of the busy part."""
DATED_LENGTHS = 0.4
"""How far ahead a drifting rate may give an earliest date, in lengths of the busy part.

On real series, dates beyond this hold less often. docs/performance.md has the figures.
"""
SCAN = np.append(0, np.geomspace(0.01, MOST_TEST_LENGTHS, 27))
"""The further test times that a search tries before it refines one, in test lengths."""


def times_to_scan(forecaster: Forecaster) -> Array:
    """Return `SCAN` in the data's time unit. For a drifting rate, the test's length is that of its busy part."""
    length = busy_length(forecaster.data) if forecaster._answers.drifts else forecaster.data.end
    return SCAN * length


@dataclass(frozen=True)
class Requirement:
    """A condition for release, which must hold with the given `probability`.

    It is one of: a failure rate of at most `rate`; a `reliability` over a `mission` time; or `at_most`
    so many failures in a `mission` time. With none of them it is empty, and counts as false.
    """

    probability: float
    rate: float | None = None
    reliability: float | None = None
    at_most: int | None = None
    mission: float | None = None
    per: str | None = None
    """The unit in which to state the rate, if not the data's."""
    as_mttf: bool = False
    """Whether to state the rate as a mean time to failure."""

    def __post_init__(self) -> None:
        if self.rate is not None and self.reliability is not None:
            raise ValueError("Require a rate or a reliability, not both.")
        needs_mission = self.reliability is not None or self.at_most is not None
        has_mission = self.mission is not None
        if needs_mission != has_mission:
            raise ValueError("A reliability requirement needs both `reliability` and the `mission` time.")
        for chance in (self.probability, self.reliability):
            if chance is not None and not 0 < chance < 1:
                raise ValueError("A probability or reliability must lie between 0 and 1 (0.9 means 90%).")

    def __bool__(self) -> bool:
        return self.rate is not None or self.mission is not None

    def chance(self, forecaster: Forecaster, further: ArrayLike) -> Values:
        """Return the probability that the requirement is met after a `further` test time. It need not stay met."""
        start = np.add(forecaster.data.end, further)
        if self.rate is not None:
            return forecaster.intensity(start).cdf(self.rate)
        if self.mission is None:
            raise ValueError("No requirement was given.")
        if self.reliability is not None:
            return forecaster.reliability(self.mission, start).sf(self.reliability)
        return forecaster.failures_between(start, start + self.mission).cdf(self.at_most or 0)

    def earliest(self, forecaster: Forecaster) -> float:
        """Return the further test time needed to meet the requirement, or infinity if none is enough.

        After a lull, the data before the lull are forecast too. If they give a date, the longer wait is used.
        """
        wait = self._earliest(forecaster)
        if not forecaster._signs.lull:
            return wait
        wait_without_lull = self._earliest(forecaster._before_lull)
        gives_date = wait_without_lull <= DATED_LENGTHS * busy_length(forecaster.data)
        return max(wait, wait_without_lull) if gives_date else wait

    def _earliest(self, forecaster: Forecaster) -> float:
        """Return the further time that this forecaster needs, with no regard to a lull.

        Along a curve, the requirement must stay met, so the time lies beyond any peak. A drifting rate
        is never sure to stay down, so the first time that meets the requirement is taken.
        """
        times = times_to_scan(forecaster)
        if forecaster._answers.drifts:
            return self.first_met(forecaster, times)
        if self.rate is not None:
            return float(forecaster.time_to_target(self.rate).ppf(self.probability))
        missed = np.flatnonzero(self.chance(forecaster, times) < self.probability)
        last_missed = missed.max(initial=0)
        return self.first_met(forecaster, times[last_missed:])

    def first_met(self, forecaster: Forecaster, times: Array) -> float:
        """Return the first further time that meets the requirement, or infinity if none of the rising `times` does.

        The exact time is solved for between the first of the `times` that meets it and the time before that.
        """
        met = np.flatnonzero(self.chance(forecaster, times) >= self.probability)
        if not met.size:
            return np.inf
        first = met[0]
        if first == 0:
            return float(times[0])
        from scipy.optimize import brentq

        def margin(further: float) -> Values:
            return self.chance(forecaster, further) - self.probability

        return brentq(margin, times[first - 1], times[first], rtol=1e-7)

    def in_words(self, data: FailureData) -> str:
        """Return the requirement as a phrase, such as "a failure rate below 0.3 per day"."""
        if self.rate is not None:
            if self.as_mttf:
                return f"a mean time to failure of at least {words.span(data, 1 / self.rate)}"
            return f"a failure rate below {words.rate(data, self.rate, self.per)}"
        period = words.span(data, self.mission or 0)
        if self.reliability is not None:
            return f"a reliability of at least {words.level(self.reliability)} over the first {period}"
        most = f"at most {counted(self.at_most, 'failure')}" if self.at_most else "no failure"
        return f"{most} in the first {period}"
