"""Reports that were moved from another tracker. They bear the date of the move, and not that of their failure."""

from __future__ import annotations

from datetime import timedelta
from typing import NamedTuple

import numpy as np

from ..concerns.concern import Concern, reading_concern
from ..failures import words
from ..failures.data import FailureData, FailureTimes
from ..time.clock import as_duration
from ..wording.text import counted
from .busy_part import busy_part

_LEAST, _RATIO = 10, 50
"""An import is at least 10 reports, at 50 times the average rate."""
_LATE_WINDOW = 1e-3
"""As a share of the test."""
_DATED_WINDOW = timedelta(minutes=10)


class Surge(NamedTuple):
    failures: int
    duration: float
    expected: float
    """In that time, at the earlier rate."""


def bulk_import(data: FailureData) -> Concern | None:
    """Return the concern about an import, if there is one. One near the end comes first, as it spoils a forecast."""
    if burst := late_import(data):
        return late_import_concern(burst)
    return _dated_import(data)


def late_import(data: FailureData) -> Surge | None:
    """Return a burst in the last tenth of the busy part that is too dense to have come from testing."""
    data = busy_part(data)
    if not isinstance(data, FailureTimes) or data.n < _LEAST:
        return None
    # A coarse clock, such as whole days, makes ties that are no burst.
    window = max(_LATE_WINDOW * data.end, np.diff(np.unique([0, *data.times, data.end])).min())
    late = data.times[data.times >= 0.9 * data.end]
    sizes = np.searchsorted(late, late + window) - np.arange(late.size)
    expected = data.n * window / data.end
    if sizes.max(initial=0) < max(_LEAST, _RATIO * expected):
        return None
    first = int(sizes.argmax())
    return Surge(int(sizes[first]), float(late[first + sizes[first] - 1] - late[first]), expected)


def late_import_concern(burst: Surge) -> Concern:
    return Concern(
        "bulk-import",
        f"Near the end of the log, {counted(burst.failures, 'failure')} came almost at once, which looks like a "
        "bulk import of reports and not like testing.",
        "Leave them out, or rewind the test to before them.",
    )


def _dated_import(data: FailureData) -> Concern | None:
    if not isinstance(data, FailureTimes) or data.start is None:
        return None
    day, window = (as_duration(data.unit, length) for length in (timedelta(days=1), _DATED_WINDOW))
    midnight = data.time_at(data.start.replace(hour=0, minute=0, second=0, microsecond=0))
    days = (data.times - midnight) / day
    # Bare dates all fall on midnight, and are no burst.
    timed = data.times[np.abs(days - days.round()) > 1e-9]
    if timed.size < _LEAST:
        return None
    sizes = np.searchsorted(timed, timed + window * (1 + 1e-6), "right") - np.arange(timed.size)
    most, windows = int(sizes.max()), (timed[-1] - timed[0]) / window
    # It must matter to the whole, and be far beyond the usual pace of this log.
    if most < max(_LEAST, timed.size / 100) or most * windows <= _RATIO * timed.size:
        return None
    when = words.date(data, timed[sizes.argmax()], of_failure=True)
    return reading_concern(
        "bulk-import",
        f"{most:,} reports were made within 10 minutes on {when}",
        "if they were imported or entered together, that is not when they failed: correct their dates, or leave "
        "them out",
    )
