"""Which bugs the limits count: the choices that a page offers, and the one in force."""

from __future__ import annotations

import numpy as np

from ...core.bugs.filters import Filter
from ...core.bugs.table import Export
from ...core.bugs.versions import line_key, line_of
from ...core.exports.open_scope import scope_in_words
from ...core.releases.ship_dates import release_in_filter
from ...state.analysis import Analysis

_MOST_OFFERED = 25
_RECENT = np.timedelta64(182, "D")


def scopes_on_offer(export: Export | None, in_force: Filter | None) -> dict[str, Filter | None]:
    """Return the choices for `open_where` by label: None, the likeliest releases and milestones, and `in_force`."""
    offered: dict[str, Filter | None] = {"The same bugs as the filter": None}
    if export is None:
        return offered
    scopes: list[Filter] = []
    for name in export.planning_columns:
        scopes += [{name: value} for value in _likeliest(export, name)]
    if in_force:
        scopes.append(in_force)
    for scope in scopes:
        offered[scope_in_words(scope)] = scope
    return offered


def _likeliest(export: Export, name: str) -> list[str]:
    """Return the values that open or recent bugs have in a column.

    Those of the release in the filter come first. Apart from that, the commonest come first.
    """
    assert export.closed is not None
    column = export.columns[name]
    values = [value for value in column.values if value]
    if column.holds == "versions":  # A whole release line is offered as well as its versions.
        lines = map(line_of, column.values)
        values = [line for line in lines if line] + values
    is_open_or_recent = ~export.closed | (export.created > export.created[-1] - _RECENT)
    counts = column.counts(dict.fromkeys(values), is_open_or_recent)
    own_release = line_key(release_in_filter(export) or "")

    def order(value: str) -> tuple[bool, int]:
        is_other_release = line_key(line_of(value) or value) != own_release
        return is_other_release, -counts[value]

    return sorted((value for value in counts if counts[value]), key=order)[:_MOST_OFFERED]


def limit_scope(analysis: Analysis) -> str:
    """Return a sentence on which bugs the limits count. It is empty if they are those of the data's filter."""
    if not analysis.open_where:
        return ""
    return f"The limits count the bugs whose {scope_in_words(analysis.open_where)}."
