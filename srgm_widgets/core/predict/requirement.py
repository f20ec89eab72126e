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

LONGEST = 20
"""No date is given that lies more than this many times the test so far ahead."""
CHECKED = 1
"""In lengths of the busy part: real series bear out the forecast of a drifting rate this far ahead."""
DATED = 0.4
"""In the same lengths: its earliest dates hold 9 times in 10 up to here, and only 3 times in 4 beyond."""
SCAN = np.append(0, np.geomspace(0.01, LONGEST, 27))
"""The further test times at which a search begins, in test lengths."""


def scan_of(forecaster: Forecaster) -> Array:
    """Return the further test times at which a search begins. A drifting rate goes by the busy part of the log."""
    return SCAN * (busy_length(forecaster.data) if forecaster._answers.drifts else forecaster.data.end)


@dataclass(frozen=True)
class Requirement:
    """With `probability`: a `rate`, or else a `reliability` or `at_most` so many failures over a `mission`."""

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
        if (self.reliability is None and self.at_most is None) != (self.mission is None):
            raise ValueError("A reliability requirement needs both `reliability` and the `mission` time.")
        if not all(0 < chance < 1 for chance in (self.probability, self.reliability) if chance is not None):
            raise ValueError("A probability or reliability must lie between 0 and 1 (0.9 means 90%).")

    def __bool__(self) -> bool:
        return self.rate is not None or self.mission is not None

    def chance(self, forecaster: Forecaster, further: ArrayLike) -> Values:
        """The probability that it is met after a `further` test time, whatever may come later."""
        start = np.add(forecaster.data.end, further)
        if self.rate is not None:
            return forecaster.intensity(start).cdf(self.rate)
        if self.mission is None:
            raise ValueError("No requirement was given.")
        if self.reliability is not None:
            return forecaster.reliability(self.mission, start).sf(self.reliability)
        return forecaster.failures_between(start, start + self.mission).cdf(self.at_most or 0)

    def earliest(self, forecaster: Forecaster) -> float:
        """The further time to test for; infinite if there is none.

        A lull does not shorten it, if the test before the lull gives a date too.
        """
        wait = self._earliest(forecaster)
        before = self._earliest(forecaster._before_lull) if forecaster._signs.lull else 0
        return before if wait < before <= DATED * busy_length(forecaster.data) else wait

    def _earliest(self, forecaster: Forecaster) -> float:
        """Along a curve, it lies beyond any peak. A drifting rate is never sure to stay down, so it is the first."""
        times = scan_of(forecaster)
        if forecaster._answers.drifts:
            return self.first_met(forecaster, times)
        if self.rate is not None:
            return float(forecaster.time_to_target(self.rate).ppf(self.probability))
        short = np.flatnonzero(self.chance(forecaster, times) < self.probability)
        return self.first_met(forecaster, times[short.max(initial=0) :])

    def first_met(self, forecaster: Forecaster, times: Array) -> float:
        """The first further time that meets it, among the rising `times` or between two of them."""
        met = np.flatnonzero(self.chance(forecaster, times) >= self.probability)
        if not met.size or not met[0]:
            return float(times[0]) if met.size else np.inf
        from scipy.optimize import brentq

        bracket = times[met[0] - 1 : met[0] + 1]
        return brentq(
            lambda further: self.chance(forecaster, further) - self.probability, *bracket, rtol=1e-7
        )

    def in_words(self, data: FailureData) -> str:
        """Such as "a failure rate below 0.3 per day"."""
        if self.rate is not None:
            if self.as_mttf:
                return f"a mean time to failure of at least {words.span(data, 1 / self.rate)}"
            return f"a failure rate below {words.rate(data, self.rate, self.per)}"
        period = words.span(data, self.mission or 0)
        if self.reliability is not None:
            return f"a reliability of at least {words.level(self.reliability)} over the first {period}"
        most = f"at most {counted(self.at_most, 'failure')}" if self.at_most else "no failure"
        return f"{most} in the first {period}"
