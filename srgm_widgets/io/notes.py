"""What the reader tells the user about its choices."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from ..core.messages import Message, Option, joined, reworded
from ..core.text import counted


@dataclass
class Notes:
    """`facts` leave no doubt; `assumptions` are for the user to check. Each is a clause of one sentence."""

    facts: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)

    def tell(self, fact: str) -> None:
        if fact not in self.facts:
            self.facts.append(fact)

    def assume(self, assumption: str) -> None:
        if assumption not in self.assumptions:
            self.assumptions.append(assumption)

    def skipped(self, count: int, noun: str, which: str = "") -> None:
        if count:
            self.tell(f"{counted(count, noun)} {which}".rstrip() + " skipped")

    def extend(self, other: Notes) -> None:
        self.facts += other.facts
        self.assumptions += other.assumptions

    def summary(self, lead: str) -> Message:
        return sentence(joined("; ", [lead, *self.facts, *self.assumptions]))


def sentence(clause: str) -> Message:
    """`clause` on one line, with a capital and a full stop."""
    parts = [re.sub(r"\s+", " ", part) if isinstance(part, str) else part for part in _runs(clause)]
    if parts and isinstance(parts[0], str):
        parts[0] = parts[0].lstrip()
    if parts and isinstance(parts[-1], str):
        parts[-1] = parts[-1].rstrip()
    return reworded(clause, recased(Message(*parts, "."), str.upper))


def recased(text: str, case: Callable[[str], str]) -> Message:
    """`text` with `case` applied to its first letter, unless that belongs to an option."""
    parts = _runs(text)
    if parts and isinstance(parts[0], str):
        parts[0] = case(parts[0][:1]) + parts[0][1:]
    return Message(*parts)


def _runs(text: str) -> list[str | Option]:
    """The options in `text`, and each stretch between them as one string."""
    runs: list[str | Option] = []
    for part in Message(text).parts:
        if isinstance(part, str) and runs and isinstance(runs[-1], str):
            runs[-1] += part
        else:
            runs.append(part)
    return runs


def changed_by(clause: str, option: str) -> Message:
    """A choice of the reader's, with the option that overrules it."""
    return Message(clause, " (", Option(option), " changes that)")


def quoted(text: object) -> str:
    """A user's text, short and on one line, for a message."""
    line = "".join(c if c.isprintable() else " " for c in str(text)[:61])
    return f'"{line[:60]}…"' if len(line) > 60 else f'"{line}"'


def listed(names: Sequence[object], most: int = 12) -> str:
    shown = ", ".join(quoted(name)[1:-1] for name in names[:most])
    return f"{shown} and {len(names) - most:,} more" if len(names) > most else shown
