"""What the reader tells the user about its choices."""

from __future__ import annotations

from dataclasses import dataclass, field

from ..core.concerns.concern import Concern, assumption
from ..core.wording.messages import changed_by as changed_by
from ..core.wording.messages import changes_that as changes_that
from ..core.wording.messages import recased as recased
from ..core.wording.messages import sentence as sentence
from ..core.wording.text import counted
from ..core.wording.text import listed as listed
from ..core.wording.text import quoted as quoted


@dataclass
class Notes:
    """The notes on one reading: `facts` state what is certain, and `concerns` are for the user to check."""

    facts: list[str] = field(default_factory=list)
    concerns: list[Concern] = field(default_factory=list)

    def tell(self, fact: str) -> None:
        """Note a fact, unless it is noted already."""
        if fact not in self.facts:
            self.facts.append(fact)

    def assume(self, clause: str, hint: str = "") -> None:
        """Note a guess, with a `hint` on what to do if it is wrong."""
        self.add(assumption(clause, hint))

    def add(self, *concerns: Concern) -> None:
        """Note each concern that is not noted already."""
        for concern in concerns:
            if concern not in self.concerns:
                self.concerns.append(concern)

    def skipped(self, count: int, noun: str, which: str = "") -> None:
        """Note a fact such as "3 lines above the table skipped", unless the count is 0."""
        if count:
            self.tell(f"{counted(count, noun)} {which}".rstrip() + " skipped")

    def extend(self, other: Notes) -> None:
        self.facts += other.facts
        self.concerns += other.concerns
