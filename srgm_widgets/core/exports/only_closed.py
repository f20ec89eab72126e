"""An export in which no bug is open may have left the open ones out."""

from __future__ import annotations

from ..bugs.table import Export, export_of
from ..concerns.concern import reading_concern
from ..failures.data import FailureData
from ..failures.reading import settled_codes

ONLY_CLOSED = reading_concern(
    "only-closed",
    "every report is closed, so those that are still open, which are the most recent, may be missing",
    "export the open ones too",
)


def has_only_closed(export: Export) -> bool:
    return export.closed is not None and export.closed.size > 0 and bool(export.closed.all())


def may_lack_open_bugs(data: FailureData) -> bool:
    """Whether every bug is closed, and the user has not said that this is so."""
    is_confirmed = ONLY_CLOSED.code in settled_codes(data.reading)
    return data.bugs is not None and has_only_closed(export_of(data.bugs)) and not is_confirmed
