"""Severe open bugs that would go unnoticed because they were reported after the end of observation."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..bugs.table import Export
from ..concerns.concern import Concern, Remedy
from ..wording.text import counted, listed
from .keys import MOST_NAMED, names_of
from .row_notes import last_report


def open_after_end(whole: Export, rows_before_end: int) -> Iterator[Concern]:
    """Yield a concern if severe open bugs were reported after the end of observation.

    The rows that the filter keeps all lie before the end. But a limit on one severity ignores a filter on severities,
    so it could count later rows. `whole` is the export before it is cut at the end.
    """
    name = whole.roles.get("severity", "")
    if name not in whole.matches or whole.closed is None or rows_before_end == whole.created.size:
        return
    severities = whole.columns[name].texts()
    rank = whole.scale.rank
    mildest_kept = max(map(rank, set(np.compress(whole.kept, severities))))
    still_open = np.flatnonzero(whole.kept_without(name) & ~whole.closed)
    after_end = still_open[still_open >= rows_before_end]
    severe = [place for place in after_end if rank(severities[place]) <= mildest_kept]
    if names := names_of(whole, np.array(severe, dtype=int)):
        yield Concern(
            "open-after-end",
            f"The end of observation cuts off {counted(len(names), 'severe open bug')}: {listed(names, MOST_NAMED)}.",
            "Give a later end, since days are counted in UTC." if whole.zoned else "Give a later end.",
            (Remedy("keep-later-rows", {"end": last_report(whole)}),),
            facts=names,
            bugs=names,
        )
