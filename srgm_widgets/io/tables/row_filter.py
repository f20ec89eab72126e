"""Which rows of a table are read, and in what order."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from ...core.arrays import Array
from ...core.errors import DataError
from ...core.text import counted
from ..columns.roles import is_casre
from ..columns.vocabulary import Role, folded, words
from ..convert.observation_window import describes_window
from ..notes import Notes, listed, quoted
from ..syntax.cells import as_cell
from ..values.numbers import rough_all
from .table import Column, Table

_MOST_CATEGORIES = 40
_LISTS = re.compile(r"\b(?:labels?|tags?|components?|keywords?|assignees|versions?)\b")


def matching(table: Table, where: Mapping[object, object], notes: Notes) -> Array:
    """Which rows meet every condition."""
    if not isinstance(where, Mapping):
        raise DataError('Give where= as a mapping from column to value, such as {"Issue Type": "Bug"}.')
    kept = np.ones(len(table), dtype=bool)
    conditions = []
    for choice, wanted in where.items():
        column = table.column(choice)
        choices = wanted if isinstance(wanted, Iterable) and not isinstance(wanted, str) else [wanted]
        values = [as_cell(value) for value in choices]
        keys = set(map(_key, values))
        found: set[str] = set()
        hits = np.zeros(len(table), dtype=bool)
        for part in _namesakes(table, column):
            matches = {cell: keys & set(map(_key, [cell, *_items(part, cell)])) for cell in set(part.cells)}
            found.update(*matches.values())
            hits |= [bool(matches[cell]) for cell in part.cells]
        if not hits.any():
            raise DataError(
                f"No row has {quoted(' or '.join(values))} in column {column.name}. "
                f"It holds: {listed(_values(table, column)) or 'nothing'}."
            )
        if absent := [value for value in values if _key(value) not in found]:
            notes.assume(f"no row has {listed(absent)} in column {column.name}")
        kept &= hits
        conditions.append(f"{column.name} is {' or '.join(values)}")
    if not kept.any():
        raise DataError(f"There is no row where {' and '.join(conditions)}.")
    notes.tell(f"kept the {kept.sum():,} of {counted(kept.size, 'row')} where {' and '.join(conditions)}")
    return kept


def is_own_series(table: Table, where: Iterable[object], kept: Array) -> bool:
    """Whether the kept rows are a block with its own clock, rather than some failures of one test."""
    grading = any(re.search("sever|prior|type|class", words(table.column(c).title) or "type") for c in where)
    return not grading and bool((np.diff(np.flatnonzero(kept)) == 1).all())


def categories(table: Table) -> dict[str, tuple[str, ...]]:
    """The distinct values of each column that has few of them."""
    found = {}
    for column in table.columns:
        if _could_group(table, column) and len(set(column.cells)) <= 50 * _MOST_CATEGORIES:
            values = _values(table, column)
            repeats = len(values) < sum(map(bool, column.cells)) or _LISTS.search(words(column.title))
            if repeats and 0 < len(values) <= _MOST_CATEGORIES and max(map(len, values)) <= 60:
                found[column.name] = tuple(values)
    return found


def _could_group(table: Table, column: Column) -> bool:
    if describes_window(column) or column is not _namesakes(table, column)[0]:
        return False
    is_grade = column.role is Role.OTHER or (is_casre(table) and column is table.columns[-1])
    return column.holds == "text" or (column.holds == "numbers" and is_grade)


def in_order(table: Table, notes: Notes) -> Table:
    """`table` in the order of its numbering, if it was sorted newest first or by something else."""
    numbering = (c for c in table.columns if c.role in (Role.INDEX, Role.PERIOD, Role.ENDS, Role.TIMES))
    column = next((column for column in numbering if column.holds == "numbers"), None)
    if column is None or len(table) < 3 or any(other.holds == "dates" for other in table.columns):
        return table
    if words(column.title) in ("number", "no", "num") and any(c.role is Role.PERIOD for c in table.columns):
        return table  # It counts the failures.
    values = rough_all(column.cells)
    steps = np.diff(values)
    shuffled = column.role in (Role.INDEX, Role.PERIOD) and (np.diff(np.sort(values)) == 1).all()
    if (steps < 0).any() and ((steps < 0).all() or shuffled):
        notes.tell(f"rows sorted by {column.name}")
        return table.take(np.argsort(values).tolist())
    return table


def rows_in_use(column: Column, notes: Notes) -> int:
    """The number of rows, but for those at the end that are not filled in yet."""
    rows = len(column.cells)
    filled = next((row + 1 for row in reversed(range(rows)) if column.cells[row]), rows)
    if filled < rows:
        notes.assume(
            f"the last {counted(rows - filled, 'row')} skipped, with nothing in column {column.name}"
        )
    return filled


def _namesakes(table: Table, column: Column) -> Sequence[Column]:
    """Jira gives each label of an issue its own column, all with the same title."""
    return [other for other in table.columns if other is column or "" != other.title == column.title]


def _items(column: Column, cell: str) -> list[str]:
    if _LISTS.search(words(column.title)):
        return [item.strip(" []'\"") for item in re.split(r"[,;|\n]", cell)]
    return [cell]


def _values(table: Table, column: Column) -> list[str]:
    cells = sorted({cell for part in _namesakes(table, column) for cell in part.cells})
    distinct = {_key(item): item for cell in reversed(cells) for item in _items(column, cell) if item}
    return [distinct[key] for key in sorted(distinct)]


def _key(value: str) -> str:
    return re.sub(r"(?<=\d)\.0*$", "", folded(value))
