"""Checks on a requirement about the time after shipping."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from ...core.concerns.concern import Concern
from ...core.failures import words
from ...core.wording.text import counted
from ..releases import coming_release, is_from_a_tracker
from ..terms import stated_requirement
from .listing import Topic, check

if TYPE_CHECKING:
    from ..analysis import Analysis

_ENOUGH_RELEASES = 3
"""One or two releases show too little of how much releases differ."""


@check(Topic.TERMS)
def requirement_on_use(analysis: Analysis) -> Iterator[Concern]:
    """Yield a concern if a requirement on the time in use rests on few earlier releases, or on none.

    Real releases get a wave of reports from their users, of which their tests show nothing.
    """
    mission = stated_requirement(analysis).mission
    if mission is None or not is_from_a_tracker(analysis.data):
        return
    coming = coming_release(analysis)
    earlier = coming.earlier(mission) if coming else []
    advice = "Give the ship dates of earlier releases, and export their bugs too."
    if not earlier:
        if coming:
            lacking = f"none has been in use for {words.span(analysis.observed, mission)}"
        else:
            lacking = "their ship dates are not known"
        finding = (
            "The requirement is about use, but it is judged as if testing went on. Earlier releases would show what "
            f"users find, and {lacking}."
        )
        yield Concern("use-unknown", finding, advice, facts=(finding,))
    elif len(earlier) < _ENOUGH_RELEASES:
        finding = f"The forecast of use rests on only {counted(len(earlier), 'earlier release')}."
        yield Concern("few-releases", finding, advice, facts=tuple(earlier))
