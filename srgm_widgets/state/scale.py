"""The size of a data set, from which the settings take their first values."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from ..core.failures.data import FailureData
from ..core.forecasters.averaging import AveragedPosterior
from ..core.trends.busy_part import busy_part


class Scale(NamedTuple):
    """The rough size of a data set: its `n` failures, its `end`, and what may come next."""

    n: int
    end: float
    rate: float
    """Roughly the failure rate at the end."""
    ahead: float
    """A further test time that is worth asking about."""
    expected: int
    """Roughly the failures in that time."""

    @property
    def target(self) -> float:
        """A target rate to begin with: about half of the present one, so that it takes some more testing."""
        return round_off(self.rate / 2, digits=1)


@lru_cache(maxsize=2)
def scale_of(data: FailureData) -> Scale:
    """Return the rough size of the data, leaving out any long quiet time at their start."""
    data = busy_part(data)
    ahead = round_off(0.4 * data.end)  # As far ahead as the recommended forecast gives a date.
    rate, expected = 1 / data.end, 0
    if data.n:
        # These models are quick, and between them take any data with a failure.
        rough = AveragedPosterior(data, ["goel-okumoto", "musa-okumoto", "delayed-s-shaped"], {})
        # A rate near 0 would give the sliders an absurd range.
        rate = max(float(rough.intensity(data.end).median()), 1e-3 / data.end)
        expected = int(rough.failures(data.end + ahead).median())
    return Scale(data.n, data.end, rate, ahead, expected)


def round_off(value: float, digits: int = 2) -> float:
    """Round to this many significant digits."""
    return float(f"{value:.{digits}g}")
