"""What the release decision, the backtest and the views may ask of a forecaster."""

from __future__ import annotations

from typing import NamedTuple, Protocol

from numpy.typing import ArrayLike

from ..base.errors import NoEstimateError, ReliabilityWarning
from ..concerns.concern import Concern
from ..failures.data import FailureData
from ..numerics.logspace import quiet
from ..trends.surges import Signs
from ..wording.text import percent
from .answers.distribution import Continuous, Discrete
from .answers.source import AnswerSource
from .second_system import SecondSystem

_TOO_UNLIKELY = 1e-6
"""If faults are less likely than this to run out, there is too little evidence to count the faults remaining."""


class Forecaster(Protocol):
    """Anything that answers the questions about the future, whether or not it follows a curve α G(t).

    `Predictions` implements these members, and documents them.
    """

    data: FailureData
    _answers: AnswerSource

    @property
    def warnings(self) -> tuple[ReliabilityWarning, ...]: ...

    @property
    def concerns(self) -> tuple[Concern, ...]: ...

    @property
    def _signs(self) -> Signs: ...

    @property
    def _before_lull(self) -> Forecaster: ...

    def failures(self, until: ArrayLike) -> Discrete: ...

    def failures_between(self, start: ArrayLike, stop: ArrayLike) -> Discrete: ...

    def method_of(self, section: str) -> str: ...

    def remaining(self) -> Discrete: ...

    def intensity(self, time: ArrayLike) -> Continuous: ...

    def mean_value(self, time: ArrayLike) -> Continuous: ...

    def reliability(self, duration: ArrayLike, start: ArrayLike | None = None) -> Continuous: ...

    def time_to_target(self, rate: ArrayLike) -> Continuous: ...

    def failure_time(self, k: ArrayLike = 1) -> Continuous: ...

    def second_system(self, ratio: float = 1.0) -> SecondSystem: ...


class FaultsLeft(NamedTuple):
    """The number of faults still to be found, and the condition on which it holds."""

    faults: Discrete
    condition: str
    """The condition in words, or an empty text if faults are sure to run out."""


@quiet
def faults_left(forecaster: Forecaster) -> FaultsLeft:
    """Return the faults still to be found, on the condition that they run out."""
    chance = float(forecaster._answers.chance_of_running_out)
    if chance < _TOO_UNLIKELY:
        raise NoEstimateError(
            "The faults remaining cannot be counted: next to nothing suggests that failures will run out. "
            "Ask for the failures up to some time instead."
        )
    label, condition = "Faults remaining", ""
    if chance < 1:
        condition = _condition_in_words(chance)
        label += f", {condition}"
    return FaultsLeft(forecaster._answers.remaining_if_finite(label), condition)


def _condition_in_words(chance: float) -> str:
    """Return the clause that says how likely the faults are to run out."""
    # Near 0 and 1, whole percents would round to a certainty.
    share = f"{chance:.0%}" if 0.01 < chance < 0.99 else percent(chance)
    # Under 0.1%, `percent` gives a bound in words, which would read badly after "only".
    if 0.001 <= chance < 0.5:
        share = f"only {share}"
    return f"if faults run out (the chance of that is {share})"
