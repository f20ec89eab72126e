"""Telling whether new data are another reading of the log that is in use."""

from __future__ import annotations

import numpy as np

from ..core.bugs.table import Export, export_of
from ..core.exports.continuity import from_start_of, keeps_the_past, same_record, share_a_clock
from ..core.exports.keys import overlap
from ..core.failures.data import FailureData, labels_of


def same_log(old: FailureData, new: FailureData) -> bool:
    """Return whether both are readings of one project's log, perhaps with other filters or from another week."""
    only_one_is_dated = (old.start is None) != (new.start is None)
    if only_one_is_dated or overlap(old, new).is_small:
        return False
    start_together = old.start is not None and old.start == new.start
    return old.name == new.name or start_together or continues(old, new)


def continues(old: FailureData, new: FailureData) -> bool:
    """Return whether `new` is a later export of the same log, on the same clock or with its start moved back."""
    if new.reading and "start" in (new.reading.options or {}):
        new = from_start_of(old, new)
    if not (old.reading and new.reading and share_a_clock(old, new)):
        return False
    # A newer export may have fixes, and no new report.
    is_later = new.end > old.end or (new.end == old.end and _has_later_news(old, new))
    if not is_later:
        return False
    if not old.start:
        return _begins_with(new, old)
    # A tracker's past is often revised a little, so dated data need only be much alike.
    is_alike = old.reading.column == new.reading.column and not overlap(old, new).is_small
    return is_alike and keeps_the_past(old, new)


def _begins_with(new: FailureData, old: FailureData) -> bool:
    """Return whether the first failures of `new` are exactly those of `old`."""
    if new.kind != old.kind:
        return False
    old_times, old_totals = old.cumulative()
    new_times, new_totals = new.cumulative()
    size = old_times.size
    return np.array_equal(old_times, new_times[:size]) and np.array_equal(old_totals, new_totals[:size])


def _has_later_news(old: FailureData, new: FailureData) -> bool:
    """Return whether two exports under one filter differ, and the new one's last report or fix is no earlier."""
    if old.bugs is None or new.bugs is None:
        return False
    before, after = export_of(old.bugs), export_of(new.bugs)
    if (before.where, before.omit) != (after.where, after.omit):
        return False
    return bool(_last_event(after) >= _last_event(before)) and not same_record(old, new)


def _last_event(export: Export) -> np.datetime64:
    """Return the moment of the last report or fix. `fmax` passes over the bugs that have no fix."""
    return np.fmax.reduce(np.append(export.created, export.fix_dates))


def same_failures(old: FailureData, new: FailureData) -> bool:
    """Return whether the two differ only in their end of observation or their labels."""
    if not new.n or (old.kind, old.n) != (new.kind, new.n):
        return False
    shorter, longer = sorted([old, new], key=lambda data: data.end)
    return shorter.with_end(longer.end).with_labels(**labels_of(longer)) == longer
