"""A copy of an analysis for another thread, which later changes cannot reach."""

from __future__ import annotations

from .analysis import Analysis, from_snapshot
from .store import snapshot


def working_copy(analysis: Analysis) -> Analysis:
    """Return a copy that starts with the results that `analysis` has."""
    # Cached results are keyed by the identity of `observed`. Compute it now, so that the copy shares that object.
    analysis.observed  # noqa: B018
    copy = from_snapshot(snapshot(analysis)._replace(pinned=None))
    copy.revision, copy._cache = analysis.revision, analysis._cache.branch()
    return copy


def take_results(analysis: Analysis, copy: Analysis) -> None:
    """Add the working copy's results to the analysis's cache. Each is reused only if its inputs still match."""
    analysis._cache.merge(copy._cache)
