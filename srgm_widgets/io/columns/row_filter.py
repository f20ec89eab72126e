"""The rows that meet the conditions of `where`."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from ...core.arrays import Array
from ...core.errors import DataError
from ...core.messages import Message, Option
from ...core.text import counted
from ..notes import Notes, listed, quoted
from ..syntax.cells import as_cell
from ..syntax.words import folded, words
from ..tables.table import Column, Table

_LISTS = re.compile(r"\b(?:labels?|tags?|components?|keywords?|assignees|versions?)\b")


def matching_rows(table: Table, where: Mapping[object, object], notes: Notes) -> Array:
    """Which rows meet every condition."""
    if not isinstance(where, Mapping):
        raise DataError(
            Message(
                "Give ", Option("where"), ' as a mapping from column to value, such as {"Issue Type": "Bug"}.'
            )
        )
    kept = np.ones(len(table), dtype=bool)
    conditions = []
    for choice, wanted in where.items():
        column = table.column(choice)
        choices = wanted if isinstance(wanted, Iterable) and not isinstance(wanted, str) else [wanted]
        values = [as_cell(value) for value in choices]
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
            notes.assume(f"no row has {listed(absent)} in column {column.name}")
        kept &= hits
        conditions.append(f"{column.name} is {' or '.join(values)}")
    if not kept.any():
        raise DataError(f"There is no row where {' and '.join(conditions)}.")
    notes.tell(f"kept the {kept.sum():,} of {counted(kept.size, 'row')} where {' and '.join(conditions)}")
    return kept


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
