"""Can we ship then?"""

from __future__ import annotations

from html import escape

import numpy as np

from .. import words
from ..data import FailureData
from ..errors import NoEstimateError, PoorFitWarning
from ..immutable import Immutable
from ..messages import Doubt, gist
from ..numerics.logspace import quiet
from ..text import percent
from .forecaster import Forecaster
from .requirement import SCAN, Requirement
from .vetoes import LONGEST, POOR_FIT, veto


class Verdict(Immutable):
    """Whether the requirement is met on the ship date. It prints as a sentence. Made by `Analysis.verdict`.

    Attributes
    ----------
    ready : bool
        Whether the answer is yes.
    probability : float
        That the requirement is met on the ship date, and at any one later time. A reason to distrust the
        forecast makes the answer no even if this is high.
    earliest : float or None
        The first time on the test clock at which the answer would be yes, if one can be given.
    doubts : tuple of str
        The reading's doubts that are not yet settled. A yes with any is amber, but `ready` is still true.
    """

    ready: bool
    probability: float
    earliest: float | None
    doubts: tuple[Doubt, ...] = ()
    _sentences: tuple[str, str]

    @quiet
    def __init__(self, forecaster: Forecaster, requirement: Requirement, ship: float) -> None:
        require_within_reach(forecaster.data, ship)
        data, wait = forecaster.data, requirement.earliest(forecaster)
        further, later = max(ship - data.end, 0), data.end * SCAN
        chance = float(np.min(requirement.chance(forecaster, np.append(further, later[later > further]))))
        reason, in_time = veto(forecaster, wait), wait <= further + 1e-9 * data.end
        if in_time and not reason and any(isinstance(doubt, PoorFitWarning) for doubt in forecaster.warnings):
            reason = POOR_FIT
        self._set(
            ready=in_time and not reason, probability=chance, earliest=None if reason else data.end + wait
        )
        self._set(doubts=data.reading.doubts if data.reading else ())
        self._set(_sentences=(self._answer(data, requirement, ship), reason or self._earliest(data)))

    def _answer(self, data: FailureData, requirement: Requirement, ship: float) -> str:
        when = (
            f"{'on' if words.date(data, ship) else 'after'} {words.moment(data, ship)}"
            if ship > data.end
            else "now"
        )
        claim = f"{percent(self.probability)} sure of {requirement.in_words(data)}"
        if self.ready:
            return f"Can we ship {when}? Yes: {claim}.{self._reservation()}"
        if self.probability >= requirement.probability:
            return f"Can we ship {when}? No: the forecast is {claim}, but it cannot be trusted."
        only = "only " * (self.probability >= 0.001)
        return (
            f"Can we ship {when}? No: {only}{claim}, and {words.level(requirement.probability)} is required."
        )

    def _reservation(self) -> str:
        if not self.doubts:
            return ""
        lead = (
            "a doubt about the data is"
            if len(self.doubts) == 1
            else f"{len(self.doubts)} doubts about the data are"
        )
        return f" But {lead} not settled: {'; '.join(map(gist, self.doubts))}."

    def _earliest(self, data: FailureData) -> str:
        if self.earliest is None or self.earliest == data.end:
            return "The requirement is met already."
        if day := words.date(data, self.earliest):
            return f"The earliest date that would do is {day}."
        return f"The earliest that would do is after {words.moment(data, self.earliest)}."

    def __bool__(self) -> bool:
        return self.ready

    def __repr__(self) -> str:
        return " ".join(self._sentences)

    def _repr_html_(self) -> str:
        return f'<p class="tex2jax_ignore mathjax_ignore"><b>{escape(repr(self))}</b></p>'


def require_within_reach(data: FailureData, ship: float) -> None:
    if ship > (1 + LONGEST) * data.end:
        raise NoEstimateError(
            f"Nothing can be said of a ship date that lies over {LONGEST} times the test so far ahead. Check the date."
        )


def sentences(verdict: Verdict) -> tuple[str, str]:
    """The answer; then the earliest date, or why there is none."""
    return verdict._sentences


def colour(verdict: Verdict) -> str:
    """The class that styles the answer: "yes", "no", or "amber" for a yes with a doubt."""
    return "no" if not verdict.ready else "amber" if verdict.doubts else "yes"
