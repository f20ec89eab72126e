"""A table's columns as fields to filter on, and the rows that meet the conditions of `where`."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Mapping
from functools import partial

import numpy as np

from ...core.base.arrays import Array
from ...core.bugs.fields import Cells, Field, Holds
from ...core.bugs.filters import Filter as Filter
from ...core.bugs.filters import as_list, rows_kept, rows_with
from ...core.exports.filter_notes import absent_values
from ..notes import Notes
from ..syntax.words import words
from ..tables.table import Column, Table

_LISTS = re.compile(r"\b(?:labels?|tags?|components?|keywords?|assignees)\b")
_VERSIONS = re.compile(r"versions?\b")


def fields_of(table: Table, lists: Mapping[str, Column] | None = None) -> dict[str, Field]:
    """Return each column as a field to filter on, by name.

    Columns that share a title make one field, since Jira gives each label of an issue its own column.
    `lists` maps roles, such as "labels", to the columns whose cells are known to hold several values.
    """
    by_title = defaultdict(list)
    for column in table.columns:
        by_title[column.title or column.name].append(column)
    role_of = {column: role for role, column in (lists or {}).items()}
    fields: dict[str, Field] = {}
    for columns in by_title.values():
        read_cells = partial(Cells.of, *(column.cells for column in columns))
        field = Field(read_cells, _holds(columns[0], role_of.get(columns[0])))
        for column in columns:
            fields[column.name] = field
    return {name: fields[name] for name in table.names}


def matching_rows(table: Table, where: Filter, omit: Filter, notes: Notes) -> Array:
    """Return a mask of the rows that meet every condition of `where`, and none of `omit`."""
    fields = fields_of(table)
    kept = np.ones(len(table), dtype=bool)
    for choice, wanted in where.items():
        name = table.column(choice).name
        kept &= rows_with(fields[name], name, as_list(wanted))
        notes.add(*absent_values(fields[name], name, as_list(wanted)))
    for name, omitted in omit.items():
        kept &= ~fields[name].matches(as_list(omitted))
        notes.add(*absent_values(fields[name], name, as_list(omitted)))
    notes.tell(rows_kept(where, omit, int(kept.sum()), kept.size))
    return kept


def _holds(column: Column, role: str | None) -> Holds:
    """Return what a cell of the column holds: versions, a list of values, or one value."""
    title = words(column.title)
    if role == "version" or _VERSIONS.search(title):
        return "versions"
    return "list" if role or _LISTS.search(title) else "one"
