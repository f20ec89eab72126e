"""What became of the bugs between two exports, key by key."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from ..bugs.table import Export


class BugChanges(NamedTuple):
    """The keys of the bugs that changed between two exports, by the kind of change.

    The bugs open before, plus `came`, `reopened` and `entered`, less `closed` and `left`, are those open after.
    """

    came: tuple[str, ...]
    """New reports, whether or not they are still open."""
    reopened: tuple[str, ...]
    entered: tuple[str, ...]
    """Bugs that were open already, and have now come into the scope."""
    closed: tuple[str, ...]
    left: tuple[str, ...]
    """Bugs that were open, and are now outside the scope or missing, without having been closed."""
    regraded: tuple[tuple[str, str, str], ...]
    """The key, the old severity and the new one, of each bug that is still open."""
    open_before: Mapping[str, int]
    """The number of bugs that were open before, by severity, as a limit on that severity would count them."""


class _Bug(NamedTuple):
    """The state of one bug in one export."""

    is_open: bool
    is_in_scope: bool
    severity: str

    @property
    def counts(self) -> bool:
        """Whether the limit on all bugs counts this bug."""
        return self.is_open and self.is_in_scope


def bug_changes(earlier: Export, later: Export) -> BugChanges | None:
    """Compare the bugs that the filters of two exports keep.

    Return None unless both exports say which bugs are closed, and have their keys in the same column.
    """
    has_keys = "id" in earlier.roles and earlier.roles["id"] == later.roles.get("id")
    if not has_keys or earlier.closed is None or later.closed is None:
        return None
    old, new = _by_key(earlier), _by_key(later)
    keys_by_kind: dict[str, list[str]] = {
        kind: [] for kind in ("came", "reopened", "entered", "closed", "left")
    }
    regraded = []
    for key, repeat in {**old, **new}:
        before, after = old.get((key, repeat)), new.get((key, repeat))
        for kind in _what_happened(before, after):
            keys_by_kind[kind].append(key)
        if before and after and _is_regraded(before, after):
            regraded.append((key, before.severity, after.severity))
    changes = {kind: tuple(keys) for kind, keys in keys_by_kind.items()}
    return BugChanges(**changes, regraded=tuple(regraded), open_before=_open_by_severity(earlier))


def _what_happened(before: _Bug | None, after: _Bug | None) -> list[str]:
    """Return the kinds of change that one bug went through. None stands for an export that lacks the bug."""
    if after is None:
        return ["left"] if before and before.counts else []
    if before is None:
        if not after.is_in_scope:
            return []
        return ["came"] if after.is_open else ["came", "closed"]
    if before.counts and not after.counts:
        return ["left"] if after.is_open else ["closed"]
    if after.counts and not before.counts:
        return ["entered"] if before.is_open else ["reopened"]
    return []


def _is_regraded(before: _Bug, after: _Bug) -> bool:
    """Return whether a bug that is still open, and counted in either export, has another severity now."""
    return after.is_open and (before.counts or after.counts) and before.severity != after.severity


def _by_key(export: Export) -> dict[tuple[str, int], _Bug]:
    """Return the bugs by (key, occurrence). A key may repeat, so its rows are numbered from 1."""
    assert export.closed is not None
    keys, severities = export.texts("id"), export.texts("severity")
    rows = zip((~export.closed).tolist(), export.kept.tolist(), severities, strict=True)
    bugs = {}
    seen: Counter[str] = Counter()
    for key, row in zip(keys, rows, strict=True):
        seen[key] += 1
        bugs[key or "(no key)", seen[key]] = _Bug(*row)
    return bugs


def _open_by_severity(export: Export) -> dict[str, int]:
    """Count the open bugs of each severity, as a limit on that severity would."""
    assert export.closed is not None
    if "severity" not in export.roles:
        return {}
    column = export.columns[export.roles["severity"]]
    return column.counts(column.values, export.counted & ~export.closed)
