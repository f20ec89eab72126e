"""An export whose bugs are all open, or all closed, may have left the others out."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..base.arrays import Array
from ..bugs.table import Export, export_of
from ..concerns.concern import Concern, reading_concern
from ..failures.data import FailureData
from ..failures.reading import settled_codes
from .meaning_notes import unclear_statuses

ONLY_CLOSED = reading_concern(
    "only-closed",
    "every report is closed, so those that are still open, which are the most recent, may be missing",
    "export the open ones too",
)
ONE_STATE_CODES = ("only-open", "only-closed", "closed-history")
_FEWEST_ROWS = 8
"""Fewer bugs than this may well all be in one state."""
_TIME_FOR_A_FIX = np.timedelta64(14, "D")
"""In a shorter log, it may be true that nothing has been fixed yet."""
_WHOLE_HISTORY = np.timedelta64(365, "D")
"""A longer log with no statuses may be the published history of a finished project."""


def one_state(export: Export) -> Iterator[Concern]:
    """Yield a concern if the bugs are all open or all closed.

    A tracker's default list has only the open bugs, and a list of fixes lacks the latest reports.
    """
    if export.closed is None:
        return
    bugs = _bug_rows(export)
    if bugs.sum() < _FEWEST_ROWS:
        return
    span = np.ptp(export.created[bugs])
    if has_only_closed(export):
        is_history = "status" not in export.roles and span > _WHOLE_HISTORY
        yield replace(ONLY_CLOSED, code="closed-history") if is_history else ONLY_CLOSED
    elif not export.closed[bugs].any() and span >= _TIME_FOR_A_FIX:
        is_explained = unclear_statuses(export) or _skips_no_key(export)
        if not is_explained:
            clause = "no report is closed, so the export may hold only open bugs"
            yield reading_concern("only-open", clause, "export the closed ones too")


def has_only_closed(export: Export) -> bool:
    """Return whether every bug of the export is closed. Features and tasks that the filter drops do not count."""
    if export.closed is None or not export.closed.size:
        return False
    return bool(export.closed[_bug_rows(export)].all())


def may_lack_open_bugs(data: FailureData) -> bool:
    """Return whether every bug is closed, and the user has not confirmed that this is so."""
    is_confirmed = ONLY_CLOSED.code in settled_codes(data.reading)
    return data.bugs is not None and has_only_closed(export_of(data.bugs)) and not is_confirmed


def _bug_rows(export: Export) -> Array:
    """Mark the rows whose states matter: all of them, except features and tasks that the filter drops."""
    is_other_work = np.zeros(export.created.size, dtype=bool)
    for kind, column, values in export.suspects:
        if kind == "other work":
            is_other_work |= export.columns[column].matches(filter(None, values))
    return export.kept | ~is_other_work


def _skips_no_key(export: Export) -> bool:
    """Return whether the keys are numbered without a gap, so that no report can have been left out."""
    numbers = set()
    for key in export.texts("id"):
        if digits := re.findall(r"\d{1,12}", key):
            numbers.add(int(digits[-1]))
    if len(numbers) != export.created.size:
        return False
    return max(numbers) - min(numbers) + 1 == len(numbers)
