"""The simple rule that a forecast has to beat: the rate of the last quarter goes on."""

from __future__ import annotations

import numpy as np

from ..bayes.alpha import GammaAlpha
from ..failures.data import FailureCounts, FailureData
from ..trends.busy_part import busy_length


def recent_rate(known: FailureData) -> GammaAlpha:
    """The future rate. Its spread allows for the chance in the recent count, and for some drift."""
    start = known.end - busy_length(known) / 4
    if isinstance(known, FailureCounts):
        start = known.ends[known.ends <= start * (1 + 1e-12)].max(initial=0)
    failures = known.n - (known.until(start).n if start else 0) + 0.5
    shape = 3 * failures / (failures + 4)
    return GammaAlpha(shape, np.log(shape * (known.end - start) / failures))


def recent_rate_score(known: FailureData, stop: float, actual: int) -> float:
    """The log of the probability that the rule gives to `actual` further failures by the time `stop`."""
    return float(recent_rate(known).count_log_pmf(np.asarray(actual), np.log(stop - known.end)))
