"""When to stop testing: the cost model of Okumoto and Goel (1980), averaged over the posterior."""

from __future__ import annotations

import copy
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Array, Values, at_least, unwrap
from ..base.immutable import Immutable
from ..failures.data import FailureData
from ..numerics.logspace import quiet
from ..time.clock import Duration, as_duration
from ..trends.busy_part import busy_length
from ..wording.text import Tabular, number, percent
from .forecaster import Forecaster
from .requirement import CHECKED_LENGTHS, MOST_TEST_LENGTHS, Requirement, times_to_scan
from .vetoes import veto

_FALLEN = 0.999
"""A rate counts as falling if it drops below this share of itself. A smaller change may be numerical error."""
_ROUNDING = 1e-12
"""A best time within this share of the last time tried counts as that time."""


@dataclass(frozen=True)
class Costs:
    """The inputs of the cost model."""

    test: float
    """The cost of one unit of test time."""
    fix: float
    """The cost of a failure in test."""
    field: float
    """The cost of a failure in the field."""
    life: float
    """How long the software is in use."""

    def __post_init__(self) -> None:
        if not all(0 <= cost < np.inf for cost in (self.test, self.fix, self.field)):
            raise ValueError("Each cost must be a finite number, zero or more.")
        if not 0 < self.life < np.inf:
            raise ValueError(f"The life in the field must be a finite time above 0, not {self.life}.")


