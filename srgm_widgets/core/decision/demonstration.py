"""Musa's reliability demonstration chart: Wald's sequential test of a constant failure rate."""

from __future__ import annotations

import math
from collections.abc import Mapping
from datetime import timedelta
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Array, Values, at_least, unwrap
from ..base.errors import DataError, NoEstimateError, ReliabilityWarning
from ..base.immutable import FrozenDict, Immutable
from ..concerns.concern import Concern, as_warnings, caution, issue_warnings
from ..failures import words
from ..failures.data import FailureCounts, FailureData, require_data
from ..time.clock import as_duration
from ..trends.laplace import laplace_test
from ..wording.text import Tabular, counted, exact, number

LIMITS = {
    "accepted": "Accepted at the first crossing",
    "never rejected": "Never in the reject region",
    "accepted at the end": "In the accept region at the end",
}
"""The three meanings of "the largest objective that passes"."""

_MOST_SPREAD = 10_000_000
"""The most failures that counts may hold. Each failure is given a time, and those times must fit in memory."""


class Demonstration(Immutable, Tabular):
    """The outcome of a demonstration test. Made by `demonstration`. Times are on the data's clock."""

    data: FailureData
    rate: float
    ratio: float
    supplier_risk: float
    consumer_risk: float
    decision: str
    """The first region that the failures' path reached: "accept", "reject" or, if neither, "continue"."""
    time: float | None
    """When the decision was reached; None while it is "continue"."""
    failures: int
    """The failures seen up to the decision, or all of them."""
    further: float
    """The failure-free time that acceptance still needs: 0 once accepted, and infinite once rejected."""
    limiting_mttfs: Mapping[str, float]
    """The largest objective that is "accepted", "never rejected", or "accepted at the end"."""
    warnings: tuple[ReliabilityWarning, ...]

    def __init__(
        self, data: FailureData, rate: float, ratio: float, supplier_risk: float, consumer_risk: float
    ) -> None:
        _check(rate, ratio, supplier_risk, consumer_risk)
        self._set(data=data, rate=rate, ratio=ratio, supplier_risk=supplier_risk, consumer_risk=consumer_risk)
        # Each array has an element for each number of failures n. The count stands at n from `arrives[n]`, the time
        # of the n-th failure, until `leaves[n]`, the time of the next failure or the end of the test.
        times = failure_times(data)
        seen = np.arange(data.n + 1)
        arrives = np.append(0.0, times)
        leaves = np.append(times, data.end)
        accept_line = np.asarray(self.accept_time(seen))
        reject_line = np.asarray(self.reject_time(seen))

        is_rejected = (arrives <= reject_line) & (seen > 0)
        is_accepted = leaves >= accept_line
        n = int(np.argmax(is_rejected | is_accepted))
        if is_rejected[n]:
            self._set(decision="reject", time=float(arrives[n]), failures=n, further=math.inf)
        elif is_accepted[n]:
            self._set(decision="accept", time=float(accept_line[n]), failures=n, further=0.0)
        else:
            self._set(
                decision="continue", time=None, failures=data.n, further=float(accept_line[-1] - data.end)
            )

        # Both lines are proportional to the MTTF, so a ratio of times gives the MTTF at which the path touches one.
        mttf_accepted = leaves / (accept_line * rate)
        never = np.full(seen.size, np.inf)
        mttf_rejected = np.divide(arrives, reject_line * rate, out=never, where=reject_line > 0)
        mttf_not_yet_rejected = np.minimum.accumulate(mttf_rejected)
        limiting_mttfs = {
            "accepted": float(np.minimum(mttf_accepted, mttf_not_yet_rejected).max()),
            "never rejected": float(mttf_not_yet_rejected[-1]),
            "accepted at the end": float(mttf_accepted[-1]),
        }
        self._set(limiting_mttfs=FrozenDict(limiting_mttfs), warnings=as_warnings(trend_concerns(data)))

    @property
    def largest_mttf(self) -> float:
        """The largest MTTF objective for which the decision is "accept"."""
        return self.limiting_mttfs["accepted"]

    @property
    def verdict(self) -> str:
        """The decision in a sentence."""
        data = self.data
        objective = f"an MTTF of {words.span(data, 1 / self.rate)}"
        if self.time is None:
            return (
                f"Continue testing: {objective} is neither accepted nor rejected yet. Acceptance needs "
                f"{words.span(data, self.further, 'more')} without a failure."
            )
        day = words.date(data, self.time, of_failure=self.decision == "reject")
        when = f"on {day}" if day else f"after {words.span(data, self.time)}"
        if self.decision == "reject":
            return f"Reject: failures came too fast for {objective}. Failure {exact(self.failures)} decided it, {when}."
        return (
            f"Accept: the test for {objective} was passed {when}, with {counted(self.failures, 'failure')}."
        )

    def accept_time(self, n: ArrayLike) -> Values:
        """Return the test time from which `n` failures mean "accept"."""
        return self._line(n, self.consumer_risk / (1 - self.supplier_risk))

    def reject_time(self, n: ArrayLike) -> Values:
        """Return the test time by which the n-th failure means "reject". It is negative if n is too few to reject."""
        return self._line(n, (1 - self.consumer_risk) / self.supplier_risk)

    def _line(self, n: ArrayLike, odds: float) -> Values:
        """Return the time t at which the likelihood ratio of `n` failures reaches one of Wald's bounds, `odds`.

        The ratio, of the rate to be rejected against the objective, is ratio^n · exp(-(ratio - 1) · rate · t).
        """
        n = at_least(n, 0, "The number of failures")
        return unwrap((n * math.log(self.ratio) - math.log(odds)) / (self.ratio - 1) / self.rate)

    def as_table(self) -> tuple[str, list[str], list[list[str]]]:
        rows = [[LIMITS[name], *_mttf_and_rate(mttf)] for name, mttf in self.limiting_mttfs.items()]
        units = f"MTTF ({words.unit(self.data)})", f"Rate (per {words.one_unit(self.data)})"
        return self.verdict, ["The strictest objective that is", *units], rows


