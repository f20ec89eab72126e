"""The concern, which is what every check gives, and the functions that make and handle concerns."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from ..base.errors import ReliabilityWarning
from ..wording.messages import Message, clause_of, names_an_option, sentence
from .codes import CODES, Code, Effect

CHECK_THE_READING = "Check how the data were read."
"""The default advice for a concern about how a file was read."""


class Remedy(NamedTuple):
    """A change that would settle a concern. A page shows it as a button, and the command line as flags."""

    name: str
    changes: Mapping[str, Any]
    """New values for settings of the analysis, or for options of `read`."""
    subject: str = ""
    """What the change is about, such as a column, if the remedy's name does not say."""


@dataclass(frozen=True)
class Concern:
    """Something that a check has found. It prints as its finding and its advice."""

    code: str
    """A stable name, such as "stale-export"."""
    finding: str
    advice: str = ""
    remedies: tuple[Remedy, ...] = field(default=(), compare=False, repr=False)
    facts: tuple[str, ...] = field(default=(), compare=False, repr=False)
    """What accepting the concern covers, such as some bugs' keys. If empty, it covers this finding on these data."""
    accepted: bool = False
    bugs: tuple[str, ...] = field(default=(), compare=False, repr=False)
    """The keys of all the bugs that the finding counts."""

    @property
    def effect(self) -> Effect:
        """One of "note", "amber" and "no". An accepted concern is a note."""
        return "note" if self.accepted else rule_of(self).effect

    @property
    def text(self) -> Message:
        """The finding with its advice. Advice that only names an option is put in brackets."""
        if self.advice in ("", CHECK_THE_READING):
            return Message(self.finding)
        if names_an_option(self.advice):
            return Message(self.finding.removesuffix("."), " (", clause_of(self.advice), ").")
        return Message(self.finding, " ", self.advice)

    def __str__(self) -> str:
        return str(self.text)


def rule_of(concern: Concern) -> Code:
    """Return the concern's row in the table of codes."""
    return CODES[concern.code]


def reading_concern(code: str, clause: str, hint: str = "", *remedies: Remedy) -> Concern:
    """Make a concern about how a file was read. The `clause` becomes its finding, and the `hint` its advice."""
    return Concern(code, sentence(clause), sentence(hint) if hint else CHECK_THE_READING, remedies)


def assumption(clause: str, hint: str = "") -> Concern:
    """Make a note of a guess that the user should check."""
    return reading_concern("assumption", clause, hint)


def caution(finding: str, advice: str = "", *remedies: Remedy) -> Concern:
    """Make a note on the answer of one page."""
    return Concern("caution", finding, advice, remedies)


def one_for_each_event(concerns: Iterable[Concern]) -> tuple[Concern, ...]:
    """Drop repeats, and merge a mild concern with the more serious one about the same event.

    The merged concern has the words and remedies of the mild one, and the code of the serious one.
    """
    raised = list(concerns)
    codes = {concern.code for concern in raised}
    escalation_of = {CODES[code].escalates: code for code in codes}
    merged = []
    for concern in raised:
        has_milder_twin = rule_of(concern).escalates in codes
        if not has_milder_twin:
            merged.append(replace(concern, code=escalation_of.get(concern.code, concern.code)))
    return tuple(dict.fromkeys(merged))


def pressing(concerns: Iterable[Concern]) -> list[Concern]:
    """Return the concerns that stand in the way of a green yes."""
    return [concern for concern in concerns if concern.effect != "note"]


def labelled(concern: Concern) -> str:
    """Return the finding after its effect and its code, as in "Amber (stale-export): The log ends on…"."""
    label = "Accepted" if concern.accepted else concern.effect.capitalize()
    return f"{label} ({concern.code}): {concern.finding}"


def as_warnings(concerns: Iterable[Concern]) -> tuple[ReliabilityWarning, ...]:
    """Return each concern as a warning, of the class that its code names."""
    return tuple(rule_of(concern).warning(str(concern)) for concern in concerns)


def issue_warnings(to_issue: Iterable[ReliabilityWarning]) -> None:
    """Issue the warnings, as coming from the caller of a public function."""
    for warning in to_issue:
        warnings.warn(warning, stacklevel=3)
