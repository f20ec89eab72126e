"""How the open bugs changed with the last update, in words."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from ...core.decision.open_bugs import are_open
from ...core.exports.bug_changes import BugChanges
from ...core.wording.text import counted, in_a_row, listed
from ...state.analysis import Analysis
from ...state.snapshot import Checkpoint

_MOST_KEYS = 16
_MOST_REGRADINGS = 6


def open_bugs_moved(analysis: Analysis, last: Checkpoint) -> str:
    """Return sentences on the bugs open now and last time. They are empty if either number is unknown."""
    if last.open is None or last.open_after is None:
        return ""
    if last.changes:
        return f"Of {balance(analysis, last, last.changes)}"
    comparison = f"{are_open(last.open_after)}, against {last.open:,} last time."
    if last.fixed is None:
        return comparison
    were = "was" if last.fixed == 1 else "were"
    return f"{counted(last.fixed, 'bug')} {were} fixed. {comparison}"


def balance(analysis: Analysis, last: Checkpoint, changes: BugChanges) -> str:
    """Return text that accounts for the change from the bugs open last time to those open now.

    The caller puts "of" before it, as in "Of the bugs in scope, 3 came and 2 were closed. …"
    """
    assert last.open_after is not None
    subject = "the bugs that the limits count" if analysis.open_where else "the bugs in scope"
    moves = [f"{_how_many(changes.came)} came"]
    if changes.reopened:
        moves.append(f"{_how_many_were(changes.reopened)} reopened")
    if changes.entered:
        moves.append(f"{_how_many(changes.entered)} entered the scope")
    moves.append(f"{_how_many_were(changes.closed)} closed")
    if changes.left:
        moves.append(f"{_how_many(changes.left)} left the scope")
    text = f"{subject}, {in_a_row(moves)}. {are_open(last.open_after)}, against {last.open:,} last time."
    if changes.regraded:
        regradings = Counter(_regrading(old, new) for _, old, new in changes.regraded)
        phrases = [f"{count:,} {regrading}" for regrading, count in regradings.items()]
        text += f" The severity changed for {listed(phrases, _MOST_REGRADINGS)}."
    return text


def keys_that_changed(last: Checkpoint) -> list[str]:
    """Return a line for each kind of change, with the keys of its bugs."""
    changes = last.changes
    if not changes:
        return []
    kinds = {
        "Came": changes.came,
        "Reopened": changes.reopened,
        "Entered the scope": changes.entered,
        "Closed": changes.closed,
        "Left the scope": changes.left,
        "Changed severity": [f"{key} {_regrading(old, new)}" for key, old, new in changes.regraded],
    }
    return [f"{kind}: {listed(keys, _MOST_KEYS)}." for kind, keys in kinds.items() if keys]


def _how_many(keys: Sequence[str]) -> str:
    return f"{len(keys):,}" if keys else "none"


def _how_many_were(keys: Sequence[str]) -> str:
    """Return "none was", "1 was", "2 were" and so on."""
    return f"{_how_many(keys)} {'were' if len(keys) > 1 else 'was'}"


def _regrading(old_severity: str, new_severity: str) -> str:
    return f"from {old_severity or 'none'} to {new_severity or 'none'}"
