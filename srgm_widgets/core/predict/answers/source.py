"""What a forecasting method has to work out. Arguments arrive checked."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Protocol

from numpy.typing import ArrayLike

from ...base.arrays import Array
from .distribution import Continuous, Discrete


class AnswerSource(Protocol):
    """Times are on the test clock."""

    @property
    def methods(self) -> Mapping[str, str]:
        """How each question is worked out, in words, by the name of its section."""

    def failures(self, label: str, start: ArrayLike, stop: ArrayLike) -> Discrete: ...

    def intensity(self, label: str, time: Array) -> Continuous: ...

    def mean_value(self, label: str, time: Array) -> Continuous: ...

    def reliability(self, label: str, start: Array, stop: Array) -> Continuous: ...

    def time_to_target(self, label: str, rate: Array) -> Continuous: ...

    def failure_time(self, label: str, k: Array) -> Continuous: ...

    def second_failures(self, label: str, ratio: float, until: Array) -> Discrete: ...

    def second_failure_time(self, label: str, ratio: float, r: Array) -> Continuous: ...

    def second_failure_among(
        self, label: str, ratio: float, r: Array, total: Array, until: Array
    ) -> Continuous: ...

    @property
    def curve_is_known(self) -> bool:
        """Whether the user has stated how the rate changes, so that the data need not show it."""

    @property
    def drifts(self) -> bool:
        """Whether the rate may wander, so that a later date is not always a surer one."""

    @property
    def chance_of_running_out(self) -> float:
        """The probability that there are only so many faults to find."""

    def remaining_if_finite(self, label: str) -> Discrete:
        """The faults still to be found, given that they run out."""

    def failures_to_pay_for(self, until: Array) -> Array:
        """The failures expected from the end of observation, at a rate that never climbs unless most curves do.

        A few rising curves would otherwise rule the cost of a long life. It is asked often, so it must be quick.
        """
