"""The rows that meet the conditions of `where`."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from ...core.arrays import Array
from ...core.errors import DataError
from ...core.text import counted
from ..notes import Notes, listed, quoted
from ..syntax.words import folded, words
from ..tables.table import Column, Table

_LISTS = re.compile(r"\b(?:labels?|tags?|components?|keywords?|assignees|versions?)\b")
_MOST_RECORDED = 200

Filter = Mapping[str, str | Sequence[str]]
"""For each column, the value or values to keep."""


def matching_rows(table: Table, where: Filter, notes: Notes) -> Array:
    """Which rows meet every condition."""
    kept = np.ones(len(table), dtype=bool)
    conditions = []
    for choice, wanted in where.items():
        column = table.column(choice)
        values = as_list(wanted)
        keys = set(map(_key, values))
        found: set[str] = set()
        hits = np.zeros(len(table), dtype=bool)
        for part in same_titled(table, column):
            matches = {cell: keys & set(map(_key, [cell, *_items(part, cell)])) for cell in set(part.cells)}
            found.update(*matches.values())
            hits |= [bool(matches[cell]) for cell in part.cells]
        if not hits.any():
            raise DataError(
                f"No row has {quoted(' or '.join(values))} in column {column.name}. "
                f"It holds: {listed(distinct_values(table, column)) or 'nothing'}."
            )
        if absent := [value for value in values if _key(value) not in found]:
            notes.assume(f"no row has {listed(shown(absent))} in column {column.name}")
        kept &= hits
        conditions.append(f"{column.name} is {' or '.join(shown(values))}")
    if not kept.any():
        raise DataError(f"There is no row where {' and '.join(conditions)}.")
    notes.tell(f"kept the {kept.sum():,} of {counted(kept.size, 'row')} where {' and '.join(conditions)}")
    return kept


def left_out(table: Table, where: Filter) -> dict[str, list[str]]:
    """The values that `where` does not keep, for each of its columns that has few enough to record."""
    found = {name: unknown_among(choices(table, table.column(name)), as_list(where[name])) for name in where}
    return {name: values for name, values in found.items() if len(values) <= _MOST_RECORDED}


def choices(table: Table, column: Column) -> list[str]:
    """The values to filter by. An empty cell is one, as Jira leaves the resolution of an open issue empty."""
    has_blanks = len(same_titled(table, column)) == 1 and "" in column.cells
    return distinct_values(table, column) + [""] * has_blanks


def row_counts(table: Table, column: Column) -> dict[str, int]:
    """The number of rows that a filter for each of the column's `choices` would keep."""
    counts: Counter[str] = Counter()
    for cells, rows in Counter(
        zip(*(part.cells for part in same_titled(table, column)), strict=True)
    ).items():
        for key in {_key(item) for cell in cells for item in (cell, *_items(column, cell))}:
            counts[key] += rows
    return {value: counts[_key(value)] for value in choices(table, column)}


def unknown_among(values: Iterable[str], known: Iterable[str]) -> list[str]:
    """The `values` that a filter for `known` would not match."""
    keys = set(map(_key, known))
    return [value for value in values if _key(value) not in keys]


def as_list(wanted: str | Sequence[str]) -> list[str]:
    return [wanted] if isinstance(wanted, str) else list(wanted)


def shown(values: Iterable[str]) -> list[str]:
    return [value or "(empty)" for value in values]


def same_titled(table: Table, column: Column) -> Sequence[Column]:
    """Jira gives each label of an issue its own column, all with the same title."""
    return [other for other in table.columns if other is column or "" != other.title == column.title]


def holds_lists(column: Column) -> bool:
    """Whether a cell may have several values, as an issue has labels."""
    return bool(_LISTS.search(words(column.title)))


def _items(column: Column, cell: str) -> list[str]:
    if holds_lists(column):
        return [item.strip(" []'\"") for item in re.split(r"[,;|\n]", cell)]
    return [cell]


def distinct_values(table: Table, column: Column) -> list[str]:
    cells = sorted({cell for part in same_titled(table, column) for cell in part.cells})
    distinct = {_key(item): item for cell in reversed(cells) for item in _items(column, cell) if item}
    return [distinct[key] for key in sorted(distinct)]


def _key(value: str) -> str:
    return re.sub(r"(?<=\d)\.0*$", "", folded(value))
