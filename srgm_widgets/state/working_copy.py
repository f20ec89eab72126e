"""A copy of an analysis for another thread, which later changes cannot reach."""

from __future__ import annotations

from .analysis import Analysis, from_snapshot
from .store import snapshot


def working_copy(analysis: Analysis) -> Analysis:
    """Return a copy that starts with the results that `analysis` has."""
    analysis.observed  # noqa: B018  (Results are kept under its identity, so both must have the same.)
    copy = from_snapshot(snapshot(analysis)._replace(pinned=None))
    copy.revision, copy._cache = analysis.revision, analysis._cache.branch()
    return copy


def take_results(analysis: Analysis, copy: Analysis) -> None:
    """Keep what the working copy has computed. Each result is reused only for its own inputs."""
    analysis._cache.merge(copy._cache)
