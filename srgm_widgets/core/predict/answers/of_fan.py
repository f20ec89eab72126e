"""The answers of the recommended forecast, whose failure rate may drift.

Arrays of curves have a row for each time or period, and a column for each curve of the fan.
"""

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
"""The times and running totals before the busy part, for a log that is busy from time 0."""
_MEDIAN_CURVE = SCORES.size // 2


class FanAnswers:
    """The `AnswerSource` of a drifting rate. All answers are read off one fan, so they agree with each other.

    The fan is fitted to the busy part of the log, from `start` to `end`, on a `clock` from which the
    working week is taken out.
    """

    methods = _METHODS
    curve_is_known = False
    drifts = True
    # Defaults for released pickles, which lack these attributes. Their fans cover the whole log, with no rush.
    start = 0.0
    rush = constants.RUSH._replace(odds=0)
    _earlier_totals = _NOTHING_EARLIER

    def __init__(self, data: FailureData) -> None:
        self.n = data.n
        self.start, self.end = busy_start(data), data.end
        self.clock = working_time(busy_part(data))
        self.scatter = scatter_of(self.clock.data)
        self.scenarios = scenarios_for(self.clock.data, self.scatter.size, newness(data))
        self.weights = self.scenarios.weights
        self.rush = constants.RUSH._replace(odds=constants.RUSH.odds * self.scenarios.newness)
        if self.start:
            self._earlier_totals = stretches_before(data, self.start)
            self.fan = self._fan(self.weights, log_rates_before(*self._earlier_totals))
        else:
            self._earlier_totals = _NOTHING_EARLIER
            self.fan = self._fan(self.weights)

    def median_without_rush(self, times: Array) -> Array:
        """Return the median rates that the data alone point to, with no rush of reports allowed for."""
        return np.exp(self._fan_without_rush.log_rate(times)[:, _MEDIAN_CURVE])

    @cached_property
    def _fan_without_rush(self) -> Fan:
        return self._fan(self.weights, rush=self.rush._replace(odds=0)) if self.rush.odds else self.fan

    def _fan(
        self, weights: Array, earlier: tuple[Array, Array] | None = None, rush: constants.Rush | None = None
    ) -> Fan:
        """Return the fan of the scenarios under these `weights`, on the test clock.

        `earlier` holds times and log rates from before the busy part, which are put in front.
        """
        # The scenarios count time in lengths of the busy part, on the working clock. A rate in working
        # time is the weekly average, so the times need only a shift to be on the calendar. The shift is
        # the clock's `lead`: how far working time is ahead of the calendar, on average.
        # `today` is how far the end of observation lies past the end of working time, as after a weekend.
        length = self.clock.data.end
        today = max(self.end - self.start + self.clock.lead - length, 0) / length
        log_rates = log_rate_quantiles(
            self.scenarios, weights, constants.FITTED, rush or self.rush, today=today
        )
        log_rates -= np.log(length)
        times = self.start + length * TIMES - self.clock.lead
        if earlier is None:
            return Fan(times, log_rates)
        earlier_times, earlier_log_rates = earlier
        is_before = earlier_times < times[0]
        return Fan(
            np.append(earlier_times[is_before], times), np.vstack([earlier_log_rates[is_before], log_rates])
        )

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
        """The mean rate from now on, as a fan of one curve.

        Unless the median rate rises, the mean at each time is raised to the highest mean still to come, so
        that it never climbs.
        """
        times = np.append(self.end, self.fan.times[self.fan.times > self.end][:-1])
        log_rates = self.fan.log_rate(times)
        log_mean = special.logsumexp(log_rates, axis=1, b=SHARES)
        median_is_highest_now = log_rates[:, _MEDIAN_CURVE].argmax() == 0
        if median_is_highest_now:
            log_mean = np.maximum.accumulate(log_mean[::-1])[::-1]
        return Fan(times, log_mean[:, None])

    def _log_expected(self, start: Array, stop: Array) -> Array:
        """Return the log of the failures that each curve expects in a period, widened by the measured scatter."""
        return scattered(np.log(self.fan.expected(start, stop)), self.scatter.relative_variance(stop - start))

    def _log_expected_within(self, further: Array) -> Array:
        """Return the log of the failures that each curve expects in a `further` time from now."""
        return self._log_expected(np.full(further.size, self.end), self.end + further)

    def _log_highest_after(self, further: Array) -> Array:
        """Return the log of the highest rate that each curve still reaches after a `further` time."""
        return self.fan.log_highest(self.end + further)

    def _log_total(self, ratio: float, time: Array) -> Array:
        """Return the log of `ratio` times the failures that each curve expects from time 0 to `time`.

        The past comes from `_past_totals`, as the observed count pins it down far better than the fan's rates.
        """
        earlier_times, _ = self._earlier_totals
        knots = np.append(earlier_times, self.start + (self.end - self.start) * KNOTS[1:])
        # Interpolate between the knots on either side. `place` is an index with a fractional part.
        place = np.interp(time, knots, np.arange(knots.size))
        left = np.minimum(place.astype(int), knots.size - 2)
        low, high = self._past_totals[left], self._past_totals[left + 1]
        past = low + (place - left)[:, None] * (high - low)
        to_come = self.fan.expected(np.full(time.size, self.end), np.maximum(time, self.end))
        return np.log(ratio * (past + to_come))

    @cached_property
    def _past_totals(self) -> Array:
        """The failures that each curve expects by each of the past times (knots) that `_log_total` interpolates.

        A Poisson mean is Gamma(c, 1) given a count c, so the curves are its quantiles at the fitted count.
        """
        rate = self.weights @ np.exp(self.scenarios.past_mean)
        # The trapezium rule, without its factor of a half, which cancels below.
        area = np.cumsum((rate[:-1] + rate[1:]) * np.diff(KNOTS))
        _, earlier_counts = self._earlier_totals
        before_busy_part = earlier_counts[-1]
        busy_counts = before_busy_part + (self.n - before_busy_part) * area / area[-1]
        counts = np.append(earlier_counts, busy_counts)[:, None]
        return np.where(counts > 0, special.gammaincinv(counts, special.ndtr(SCORES)), 0)

    def _log_remaining(self, zeros: Array) -> Array:
        """Return the curves of the faults remaining, once for each element of the placeholder `zeros`."""
        return np.broadcast_to(self._remaining, (zeros.size, SCORES.size))

    @cached_property
    def _remaining(self) -> Array:
        """The log of the faults remaining at each score, given that they run out.

        Only scenarios with a slope can run out. In their fan, the curves that die away are the lowest,
        so that share of the fan is stretched over the whole range of scores.
        """
        chances = chance_of_running_out(self.scenarios)
        weights = np.where(chances > 0, self.weights, 0)
        fan = self._fan(weights)
        dying_scores = special.ndtri(special.ndtr(SCORES) * (weights @ chances) / weights.sum())
        far_future = fan.times[-2:-1]
        log_totals = np.log(fan.expected(np.array([self.end]), far_future))
        return value_at(log_totals, dying_scores[None])[0]


@once_for_each
def fan_answers(data: FailureData) -> FanAnswers:
    """Return the answers for these data, cached so that the recommended and the open-bug forecasts share them."""
    with np.errstate(all="ignore"):
        return FanAnswers(data)
