"""The columns that are fit to filter on, and their values."""

from __future__ import annotations

import re

from ..syntax.words import words
from ..tables.table import Column, Table
from .roles import is_casre
from .row_filter import distinct_values, holds_lists, same_titled
from .vocabulary import Role, named_role
from .window_columns import describes_window

_MOST_CATEGORIES = 40
_USUAL = ("type|tracker", "resolution|reason", "priority|severity", "status|state", "labels?|components?")
_PROSE = re.compile(r"summary|title|subject|description|body|comments?|notes?")


def categories(table: Table) -> dict[str, tuple[str, ...]]:
    """The distinct values of each column that has few of them."""
    found = {}
    for column in table.columns:
        if _could_group(table, column) and len(set(column.cells)) <= 50 * _MOST_CATEGORIES:
            values = distinct_values(table, column)
            repeats = len(values) < sum(map(bool, column.cells)) or holds_lists(column)
            is_usual = usefulness(column.name) in range(len(_USUAL))
            if (repeats or is_usual) and 0 < len(values) <= _MOST_CATEGORIES and max(map(len, values)) <= 60:
                found[column.name] = tuple(values)
    return found


def usefulness(name: str) -> int | None:
    """A column's place among the filters, from 0. None for free text, whose values repeat only by chance."""
    title = words(name)
    if _PROSE.fullmatch(title):
        return None
    return next(
        (i for i, usual in enumerate(_USUAL) if re.fullmatch(rf"(?:\w+ )?(?:{usual})", title)), len(_USUAL)
    )


def _could_group(table: Table, column: Column) -> bool:
    if describes_window(column) or column is not same_titled(table, column)[0]:
        return False
    is_grade = named_role(column) is Role.OTHER or (is_casre(table) and column is table.columns[-1])
    return column.holds == "text" or (column.holds == "numbers" and is_grade)
