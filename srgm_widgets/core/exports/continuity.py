"""Whether later data continue an earlier log, and whether a log's observation runs into the future."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import timedelta

import numpy as np

from ..base.arrays import Array
from ..base.errors import DataError
from ..bugs.table import export_of, same_bugs
from ..concerns.concern import Concern, reading_concern
from ..failures.data import FailureCounts, FailureData, moment_at
from ..time.clock import time_text
from ..time.today import now
from ..wording.text import exact

_MOST_LOST = 0.2
"""The share of failures that a later export may lack. Triage marks a few as duplicates, but hardly a fifth."""
_ALWAYS_ALLOWED_LOST = 2
"""This many may always be missing, since in a very short log even two reports exceed `_MOST_LOST`."""
_LEEWAY = timedelta(days=2)
"""How far in the future an observation may end. An end includes its whole day, and may be in any time zone."""


def total_by(data: FailureData, time: float) -> int:
    """Return the number of failures up to `time`, allowing for a rounding error in `time`."""
    times, totals = data.cumulative()
    return int(totals[times <= time * (1 + 1e-12)].max(initial=0))


def same_record(one: FailureData, other: FailureData, columns: Iterable[str] = ()) -> bool:
    """Return whether both have the same failures, covariates and bugs, and agree in these further `columns`.

    This is stricter than `==`, which ignores covariates and bugs so that data from a file equal the bare counts.
    """
    if one.bugs is not None and other.bugs is not None:
        # The counts are not compared, since quiet days at the end may be one interval or many.
        same_period = share_a_clock(one, other) and math.isclose(one.end, other.end)
        return same_period and same_bugs(one.bugs, other.bugs, columns)
    if one.bugs is not None or other.bugs is not None:
        return False
    if one != other or one.covariates.keys() != other.covariates.keys():
        return False
    pairs = [(values, other.covariates[name]) for name, values in one.covariates.items()]
    pairs.append((_open_counts(one), _open_counts(other)))
    return all(np.array_equal(first, second, equal_nan=True) for first, second in pairs)


def _open_counts(data: FailureData) -> Array:
    """Return the numbers of open bugs that a table of counts gave, or an empty array."""
    return np.zeros(0) if data.open_counts is None else data.open_counts


def untested_future(data: FailureData) -> str:
    """Return a clause to warn that the observation ends with quiet time in the future, or "" if it does not."""
    if data.start is None:
        return ""
    present = now(data.start.tzinfo)
    last_began, last_ended = _last_failure(data)
    # A log whose failures run into the future is a simulation, and claims nothing about real time.
    if last_began >= data.time_at(present):
        return ""
    # The present week may be listed already, with the failures so far.
    if data.end <= max(last_ended, data.time_at(present + _LEEWAY)):
        return ""
    return f"the observation runs to {time_text(data, data.end)}, and today is {present:%Y-%m-%d}"


def _last_failure(data: FailureData) -> tuple[float, float]:
    """Return the start and the end of the last interval that has a failure. For a failure time, both are that time."""
    if not data.n:
        return 0.0, 0.0
    times, totals = data.cumulative()
    last = np.searchsorted(totals, data.n)
    start = data.starts[last] if isinstance(data, FailureCounts) else times[last]
    return start, times[last]


def untested_time(data: FailureData) -> Iterator[Concern]:
    """Yield a concern if the observation ends with quiet time in the future."""
    if future := untested_future(data):
        yield reading_concern(
            "untested-time",
            f"{future}, so time that is still to come counts as free of failures",
            "check the end of observation, and leave future periods empty",
        )


def share_a_clock(one: FailureData, other: FailureData) -> bool:
    """Return whether both have the same unit and the same time 0."""
    return (one.unit, one.start) == (other.unit, other.start)


def from_start_of(earlier: FailureData, later: FailureData) -> FailureData:
    """Return `later` cut to begin where `earlier` does, if it begins before that. Otherwise return it unchanged."""
    if not (earlier.start and later.start):
        return later
    head_start = later.time_at(earlier.start)
    if 0 < head_start < later.end:
        with suppress(DataError):
            cut = later.since(head_start)
            # Counts can be cut only at the edge of an interval, which may be the wrong place.
            if math.isclose(cut.end, later.end - head_start):
                return cut.with_labels(start=earlier.start)
    return later


def keeps_the_past(earlier: FailureData, later: FailureData) -> bool:
    """Return whether `later` still has most of the failures of `earlier`. Both must be on the same clock."""
    if _few_are_lost(earlier.n, total_by(later, earlier.end)):
        return True
    if earlier.bugs is None or later.bugs is None or not earlier.n:
        return False
    old, new = export_of(earlier.bugs), export_of(later.bugs)
    if not old.matches:
        return False
    # Triage moves many bugs out of a filter on severity, but they are still in the export. So count every row.
    start = moment_at(earlier, 0)
    old_reports, new_reports = old.since(start).created, new.since(start).created
    return _few_are_lost(old_reports.size, int((new_reports <= old_reports[-1]).sum()))


def _few_are_lost(before: int, after: int) -> bool:
    return before - after <= max(_MOST_LOST * before, _ALWAYS_ALLOWED_LOST)


def _intervals_dropped(earlier: FailureData, later: FailureData) -> int:
    """Return how many of its first intervals an undated table of counts has lost, or 0.

    A table that keeps only the latest weeks has the same counts as before, moved up to earlier rows.
    """
    if not (isinstance(earlier, FailureCounts) and isinstance(later, FailureCounts)) or earlier.start:
        return 0
    shared = min(earlier.counts.size, later.counts.size)
    most_rows_agree = np.mean(earlier.counts[:shared] == later.counts[:shared]) > 0.5
    if most_rows_agree:
        return 0
    # Fewer than four counts, or three different ones, could match by chance. The cap keeps a long table quick.
    for dropped in range(1, min(earlier.counts.size - 3, 100)):
        rest = earlier.counts[dropped:]
        if np.unique(rest).size > 2 and np.array_equal(rest, later.counts[: rest.size]):
            return dropped
    return 0


def require_whole_log(earlier: FailureData, later: FailureData) -> None:
    """Raise DataError if `later` lacks the first part of `earlier`, or many of its failures."""
    if dropped := _intervals_dropped(earlier, later):
        raise DataError(
            f"The new export begins with interval {dropped + 1} of the data in use. An update needs the whole log, "
            "so put the earlier rows back."
        )
    if not keeps_the_past(earlier, later):
        kept = total_by(later, earlier.end)
        raise DataError(
            f"For the period of the data in use, the new export has {exact(kept)} failures where they have "
            f"{exact(earlier.n)}. An update needs the whole log of the same project, not just the latest rows. "
            "If this export is right, undo the update that was wrong, or open it afresh as a data file."
        )
