"""What the software must achieve to be released, and how likely it is to."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .. import words
from ..arrays import Values
from ..data import FailureData
from ..text import counted
from .forecaster import Forecaster, failures_between
from .vetoes import LONGEST

SCAN = np.append(0, np.geomspace(0.01, LONGEST, 27))
"""The further test times at which a search begins, in test lengths."""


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
        """The probability that it is met after a `further` test time."""
        if self.rate is not None:
            return forecaster.time_to_target(self.rate).cdf(further)
        if self.mission is None:
            raise ValueError("No requirement was given.")
        start = np.add(forecaster.data.end, further)
        if self.reliability is not None:
            return forecaster.reliability(self.mission, start).sf(self.reliability)
        return failures_between(forecaster, start, start + self.mission).cdf(self.at_most or 0)

    def earliest(self, forecaster: Forecaster) -> float:
        """The further time from which it stays met; infinite if there is none."""
        if self.rate is not None:
            return float(forecaster.time_to_target(self.rate).ppf(self.probability))
        times = forecaster.data.end * SCAN
        short = np.flatnonzero(self.chance(forecaster, times) < self.probability)
        if not short.size or short[-1] == times.size - 1:
            return np.inf if short.size else 0.0
        from scipy.optimize import brentq

        bracket = times[short[-1] : short[-1] + 2]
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
