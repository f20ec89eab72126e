"""Can we ship then?"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from html import escape
from typing import NamedTuple

import numpy as np

from ..base.errors import NoEstimateError
from ..base.immutable import Immutable
from ..failures import words
from ..failures.data import FailureData
from ..numerics.logspace import quiet
from ..predict.forecaster import Forecaster
from ..predict.requirement import LONGEST, Requirement
from ..wording.messages import Doubt, gist
from .criteria import Criterion, Finding, first_within, on_failures, on_open_bugs
from .open_bugs import OpenLimit


class Terms(NamedTuple):
    """What a release must meet. The requirement may be empty, but it always says how sure to be."""

    requirement: Requirement
    limits: tuple[OpenLimit, ...]
    ship: float

    def __bool__(self) -> bool:
        return bool(self.requirement or self.limits)

    def in_words(self, data: FailureData) -> str:
        failures = [self.requirement.in_words(data)] if self.requirement else []
        return " and ".join([*(limit.words for limit in self.limits), *failures])


class Verdict(Immutable):
    """Whether every criterion is met on the ship date. It prints as a sentence. Made by `Analysis.verdict`.

    Attributes
    ----------
    ready : bool
        Whether the answer is yes.
    criteria : tuple
        The checklist: the limits on open bugs, then the requirement on failures. Each has its `words`, its
        `probability` and whether it is `met`.
    probability : float
        That of the least likely criterion, on the ship date. A reason to distrust the forecast makes the
        answer no even if this is high.
    doubts : tuple of str
        The reading's doubts that are not yet settled. A yes with any is amber, but `ready` is still true.
    """

    ready: bool
    criteria: tuple[Criterion, ...]
    probability: float
    doubts: tuple[Doubt, ...]
    _data: FailureData
    _terms: Terms
    _pace: float
    _findings: list[Finding]
    _of_failures: tuple[float, str]
    _forecaster: Forecaster | None
    _remark: str

    @quiet
    def __init__(
        self,
        data: FailureData,
        terms: Terms,
        forecaster: Callable[[], Forecaster],
        pace: float = 1,
        remark: str = "",
    ) -> None:
        """The `forecaster` is asked for only if there is a requirement on failures."""
        require_within_reach(data, terms.ship)
        findings = [
            on_open_bugs(limit, terms.ship, terms.requirement.probability, pace) for limit in terms.limits
        ]
        start, reason, made = data.end, "", forecaster() if terms.requirement else None
        if made:
            finding, start, reason = on_failures(made, terms.requirement, terms.ship)
            findings.append(finding)
        criteria = tuple(finding.criterion for finding in findings)
        self._set(criteria=criteria, ready=all(criterion.met for criterion in criteria))
        self._set(probability=float(np.min([criterion.probability for criterion in criteria])))
        self._set(doubts=data.reading.doubts if data.reading else (), _data=data, _terms=terms, _pace=pace)
        self._set(_findings=findings, _of_failures=(start, reason), _remark=remark, _forecaster=made)

    @property
    def earliest(self) -> float | None:
        """The first time on the test clock at which the answer would be yes, if one can be given."""
        time, reason = self._first
        return None if reason else time

    @cached_property
    def _first(self) -> tuple[float, str]:
        (start, reason), (requirement, limits, ship) = self._of_failures, self._terms
        if reason or not limits:
            return start, reason
        return first_within(limits, start, ship, requirement, self._pace, self._forecaster)

    def _answer(self) -> str:
        data, ship, total = self._data, self._terms.ship, len(self.criteria)
        when = (
            f"{'on' if words.date(data, ship) else 'after'} {words.moment(data, ship)}"
            if ship > data.end
            else "now"
        )
        unmet = [finding.grounds for finding in self._findings if not finding.criterion.met]
        if unmet:
            others = {1: "", 2: " Another criterion is not met either."}.get(
                len(unmet), f" Nor are {len(unmet) - 1} other criteria met."
            )
            return f"Can we ship {when}? No: {unmet[0]}.{others}"
        grounds = (
            self._findings[0].grounds
            if total == 1
            else f"{'both' if total == 2 else f'all {total}'} criteria are met"
        )
        return f"Can we ship {when}? Yes: {grounds}.{self._reservation()}"

    def _reservation(self) -> str:
        if not self.doubts:
            return ""
        lead = (
            "a doubt about the data is"
            if len(self.doubts) == 1
            else f"{len(self.doubts)} doubts about the data are"
        )
        return f" But {lead} not settled: {'; '.join(map(gist, self.doubts))}."

    def _earliest(self) -> str:
        data, (time, reason) = self._data, self._first
        if reason:
            return reason
        if time == data.end:
            met = "The checklist is met" if self._terms.limits else "The requirement is met"
            why = "new bugs may come by" if self._terms.limits else "the forecast is less sure of"
            return f"{met} already." if self.ready else f"{met} today, but {why} the ship date."
        if time < self._terms.ship and not self.ready:
            return f"An earlier time would do, {words.moment(data, time)}: the forecast is less sure of the ship date."
        if day := words.date(data, time):
            return f"The earliest date that would do is {day}."
        return f"The earliest that would do is after {words.moment(data, time)}."

    def __bool__(self) -> bool:
        return self.ready

    def __repr__(self) -> str:
        answer, remark, earliest = sentences(self)
        return " ".join(filter(None, [answer, remark, earliest]))

    def _repr_html_(self) -> str:
        return f'<p class="tex2jax_ignore mathjax_ignore"><b>{escape(repr(self))}</b></p>'


def require_within_reach(data: FailureData, ship: float) -> None:
    if ship > (1 + LONGEST) * data.end:
        raise NoEstimateError(
            f"Nothing can be said of a ship date that lies over {LONGEST} times the test so far ahead. Check the date."
        )


def sentences(verdict: Verdict) -> tuple[str, str, str]:
    """The answer; a remark on grave bugs that it ignores, if any; and the earliest date, or why there is none."""
    return verdict._answer(), verdict._remark, verdict._earliest()


def colour(verdict: Verdict) -> str:
    """The class that styles the answer: "yes", "no", or "amber" for a yes with a doubt."""
    return "no" if not verdict.ready else "amber" if verdict.doubts else "yes"
