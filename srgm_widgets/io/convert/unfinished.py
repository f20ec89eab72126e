"""A last period that is not over yet holds only part of its failures, which looks like growth."""

from __future__ import annotations

from datetime import datetime

import numpy as np

from ...core.failures import words
from ...core.failures.data import FailureCounts, labels_of, open_counts, with_open_counts
from ...core.time.clock import as_time
from ...core.wording.messages import Message, Option
from ..notes import Notes


def without_unfinished_period(data: FailureCounts, notes: Notes) -> FailureCounts:
    """Nothing tells how much of the period the row covers, so it is left out, unless it holds news."""
    if data.start is None:
        return data
    now = datetime.now(data.start.tzinfo)
    begun, tonight = data.starts[-1], float(as_time(data, now.date()))
    # A weekly report is written on the week's last day.
    closes_today = data.end <= tonight * (1 + 1e-12) and begun < as_time(data, now.date(), day_starts=True)
    if not begun <= data.time_at(now) < data.end or closes_today:
        return data
    lead = f"the last period, from {words.date(data, begun, of_failure=True)}, is not over yet, so it was "
    advice = " (", Option("end"), " says how far it runs)"
    still_open = open_counts(data)
    if data.ends.size > 1 and data.counts[-1] <= data.counts[-2] and still_open is None:
        notes.assume(Message(lead, "left out", *advice))
        return data.until(begun)
    notes.assume(Message(lead, "taken to run until today", *advice))
    ends = np.minimum(data.ends, tonight)
    made = FailureCounts(ends, data.counts, covariates=data.covariates, **labels_of(data))
    return made if still_open is None else with_open_counts(made, still_open)
