"""The answers of a drifting rate."""

from __future__ import annotations

from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ...base.arrays import Array
from ...base.reuse import once_for_each
from ...drift import constants
from ...drift.bins import KNOTS
from ...drift.earlier_rate import log_rates_before, stretches_before
from ...drift.fan import SCORES, SHARES, Fan, scattered, value_at
from ...drift.projection import TIMES, chance_of_running_out, log_rate_quantiles
from ...drift.rush import newness
from ...drift.scenarios import scenarios_for
from ...failures.data import FailureData
from ...trends.busy_part import busy_part, busy_start
from ...trends.scatter import scatter_of
from ...trends.working_week import working_time
from .on_curves import (
    CurveAmount,
    CurveCount,
    CurveFailureAmong,
    CurveFailureTime,
    CurveReliability,
    CurveTimeToTarget,
)

_FAN = (
    "\nThe rate may follow a trend, drift away from it, and come in bursts. The data decide how much of each "
    "there is: the more drift, the more the latest failures count, and the less a fall is taken for a trend. "
    "Where there is a working week, the rate is the weekly average. A few stray early reports are passed over, as is "
    "a long, thin start. For a new release, a rush of reports before shipping is allowed for. "
    "The result is a fan of possible rate curves, from hopeful to gloomy."
)
_SECOND = (
    "The second system is taken to follow the same fan of rate curves from its own time 0, times the ratio."
)
_METHODS = {
    "forecast": "The grey band is the expected count so far. The forecast starts from the observed total, and "
    f"allows both for the uncertain rate and for chance.{_FAN}",
    "count": "Along each rate curve the count is Poisson, with as much extra scatter as the data show. The bars "
    f"average that over the curves.{_FAN}",
    "target": f"This is the share of the rate curves that lie under the target at that time.{_FAN}",
    "time": f"The answer is the first time at which the chosen share of the rate curves lie under the target.{_FAN}",
    "limit": f"The limit is the rate curve that has the chosen share of the others below it.{_FAN}",
    "outlook": "Along a curve that expects m failures, the chance of none is exp(−m); the probability above is its "
    f"average. The faults remaining come from the curves that die away.{_FAN}",
    "second-count": _SECOND,
    "second-time": f"{_SECOND} Its r-th failure has come just when it has had at least r failures.",
    "second-time-given-total": f"{_SECOND} The total is evidence about which curve is the true one.",
}
_NOTHING_EARLIER = np.zeros(1), np.zeros(1)


