"""How the forecast of use did on a project's earlier releases, compared with a simple rule."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.arrays import lower_median_upper
from ..base.errors import NoEstimateError
from .first_use import FirstUse
from .history import Releases, evidence

_LEAST_CHANCE = 1e-12
"""A floor that keeps a log score finite."""


class PastForecast(NamedTuple):
    """What would have been said of a release on its ship day."""

    lower: float
    median: float
    upper: float
    is_hit: bool
    """Whether the range held the actual number."""
    lead: float
    """The forecast's log score minus that of the simple rule, `last_three`."""


def past_forecast(
    history: Releases, version: str, length: np.timedelta64, actual: int, probability: float
) -> PastForecast | None:
    """Forecast a past release's first `length` of use as on its ship day, and score that against the `actual` count.

    The range has this `probability`. Return None if no release before this one had been in use for that long.
    """
    try:
        earlier = evidence(history, version, None, length)
        forecast = earlier.first_use().bugs("")
        simple_rule = last_three(earlier.counts).bugs("")
        lower, median, upper = forecast.ppf(lower_median_upper(probability)).tolist()
        chances = np.array([forecast.pmf(actual), simple_rule.pmf(actual)])
    except NoEstimateError:
        return None
    score, score_of_rule = np.log(chances.clip(_LEAST_CHANCE))
    return PastForecast(
        lower, median, upper, is_hit=lower <= actual <= upper, lead=float(score - score_of_rule)
    )


def last_three(counts: np.ndarray) -> FirstUse:
    """Return the rule to beat: the mean of the last three releases plus 0.5, as a negative binomial of size 2."""
    return FirstUse(float(counts[-3:].mean()) + 0.5, relative_variance=0.5)