class Release(Immutable, Tabular):
    """The cheapest time to stop, among those that meet the requirement. Made by `release` on a posterior."""

    data: FailureData
    further: float | None
    """How much longer to test; 0 to release now, and None if no date can be given."""
    verdict: str
    """The decision in a sentence."""
    _forecaster: Forecaster
    _costs: Costs
    _requirement: Requirement

    @quiet
    def __init__(self, forecaster: Forecaster, costs: Costs, requirement: Requirement) -> None:
        self._set(data=forecaster.data, _forecaster=forecaster, _costs=costs, _requirement=requirement)
        further, verdict = self._decide()
        self._set(further=further, verdict=verdict)

    @property
    def time(self) -> float | None:
        """The best time to stop, on the test clock."""
        return None if self.further is None else self.data.end + self.further

    @property
    def expected_cost(self) -> float | None:
        """The expected cost from now on, if testing stops at the best time."""
        return None if self.further is None else float(self.cost(self.further))

    @property
    def probability(self) -> float | None:
        """The probability that the requirement is met at the best time; None without a requirement or a time."""
        if not self._requirement or self.further is None:
            return None
        return float(self.chance(self.further))

    @quiet
    def cost(self, further: Duration) -> Values:
        """Return the expected cost from now on, if testing goes on for a `further` time.

        It is the cost of that test time, of the failures fixed in it, and of those in the field afterwards.
        """
        further = at_least(as_duration(self.data.unit, further), 0, "The further test time")
        costs = self._costs
        stop = self.data.end + further
        in_test, in_all = self._forecaster._answers.failures_to_pay_for(np.stack([stop, stop + costs.life]))
        cost_of_failures = costs.fix * in_test + costs.field * (in_all - in_test)
        # Endless failures give inf - inf, which is NaN.
        return unwrap(costs.test * further + np.nan_to_num(cost_of_failures, nan=np.inf, posinf=np.inf))

    def chance(self, further: Duration) -> Values:
        """Return the probability that the requirement is met after a `further` test time."""
        further = at_least(as_duration(self.data.unit, further), 0, "The further test time")
        return self._requirement.chance(self._forecaster, further)

    def _decide(self) -> tuple[float | None, str]:
        """Return the further test time, or None if no date can be given, and the verdict in words."""
        earliest = self._requirement.earliest(self._forecaster) if self._requirement else 0.0
        if earliest > MOST_TEST_LENGTHS * self.data.end:
            best = earliest  # Too far ahead to be worth a search: `veto` refuses it.
        else:
            best = _cheapest(self.cost, earliest, self._times_to_try(earliest))

        if reason := veto(self._forecaster, best, self._requirement):
            return None, reason.finding
        if best == 0:
            return self._decide_on_stopping_now()
        if best >= times_to_scan(self._forecaster)[-1] * (1 - _ROUNDING):
            return None, (
                "No date can be given: more testing would still save money "
                f"after {MOST_TEST_LENGTHS} times the test so far."
            )
        unit = self.data.unit or "time units"
        if best == earliest:
            return best, f"Test about {number(best)} more {unit}, to meet the requirement."
        return best, f"Test about {number(best, 2)} more {unit}, for the lowest expected cost."

    def _decide_on_stopping_now(self) -> tuple[float | None, str]:
        """Return the decision when stopping now is cheapest: ready, or no date if testing does not help."""
        if self._requirement:
            return 0.0, "Ready now: the requirement is met, and more testing would cost more than it saves."
        if not self._rate_falls():
            return (
                None,
                "No date can be given: under this model, more testing does not lower the failure rate.",
            )
        return 0.0, "Ready now: more testing would cost more than it saves."

    def _times_to_try(self, earliest: float) -> Array:
        """Return the further times among which to look for the cheapest.

        A drifting rate may meet a requirement and later miss it. So for a drifting rate, the times stop before
        the first miss, and go no further than `CHECKED_LENGTHS`.
        """
        times = times_to_scan(self._forecaster)
        if not (self._requirement and self._forecaster._answers.drifts):
            return times
        reach = CHECKED_LENGTHS * busy_length(self.data)
        times = np.append(times[(earliest < times) & (times < reach)], reach)
        is_met = self.chance(times) >= self._requirement.probability
        return times[np.logical_and.accumulate(is_met)]

    def _rate_falls(self) -> bool:
        """Return whether the median rate is 0 already, or is lower after one more length of the busy part."""
        times = self.data.end + np.array([0, busy_length(self.data)])
        now, later = self._forecaster.intensity(times).ppf([0.5])
        return later < _FALLEN * now or now == 0

    def as_table(self) -> tuple[str, list[str], list[list[str]]]:
        rows = [["Expected cost of releasing now", number(self.cost(0))]]
        if self.further:
            rows.append(["Expected cost at the best time", number(self.cost(self.further))])
        if self._requirement:
            rows.append(["Probability that the requirement is met now", percent(self.chance(0))])
            if self.further:
                rows.append(
                    ["Probability that it is met at the best time", percent(self.chance(self.further))]
                )
        return self.verdict, [], rows


def _cheapest(cost: Callable[[ArrayLike], Values], earliest: float, scan: Array) -> float:
    """Return the cheapest further time from `earliest` on: the best in `scan`, refined between its neighbours."""
    from scipy.optimize import minimize_scalar

    times = np.append(earliest, scan[scan > earliest])
    costs = np.asarray(cost(times))
    best = int(costs.argmin())
    low, high = times[max(best - 1, 0)], times[min(best + 1, times.size - 1)]
    refined = minimize_scalar(
        cost, bounds=(low, high), method="bounded", options={"xatol": 1e-5 * (high - low)}
    )
    # The search never tries its bounds, so it cannot find a minimum at `earliest` itself.
    return float(refined.x if refined.fun < costs[best] else times[best])


@quiet
def cheapest_without_requirement(decision: Release) -> float:
    """Return the further test time that would be cheapest if there were no requirement."""
    return _cheapest(decision.cost, 0.0, times_to_scan(decision._forecaster))


def held_back(decision: Release, objection: str) -> Release:
    """Return a copy of a decision to stop now, whose verdict gives the `objection` instead of "ready"."""
    reworded = copy.copy(decision)
    reworded._set(
        verdict=f"More testing would cost more than it saves, but that is no reason to ship yet. {objection}"
    )
    return reworded
