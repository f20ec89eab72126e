"""The conclusion as `srgm summary` prints it, with the flags that would settle each concern."""

from __future__ import annotations

import shlex
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from ..core.bugs.filters import as_list
from ..core.concerns.concern import Concern, Remedy, labelled, pressing
from ..core.exports.filtering import options_of
from ..core.time.clock import time_text
from ..core.wording.text import listed, one_line
from ..report.conclusion import actions_of, conclusion
from ..state.analysis import Analysis
from ..views.catalogue import view_of
from ..views.concerns import label_of, warning_of
from ..views.decision.updates import changes_in_brief
from ..views.options import as_flags

_FLAGS = {"omit": "--where", "columns": "--role"}
"""The flag for each option whose flag has a different name."""
_LONGEST_LINE = 500
_CAVEATS = {"where": "in place of any other --where", "clock": "give any rate or time in its units"}
"""A remark to print beside a remedy that changes this option."""


def conclusion_text(analysis: Analysis, options: Collection[str]) -> str:
    """Return the whole conclusion. `options` are those that the command has flags for, and limit the remedies."""
    outcome = conclusion(analysis)
    reading = analysis.data.reading
    notes = [concern for concern in outcome.concerns if concern.effect == "note"]
    lines = [headline_text(analysis, options)]
    if outcome.checklist:
        lines += ["  " + "; ".join(row) for row in outcome.checklist.rows]
    lines += view_of(analysis, "verdict").actions
    # The first statement is the answer, which the headline has given already.
    lines += outcome.statements[1:]
    if outcome.scope:
        lines.append(outcome.scope)
    lines += outcome.changes
    lines.append("")
    lines += [labelled(note) if note.accepted else "Warning: " + warning_of(note) for note in notes]
    lines.append(outcome.basis)
    if reading:
        lines.append("How the data were read: " + reading.summary)
    return "\n".join(map(as_flags, lines))


def brief_text(analysis: Analysis, changes: Sequence[str] | None = None) -> str:
    """Return a few lines for a chat or a log: the answer, the bugs in the way, the concerns and the change."""
    outcome = conclusion(analysis)
    lines = [outcome.statements[0]]
    if outcome.status == "no":
        # The last action is no step to take: it says what the verdict would be after the others.
        for action in actions_of(analysis)[:-1]:
            lines.append(f"{action} ({listed(action.bugs)})" if action.bugs else str(action))
    lines += map(labelled, pressing(outcome.concerns))
    # The first line sums up the last update. The others list the bugs' keys.
    lines += changes_in_brief(analysis)[:1] if changes is None else changes
    return "\n".join(one_line(as_flags(line), _LONGEST_LINE) for line in lines)


def headline_text(analysis: Analysis, options: Collection[str]) -> str:
    """Return the answer, and what stands in the way of a green yes."""
    outcome = conclusion(analysis)
    lines = [outcome.statements[0]]
    for concern in pressing(outcome.concerns):
        lines += _with_its_flags(analysis, concern, options)
    return "\n".join(map(as_flags, lines))


def _with_its_flags(analysis: Analysis, concern: Concern, options: Collection[str]) -> Iterator[str]:
    """Yield a line for the concern, and one for each way to settle it with flags."""
    yield labelled(concern) + " " + concern.advice
    for remedy in concern.remedies:
        if _has_flags(analysis, remedy, options):
            caveats = "".join(f" ({_CAVEATS[name]})" for name in remedy.changes if name in _CAVEATS)
            yield f"    {label_of(remedy)}{caveats}: {shlex.join(_flags(analysis, remedy))}"
    if concern.effect == "amber":
        yield f"    To accept it: --accept {concern.code}"


def _has_flags(analysis: Analysis, remedy: Remedy, options: Collection[str]) -> bool:
    """Return whether flags can apply the remedy. No flag can unset a setting, or drop a saved filter."""
    if not all(name in options and value is not None for name, value in remedy.changes.items()):
        return False
    if "omit" in remedy.changes and remedy.name != "leave-out":
        return False
    filtered = options_of(analysis.data).get("where", {})
    # --where can replace the condition on a column but cannot remove it, so every filtered column must stay.
    return filtered.keys() <= remedy.changes.get("where", filtered).keys()


def _flags(analysis: Analysis, remedy: Remedy) -> Iterator[str]:
    """Yield the words of a command line that applies the remedy."""
    for name, value in remedy.changes.items():
        for text in _values(analysis, name, value):
            yield from (_FLAGS.get(name, f"--{name.replace('_', '-')}"), text)


def _values(analysis: Analysis, name: str, value: Any) -> list[str]:
    """Return the flag's argument for each time that the flag must be given."""
    if name in ("where", "omit", "open_where"):
        sign = "!=" if name == "omit" else "="
        return [f"{column}{sign}{one}" for column, values in value.items() for one in as_list(values)]
    if isinstance(value, Mapping):
        return [f"{key}={'' if entry is None else entry}" for key, entry in value.items()]
    if isinstance(value, float):
        return [time_text(analysis.data, value, day_starts=name == "since")]
    return [str(value)]
