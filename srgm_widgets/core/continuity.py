"""Whether later data carry on an earlier log."""

from __future__ import annotations

import numpy as np

from .data import FailureData
from .errors import DataError
from .text import exact

_MOST_LOST = 0.2
"""Triage may close a few reports as duplicates from one export to the next, but hardly a fifth of them."""


def total_by(data: FailureData, time: float) -> int:
    times, totals = data.cumulative()
    return int(totals[times <= time * (1 + 1e-12)].max(initial=0))


def same_record(one: FailureData, other: FailureData) -> bool:
    """Equality leaves the covariates out, so that a file equals the counts that it holds. This does not."""
    return (
        one == other
        and one.covariates.keys() == other.covariates.keys()
        and all(
            np.array_equal(one.covariates[k], other.covariates[k], equal_nan=True) for k in one.covariates
        )
    )


def keeps_the_past(earlier: FailureData, later: FailureData) -> bool:
    """Both are on the same clock."""
    return earlier.n - total_by(later, earlier.end) <= max(_MOST_LOST * earlier.n, 2)


def require_whole_log(earlier: FailureData, later: FailureData) -> None:
    if not keeps_the_past(earlier, later):
        kept = total_by(later, earlier.end)
        raise DataError(
            f"For the period of the data in use, the new export has {exact(kept)} failures where they have "
            f"{exact(earlier.n)}. An update needs the whole log of the same project, not just the latest rows. "
            "If this export is right, open it afresh as a data file."
        )
