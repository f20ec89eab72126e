"""The one list of concerns, from which verdicts, pages and reports all draw."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from enum import Enum, auto
from typing import TYPE_CHECKING, TypeAlias

from ...core.base.errors import DataError, NoEstimateError
from ...core.concerns.concern import Concern, one_for_each_event
from ..store import cached, present_state
from ..terms import stated_terms
from .acceptance import marked

if TYPE_CHECKING:
    from ..analysis import Analysis

Check: TypeAlias = Callable[["Analysis"], Iterable[Concern]]


class Topic(Enum):
    """What a check is about. An answer has the concerns of the topics that it rests on."""

    DATA = auto()
    """The data, and how they were read. Every answer rests on them."""
    TERMS = auto()
    """What the terms of the release leave out, such as severe bugs that have no limit."""
    FORECAST = auto()
    """The forecast of failures."""
    REQUIREMENT = auto()
    """That forecast as it bears on the requirement and the ship date."""
    BACKLOG = auto()
    """The forecast of open bugs."""


_CHECKS: dict[Topic, list[Check]] = {topic: [] for topic in Topic}
_WORST_FIRST = ("no", "amber", "note")


def check(topic: Topic) -> Callable[[Check], Check]:
    """Register a function as a check."""

    def register(function: Check) -> Check:
        _CHECKS[topic].append(function)
        return function

    return register


def concerns_about(analysis: Analysis, *topics: Topic) -> tuple[Concern, ...]:
    """Return the concerns about the data and these further topics, the most serious first."""
    raised = one_for_each_event(
        concern for topic in (Topic.DATA, *topics) for concern in _run(analysis, topic)
    )
    # An accepted concern keeps its place, or the next one's button would move under the pointer.
    return marked(analysis, sorted(raised, key=lambda concern: _WORST_FIRST.index(concern.effect)))


def verdict_concerns(analysis: Analysis) -> tuple[Concern, ...]:
    """Return the concerns about all that the verdict rests on."""
    terms = stated_terms(analysis)
    topics = [Topic.TERMS]
    # With no terms yet, the forecast's concerns are shown, since a requirement is the usual next step.
    is_about_failures = bool(terms.requirement) or not terms.limits
    is_judged_by_earlier_releases = bool(terms.use)
    if is_about_failures and not is_judged_by_earlier_releases:
        topics += [Topic.FORECAST, Topic.REQUIREMENT]
    forecasts_open_bugs = any(terms.ship > limit.bugs.known_until for limit in terms.limits)
    if forecasts_open_bugs:
        topics.append(Topic.BACKLOG)
    return concerns_about(analysis, *topics)


def known_concerns(analysis: Analysis) -> tuple[Concern, ...]:
    """Return the verdict's concerns or, where there can be no verdict, as many of them as can be found."""
    with suppress(NoEstimateError, DataError):
        return verdict_concerns(analysis)
    with suppress(NoEstimateError, DataError):
        return concerns_about(analysis, Topic.TERMS, Topic.FORECAST)
    return concerns_about(analysis, Topic.TERMS)


def _run(analysis: Analysis, topic: Topic) -> list[Concern]:
    """Return the concerns of one topic. Its checks run again only when a setting or the day changes."""

    def run_each() -> list[Concern]:
        return [concern for function in _CHECKS[topic] for concern in function(analysis)]

    return cached(analysis, f"concerns {topic.name}", present_state(analysis), run_each)
