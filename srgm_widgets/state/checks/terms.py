"""A check on the terms themselves: a requirement that the checklist has lost."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from ...core.concerns.concern import Concern, Remedy
from ..settings import NEEDS
from ..store import snapshot
from ..terms import requirement_from, stated_requirement
from .listing import Topic, check

if TYPE_CHECKING:
    from ..analysis import Analysis


@check(Topic.TERMS)
def unused_requirement(analysis: Analysis) -> Iterator[Concern]:
    """Yield a concern if the user began a requirement on failures, and the verdict leaves it out.

    That can go unseen only beside limits on open bugs. Without them, there would be no verdict at all.
    """
    if analysis.max_open is None or stated_requirement(analysis) or not analysis.is_explicit("requirement"):
        return
    explicit = snapshot(analysis).explicit
    for kind in NEEDS:
        if entered := requirement_from(analysis, explicit, kind):
            finding = f"The verdict leaves out the requirement of {entered.in_words(analysis.observed)}."
            remedy = Remedy("require", {"requirement": kind})
            advice = "Choose that requirement again, or accept that only the open bugs count."
            yield Concern("unused-requirement", finding, advice, (remedy,), facts=(finding,))
            return
    if analysis.requirement != "none":
        finding = "The requirement on failures is not filled in, so the verdict leaves it out."
        advice = "Give its values, or accept that only the open bugs count."
        yield Concern("unused-requirement", finding, advice, facts=(finding,))
