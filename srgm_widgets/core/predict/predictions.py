"""The questions that every forecaster answers."""

from __future__ import annotations

from datetime import timedelta
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Array, as_floats, at_least, whole_numbers
from ..base.errors import ReliabilityWarning
from ..base.frames import DataFrame
from ..base.immutable import Immutable
from ..concerns.concern import Concern, as_warnings
from ..failures import words
from ..failures.data import FailureData, period_of
from ..time.clock import Duration, Time, as_duration, as_time
from ..time.dated_frames import dated_frame
from ..trends.busy_part import busy_length
from ..trends.surges import Signs, signs_of, surge_concerns
from ..wording.text import Tabular, describe
from .answers.amounts import MeanTimeToFailure
from .answers.distribution import Continuous, Discrete
from .answers.of_fan import FanAnswers
from .answers.source import AnswerSource
from .release import Costs, Release
from .requirement import Requirement
from .second_system import SecondSystem


class Predictions(Immutable, Tabular):
    """The questions about the system under test. Times are on the test clock, and may be arrays.

    If the data have a calendar, a time may be a date, which includes that day. A duration may be a timedelta.
    """

    data: FailureData
    _answers: AnswerSource
    _of_priors: tuple[Concern, ...] = ()
    """The concerns about the priors and the choice of models, which are found while the answers are built."""

    @cached_property
    def warnings(self) -> tuple[ReliabilityWarning, ...]:
        """The concerns that were issued as warnings when this was computed."""
        return as_warnings(self.concerns)

    def failures(self, until: Time) -> Discrete:
        """Return the number of further failures, from the end of observation to the time `until`."""
        until = as_time(self.data, until)
        until = at_least(until, self.data.end, "`until` is a time on the test clock, so it")
        if np.isinf(until).any():
            self._require_finite()
        count = self._answers.failures(f"Further failures by time {describe(until)}", self.data.end, until)
        return count._over(self._clock_label, until)

    def failures_between(self, start: Time, stop: Time) -> Discrete:
        """Return the number of failures in a period that begins at or after the end of observation.

        If `start` or `stop` is a date, the period includes that day.
        """
        start = as_time(self.data, start, day_starts=True)
        start = at_least(start, self.data.end, "`start` is a time on the test clock, so it")
        stop = as_floats(as_time(self.data, stop), "`stop`")
        _require_period(start, stop)
        if np.isinf(stop).any():
            self._require_finite()
        return self._answers.failures("Failures in the period", start, stop)

    def method_of(self, section: str) -> str:
        """Return in words how the answer of a section, such as "count", is worked out."""
        methods = self._answers.methods
        if not isinstance(section, str) or section not in methods:
            raise ValueError(f"No method is described for {section!r}. Choose from: {', '.join(methods)}.")
        return methods[section]

    def remaining(self) -> Discrete:
        """Return the number of faults that would still be found if testing went on for ever."""
        self._require_finite()
        return self._answers.failures("Faults remaining", self.data.end, np.inf)

    def intensity(self, time: Time) -> Continuous:
        """Return the failure rate at `time`."""
        time = at_least(as_time(self.data, time), 0, "The time")
        rate = self._answers.intensity(f"Failure rate at time {describe(time)}", time)
        return rate._over(self._clock_label, time)

    def mttf(self, time: Time | None = None) -> Continuous:
        """Return the mean time to failure at `time`, by default now: one over the failure rate.

        It is the mean wait if the rate stayed as it is then. For the wait itself, see `failure_time`.
        """
        time = as_time(self.data, self.data.end if time is None else time)
        answer = MeanTimeToFailure(f"Mean time to failure at time {describe(time)}", self.intensity(time))
        return answer._reading(partial(as_duration, self.data.unit))._over(self._clock_label, time)

    def mean_value(self, time: Time) -> Continuous:
        """Return the expected number of failures from time 0 to `time`."""
        time = at_least(as_time(self.data, time), 0, "The time")
        total = self._answers.mean_value(f"Expected failures by time {describe(time)}", time)
        return total._over(self._clock_label, time)

    def reliability(self, duration: Duration, start: Time | None = None) -> Continuous:
        """Return the probability of no failure in a period.

        That probability is itself uncertain. Its mean is the overall chance of no failure.

        Parameters
        ----------
        duration : array_like
            The length of the period.
        start : array_like, optional
            When it begins; by default, at the end of observation.
        """
        begin, duration = period_of(self.data, duration, start)
        stop = begin + duration
        chance = self._answers.reliability(f"Reliability over a time of {describe(duration)}", begin, stop)
        # A chart's axis shows whichever argument varies.
        if np.ndim(duration):
            return chance._over(f"Duration ({words.unit(self.data)})", duration)
        return chance._over(self._clock_label, begin)

    def time_to_target(self, rate: ArrayLike) -> Continuous:
        """Return the further test time until the failure rate is at most `rate`, and stays so."""
        rate = at_least(rate, 0, "The target rate", strictly=True)
        wait = self._answers.time_to_target(f"Further test time to a rate of {describe(rate)}", rate)
        return wait._reading(partial(as_duration, self.data.unit))._over("Target rate", rate)

    def failure_time(self, k: ArrayLike = 1) -> Continuous:
        """Return the time of the k-th next failure. It may never come, so high quantiles can be infinite."""
        k = whole_numbers(k, 1, "The failure's number")
        when = self._answers.failure_time(f"Time of further failure {describe(k)}", k)
        return when._reading(partial(as_time, self.data))._over("Further failure", k)

    def to_frame(self, times: Time | None = None, confidence: float = 0.9) -> DataFrame:
        """Return the forecast as a table, with a row for each `time` and, if the data have a calendar, its `date`.

        `lower`, `median` and `upper` describe the further failures by that time. `rate_lower`, `rate_median` and
        `rate_upper` describe the failure rate at that time.

        Parameters
        ----------
        times : array_like, optional
            At or after the end of observation. By default, ten steps to a quarter of the test ahead.
        confidence : float
            The probability that the outcome lies between the lower and the upper limit.
        """
        data = self.data
        if times is None:
            when = data.end + busy_length(data) * np.linspace(0, 0.25, 11)[1:]
        else:
            when = np.ravel(as_time(data, times))
        columns: dict[str, Any] = {"time": when}
        for prefix, answer in (("", self.failures(when)), ("rate_", self.intensity(when))):
            lower, upper = answer.interval(confidence)
            columns |= {f"{prefix}lower": lower, f"{prefix}median": answer.median(), f"{prefix}upper": upper}
        return dated_frame(columns, data.start, data.unit, {"time": "date"})

    def second_system(self, ratio: float = 1.0) -> SecondSystem:
        """Return a system of the same kind that is yet to be tested, whose alpha is `ratio` times this one's."""
        return SecondSystem(self._answers, ratio, self.data.unit)

    def release(
        self,
        *,
        test_cost: float,
        fix_cost: float,
        field_cost: float,
        life: float | timedelta | None = None,
        rate: float | None = None,
        reliability: float | None = None,
        mission: float | timedelta | None = None,
        probability: float = 0.9,
    ) -> Release:
        """Return when to stop testing: the cheapest time that meets the requirement, if one is given.

        Parameters
        ----------
        test_cost : float
            The cost of one unit of test time.
        fix_cost, field_cost : float
            The cost of a fix in test, and of a failure in the field.
        life : float, optional
            How long the software is in use; by default, as long as the test so far.
        rate : float, optional
            Require a failure rate of at most this.
        reliability, mission : float, optional
            Or require this probability of no failure, over this duration.
        probability : float
            How sure it must be that the requirement is met.

        Returns
        -------
        Release
            Its `verdict` is a sentence, and `further` the test time still needed.

        Examples
        --------
        >>> post = srgm.posterior(srgm.datasets.load("xie"), "goel-okumoto", beta=0.003962)
        >>> post.release(test_cost=1, fix_cost=50, field_cost=1000, life=2000).verdict
        'Test about 470 more hours, for the lowest expected cost.'
        """
        unit = self.data.unit
        time_in_use = self.data.end if life is None else as_duration(unit, life)
        costs = Costs(test_cost, fix_cost, field_cost, time_in_use)
        period = None if mission is None else as_duration(unit, mission)
        return Release(self, costs, Requirement(probability, rate, reliability, mission=period))

    @property
    def _clock_label(self) -> str:
        """The label of an axis of times on the test clock."""
        return f"Test time ({words.unit(self.data)})"

    @cached_property
    def concerns(self) -> tuple[Concern, ...]:
        """The findings of the checks on this forecast, each with a `code`. `warnings` holds them as warnings."""
        return *surge_concerns(self.data, self._signs), *self._of_the_fit(), *self._of_priors

    def _of_the_fit(self) -> tuple[Concern, ...]:
        """Return the concerns about how well the method fits the data. By default there are none."""
        return ()

    @cached_property
    def _signs(self) -> Signs:
        """The sudden changes at the end of the data: a bulk import, a rise or a lull."""
        return signs_of(self.data)

    @cached_property
    def _before_lull(self) -> Predictions:
        """The recommended forecast from the data up to the lull, even if this forecaster uses another method."""
        assert self._signs.lull
        data = self.data.until(self._signs.lull.start)
        before = Predictions()
        before._set(data=data, _answers=FanAnswers(data))
        return before

    def _require_finite(self) -> None:
        """Raise NoEstimateError unless the failures are sure to run out."""
        raise NotImplementedError


def _require_period(start: Array, stop: Array) -> None:
    """Raise ValueError unless each `start` is finite, and has a `stop` at or after it."""
    if np.isinf(start).any():
        raise ValueError("The period must start at a finite time.")
    if np.isnan(stop).any():
        raise ValueError("`stop` is not a number.")
    try:
        np.broadcast_shapes(start.shape, stop.shape)
    except ValueError:
        raise ValueError(
            f"`start` and `stop` must have matching shapes, not {start.shape} and {stop.shape}."
        ) from None
    if np.any(stop < start):
        raise ValueError("The period must not stop before it starts.")
