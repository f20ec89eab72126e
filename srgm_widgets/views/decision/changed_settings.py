"""What the user has changed since the last update, which would otherwise pass for progress."""

from __future__ import annotations

from ...core.exports.open_scope import scope_in_words
from ...core.failures import words
from ...core.wording.text import counted
from ...state.analysis import Analysis
from ...state.checkpoints import model_label
from ...state.snapshot import Checkpoint
from .update_record import stored_time_in_words


def changed_settings(analysis: Analysis, last: Checkpoint) -> list[str]:
    """Return a sentence for each change of settings that makes the last verdict hard to compare with today's."""
    data = analysis.data
    failures_at_update = last.failures + last.came + last.revised
    changes = []
    if data.n != failures_at_update or _has_another_end(analysis, last):
        failures = counted(failures_at_update, "failure")
        changes.append(f"The filters or the period have been changed since the update, which had {failures}")
    if last.model != model_label(analysis):
        changes.append("The model, the window or the clock has been changed since the update")
    if last.open_where != scope_in_words(analysis.open_where):
        changes.append("What the limits count has been changed since the update")
    return [f"{change}, so the two verdicts are not like for like." for change in changes]


def comparable_update(analysis: Analysis) -> Checkpoint | None:
    """Return the last update's checkpoint, or None if there is none, the test is rewound or settings changed since."""
    if not analysis.updates or analysis.until is not None:
        return None
    last = analysis.updates[-1]
    return None if changed_settings(analysis, last) else last


def _has_another_end(analysis: Analysis, last: Checkpoint) -> bool:
    """Return whether the end of the data has moved since the update, by enough to change how it is written."""
    if last.update_end is None:
        return False
    data = analysis.data
    return stored_time_in_words(data, last.update_end) != words.moment(data, data.end)
