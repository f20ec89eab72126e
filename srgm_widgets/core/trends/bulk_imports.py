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

# An import is at least 10 reports, at 50 times the average rate.
_FEWEST_REPORTS = 10
_RATE_RATIO = 50
_LATE_WINDOW = 1e-3
"""The longest that a late import may take, as a share of the test."""
_DATED_WINDOW = timedelta(minutes=10)
"""The longest that an import anywhere in a dated log may take."""


class Surge(NamedTuple):
    """A stretch with far more failures than usual."""

    failures: int
    duration: float
    expected: float
    """The failures that the usual rate would have given."""


def bulk_import(data: FailureData) -> Concern | None:
    """Return the concern about an import, if there is one. A late import has priority: it spoils a forecast."""
    if burst := late_import(data):
        return late_import_concern(burst)
    return _dated_import(data)


def late_import(data: FailureData) -> Surge | None:
    """Return a burst in the last tenth of the busy part that is too dense to have come from testing."""
    data = busy_part(data)
    if not isinstance(data, FailureTimes) or data.n < _FEWEST_REPORTS:
        return None
    # A coarse clock, such as whole days, makes ties that are no burst. So the window is at least one tick long.
    tick = np.diff(np.unique([0, *data.times, data.end])).min()
    window = max(_LATE_WINDOW * data.end, tick)
    late = data.times[data.times >= 0.9 * data.end]
    # For each late failure, the number of failures in the window that it opens.
    in_window = np.searchsorted(late, late + window) - np.arange(late.size)
    expected = data.n * window / data.end
    if in_window.max(initial=0) < max(_FEWEST_REPORTS, _RATE_RATIO * expected):
        return None
    first = int(in_window.argmax())
    last = first + in_window[first] - 1
    return Surge(int(in_window[first]), float(late[last] - late[first]), expected)


def late_import_concern(burst: Surge) -> Concern:
    return Concern(
        "bulk-import",
        f"Near the end of the log, {counted(burst.failures, 'failure')} came almost at once, which looks like a "
        "bulk import of reports and not like testing.",
        "Leave them out, or rewind the test to before them.",
    )


def _dated_import(data: FailureData) -> Concern | None:
    """Return the concern about the busiest ten minutes of a dated log, if they look like an import."""
    if not isinstance(data, FailureTimes) or data.start is None:
        return None
    day = as_duration(data.unit, timedelta(days=1))
    window = as_duration(data.unit, _DATED_WINDOW)
    midnight = data.time_at(data.start.replace(hour=0, minute=0, second=0, microsecond=0))
    days = (data.times - midnight) / day
    # Bare dates all fall on midnight, and are no burst. So only reports with a time of day count.
    timed = data.times[np.abs(days - days.round()) > 1e-9]
    if timed.size < _FEWEST_REPORTS:
        return None

    # The margin keeps in a report that comes exactly ten minutes later.
    in_window = np.searchsorted(timed, timed + window * (1 + 1e-6), "right") - np.arange(timed.size)
    most = int(in_window.max())
    windows_in_log = (timed[-1] - timed[0]) / window
    matters_to_the_whole = most >= max(_FEWEST_REPORTS, timed.size / 100)
    is_far_above_average = most * windows_in_log > _RATE_RATIO * timed.size
    if not (matters_to_the_whole and is_far_above_average):
        return None
    when = words.date(data, timed[in_window.argmax()], of_failure=True)
    return reading_concern(
        "bulk-import",
        f"{most:,} reports were made within 10 minutes on {when}",
        "if they were imported or entered together, that is not when they failed: correct their dates, or leave "
        "them out",
    )
