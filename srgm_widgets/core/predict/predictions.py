"""The questions that any posterior answers."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import at_least, whole_numbers
from ..bayes.grid import Mixture
from ..data import FailureData
from ..errors import ReliabilityWarning
from ..immutable import Immutable
from ..text import Tabular, describe
from .answers.amounts import Intensity, MeanValue, Reliability
from .answers.counts import Count
from .answers.times import FailureTime, TimeToTarget
from .release import Costs, Release, Requirement
from .second_system import SecondSystem


class Predictions(Immutable, Tabular):
    """The questions about the system under test. Times are on the test clock, and may be arrays."""

    data: FailureData
    robust: bool
    warnings: tuple[ReliabilityWarning, ...]
    """The doubts that were issued as warnings when this was computed."""
    _mixture: Mixture

    @property
    def dispersion(self) -> float:
        """How many times more variable than Poisson the counts are taken to be; 1 unless `robust`."""
        return 1 / self._mixture.grids[0].power

    def failures(self, until: ArrayLike) -> Count:
        """The number of further failures, from the end of observation to the time `until`."""
        until = at_least(until, self.data.end, "`until` is a time on the test clock, so it")
        if np.isinf(until).any():
            self._require_finite()
        return Count(f"Further failures by time {describe(until)}", self._mixture, self.data.end, until, 0)

    def remaining(self) -> Count:
        """The number of faults that would still be found if testing went on for ever."""
        self._require_finite()
        return Count("Faults remaining", self._mixture, self.data.end, np.inf, 0)

    def intensity(self, time: ArrayLike) -> Intensity:
        """The failure rate at `time`."""
        return Intensity(
            f"Failure rate at time {describe(time)}", self._mixture, at_least(time, 0, "The time")
        )

    def mean_value(self, time: ArrayLike) -> MeanValue:
        """The expected number of failures from time 0 to `time`."""
        time = at_least(time, 0, "The time")
        return MeanValue(f"Expected failures by time {describe(time)}", self._mixture, time, self.data.end)

    def reliability(self, duration: ArrayLike, start: ArrayLike | None = None) -> Reliability:
        """The probability of no failure for `duration` after `start` (by default, the end of observation).

        That probability is itself uncertain. Its mean is the chance to bet on.
        """
        begin = at_least(self.data.end if start is None else start, 0, "The start")
        stop = begin + at_least(duration, 0, "The duration")
        return Reliability(f"Reliability over a time of {describe(duration)}", self._mixture, begin, stop)

    def time_to_target(self, rate: ArrayLike) -> TimeToTarget:
        """The further test time until the failure rate is at most `rate`, and stays so."""
        rate = at_least(rate, 0, "The target rate", strictly=True)
        return TimeToTarget(f"Further test time to a rate of {describe(rate)}", self._mixture, 0.0, rate)

    def failure_time(self, k: ArrayLike = 1) -> FailureTime:
        """The time of the k-th next failure. It may never come, so high quantiles can be infinite."""
        k = whole_numbers(k, 1, "The failure's number")
        return FailureTime(f"Time of further failure {describe(k)}", self._mixture, self.data.end, k, 0)

    def second_system(self, ratio: float = 1.0) -> SecondSystem:
        """A system of the same kind that is yet to be tested, whose alpha is `ratio` times this one's."""
        return SecondSystem(self._mixture, ratio)

    def release(
        self,
        *,
        test_cost: float,
        fix_cost: float,
        field_cost: float,
        life: float | None = None,
        rate: float | None = None,
        reliability: float | None = None,
        mission: float | None = None,
        probability: float = 0.9,
    ) -> Release:
        """When to stop testing.

        The costs are of one unit of test time, of a fix in test and of a failure in the field, during a
        `life` in use (by default, as long as the test so far). Optionally the software must have, with the
        given `probability`, a failure rate of at most `rate`, or a `reliability` over a `mission`.
        """
        costs = Costs(test_cost, fix_cost, field_cost, self.data.end if life is None else life)
        return Release(self, costs, Requirement(rate, reliability, mission, probability))

    def _require_finite(self) -> None:
        for grid in self._mixture.grids:
            grid.likelihood.model._require_finite()
