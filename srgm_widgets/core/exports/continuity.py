"""Whether later data carry on an earlier log, and whether a log can be true."""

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
"""Triage may close a few reports as duplicates from one export to the next, but hardly a fifth of them."""
_LEEWAY = timedelta(days=2)


def total_by(data: FailureData, time: float) -> int:
    times, totals = data.cumulative()
    return int(totals[times <= time * (1 + 1e-12)].max(initial=0))


def same_record(one: FailureData, other: FailureData, columns: Iterable[str] = ()) -> bool:
    """Whether both have the same failures, covariates and bugs, and agree in these further `columns` of an export.

    Equality leaves covariates and bugs out, so that a file equals the counts that it holds.
    """
    if one.bugs is not None and other.bugs is not None:
        # Quiet days at the end may be one interval or many.
        return (
            share_a_clock(one, other)
            and math.isclose(one.end, other.end)
            and same_bugs(one.bugs, other.bugs, columns)
        )
    return (
        one == other
        and one.bugs is other.bugs
        and np.array_equal(_open_or_none(one), _open_or_none(other), equal_nan=True)
        and one.covariates.keys() == other.covariates.keys()
        and all(
            np.array_equal(one.covariates[k], other.covariates[k], equal_nan=True) for k in one.covariates
        )
    )


def _open_or_none(data: FailureData) -> Array:
    return np.zeros(0) if (counts := data.open_counts) is None else counts


def untested_future(data: FailureData) -> str:
    """A clause that says so, if the observation ends with quiet time that is still to come; otherwise empty.

    A log whose failures run into the future is a simulation. Two days allow for any time zone.
    """
    if data.start is None:
        return ""
    begun = ended = 0.0
    if data.n:
        times, totals = data.cumulative()
        last = np.searchsorted(totals, data.n)
        # The present week may be listed already, with the failures so far.
        begun, ended = data.starts[last] if isinstance(data, FailureCounts) else times[last], times[last]
    present = now(data.start.tzinfo)
    if begun >= data.time_at(present) or data.end <= max(ended, data.time_at(present + _LEEWAY)):
        return ""
    return f"the observation runs to {time_text(data, data.end)}, and today is {present:%Y-%m-%d}"


def untested_time(data: FailureData) -> Iterator[Concern]:
    """Yield the concern about `untested_future`, if there is any."""
    if future := untested_future(data):
        yield reading_concern(
            "untested-time",
            f"{future}, so time that is still to come counts as free of failures",
            "check the end of observation, and leave future periods empty",
        )


def share_a_clock(one: FailureData, other: FailureData) -> bool:
    return (one.unit, one.start) == (other.unit, other.start)


def from_start_of(earlier: FailureData, later: FailureData) -> FailureData:
    """`later` on the clock of `earlier`, if it differs only by an earlier start. Otherwise as it is."""
    if earlier.start and later.start and 0 < (lead := later.time_at(earlier.start)) < later.end:
        with suppress(DataError):
            if math.isclose((cut := later.since(lead)).end, later.end - lead):
                return cut.with_labels(start=earlier.start)
    return later


def keeps_the_past(earlier: FailureData, later: FailureData) -> bool:
    """Both are on the same clock."""
    counts = [(earlier.n, total_by(later, earlier.end))]
    if earlier.bugs is not None and later.bugs is not None and export_of(earlier.bugs).matches and earlier.n:
        # Triage moves many bugs out of a filter on severity, but they are still in the export.
        old, new = (
            export_of(bugs).since(moment_at(earlier, 0)).created for bugs in (earlier.bugs, later.bugs)
        )
        counts.append((old.size, int((new <= old[-1]).sum())))
    return any(before - now <= max(_MOST_LOST * before, 2) for before, now in counts)


def _intervals_dropped(earlier: FailureData, later: FailureData) -> int:
    """A sheet that keeps only the latest weeks has the same counts, in earlier rows."""
    if not (isinstance(earlier, FailureCounts) and isinstance(later, FailureCounts)) or earlier.start:
        return 0
    shared = min(earlier.counts.size, later.counts.size)
    if np.mean(earlier.counts[:shared] == later.counts[:shared]) > 0.5:
        return 0
    for dropped in range(1, min(earlier.counts.size - 3, 100)):
        rest = earlier.counts[dropped:]
        if np.unique(rest).size > 2 and np.array_equal(rest, later.counts[: rest.size]):
            return dropped
    return 0


def require_whole_log(earlier: FailureData, later: FailureData) -> None:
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
