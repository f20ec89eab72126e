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
from .requirement import CHECKED, LONGEST, Requirement, scan_of
from .vetoes import veto


@dataclass(frozen=True)
class Costs:
    test: float
    fix: float
    field: float
    life: float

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
        """That the requirement is met at the best time, if there are both."""
        return float(self.chance(self.further)) if self._requirement and self.further is not None else None

    @quiet
    def cost(self, further: Duration) -> Values:
        """The expected cost from now on, if testing goes on for a `further` time."""
        further = at_least(as_duration(self.data.unit, further), 0, "The further test time")
        stop, costs = self.data.end + further, self._costs
        in_test, in_all = self._forecaster._answers.failures_to_pay_for(np.stack([stop, stop + costs.life]))
        failures = costs.fix * in_test + costs.field * (in_all - in_test)
        return unwrap(costs.test * further + np.nan_to_num(failures, nan=np.inf, posinf=np.inf))

    def chance(self, further: Duration) -> Values:
        """The probability that the requirement is met after a `further` test time."""
        further = at_least(as_duration(self.data.unit, further), 0, "The further test time")
        return self._requirement.chance(self._forecaster, further)

    def _decide(self) -> tuple[float | None, str]:
        unit, end = self.data.unit or "time units", self.data.end
        earliest = self._requirement.earliest(self._forecaster) if self._requirement else 0.0
        best = (
            earliest if earliest > LONGEST * end else _cheapest(self.cost, earliest, self._allowed(earliest))
        )
        if reason := veto(self._forecaster, best, self._requirement):
            return None, reason.finding
        if best == 0 and self._requirement:
            return 0.0, "Ready now: the requirement is met, and more testing would cost more than it saves."
        if best >= scan_of(self._forecaster)[-1] * (1 - 1e-12):
            return None, f"No date can be given: testing still pays at {LONGEST} times the test so far."
        if best == 0 and not self._rate_falls():
            return (
                None,
                "No date can be given: under this model, more testing does not lower the failure rate.",
            )
        if best == 0:
            return 0.0, "Ready now: more testing would cost more than it saves."
        if best == earliest:
            return best, f"Test about {number(best)} more {unit}, to meet the requirement."
        return best, f"Test about {number(best, 2)} more {unit}, for the lowest expected cost."

    def _allowed(self, earliest: float) -> Array:
        """The times to try. Under a drifting rate a requirement may cease to be met, and has to be checkable."""
        times = scan_of(self._forecaster)
        if not (self._requirement and self._forecaster._answers.drifts):
            return times
        reach = CHECKED * busy_length(self.data)
        times = np.append(times[(earliest < times) & (times < reach)], reach)
        return times[np.logical_and.accumulate(self.chance(times) >= self._requirement.probability)]

    def _rate_falls(self) -> bool:
        now, later = self._forecaster.intensity(self.data.end + np.array([0, busy_length(self.data)])).ppf(
            [0.5]
        )
        return later < 0.999 * now or not now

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
    from scipy.optimize import minimize_scalar

    times = np.append(earliest, scan[scan > earliest])
    costs = np.asarray(cost(times))
    at = int(costs.argmin())
    low, high = times[max(at - 1, 0)], times[min(at + 1, times.size - 1)]
    found = minimize_scalar(
        cost, bounds=(low, high), method="bounded", options={"xatol": 1e-5 * (high - low)}
    )
    return float(found.x if found.fun < costs[at] else times[at])


@quiet
def cheapest_of_all(decision: Release) -> float:
    """The best further time if there were no requirement."""
    return _cheapest(decision.cost, 0.0, scan_of(decision._forecaster))


def held_back(decision: Release, objection: str) -> Release:
    """Return a decision to stop now with a verdict that does not call the software ready."""
    made = copy.copy(decision)
    made._set(
        verdict=f"More testing would cost more than it saves, but that is no reason to ship yet. {objection}"
    )
    return made
