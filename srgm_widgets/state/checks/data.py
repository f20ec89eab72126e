"""Checks on the data, whichever way they arrived."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from ...core.concerns.concern import Concern
from ...core.exports.keys import MOST_NAMED
from ...core.failures.reading import concerns_of
from ...core.trends.bulk_imports import bulk_import
from ...core.wording.text import listed
from ..derived import of_observed
from ..store import snapshot
from .listing import Topic, check

if TYPE_CHECKING:
    from ..analysis import Analysis

_CHECKED_AFRESH = ("untested-time", "effort-fell", "bulk-import", "sudden-drop")
"""The reader finds these too. But they change with the window, the clock or the day, so other checks look again."""


@check(Topic.DATA)
def how_they_were_read(analysis: Analysis) -> Iterator[Concern]:
    """Yield the concerns that the reader had about the file."""
    for concern in concerns_of(analysis.data.reading):
        if concern.code not in _CHECKED_AFRESH:
            yield concern


@check(Topic.DATA)
def imported_reports(analysis: Analysis) -> Iterator[Concern]:
    """Yield a concern if many reports came at once, as they do when they are moved from another tracker."""
    if concern := of_observed(analysis, bulk_import):
        yield concern


@check(Topic.DATA)
def effort_that_fell(analysis: Analysis) -> Iterator[Concern]:
    """Yield a concern if the test effort has fallen, since fewer failures may then mean only less testing."""
    if analysis.observed.covariates:
        # Only the reader knows which names mean effort. It is imported late, since it is large.
        from ...io import falling_effort

        if concern := of_observed(analysis, falling_effort):
            yield concern


@check(Topic.DATA)
def vanished_bugs(analysis: Analysis) -> Iterator[Concern]:
    """Yield a concern if bugs that were open are missing from a newer export, so that they do not pass for fixed."""
    if keys := snapshot(analysis).vanished:
        bugs = "1 bug that was open is" if len(keys) == 1 else f"{len(keys):,} bugs that were open are"
        yield Concern(
            "vanished-bugs",
            f"{bugs} missing from the newer export: {listed(keys, MOST_NAMED)}.",
            "Export again with every bug, or accept this if they were deleted or moved on purpose.",
            facts=keys,
            bugs=keys,
        )
