"""What the reader tells the user about its choices."""

from __future__ import annotations

from dataclasses import dataclass, field

from ..core.wording.messages import Message, joined
from ..core.wording.messages import changed_by as changed_by
from ..core.wording.messages import recased as recased
from ..core.wording.messages import sentence as sentence
from ..core.wording.text import counted
from ..core.wording.text import listed as listed
from ..core.wording.text import quoted as quoted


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
