"""The rush of reports that may come before a ship date, as more people try the release."""

from __future__ import annotations

from datetime import timedelta

import numpy as np

from ..base.arrays import Array
from ..failures.data import FailureData
from ..time.clock import as_duration
from ..trends.busy_part import busy_length

NEW_FOR = timedelta(weeks=52)
"""A log that has been busy for up to this long counts as a new release. At twice this, no rush is expected."""
HEIGHT_DEVIATION = 0.5
"""The standard deviation of a rush's height, in log rate."""
_BUILD_UP = 0.02
"""The time in which a rush builds up, in lengths of the busy part."""
_FADING = 1.0
"""The time in which a rush fades to 1/e, in lengths of the busy part."""


def newness(data: FailureData) -> float:
    """Return how far the log looks like that of a coming release, from 0 to 1.

    Such a log is dated, and has been busy for months. One that has been busy for years is a whole project's.
    """
    if data.start is None:
        return 0.0
    years_busy = busy_length(data) / as_duration(data.unit, NEW_FOR)
    return float(np.clip(2 - years_busy, 0, 1))


def share_of_height(further: Array) -> Array:
    """Return the share of its full height that a rush has, `further` after it begins: a quick rise and a slow fall."""
    return -np.expm1(-further / _BUILD_UP) * np.exp(-further / _FADING)
