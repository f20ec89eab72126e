"""The rows that a filter drops only because their cell names nothing."""

from __future__ import annotations

import re

import numpy as np

from ..base.arrays import Array
from ..bugs.fields import is_placeholder
from ..bugs.filters import as_list
from ..bugs.table import Export
from ..bugs.versions import name_and_number

_UNPLANNED = re.compile(r"backlog|future|triage|later|unplanned|unscheduled|icebox|someday", re.IGNORECASE)


def kept_or_blank(export: Export) -> Array:
    """Mark the rows that each condition either keeps, or drops only for an empty cell. Severities are passed over."""
    rows = np.ones(export.created.size, dtype=bool)
    for name in export.matches.keys() - {export.roles.get("severity")}:
        rows &= export.matches[name] | dropped_as_blank(export, name)
    return rows


def dropped_as_blank(export: Export, name: str) -> Array:
    # An open bug has no resolution, and a filter on that has a check of its own.
    blanks = [] if name in export.outcomes else blank_values(export, name)
    return export.column(name).matches(blanks) & ~export.matches[name]


def blank_values(export: Export, name: str) -> list[str]:
    """Return the values that name nothing. Among numbered releases, so does any word, such as "Backlog"."""
    column, wanted = export.column(name), as_list(export.where.get(name, ()))
    if column.holds != "versions" and name not in export.planning_columns:
        return [value for value in column.values if not value]
    if any(name_and_number(version)[1] for version in wanted):
        return [value for value in column.values if not name_and_number(value)[1]]
    return [value for value in column.values if is_placeholder(value) or _UNPLANNED.search(value)]
