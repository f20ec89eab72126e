"""The sets of bugs that a page offers for the limits to count."""

from __future__ import annotations

import numpy as np

from ...core.bugs.filters import Filter
from ...core.bugs.table import Export
from ...core.bugs.versions import line_key, line_of
from ...core.exports.open_scope import scope_in_words
from ...core.releases.ship_dates import release_in_filter

_MOST_OFFERED = 25
_RECENT = np.timedelta64(182, "D")


def scopes_on_offer(export: Export | None, in_force: Filter | None) -> dict[str, Filter | None]:
    """Return values for `open_where` by their labels: none, and then the likeliest releases and milestones."""
    offered: dict[str, Filter | None] = {"The same bugs as the filter": None}
    if export is None:
        return offered
    scopes = [{name: value} for name in export.planning_columns for value in _likeliest(export, name)]
    for scope in [*scopes, *filter(None, [in_force])]:
        offered[scope_in_words(scope)] = scope
    return offered


def _likeliest(export: Export, name: str) -> list[str]:
    """Return the values that open or recent bugs have. Those of the filter's own release come first."""
    column = export.columns[name]
    lines = filter(None, map(line_of, column.values)) if column.holds == "versions" else ()
    assert export.closed is not None
    in_play = ~export.closed | (export.created > export.created[-1] - _RECENT)
    counts = column.counts(dict.fromkeys([*lines, *filter(None, column.values)]), in_play)
    release = line_key(release_in_filter(export) or "")

    def order(value: str) -> tuple[bool, int]:
        return line_key(line_of(value) or value) != release, -counts[value]

    return sorted(filter(counts.__getitem__, counts), key=order)[:_MOST_OFFERED]
