"""Types and severities that a tracker keeps as labels, such as `bug`, `severity::1` and `P2`."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from itertools import chain

import numpy as np

from ...core.base.arrays import Array
from ...core.bugs.fields import Cells, Field, field_of, is_placeholder
from ...core.bugs.severities import gravity, is_severity, sounds_grave
from ..syntax.words import words
from . import vocabulary as says

_LABEL = re.compile(
    r"(?:(type|kind|t|c|severity|sev|s|priority|prio|p)\s*(::|[:/_-]| )\s*)?(.*?)(?:[ _-](severity|priority))?",
    re.I | re.S,
)
_GRAVE_WORD = re.compile(r"\b(?:blocker|showstopper|critical|urgent)\b")
"""These count even beside another word, as in "impact: critical"."""


def filled_from_labels(own: Field | None, labels: Field, role: str) -> Field | None:
    """Return the column of a role, with what the labels say wherever its `own` column says nothing.

    It is None if the labels add nothing.
    """
    is_blank = says_nothing(own) if own else np.ones(labels.cells.codes.size, dtype=bool)
    if not is_blank.any():
        return None
    pick = PICKERS[role]
    telling = {label for label in set(chain.from_iterable(labels.items)) if pick([label])}
    picked = [pick([label for label in items if label in telling]) for items in labels.items]
    from_labels = np.array(picked, dtype=object)[labels.cells.codes]
    if not from_labels[is_blank].any():
        return None
    texts = np.where(is_blank, from_labels, np.array(own.texts(), dtype=object)) if own else from_labels
    return field_of(Cells.of(texts.tolist()), "one")


def says_nothing(column: Field) -> Array:
    """Mark the blank rows. GitLab's own columns say "issue" and "unknown" of every ordinary issue."""
    return column.matches(["", "issue", "unknown"])


def _parts(label: str) -> tuple[str, ...]:
    """Return its lead, the mark after that, its value and its tail: "priority", ":", "high" and ""."""
    parts = _LABEL.fullmatch(label[:200])
    assert parts
    return parts.groups("")


def _type_among(labels: Sequence[str]) -> str:
    values = [_parts(label)[2] for label in labels]
    return next(filter(says.is_bug, values), next(filter(says.is_other_work, values), ""))


def _severity_among(labels: Sequence[str]) -> str:
    """Return the gravest severity or, as with columns, the highest priority if there is none."""
    by_scale: dict[str, list[str]] = {"s": [], "p": []}
    for scale, value in filter(None, map(_as_severity, labels)):
        by_scale[scale].append(value)
    return min(by_scale["s"] or by_scale["p"], key=gravity, default="")


def _as_severity(label: str) -> tuple[str, str] | None:
    """Return "s" for a severity or "p" for a priority, and its value. "text" and "2" alone may mean anything."""
    lead, mark, value, tail = _parts(label)
    scale = (lead or tail)[:1].lower()
    if scale in ("s", "p"):
        is_declared = len(lead) > 1 and mark in (":", "::", "/") and not is_placeholder(value)
        if is_declared or is_severity(value):
            return scale, f"{lead}{value}" if len(lead) == 1 and value[:1].isdigit() else value
        return None
    if re.fullmatch(r"(?i)(?:sev|[ps])\d\b.*", value):
        return value[0].lower(), value
    if re.fullmatch(r"(?i)major|minor|trivial", value):  # It must not outweigh a higher priority.
        return "p", value
    is_one_word = re.fullmatch(r"(?i)(?:release.|show.)?[^\W\d]{2,}", value)
    if is_one_word and sounds_grave(value) and not says.is_bug(value):
        return "s", value
    grave_word = _GRAVE_WORD.search(words(value))
    return ("s", grave_word[0]) if grave_word and is_severity(words(value)) else None


PICKERS: Mapping[str, Callable[[Sequence[str]], str]] = {"type": _type_among, "severity": _severity_among}