class FanAnswers:
    """An `AnswerSource`. Every answer is read off one fan of rate curves, so they agree with each other."""

    methods = _METHODS
    curve_is_known = False
    drifts = True
    # Released pickles were of the whole log, and knew no rush.
    start, rush, _earlier_totals = 0.0, constants.RUSH._replace(odds=0), _NOTHING_EARLIER

    def __init__(self, data: FailureData) -> None:
        self.n, self.end, self.start = data.n, data.end, busy_start(data)
        self.clock = working_time(busy_part(data))
        self.scatter = scatter_of(self.clock.data)
        self.scenarios = scenarios_for(self.clock.data, self.scatter.size, newness(data))
        self.weights = self.scenarios.weights
        self.rush = constants.RUSH._replace(odds=constants.RUSH.odds * self.scenarios.newness)
        self._earlier_totals = stretches_before(data, self.start) if self.start else _NOTHING_EARLIER
        self.fan = self._fan(self.weights, log_rates_before(*self._earlier_totals) if self.start else None)

    def median_without_rush(self, times: Array) -> Array:
        """Return the rates that the data alone point to."""
        return np.exp(self._fan_without_rush.log_rate(times)[:, SCORES.size // 2])

    @cached_property
    def _fan_without_rush(self) -> Fan:
        return self._fan(self.weights, rush=self.rush._replace(odds=0)) if self.rush.odds else self.fan

    def _fan(
        self, weights: Array, earlier: tuple[Array, Array] | None = None, rush: constants.Rush | None = None
    ) -> Fan:
        """The rate in working time is the weekly average, and on the calendar it is only shifted."""
        length = self.clock.data.end
        today = max(self.end - self.start + self.clock.lead - length, 0) / length
        log_rates = log_rate_quantiles(
            self.scenarios, weights, constants.FITTED, rush or self.rush, today=today
        )
        log_rates -= np.log(length)
        times = self.start + length * TIMES - self.clock.lead
        if earlier is None:
            return Fan(times, log_rates)
        is_before = earlier[0] < times[0]
        return Fan(np.append(earlier[0][is_before], times), np.vstack([earlier[1][is_before], log_rates]))

    def failures(self, label: str, start: ArrayLike, stop: ArrayLike) -> CurveCount:
        return CurveCount(label, self._log_expected, start, stop)

    def intensity(self, label: str, time: Array) -> CurveAmount:
        return CurveAmount(label, self.fan.log_rate, time)

    def mean_value(self, label: str, time: Array) -> CurveAmount:
        return CurveAmount(label, partial(self._log_total, 1.0), time)

    def reliability(self, label: str, start: Array, stop: Array) -> CurveReliability:
        return CurveReliability(label, self._log_expected, start, stop)

    def time_to_target(self, label: str, rate: Array) -> CurveTimeToTarget:
        return CurveTimeToTarget(label, self._log_highest_after, rate, 0.0, self.end)

    def failure_time(self, label: str, k: Array) -> CurveFailureTime:
        return CurveFailureTime(label, self._log_expected_within, k, self.end, self.end)

    def second_failures(self, label: str, ratio: float, until: Array) -> CurveCount:
        return CurveCount(label, partial(self._log_total, ratio), until)

    def second_failure_time(self, label: str, ratio: float, r: Array) -> CurveFailureTime:
        return CurveFailureTime(label, partial(self._log_total, ratio), r, 0.0, self.end)

    def second_failure_among(
        self, label: str, ratio: float, r: Array, total: Array, until: Array
    ) -> CurveFailureAmong:
        return CurveFailureAmong(label, partial(self._log_total, ratio), r, total, until)

    @property
    def chance_of_running_out(self) -> float:
        return float(self.weights @ chance_of_running_out(self.scenarios))

    def remaining_if_finite(self, label: str) -> CurveCount:
        return CurveCount(label, self._log_remaining, 0.0)

    def failures_to_pay_for(self, until: Array) -> Array:
        stop = until.ravel()
        return self._rate_to_pay_for.expected(np.full(stop.size, self.end), stop).reshape(until.shape)

    @cached_property
    def _rate_to_pay_for(self) -> Fan:
        """The mean rate. Unless most curves rise, it is taken at its highest still to come, so it never climbs."""
        times = np.append(self.end, self.fan.times[self.fan.times > self.end][:-1])
        log_rates = self.fan.log_rate(times)
        log_mean, median = special.logsumexp(log_rates, axis=1, b=SHARES), log_rates[:, SCORES.size // 2]
        return Fan(
            times, (log_mean if median.argmax() else np.maximum.accumulate(log_mean[::-1])[::-1])[:, None]
        )

    def _log_expected(self, start: Array, stop: Array) -> Array:
        return scattered(np.log(self.fan.expected(start, stop)), self.scatter.relative_variance(stop - start))

    def _log_expected_within(self, further: Array) -> Array:
        return self._log_expected(np.full(further.size, self.end), self.end + further)

    def _log_highest_after(self, further: Array) -> Array:
        return self.fan.log_highest(self.end + further)

    def _log_total(self, ratio: float, time: Array) -> Array:
        """From time 0. The past is known from its count, far better than the fan's curves would add up to."""
        knots = np.append(self._earlier_totals[0], self.start + (self.end - self.start) * KNOTS[1:])
        place = np.interp(time, knots, np.arange(knots.size))
        left = np.minimum(place.astype(int), knots.size - 2)
        low, high = self._past_totals[left], self._past_totals[left + 1]
        to_come = self.fan.expected(np.full(time.size, self.end), np.maximum(time, self.end))
        return np.log(ratio * (low + (place - left)[:, None] * (high - low) + to_come))

    @cached_property
    def _past_totals(self) -> Array:
        """At each knot, the gamma quantiles of a Poisson mean, given the fitted count."""
        rate = self.weights @ np.exp(self.scenarios.past_mean)
        fitted = np.cumsum((rate[:-1] + rate[1:]) * np.diff(KNOTS))
        earlier = self._earlier_totals[1]
        counts = np.append(earlier, earlier[-1] + (self.n - earlier[-1]) * fitted / fitted[-1])[:, None]
        return np.where(counts > 0, special.gammaincinv(counts, special.ndtr(SCORES)), 0)

    def _log_remaining(self, zeros: Array) -> Array:
        return np.broadcast_to(self._remaining, (zeros.size, SCORES.size))

    @cached_property
    def _remaining(self) -> Array:
        """The curves that die away are the lowest of the fan of those scenarios that have a slope."""
        chances = chance_of_running_out(self.scenarios)
        weights = self.weights * (chances > 0)
        fan = self._fan(weights)
        dying = special.ndtri(special.ndtr(SCORES) * (weights @ chances) / weights.sum())
        return value_at(np.log(fan.expected(np.array([self.end]), fan.times[-2:-1])), dying[None])[0]


@once_for_each
def fan_answers(data: FailureData) -> FanAnswers:
    """Return the one set of answers that the recommended forecast and the forecast of open bugs share."""
    with np.errstate(all="ignore"):
        return FanAnswers(data)
