"""The Laplace test, which says without a model whether the failure rate is falling at all."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import special

from ..base.arrays import Array
from ..base.errors import NoEstimateError
from ..base.reuse import once_for_each
from ..failures.data import FailureCounts, FailureData, FailureTimes, require_data
from ..numerics.logspace import quiet
from ..wording.text import Tabular, number
from .busy_part import busy_start, end_of_strays
from .turning_point import turning_point
from .working_week import working_time

CRITICAL = float(special.ndtri(0.975))
"""About 1.96: the size at which the statistic is significant at the 5% level, two-sided."""


@dataclass(frozen=True, repr=False)
class TrendTest(Tabular):
    """The result of `laplace_test`. Under a constant rate the statistic is standard normal. Negative means growth."""

    statistic: float

    @property
    def pvalue(self) -> float:
        """The two-sided p-value."""
        return float(2 * special.ndtr(-abs(self.statistic)))

    @property
    def trend(self) -> str:
        """The trend in reliability at the 5% level: "growth", "decay" or "none"."""
        if abs(self.statistic) < CRITICAL:
            return "none"
        return "growth" if self.statistic < 0 else "decay"

    @property
    def verdict(self) -> str:
        """The result in a sentence."""
        return {
            "growth": "Failures are becoming rarer: reliability is growing.",
            "decay": "Failures are becoming more frequent: reliability is not growing.",
            "none": "No clear growth yet: the data are consistent with a constant failure rate.",
        }[self.trend]

    def as_table(self) -> tuple[str, list[str], list[list[str]]]:
        rows = [
            ["Laplace statistic", number(self.statistic)],
            ["p-value (two-sided)", number(self.pvalue, 2)],
        ]
        return self.verdict, [], rows


def laplace_test(data: FailureData) -> TrendTest:
    """Test whether the failure rate is falling, without a model.

    It compares the mean failure time with the middle of the test. Intervals may differ in length.

    Parameters
    ----------
    data : FailureTimes or FailureCounts
        The failures seen so far.

    Returns
    -------
    TrendTest
        Its statistic is below -1.96 where growth is significant.

    Examples
    --------
    >>> srgm.laplace_test(srgm.datasets.load("xie")).trend
    'growth'
    """
    times, statistics = running_laplace(require_data(data))
    if not times.size or times[-1] != data.end:
        raise NoEstimateError(
            "A trend test needs a failure before the end of observation and, for counts, two intervals."
        )
    return TrendTest(float(statistics[-1]))


@once_for_each
def shows_growth(data: FailureData) -> bool:
    """Return whether the rate has clearly fallen: over the whole test or, if it rose at first, in its later part."""
    turn = turning_point(data)
    if turn and turn.falling:
        return True
    # A long log may have fallen over years, or only in its last months.
    return any(_has_fallen(data.since(start)) for start in {end_of_strays(data), busy_start(data)})


def _has_fallen(data: FailureData) -> bool:
    """Return whether the Laplace test finds growth, in working time, in the whole of the data or their second half."""
    data = working_time(data).data
    parts = [data]
    if isinstance(data, FailureTimes):
        middle = data.end / 2
        parts.append(FailureTimes(data.times[data.times > middle] - middle, data.end - middle))
    elif isinstance(data, FailureCounts) and data.ends.size > 1:
        half = data.ends.size // 2
        parts.append(FailureCounts(data.ends[half:] - data.ends[half - 1], data.counts[half:]))
    for part in parts:
        _, statistics = running_laplace(part)
        if statistics.size and statistics[-1] < -CRITICAL:
            return True
    return False


@quiet
def running_laplace(data: FailureData) -> tuple[Array, Array]:
    """Return times, and the statistic as it stood at each: after each failure or interval, and at the end.

    At a constant rate, each of the n failures up to the time t is uniform on (0, t), with the mean t / 2 and the
    variance t² / 12. The statistic is the sum of their times, standardised. Times where it is undefined are left out.
    """
    if isinstance(data, FailureCounts):
        times = data.ends
        widths = data.ends - data.starts
        failures = np.cumsum(data.counts)
        # Each failure is put in the middle of its interval, which takes away the variance within intervals.
        sum_of_times = np.cumsum(data.counts * (data.ends - widths / 2))
        variance = (times**2 - np.cumsum(widths**3) / times) / 12
        variance[0] = 0  # Exactly, whatever the rounding: one interval shows no trend.
    else:
        assert isinstance(data, FailureTimes)
        # A failure that ends the observation says nothing about where failures fall within it.
        times = np.append(data._chance_times, data.end)
        failures = np.arange(times.size)
        sum_of_times = np.cumsum(times) - times
        variance = times**2 / 12
    statistics = (sum_of_times - failures * times / 2) / np.sqrt(failures * variance)
    is_defined = (failures > 0) & (variance > 0)
    return times[is_defined], statistics[is_defined]
