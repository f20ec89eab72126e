"""The forecast for real decisions."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..base.errors import NoEstimateError
from ..concerns.concern import issue
from ..drift.phases import Phase, phases_of
from ..failures.data import FailureData, require_data
from ..numerics.logspace import quiet
from ..predict.answers.distribution import Discrete
from ..predict.answers.of_fan import fan_answers
from ..predict.forecaster import faults_left
from ..predict.predictions import Predictions
from ..trends.busy_part import busy_length, busy_start
from ..wording.text import number


class Forecast(Predictions):
    """The recommended forecast, under a failure rate that may drift. Made by `forecast`."""

    @quiet
    def __init__(self, data: FailureData) -> None:
        if not require_data(data).n:
            raise NoEstimateError(
                "With no failures, the data cannot say what the failure rate is. Choose one model, and give "
                "the range of faults that you expect as its prior: a gamma prior on alpha."
            )
        self._set(data=data, _answers=fan_answers(data))

    def remaining(self) -> Discrete:
        """The number of faults still to be found, if faults run out at all.

        The answer's `label` says how much of the evidence suggests that they do.
        """
        return faults_left(self).faults

    def param(self, name: str) -> Any:
        """Raises NoEstimateError: a drifting rate has no parameters to report."""
        raise NoEstimateError(
            f"The recommended forecast has no {name}, since it follows no single curve. Ask the posterior of one model."
        )

    def _require_finite(self) -> None:
        raise NoEstimateError(
            "Under a drifting rate, failures need never run out. Ask for the failures up to some time, or for "
            "remaining(), which answers on the condition that they do."
        )

    def as_table(self) -> tuple[str, list[str], list[list[str]]]:
        end, unit = self.data.end, self.data.unit or "time units"
        ahead = busy_length(self.data) / 5
        answers = {
            "Failure rate now": self.intensity(end),
            f"Failures in the next {number(ahead)} {unit}": self.failures(end + ahead),
        }
        limits = {
            label: list(map(number, answer.ppf([0.05, 0.5, 0.95]))) for label, answer in answers.items()
        }
        rows = [[label, median, f"{low} to {high}"] for label, (low, median, high) in limits.items()]
        return f"Recommended forecast, from {self.data.headline}", ["", "Median", "90% interval"], rows


def forecast(data: FailureData) -> Forecast:
    """The recommended forecast, with nothing to choose.

    The failure rate may drift away from any smooth curve, and recent failures count for more.

    Parameters
    ----------
    data : FailureTimes or FailureCounts
        The failures seen so far; at least one.

    Returns
    -------
    Forecast
        It answers every question that a posterior does, except `param`.

    Examples
    --------
    >>> made = srgm.forecast(srgm.FailureCounts([1, 2, 3, 4, 5, 6], [21, 15, 12, 7, 6, 3]))
    >>> lower, upper = made.failures(8).interval(0.9)
    >>> lower < 6 < upper
    True
    """
    made = Forecast(data)
    issue(made.warnings)
    return made


def phases(made: Forecast) -> list[Phase]:
    """When the estimated rate fell, rose and was level, within the busy part."""
    start = busy_start(made.data)
    times = np.linspace(start, made.data.end, 13)
    low, median, high = np.log(made.intensity(times).sketch([0.16, 0.5, 0.84]).clip(1e-300))
    found = phases_of(times - start, median, (high - low) / 2)
    return [phase._replace(until=start + phase.until) for phase in found]
