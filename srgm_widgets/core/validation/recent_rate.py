"""The simple rule that a forecast has to beat: the rate of the last quarter goes on."""

from __future__ import annotations

import numpy as np

from ..bayes.alpha import GammaAlpha
from ..failures.data import FailureCounts, FailureData
from ..trends.busy_part import busy_length


def recent_rate(known: FailureData) -> GammaAlpha:
    """Return the rule's gamma distribution of the future failure rate, whose mean is the last quarter's rate."""
    start = known.end - busy_length(known) / 4
    if isinstance(known, FailureCounts):
        # Move back to the end of an interval. The margin allows for rounding.
        start = known.ends[known.ends <= start * (1 + 1e-12)].max(initial=0)
    earlier_failures = known.until(start).n if start else 0
    failures = known.n - earlier_failures + 0.5  # The half keeps the rate above 0 after a quiet quarter.
    # The relative variance is 1 / shape = 4 / (3 failures) + 1 / 3. The first term allows for the chance in the
    # recent count, and the second for drift in the rate, which no number of failures rules out.
    shape = 3 * failures / (failures + 4)
    return GammaAlpha(shape, np.log(shape * (known.end - start) / failures))


def recent_rate_score(known: FailureData, stop: float, actual: int) -> float:
    """Return the log of the probability that the rule gives to `actual` further failures by the time `stop`."""
    return float(recent_rate(known).count_log_pmf(np.asarray(actual), np.log(stop - known.end)))
