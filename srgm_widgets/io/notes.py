"""What the reader tells the user about its choices."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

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

    def summary(self, lead: str) -> str:
        return sentence("; ".join([lead, *self.facts, *self.assumptions]))


def sentence(clause: str) -> str:
    line = " ".join(clause.split())
    return f"{line[:1].upper()}{line[1:]}."


def quoted(text: object) -> str:
    """A user's text, short and on one line, for a message."""
    line = "".join(c if c.isprintable() else " " for c in str(text)[:61])
    return f'"{line[:60]}…"' if len(line) > 60 else f'"{line}"'


def listed(names: Sequence[object], most: int = 12) -> str:
    shown = ", ".join(quoted(name)[1:-1] for name in names[:most])
    return f"{shown} and {len(names) - most:,} more" if len(names) > most else shown
