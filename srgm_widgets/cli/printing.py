"""The conclusion as `srgm summary` prints it, with the flags that would settle each concern."""

from __future__ import annotations

import shlex
from collections.abc import Iterator, Mapping
from typing import Any

from ..core.bugs.filters import as_list
from ..core.concerns.concern import Concern, Remedy, labelled, pressing
from ..core.time.clock import time_text
from ..report import conclusion
from ..state.analysis import Analysis
from ..views.concerns import label_of, warning_of
from ..views.options import as_flags


def conclusion_text(analysis: Analysis) -> str:
    found, reading = conclusion(analysis), analysis.data.reading
    notes = [concern for concern in found.concerns if concern.effect == "note"]
    lines = [
        found.statements[0],
        *(line for concern in pressing(found.concerns) for line in _with_its_flags(analysis, concern)),
        *("  " + "; ".join(row) for row in (found.checklist.rows if found.checklist else ())),
        *found.statements[1:],
        *filter(None, [found.scope]),
        *found.changes,
        "",
        *(labelled(note) if note.accepted else "Warning: " + warning_of(note) for note in notes),
        found.basis,
    ]
    if reading:
        lines.append("How the data were read: " + reading.summary)
    return "\n".join(map(as_flags, lines))


def _with_its_flags(analysis: Analysis, concern: Concern) -> Iterator[str]:
    yield labelled(concern) + " " + concern.advice
    for remedy in concern.remedies:
        if flags := _flags(analysis, remedy):
            yield f"    {label_of(remedy)}: {shlex.join(flags)}"
    if concern.effect == "amber":
        yield f"    To accept it: --accept {concern.code}"


def _flags(analysis: Analysis, remedy: Remedy) -> list[str]:
    """Return the flags that make the remedy's changes, or none if there are no such flags."""
    if remedy.name in ("drop-filter", "require", "whole-test"):
        return []
    return [
        word
        for name, value in remedy.changes.items()
        for text in _values(analysis, name, value)
        for word in (f"--{name.replace('_', '-')}", text)
    ]


def _values(analysis: Analysis, name: str, value: Any) -> list[str]:
    """Return what follows the flag, once for each time that it must be given."""
    if name == "where":
        return [f"{column}={kept}" for column, values in value.items() for kept in as_list(values)]
    if isinstance(value, Mapping):
        return [f"{severity}={most}" for severity, most in value.items()]
    if isinstance(value, float):
        return [time_text(analysis.data, value, day_starts=name == "since")]
    return [str(value)]
