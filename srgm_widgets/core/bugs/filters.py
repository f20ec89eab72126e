"""A filter: for each column, the values to keep."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from numbers import Real
from typing import Any, TypeAlias

from ..base.errors import DataError
from ..wording.messages import Message, Option
from ..wording.text import counted

Filter: TypeAlias = Mapping[str, str | Sequence[str]]


def plain_filter(where: Any, column_named: Callable[[Any], str]) -> dict[str, str | list[str]]:
    """`where` as text. A column is given by its name, which outlasts a change in the order of columns."""
    if where is not None and not isinstance(where, Mapping) and where:
        example = ' as a mapping from column to value, such as {"Issue Type": "Bug"}.'
        raise DataError(Message("Give ", Option("where"), example))
    plain: dict[str, str | list[str]] = {}
    for choice, wanted in (given := where or {}).items():
        name = column_named(choice)
        several = isinstance(wanted, Iterable) and not isinstance(wanted, str)
        # A column that is named twice, in two ways, has to meet both conditions.
        twice = name in plain or (name != choice and name in given)
        plain[str(choice) if twice else name] = list(map(_text, wanted)) if several else _text(wanted)
    return plain


def _text(value: object) -> str:
    """As a cell that holds `value` would read."""
    if value is None or (isinstance(value, Real) and value != value):
        return ""
    if isinstance(value, bool | Real):
        return str(value).lower().removesuffix(".0")
    return str(value.isoformat() if hasattr(value, "isoformat") else value).strip()


def as_list(wanted: str | Sequence[str]) -> list[str]:
    return [wanted] if isinstance(wanted, str) else list(wanted)


def shown(values: Iterable[str]) -> list[str]:
    return [value or "(empty)" for value in values]


def rows_kept(where: Filter, kept: int, total: int) -> str:
    """A clause that says what the filter did. One that keeps nothing is a mistake."""
    conditions = " and ".join(f"{name} is {' or '.join(shown(as_list(where[name])))}" for name in where)
    if not kept:
        raise DataError(f"There is no row where {conditions}.")
    return f"kept the {kept:,} of {counted(total, 'row')} where {conditions}"
