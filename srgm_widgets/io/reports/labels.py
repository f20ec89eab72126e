"""Types and severities that a tracker keeps as labels, such as `bug`, `severity::1` and `P2`."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from ...core.base.arrays import Array
from ...core.bugs.fields import Cells, Field, field_of, is_placeholder
from ...core.bugs.severities import is_severity, severity_key, sounds_severe
from ..syntax.words import words
from . import vocabulary as says

# Splits any label into the parts of `_Label`: "priority: high", "C-bug", "high-priority" or plain "bug".
_LABEL = re.compile(
    r"(?:(type|kind|t|c|severity|sev|s|priority|prio|p)\s*(::|[:/_-]| )\s*)?(.*?)(?:[ _-](severity|priority))?",
    re.I | re.S,
)
_LONGEST_LABEL = 200
_SEVERE_WORD = re.compile(r"\b(?:blocker|showstopper|critical|urgent)\b")
"""These count even beside another word, as in "impact: critical"."""
_NUMBERED = re.compile(r"(?:sev|[ps])\d\b.*", re.I)  # "sev1" or "P2 - soon"
_MILD_WORD = re.compile(r"major|minor|trivial", re.I)
_ONE_WORD = re.compile(r"(?:release.|show.)?[^\W\d]{2,}", re.I)  # "blocker" or "release-blocker"
_SEVERITY, _PRIORITY = "s", "p"
"""The two scales, by the letter that their labels begin with."""


class _Label(NamedTuple):
    """The parts of a label. Those that it lacks are empty."""

    prefix: str
    """The "priority" of "priority: high"."""
    separator: str
    value: str
    suffix: str
    """The "priority" of "high-priority"."""


def filled_from_labels(own: Field | None, labels: Field, role: str) -> Field | None:
    """Return the column for `role`, which is "type" or "severity", with its blank cells filled in from the labels.

    `own` is the export's column for that role, if it has one. Return None if the labels fill in no cell.
    """
    is_blank = says_nothing(own) if own else np.ones(labels.cells.codes.size, dtype=bool)
    if not is_blank.any():
        return None
    pick = PICKERS[role]
    relevant = {label for label in set(chain.from_iterable(labels.items)) if pick([label])}
    picked = [pick([label for label in items if label in relevant]) for items in labels.items]
    from_labels = np.array(picked, dtype=object)[labels.cells.codes]
    if not from_labels[is_blank].any():
        return None
    texts = np.where(is_blank, from_labels, np.array(own.texts(), dtype=object)) if own else from_labels
    return field_of(Cells.of(texts.tolist()), "one")


def says_nothing(column: Field) -> Array:
    """Mark the rows that are blank, or say "issue" or "unknown", as GitLab does for every ordinary issue."""
    return column.matches(["", "issue", "unknown"])


def _parse(label: str) -> _Label:
    parts = _LABEL.fullmatch(label[:_LONGEST_LABEL])
    assert parts
    return _Label(*parts.groups(""))


def _type_among(labels: Sequence[str]) -> str:
    """Return the first label's value that names a bug, or else the first that names other work, or else ""."""
    values = [_parse(label).value for label in labels]
    for names_a_type in (says.is_bug, says.is_other_work):
        for value in values:
            if names_a_type(value):
                return value
    return ""


def _severity_among(labels: Sequence[str]) -> str:
    """Return the worst severity among the labels, or else the highest priority, or else ""."""
    by_scale: dict[str, list[str]] = {_SEVERITY: [], _PRIORITY: []}
    for label in labels:
        if rating := _as_severity(label):
            scale, value = rating
            by_scale[scale].append(value)
    return min(by_scale[_SEVERITY] or by_scale[_PRIORITY], key=severity_key, default="")


def _as_severity(label: str) -> tuple[str, str] | None:
    """Return the label's scale and value, or None if it is neither a severity nor a priority."""
    prefix, separator, value, suffix = _parse(label)
    scale = (prefix or suffix)[:1].lower()
    if scale not in (_SEVERITY, _PRIORITY):
        return _as_bare_severity(value)
    # "severity: cosmetic" declares a severity in any words, but "S-waiting" may be a status.
    is_declared = len(prefix) > 1 and separator in (":", "::", "/") and not is_placeholder(value)
    if not is_declared and not is_severity(value):
        return None
    if len(prefix) == 1 and value[:1].isdigit():  # "P-1" is P1.
        return scale, prefix + value
    return scale, value


def _as_bare_severity(value: str) -> tuple[str, str] | None:
    """Return the scale and value of a label that names no scale, such as "blocker", or None if it is no severity.

    Few such labels are accepted, since a label such as "2" may mean anything.
    """
    if _NUMBERED.fullmatch(value):
        return value[0].lower(), value
    if _MILD_WORD.fullmatch(value):  # As a severity, it would outweigh a higher priority.
        return _PRIORITY, value
    if _ONE_WORD.fullmatch(value) and sounds_severe(value) and not says.is_bug(value):
        return _SEVERITY, value
    severe_word = _SEVERE_WORD.search(words(value))
    if severe_word and is_severity(words(value)):
        return _SEVERITY, severe_word[0]
    return None


PICKERS: Mapping[str, Callable[[Sequence[str]], str]] = {"type": _type_among, "severity": _severity_among}
"""For each role that labels can fill, the function that picks its value from one bug's labels."""
