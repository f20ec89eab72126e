"""The interface between the questions and the two ways of answering them: a mixture of curves, or a fan."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Protocol

from numpy.typing import ArrayLike

from ...base.arrays import Array
from .distribution import Continuous, Discrete


class AnswerSource(Protocol):
    """What a forecasting method has to work out.

    Arguments arrive checked, and times are on the test clock. `label` becomes the answer's title.
    A second system has `ratio` times this one's failure rate, on a clock of its own that starts at 0.
    """

    @property
    def methods(self) -> Mapping[str, str]:
        """How each question is worked out, in words, by the name of its section."""

    def failures(self, label: str, start: ArrayLike, stop: ArrayLike) -> Discrete:
        """Return the number of failures between `start` and `stop`."""

    def intensity(self, label: str, time: Array) -> Continuous:
        """Return the failure rate at `time`."""

    def mean_value(self, label: str, time: Array) -> Continuous:
        """Return the expected number of failures from time 0 to `time`."""

    def reliability(self, label: str, start: Array, stop: Array) -> Continuous:
        """Return the probability of no failure between `start` and `stop`."""

    def time_to_target(self, label: str, rate: Array) -> Continuous:
        """Return the further test time until the failure rate stays at or under `rate`."""

    def failure_time(self, label: str, k: Array) -> Continuous:
        """Return the time of the k-th failure after the end of observation."""

    def second_failures(self, label: str, ratio: float, until: Array) -> Discrete:
        """Return the number of a second system's failures from time 0 to `until`."""

    def second_failure_time(self, label: str, ratio: float, r: Array) -> Continuous:
        """Return the time of a second system's r-th failure."""

    def second_failure_among(
        self, label: str, ratio: float, r: Array, total: Array, until: Array
    ) -> Continuous:
        """Return the time of a second system's r-th failure, given that it has `total` failures by `until`."""

    @property
    def curve_is_known(self) -> bool:
        """Whether the user has stated how the rate changes, so that the data need not show it."""

    @property
    def drifts(self) -> bool:
        """Whether the rate may wander, so that a later date is not always likelier to meet a requirement."""

    @property
    def chance_of_running_out(self) -> float:
        """The probability that the number of faults is finite."""

    def remaining_if_finite(self, label: str) -> Discrete:
        """Return the number of faults still to be found, given that they run out."""

    def failures_to_pay_for(self, until: Array) -> Array:
        """Return the failures expected from the end of observation to `until`, for the cost of a release.

        The rate is not allowed to climb unless most curves do. Otherwise a few rising curves would dominate
        the cost of a long life in the field. A search calls this often, so it must be quick.
        """
