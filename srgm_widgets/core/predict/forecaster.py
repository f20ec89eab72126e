"""What the release decision, the backtest and the views may ask of a forecaster."""

from __future__ import annotations

from typing import Protocol

from numpy.typing import ArrayLike

from ..data import FailureData
from ..errors import ReliabilityWarning
from .answers.distribution import Continuous, Discrete
from .answers.source import AnswerSource
from .second_system import SecondSystem


class Forecaster(Protocol):
    """Nothing here assumes a curve α G(t). `Predictions` documents the questions, and gives them to any method."""

    data: FailureData
    warnings: tuple[ReliabilityWarning, ...]
    _answers: AnswerSource

    def failures(self, until: ArrayLike) -> Discrete: ...

    def remaining(self) -> Discrete: ...

    def intensity(self, time: ArrayLike) -> Continuous: ...

    def mean_value(self, time: ArrayLike) -> Continuous: ...

    def reliability(self, duration: ArrayLike, start: ArrayLike | None = None) -> Continuous: ...

    def time_to_target(self, rate: ArrayLike) -> Continuous: ...

    def failure_time(self, k: ArrayLike = 1) -> Continuous: ...

    def second_system(self, ratio: float = 1.0) -> SecondSystem: ...


def method_of(forecaster: Forecaster, section: str) -> str:
    """The forecaster's own account of how it works out one section's answer."""
    return forecaster._answers.methods[section]
