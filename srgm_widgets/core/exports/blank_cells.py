"""The rows that a filter drops only because a cell is blank: empty, or with a value such as "Backlog"."""

from __future__ import annotations

import re

import numpy as np

from ..base.arrays import Array
from ..bugs.fields import is_placeholder
from ..bugs.filters import as_list
from ..bugs.table import Export
from ..bugs.versions import name_and_number

_UNPLANNED = re.compile(r"backlog|future|triage|later|unplanned|unscheduled|icebox|someday", re.IGNORECASE)
"""Words by which a milestone says that a bug is planned for no release."""


def kept_or_blank(export: Export) -> Array:
    """Mark the rows that each condition either keeps, or drops only for a blank cell.

    A condition on the severity is ignored, as it is by a limit on one severity.
    """
    rows = np.ones(export.created.size, dtype=bool)
    for name in export.matches.keys() - {export.roles.get("severity")}:
        rows &= export.matches[name] | dropped_as_blank(export, name)
    return rows


def dropped_as_blank(export: Export, name: str) -> Array:
    """Mark the rows that the condition on this column drops, and whose cell in that column is blank."""
    # An empty resolution is normal for an open bug. Filters on such columns are checked separately.
    blanks = [] if name in export.outcomes else blank_values(export, name)
    return export.column(name).matches(blanks) & ~export.matches[name]


def blank_values(export: Export, name: str) -> list[str]:
    """Return the values of a column that count as blank.

    In a column of releases, those include placeholders and words such as "Backlog". If the filter asks for numbered
    releases, they are all the values without a number.
    """
    column, wanted = export.column(name), as_list(export.where.get(name, ()))
    if column.holds != "versions" and name not in export.planning_columns:
        return [value for value in column.values if not value]
    if any(map(_has_number, wanted)):
        return [value for value in column.values if not _has_number(value)]
    return [value for value in column.values if is_placeholder(value) or _UNPLANNED.search(value)]


def _has_number(version: str) -> bool:
    _, number = name_and_number(version)
    return bool(number)
