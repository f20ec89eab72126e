"""The verdict, which answers the question "Can we ship then?"."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from html import escape
from typing import Any

import numpy as np

from ..base.immutable import Immutable
from ..concerns.codes import Status
from ..concerns.concern import Concern, caution, labelled, rule_of
from ..failures import words
from ..released.notes import concern_of_note
from .actions import Action, actions_for
from .criteria import Criterion, Finding
from .judgement import Judgement
from .judgement import Terms as Terms  # Released pickles look for it here.


class Verdict(Immutable):
    """Whether every criterion is met on the ship date. It prints as sentences. Made by `Analysis.verdict`.

    Attributes
    ----------
    status : str
        "yes", "no", or "amber" for a yes that has a doubt.
    ready : bool
        Whether the answer is yes, with or without a doubt.
    criteria : tuple
        The checklist: the limits on open bugs, then the requirement on failures. Each has its `words`, its
        `probability` and whether it is `met`.
    probability : float
        The probability of the least likely criterion, on the ship date. A reason to distrust the forecast makes the
        answer no even if this is high.
    concerns : tuple
        All that the checks found, most serious first. Each has a `code`, a `finding`, its `advice`, and an `effect`:
        "note" informs, "amber" keeps a yes from being green, and "no" rules out a yes. One that is `accepted`
        is a note.
    doubts : tuple of str
        The texts of the amber concerns.
    """

    status: Status
    ready: bool
    criteria: tuple[Criterion, ...]
    probability: float
    concerns: tuple[Concern, ...]
    doubts: tuple[str, ...]
    _judgement: Judgement

    def __init__(self, judgement: Judgement, concerns: Iterable[Concern]) -> None:
        criteria = judgement.criteria
        raised = tuple(concerns)
        doubts = tuple(concern.text for concern in raised if concern.effect == "amber")
        is_ruled_out = any(concern.effect == "no" for concern in raised)
        ready = all(criterion.met for criterion in criteria) and not is_ruled_out
        if not ready:
            status = "no"
        elif doubts:
            status = "amber"
        else:
            status = "yes"
        probability = float(np.min([criterion.probability for criterion in criteria]))
        self._set(status=status, ready=ready, criteria=criteria, probability=probability)
        self._set(concerns=raised, doubts=doubts, _judgement=judgement)

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_judgement" in state:
            super().__setstate__(state)
            return
        # A released pickle held the judgement itself, the reading's doubts and a remark on open bugs.
        judgement = Judgement.__new__(Judgement)
        judgement._set(data=state["_data"], terms=state["_terms"], findings=state["_findings"])
        judgement._set(**{name: state[name] for name in ("_pace", "_of_failures", "_forecaster")})
        remarks = [caution(state["_remark"])] if state["_remark"] else []
        Verdict.__init__(self, judgement, [*map(concern_of_note, state["doubts"]), *remarks])

    @property
    def earliest(self) -> float | None:
        """The first time on the test clock at which the answer would be yes, if one can be given."""
        time, reason = self._earliest_or_why_not()
        return None if reason else time

    @property
    def question(self) -> str:
        """The question in words, such as "Can we ship on 14 May 2025?"."""
        data = self._judgement.data
        ship = self._judgement.terms.ship
        if ship <= data.end:
            return "Can we ship now?"
        preposition = "on" if words.date(data, ship) else "after"
        return f"Can we ship {preposition} {words.moment(data, ship)}?"

    @property
    def answer(self) -> str:
        """The question, with its answer and the main reason."""
        if unmet := _unmet(self._judgement):
            return f"{self.question} No: {unmet[0].grounds}.{_note_on_other_criteria(len(unmet) - 1)}"
        if not self.ready:
            return f"{self.question} No: the forecast cannot be trusted."
        return f"{self.question} Yes: {_grounds_for_yes(self._judgement)}.{_note_on_doubts(len(self.doubts))}"

    @property
    def earliest_in_words(self) -> str:
        """A sentence on the earliest date that would get a yes, or on why there is none."""
        data = self._judgement.data
        terms = self._judgement.terms
        time, reason = self._earliest_or_why_not()
        if reason:
            return reason
        if time == data.end:
            subject = "Every criterion" if terms.limits else "The requirement"
            if self.ready:
                return f"{subject} is already met today."
            risk = "new bugs may come by" if terms.limits else "it may no longer be met on"
            return f"{subject} is met today, but {risk} the ship date."
        if time < terms.ship and not self.ready:
            return (
                f"We could ship earlier ({words.moment(data, time)}), but the forecast for the ship date "
                "is not sure enough."
            )
        if day := words.date(data, time):
            return f"The earliest we could ship is {day}."
        return f"The earliest we could ship is after {words.moment(data, time)}."

    @cached_property
    def actions(self) -> tuple[Action, ...]:
        """What would make it a green yes. Each prints as a sentence, and has the keys of its `bugs`.

        The last one says what the verdict would be once the others are done.
        """
        return tuple(actions_for(self._judgement, self.concerns))

    def __bool__(self) -> bool:
        return self.ready

    def __repr__(self) -> str:
        return "\n".join(self._lines())

    def _repr_html_(self) -> str:
        answer, *findings = map(escape, self._lines())
        body = f"<p><b>{answer}</b></p>"
        if findings:
            items = "".join(f"<li>{finding}</li>" for finding in findings)
            body += f"<ul>{items}</ul>"
        return f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'

    def _lines(self) -> list[str]:
        """Return the answer with the earliest date, and then a line for each concern that does not repeat that."""
        earliest = self.earliest_in_words
        findings = [labelled(concern) for concern in self.concerns if concern.finding != earliest]
        return [f"{self.answer} {earliest}", *findings]

    def _earliest_or_why_not(self) -> tuple[float, str]:
        """Return the first time that meets every criterion, and any reason, a concern included, to withhold it."""
        time, reason = self._judgement.earliest
        if not reason and any(rule_of(concern).withholds for concern in self.concerns):
            return time, "No date can be given."
        return time, reason


def _unmet(judgement: Judgement) -> list[Finding]:
    """Return the findings that are not met. Limits that are exceeded today come before those that only may be."""
    pairs = zip(judgement.terms.limits, judgement.findings, strict=False)
    exceeded = [finding for limit, finding in pairs if limit.bugs.now > limit.most]
    unmet = [finding for finding in judgement.findings if not finding.criterion.met]
    return sorted(unmet, key=lambda finding: finding not in exceeded)


def _grounds_for_yes(judgement: Judgement) -> str:
    """Return the grounds of a lone criterion, or else a clause that all are met."""
    findings = judgement.findings
    if len(findings) == 1:
        return findings[0].grounds
    grounds = "both criteria are met" if len(findings) == 2 else f"all {len(findings)} criteria are met"
    if any(limit.waived for limit in judgement.terms.limits):
        grounds += ", with waivers"
    return grounds


def _note_on_other_criteria(count: int) -> str:
    """Return a sentence to append to a no, on how many more criteria are not met. It is empty for none."""
    if count == 0:
        return ""
    return " One more criterion is not met." if count == 1 else f" {count} more criteria are not met."


def _note_on_doubts(count: int) -> str:
    """Return a sentence to append to a yes, on how many amber concerns it has. It is empty for none."""
    if count == 0:
        return ""
    concerns_are = "one concern is" if count == 1 else f"{count} concerns are"
    return f" But {concerns_are} not settled yet."
