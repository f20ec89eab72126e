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
from ..predict.requirement import MOST_TEST_LENGTHS, Requirement
from ..releases.first_use import FirstUse
from .criteria import Criterion, Finding, first_within, on_failures, on_open_bugs, on_use
from .open_bugs import OpenLimit

_WAITING_DOES_NOT_HELP = (
    "No date can be given: the forecast of use rests on earlier releases, so waiting does not change it."
)


class Terms(NamedTuple):
    """What a release must meet. The requirement may be empty, but it always says how sure to be."""

    requirement: Requirement
    limits: tuple[OpenLimit, ...]
    ship: float
    use: FirstUse | None = None
    """The forecast of use, from earlier releases. None if the requirement is not about use, or they give none."""

    def __bool__(self) -> bool:
        return bool(self.requirement or self.limits)

    def in_words(self, data: FailureData) -> str:
        """Return the limits and the requirement as one phrase."""
        phrases = [limit.words for limit in self.limits]
        if self.requirement:
            phrases.append(self.requirement.in_words(data))
        return " and ".join(phrases)


class Judgement(Immutable):
    """The criteria as judged on the ship date. Of the concerns, only the forecast's veto is applied here."""

    data: FailureData
    terms: Terms
    findings: list[Finding]
    """A finding for each limit, in their order, and then for any requirement on failures."""
    veto: Concern | None = None
    _pace: float
    """The pace of fixing, as a multiple of the usual one. Only a what-if uses another than 1."""
    _of_failures: tuple[float, str]
    """The first time that meets the requirement on failures, and the reason to withhold that time, or ""."""
    _forecaster: Forecaster | None

    @quiet
    def __init__(
        self, data: FailureData, terms: Terms, forecaster: Callable[[], Forecaster], pace: float = 1
    ) -> None:
        """Judge each criterion. `forecaster` is called only if a requirement on failures needs it."""
        require_within_reach(data, terms.ship)
        findings = [
            on_open_bugs(limit, terms.ship, terms.requirement.probability, pace) for limit in terms.limits
        ]
        first_met = data.end
        why_no_date = ""
        veto = None
        forecast = None
        if terms.use:
            finding = on_use(terms.use, terms.requirement, data)
            findings.append(finding)
            if not finding.criterion.met:
                why_no_date = _WAITING_DOES_NOT_HELP
        elif terms.requirement:
            forecast = forecaster()
            finding, first_met, veto = on_failures(forecast, terms.requirement, terms.ship)
            findings.append(finding)
            if veto:
                why_no_date = veto.finding
        self._set(data=data, terms=terms, findings=findings, veto=veto, _pace=pace, _forecaster=forecast)
        self._set(_of_failures=(first_met, why_no_date))

    @property
    def criteria(self) -> tuple[Criterion, ...]:
        return tuple(finding.criterion for finding in self.findings)

    @property
    def failures_met_from(self) -> float | None:
        """The first time that meets the requirement on failures, if one can be given."""
        time, reason = self._of_failures
        return None if reason else time

    @cached_property
    def earliest(self) -> tuple[float, str]:
        """The first time that meets every criterion, and the reason to withhold that time, or ""."""
        start, reason = self._of_failures
        terms = self.terms
        if reason or not terms.limits:
            return start, reason
        return first_within(terms.limits, start, terms.ship, terms.requirement, self._pace, self._forecaster)


def require_within_reach(data: FailureData, ship: float) -> None:
    """Raise NoEstimateError for a ship date that lies further ahead than any forecast reaches."""
    if ship > (1 + MOST_TEST_LENGTHS) * data.end:
        raise NoEstimateError(
            f"The ship date is too far ahead to forecast: over {MOST_TEST_LENGTHS} times the length of the test "
            "so far. Check the date."
        )
