"""Periods that are not over yet. They hold only part of their failures, or none, which looks like growth."""

from __future__ import annotations

import numpy as np

from ...core.concerns.concern import reading_concern
from ...core.failures import words
from ...core.failures.data import FailureCounts, labels_of, with_open_counts
from ...core.time.clock import as_time
from ...core.time.today import end_of_today, now
from ...core.wording.messages import Message, Option
from ...core.wording.text import counted
from ..notes import Notes


def without_future_failures(data: FailureCounts, notes: Notes) -> FailureCounts:
    """Cut the data after the last past failure, if some periods with failures begin after today.

    The data are left alone unless such future periods are fewer than the past periods with failures.
    """
    if data.start is None:
        return data
    has_begun = data.starts <= data.time_at(end_of_today())
    has_failures = data.counts > 0
    past = has_failures & has_begun
    future = has_failures & ~has_begun
    if not 0 < future.sum() < past.sum():
        return data
    failures = counted(data.counts[future].sum(), "failure")
    first = words.date(data, data.starts[future][0], of_failure=True)
    clause = f"a row for {first} lies in the future, so its period and any later ones were left out, with {failures}"
    notes.add(reading_concern("future-date", clause, "correct the date"))
    return data.until(data.ends[past][-1])


def without_unfinished_period(data: FailureCounts, notes: Notes) -> FailureCounts:
    """Leave out a last period that is not over yet, since nothing tells how much of it the row covers.

    The period is instead cut short at today if it is the only period, if it already has more failures than the
    period before, or if the data have counts of open bugs.
    """
    if data.start is None:
        return data
    present = now(data.start.tzinfo)
    begun = data.starts[-1]
    tonight = float(as_time(data, present.date()))
    # A period of several days that ends today counts as complete, as a weekly report is written on its last day.
    closes_today = data.end <= tonight * (1 + 1e-12) and begun < as_time(
        data, present.date(), day_starts=True
    )
    is_under_way = begun <= data.time_at(present) < data.end
    if not is_under_way or closes_today:
        return data
    lead = f"the last period, from {words.date(data, begun, of_failure=True)}, is not over yet, so it was "
    hint = Message(Option("end"), " says how far it runs")
    still_open = data.open_counts
    if data.ends.size > 1 and data.counts[-1] <= data.counts[-2] and still_open is None:
        notes.assume(lead + "left out", hint)
        return data.until(begun)
    notes.assume(lead + "taken to run until today", hint)
    ends = np.minimum(data.ends, tonight)
    shortened = FailureCounts(ends, data.counts, covariates=data.covariates, **labels_of(data))
    return shortened if still_open is None else with_open_counts(shortened, still_open)
