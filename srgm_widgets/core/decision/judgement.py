"""The terms of a release, and how they stand on the ship date."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

from ..base.errors import NoEstimateError
from ..base.immutable import Immutable
from ..concerns.concern import Concern
from ..failures.data import FailureData
from ..numerics.logspace import quiet
from ..predict.forecaster import Forecaster
from ..predict.requirement import LONGEST, Requirement
from ..releases.first_use import FirstUse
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


def _against_any_date(terms: Terms, findings: list[Finding]) -> str:
    if terms.use and not findings[-1].criterion.met:
        return "No date can be given: the forecast of use rests on earlier releases, so waiting does not change it."
    return ""


def require_within_reach(data: FailureData, ship: float) -> None:
    if ship > (1 + LONGEST) * data.end:
        raise NoEstimateError(
            f"Nothing can be said of a ship date that lies over {LONGEST} times the test so far ahead. Check the date."
        )