def demonstration(
    data: FailureData,
    rate: float | None = None,
    ratio: float = 2.0,
    supplier_risk: float = 0.1,
    consumer_risk: float = 0.1,
    *,
    mttf: float | timedelta | None = None,
) -> Demonstration:
    """Test whether a failure rate meets an objective, as Musa's demonstration chart does.

    The rate is taken to be constant, so this is for a finished build. "Accept" is evidence against
    `ratio` times the objective rate, and no proof of the objective itself.

    Parameters
    ----------
    data : FailureTimes or FailureCounts
        If an interval of counts has c failures, the j-th is put at j/c of its length.
    rate : float
        The objective, as failures per unit of time.
    ratio : float
        The discrimination ratio: a rate this many times the objective is to be rejected.
    supplier_risk : float
        The chance of rejecting software that just meets the objective.
    consumer_risk : float
        The chance of accepting software that fails `ratio` times as often.
    mttf : float or timedelta, optional
        The objective as a mean time to failure, in place of `rate`.

    Returns
    -------
    Demonstration

    Examples
    --------
    >>> chart = srgm.demonstration(srgm.FailureTimes([80, 210], end=300), rate=0.01)
    >>> chart.decision, round(chart.further)
    ('continue', 58)
    """
    data = require_data(data)
    if (rate is None) == (mttf is None):
        raise ValueError("Give the objective as rate= or as mttf=, and not as both.")
    if mttf is not None:
        rate = 1 / float(at_least(as_duration(data.unit, mttf), 0, "The MTTF", strictly=True))
    assert rate is not None
    chart = Demonstration(data, rate, ratio, supplier_risk, consumer_risk)
    issue_warnings(chart.warnings)
    return chart


def failure_times(data: FailureData) -> Array:
    """Return a time for each failure. The j-th of an interval's c failures is put at j/c of its length."""
    if not isinstance(data, FailureCounts):
        return data.cumulative()[0]
    if data.n > _MOST_SPREAD:
        raise DataError(f"A demonstration chart takes up to {exact(_MOST_SPREAD)} failures. Choose a window.")
    interval = np.repeat(np.arange(data.counts.size), data.counts)
    still_to_come = np.cumsum(data.counts)[interval] - np.arange(1, data.n + 1)
    lengths = data.ends - data.starts
    return data.ends[interval] - lengths[interval] * still_to_come / data.counts[interval]


def _mttf_and_rate(mttf: float) -> list[str]:
    """Write an objective as an MTTF and as a rate. Each is rounded to the side that passes, since people type it in."""
    if mttf == 0:
        return ["none", "none"]
    if not 0 < mttf < math.inf:
        return ["any", "any"]
    # Without the margins, an already round value would lie exactly on the line, and might not pass.
    rounded_mttf = Context(4, ROUND_FLOOR).create_decimal(mttf * (1 - 1e-12))
    rounded_rate = Context(4, ROUND_CEILING).create_decimal((1 + 1e-12) / mttf)
    return [number(float(rounded_mttf), 4), number(float(rounded_rate), 4)]


def _check(rate: float, ratio: float, supplier_risk: float, consumer_risk: float) -> None:
    """Raise ValueError for a setting of the chart that is not a number, or out of its range."""
    bounds = {
        "The objective rate": (rate, 0, math.inf),
        "The discrimination ratio": (ratio, 1, math.inf),
        "The supplier's risk": (supplier_risk, 0, 0.5),
        "The consumer's risk": (consumer_risk, 0, 0.5),
    }
    for what, (value, low, high) in bounds.items():
        if not (isinstance(value, Real) and low < float(value) < high):
            rule = f"above {low}" if high == math.inf else f"between {low} and {high} (0.1 means 10%)"
            raise ValueError(f"{what} must be a number {rule}, not {value!r}.")


def trend_concerns(data: FailureData) -> tuple[Concern, ...]:
    """Return a caution if the failure rate has a trend, since the chart assumes a constant rate."""
    try:
        test = laplace_test(data)
    except NoEstimateError:
        return ()
    if test.trend == "none":
        return ()
    is_growing = test.trend == "growth"
    course = "rarer" if is_growing else "more frequent"
    effect = "reject" if is_growing else "accept"
    finding = (
        f"The demonstration chart assumes a constant failure rate, but failures are becoming {course} "
        f"(Laplace statistic {number(test.statistic)}), so its risks do not hold and it leans towards {effect}."
    )
    return (caution(finding, "Choose a window without a trend."),)
