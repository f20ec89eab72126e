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
_SHORTEST = np.timedelta64(14, "D")
_LONG = np.timedelta64(365, "D")


def one_state(export: Export) -> Iterator[Concern]:
    """A tracker's default list has only the open bugs, and a list of fixes lacks the latest reports."""
    if export.closed is None or (bugs := _bug_rows(export)).sum() < _FEWEST_ROWS:
        return
    span = np.ptp(export.created[bugs])
    if has_only_closed(export):
        # With no status to have been filtered by, a log of years is likelier to be the history of a finished project.
        is_history = "status" not in export.roles and span > _LONG
        yield replace(ONLY_CLOSED, code="closed-history") if is_history else ONLY_CLOSED
    elif not export.closed[bugs].any() and span >= _SHORTEST:
        is_explained = unclear_statuses(export) or _skips_no_key(export)
        if not is_explained:
            clause = "no report is closed, so the export may hold only open bugs"
            yield reading_concern("only-open", clause, "export the closed ones too")


def has_only_closed(export: Export) -> bool:
    return (
        export.closed is not None and export.closed.size > 0 and bool(export.closed[_bug_rows(export)].all())
    )


def may_lack_open_bugs(data: FailureData) -> bool:
    """Whether every bug is closed, and the user has not said that this is so."""
    is_confirmed = ONLY_CLOSED.code in settled_codes(data.reading)
    return data.bugs is not None and has_only_closed(export_of(data.bugs)) and not is_confirmed


def _bug_rows(export: Export) -> Array:
    """Mark the rows that the filter keeps, and all others but features and tasks, whose states say nothing of bugs."""
    is_other_work = np.zeros(export.created.size, dtype=bool)
    for kind, column, values in export.suspects:
        if kind == "other work":
            is_other_work |= export.columns[column].matches(filter(None, values))
    return export.kept | ~is_other_work


def _skips_no_key(export: Export) -> bool:
    """Then no report can have been left out."""
    keys = export.columns[export.roles["id"]].texts() if "id" in export.roles else []
    numbers = {int(found[-1]) for key in keys if (found := re.findall(r"\d{1,12}", key))}
    return len(numbers) == export.created.size == max(numbers) - min(numbers) + 1
