"""Can we ship then?"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property
from html import escape
from typing import Any, NamedTuple

import numpy as np

from ..base.errors import NoEstimateError
from ..base.immutable import Immutable
from ..concerns.codes import Status
from ..concerns.concern import Concern, caution, labelled, rule_of
from ..failures import words
from ..failures.data import FailureData
from ..numerics.logspace import quiet
from ..predict.forecaster import Forecaster
from ..predict.requirement import LONGEST, Requirement
from ..released.notes import concern_of_note
from ..releases.first_use import FirstUse
from .actions import Action, actions_for
from .criteria import Criterion, Finding, first_within, on_failures, on_open_bugs, on_use
from .open_bugs import OpenLimit


class Terms(NamedTuple):
    """What a release must meet. The requirement may be empty, but it always says how sure to be."""

    requirement: Requirement
    limits: tuple[OpenLimit, ...]
    ship: float
    use: FirstUse | None = None
    """What earlier releases say of the time that the requirement is about, if it is about use and they can."""

    def __bool__(self) -> bool:
        return bool(self.requirement or self.limits)

    def in_words(self, data: FailureData) -> str:
        failures = [self.requirement.in_words(data)] if self.requirement else []
        return " and ".join([*(limit.words for limit in self.limits), *failures])


class Judgement(Immutable):
    """The criteria as judged on the ship date, before any concern but the forecast's own veto."""

    data: FailureData
    terms: Terms
    findings: list[Finding]
    veto: Concern | None = None
    _pace: float
    _of_failures: tuple[float, str]
    """The first time that meets the requirement on failures, and any reason why it may not be given."""
    _forecaster: Forecaster | None

    @quiet
    def __init__(
        self, data: FailureData, terms: Terms, forecaster: Callable[[], Forecaster], pace: float = 1
    ) -> None:
        """The `forecaster` is asked for only if there is a requirement on failures."""
        require_within_reach(data, terms.ship)
        findings = [
            on_open_bugs(limit, terms.ship, terms.requirement.probability, pace) for limit in terms.limits
        ]
        start, veto, made = data.end, None, None
        if terms.use:
            findings.append(on_use(terms.use, terms.requirement, data))
        elif terms.requirement:
            made = forecaster()
            finding, start, veto = on_failures(made, terms.requirement, terms.ship)
            findings.append(finding)
        self._set(data=data, terms=terms, findings=findings, veto=veto, _pace=pace, _forecaster=made)
        self._set(_of_failures=(start, veto.finding if veto else _against_any_date(terms, findings)))

    @property
    def criteria(self) -> tuple[Criterion, ...]:
        return tuple(finding.criterion for finding in self.findings)

    @property
    def failures_met_from(self) -> float | None:
        """The first time that meets the requirement on failures, if one can be given."""
        time, reason = self._of_failures
        return None if reason else time

    @cached_property
    def first(self) -> tuple[float, str]:
        """The first time that meets every criterion, and any reason why it may not be given."""
        (start, reason), (requirement, limits, ship, _) = self._of_failures, self.terms
        if reason or not limits:
            return start, reason
        return first_within(limits, start, ship, requirement, self._pace, self._forecaster)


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
        That of the least likely criterion, on the ship date. A reason to distrust the forecast makes the
        answer no even if this is high.
    concerns : tuple
        All that the checks found, gravest first. Each has a `code`, a `finding`, its `advice`, and an `effect`:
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
        criteria, raised = judgement.criteria, tuple(concerns)
        doubts = tuple(concern.text for concern in raised if concern.effect == "amber")
        is_ruled_out = any(concern.effect == "no" for concern in raised)
        ready = all(criterion.met for criterion in criteria) and not is_ruled_out
        status = "no" if not ready else "amber" if doubts else "yes"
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
        time, reason = _first(self)
        return None if reason else time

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
        listed = "".join(f"<li>{finding}</li>" for finding in findings)
        body = f"<p><b>{answer}</b></p>" + (listed and f"<ul>{listed}</ul>")
        return f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'

    def _lines(self) -> list[str]:
        earliest = earliest_in_words(self)
        findings = [labelled(concern) for concern in self.concerns if concern.finding != earliest]
        return [f"{answer_in_words(self)} {earliest}", *findings]


def _against_any_date(terms: Terms, findings: list[Finding]) -> str:
    if terms.use and not findings[-1].criterion.met:
        return "No date can be given: the forecast of use rests on earlier releases, so waiting does not change it."
    return ""


def require_within_reach(data: FailureData, ship: float) -> None:
    if ship > (1 + LONGEST) * data.end:
        raise NoEstimateError(
            f"Nothing can be said of a ship date that lies over {LONGEST} times the test so far ahead. Check the date."
        )


def question_in_words(verdict: Verdict) -> str:
    data, ship = verdict._judgement.data, verdict._judgement.terms.ship
    if ship <= data.end:
        return "Can we ship now?"
    return f"Can we ship {'on' if words.date(data, ship) else 'after'} {words.moment(data, ship)}?"


def answer_in_words(verdict: Verdict) -> str:
    """Return the question on shipping, with its answer and the main reason."""
    findings, question = verdict._judgement.findings, question_in_words(verdict)
    if unmet := _unmet(verdict._judgement):
        others = {1: "", 2: " Another criterion is not met either."}.get(
            len(unmet), f" Nor are {len(unmet) - 1} other criteria met."
        )
        return f"{question} No: {unmet[0].grounds}.{others}"
    if not verdict.ready:
        return f"{question} No: the forecast cannot be trusted."
    if len(findings) == 1:
        return f"{question} Yes: {findings[0].grounds}.{_reservation(verdict)}"
    grounds = "both criteria are met" if len(findings) == 2 else f"all {len(findings)} criteria are met"
    if any(limit.waived for limit in verdict._judgement.terms.limits):
        grounds += ", with waivers"
    return f"{question} Yes: {grounds}.{_reservation(verdict)}"


def _unmet(judgement: Judgement) -> list[Finding]:
    """Return the findings that are not met. Bugs that are open already come before any that may be."""
    pairs = zip(judgement.terms.limits, judgement.findings, strict=False)
    exceeded = [finding for limit, finding in pairs if limit.bugs.now > limit.most]
    unmet = [finding for finding in judgement.findings if not finding.criterion.met]
    return sorted(unmet, key=lambda finding: finding not in exceeded)


def _reservation(verdict: Verdict) -> str:
    doubts = len(verdict.doubts)
    if not doubts:
        return ""
    return " But a doubt is not settled." if doubts == 1 else f" But {doubts} doubts are not settled."


def earliest_in_words(verdict: Verdict) -> str:
    """Return a sentence on the earliest date that would do, or on why there is none."""
    data, terms = verdict._judgement.data, verdict._judgement.terms
    time, reason = _first(verdict)
    if reason:
        return reason
    if time == data.end:
        met = "The checklist is met" if terms.limits else "The requirement is met"
        why = "new bugs may come by" if terms.limits else "the forecast is less sure of"
        return f"{met} already." if verdict.ready else f"{met} today, but {why} the ship date."
    if time < terms.ship and not verdict.ready:
        return f"An earlier time would do, {words.moment(data, time)}: the forecast is less sure of the ship date."
    if day := words.date(data, time):
        return f"The earliest date that would do is {day}."
    return f"The earliest that would do is after {words.moment(data, time)}."


def _first(verdict: Verdict) -> tuple[float, str]:
    time, reason = verdict._judgement.first
    if not reason and any(rule_of(concern).withholds for concern in verdict.concerns):
        return time, "No date can be given."
    return time, reason
