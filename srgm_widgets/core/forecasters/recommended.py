"""The recommended forecast, which is the forecaster to use for real decisions."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..base.errors import NoEstimateError
from ..concerns.concern import issue_warnings
from ..drift.phases import Phase, phases_of
from ..failures.data import FailureData, require_data
from ..numerics.logspace import quiet
from ..predict.answers.distribution import Discrete
from ..predict.answers.of_fan import fan_answers
from ..predict.forecaster import faults_left
from ..predict.predictions import Predictions
from ..trends.busy_part import busy_length, busy_start
from ..wording.text import number

_PHASE_STEPS = 12
"""The busy part is divided into this many steps, in each of which the rate falls, rises or is level."""
_ONE_DEVIATION = [0.16, 0.5, 0.84]
"""The probabilities of the median, and of one standard deviation to each side of it."""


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
        """Return the number of faults still to be found, if faults run out at all.

        The answer's `label` gives the chance that they do.
        """
        return faults_left(self).faults

    def param(self, name: str) -> Any:
        """Raise NoEstimateError: a drifting rate has no parameters to report."""
        raise NoEstimateError(
            f"The recommended forecast has no {name}, since it follows no single curve. Ask the posterior of one model."
        )

    def _require_finite(self) -> None:
        raise NoEstimateError(
            "Under a drifting rate, failures need never run out. Ask for the failures up to some time, or for "
            "remaining(), which answers on the condition that they do."
        )

    def as_table(self) -> tuple[str, list[str], list[list[str]]]:
        end = self.data.end
        unit = self.data.unit or "time units"
        ahead = busy_length(self.data) / 5
        answers = {
            "Failure rate now": self.intensity(end),
            f"Failures in the next {number(ahead)} {unit}": self.failures(end + ahead),
        }
        rows = []
        for label, answer in answers.items():
            low, median, high = map(number, answer.ppf([0.05, 0.5, 0.95]))
            rows.append([label, median, f"{low} to {high}"])
        return f"Recommended forecast, from {self.data.headline}", ["", "Median", "90% interval"], rows


def forecast(data: FailureData) -> Forecast:
    """Return the recommended forecast, with nothing to choose.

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
    >>> forecast = srgm.forecast(srgm.FailureCounts([1, 2, 3, 4, 5, 6], [21, 15, 12, 7, 6, 3]))
    >>> lower, upper = forecast.failures(8).interval(0.9)
    >>> lower < 6 < upper
    True
    """
    result = Forecast(data)
    issue_warnings(result.warnings)
    return result


def phases(recommended: Forecast) -> list[Phase]:
    """Return the stretches of the busy part in which the estimated rate fell, rose or was level."""
    start = busy_start(recommended.data)
    times = np.linspace(start, recommended.data.end, _PHASE_STEPS + 1)
    rates = recommended.intensity(times).sketch(_ONE_DEVIATION)
    # A rate of 0 has no logarithm.
    log_low, log_median, log_high = np.log(rates.clip(1e-300))
    from_start = phases_of(times - start, log_median, (log_high - log_low) / 2)
    return [phase._replace(until=start + phase.until) for phase in from_start]
