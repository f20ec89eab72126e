"""Is the failure rate falling at all? The Laplace test needs no model."""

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


@dataclass(frozen=True, repr=False)
class TrendTest(Tabular):
    """Under a constant rate the statistic is standard normal. A negative one means growth."""

    statistic: float

    @property
    def pvalue(self) -> float:
        """Two-sided."""
        return float(2 * special.ndtr(-abs(self.statistic)))

    @property
    def trend(self) -> str:
        """At the 5% level: "growth", "decay" or "none"."""
        return "none" if abs(self.statistic) < CRITICAL else "growth" if self.statistic < 0 else "decay"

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
    """Whether the rate has clearly fallen: over the whole test or, if it rose at first, in its later part."""
    if (turn := turning_point(data)) and turn.falling:
        return True
    # A long log may have fallen over years, or only in its last months.
    return any(_has_fallen(data.since(start)) for start in {end_of_strays(data), busy_start(data)})


def _has_fallen(data: FailureData) -> bool:
    data = working_time(data).data
    parts = [data]
    if isinstance(data, FailureTimes):
        parts.append(
            FailureTimes(data.times[data.times > data.end / 2] - data.end / 2, data.end - data.end / 2)
        )
    elif isinstance(data, FailureCounts) and (half := data.ends.size // 2):
        parts.append(FailureCounts(data.ends[half:] - data.ends[half - 1], data.counts[half:]))
    return any((running_laplace(part)[1][-1:] < -CRITICAL).any() for part in parts)


@quiet
def running_laplace(data: FailureData) -> tuple[Array, Array]:
    """The statistic as it stood after each failure or interval, and at the end."""
    if isinstance(data, FailureCounts):
        times, widths = data.ends, data.ends - data.starts
        middles, seen = data.ends - widths / 2, np.cumsum(data.counts)
        total = np.cumsum(data.counts * middles)
        variance = (times**2 - np.cumsum(widths**3) / times) / 12
        variance[0] = 0
    else:
        assert isinstance(data, FailureTimes)
        # A failure that ends the observation says nothing about where failures fall within it.
        times = np.append(data._chance_times, data.end)
        seen, total, variance = np.arange(times.size), np.cumsum(times) - times, times**2 / 12
    statistics = (total - seen * times / 2) / np.sqrt(seen * variance)
    defined = (seen > 0) & (variance > 0)
    return times[defined], statistics[defined]
