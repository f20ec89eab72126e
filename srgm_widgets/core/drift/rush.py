"""The rush of reports that may come before a ship date, as more people try the release."""

from __future__ import annotations

from datetime import timedelta

import numpy as np

from ..base.arrays import Array
from ..failures.data import FailureData
from ..time.clock import as_duration
from ..trends.busy_part import busy_length

NEW_FOR = timedelta(weeks=52)
"""A log that has been busy for twice this long has no rush ahead."""
DEVIATION = 0.5
"""Of the rush's height, in log rate."""
_BUILD_UP, _FADING = 0.02, 1.0
"""In lengths of the busy part: the times in which a rush builds up, and in which it fades to 1/e."""


def newness(data: FailureData) -> float:
    """Return how far the log looks like that of a coming release, from 0 to 1.

    Such a log is dated, and has been busy for months. One that has been busy for years is a whole project's.
    """
    if data.start is None:
        return 0.0
    return float(np.clip(2 - busy_length(data) / as_duration(data.unit, NEW_FOR), 0, 1))


def course(further: Array) -> Array:
    """Return the share of its height that a rush has at these times after the end."""
    return -np.expm1(-further / _BUILD_UP) * np.exp(-further / _FADING)
