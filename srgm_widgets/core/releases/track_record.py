"""How the forecast of use did on a project's earlier releases, beside a simple rule."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ..base.arrays import lower_median_upper
from ..base.errors import NoEstimateError
from .first_use import FirstUse
from .history import Releases, evidence

_LEAST_CHANCE = 1e-12


class PastForecast(NamedTuple):
    """What would have been said of a release on its ship day."""

    lower: float
    median: float
    upper: float
    is_hit: bool
    lead: float
    """In log score, over the rule that the last three releases are repeated."""


def past_forecast(
    history: Releases, version: str, length: np.timedelta64, actual: int, probability: float
) -> PastForecast | None:
    """Return None if no release before this one had been in use for that long."""
    with suppress(NoEstimateError):
        found = evidence(history, version, None, length)
        ours, rule = found.first_use().bugs(""), last_three(found.counts).bugs("")
        lower, median, upper = ours.ppf(lower_median_upper(probability)).tolist()
        scores = np.log(np.array([ours.pmf(actual), rule.pmf(actual)]).clip(_LEAST_CHANCE))
        return PastForecast(lower, median, upper, lower <= actual <= upper, float(scores[0] - scores[1]))
    return None


def last_three(counts: np.ndarray) -> FirstUse:
    return FirstUse(float(counts[-3:].mean()) + 0.5, relative_variance=0.5)
