"""A filter: for each column, the values to keep and the values to leave out."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from numbers import Real
from typing import Any, TypeAlias

from ..base.arrays import Array
from ..base.errors import DataError
from ..wording.messages import Message, Option
from ..wording.text import counted, listed, quoted
from .fields import Field, nearest, suggestion

Filter: TypeAlias = Mapping[str, str | Sequence[str]]
"""The option `where` or `omit` of `read`, as text."""
_EXAMPLES = {
    "where": '{"Issue Type": "Bug"}',
    "omit": '{"Resolution": "Duplicate"}',
    "open_where": '{"Fix Version/s": "8.0.*"}',
}


def plain_filter(
    where: Any, column_named: Callable[[Any], str], option: str = "where"
) -> dict[str, str | list[str]]:
    """`where` as text. A column is given by its name, which outlasts a change in the order of columns."""
    if where is not None and not isinstance(where, Mapping) and where:
        example = f" as a mapping from column to value, such as {_EXAMPLES[option]}."
        raise DataError(Message("Give ", Option(option), example))
    plain: dict[str, str | list[str]] = {}
    for choice, wanted in (given := where or {}).items():
        name = column_named(choice)
        several = isinstance(wanted, Iterable) and not isinstance(wanted, str)
        # A column that is named twice, in two ways, has to meet both conditions.
        twice = name in plain or (name != choice and name in given)
        plain[str(choice) if twice else name] = list(map(cell_text, wanted)) if several else cell_text(wanted)
    return plain


def plain_omissions(omit: Any, column_named: Callable[[Any], str]) -> dict[str, list[str]]:
    """Return `omit` as text, with one list for each column."""
    given = plain_filter(omit, column_named, "omit")
    return joined_omissions(*({column_named(choice): values} for choice, values in given.items()))


def joined_omissions(*omissions: Filter) -> dict[str, list[str]]:
    """Return what leaves out the values of them all."""
    joined: dict[str, list[str]] = {}
    for omit in omissions:
        for name, values in omit.items():
            joined[name] = list(dict.fromkeys([*joined.get(name, ()), *as_list(values)]))
    return {name: values for name, values in joined.items() if values}


def cell_text(value: object) -> str:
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


def rows_with(field: Field, name: str, values: Sequence[str]) -> Array:
    """As `field.matches`, but a filter that keeps nothing is a mistake."""
    if not (rows := field.matches(values)).any():
        raise _no_row(field, name, values)
    return rows


def require_no_misspelling(field: Field, name: str, omitted: Sequence[str]) -> None:
    """A value that is left out need not occur, as duplicates may not. But a near miss is a mistake."""
    for value, rows in field.counts(omitted).items():
        if not rows and nearest(value, field.values):
            raise _no_row(field, name, [value])


def _no_row(field: Field, name: str, values: Sequence[str]) -> DataError:
    held = [value for value in field.values if value]
    meant = next(filter(None, (suggestion(value, held) for value in values)), "")
    return DataError(
        f"No row has {quoted(' or '.join(values))} in column {name}.{meant} It holds: {listed(held) or 'nothing'}."
    )


def conditions_in_words(where: Filter, omit: Filter) -> list[str]:
    """Return a clause for each condition, such as "Issue Type is Bug"."""
    kept = [f"{name} is {' or '.join(shown(as_list(values)))}" for name, values in where.items()]
    return kept + [f"{name} is not {listed(shown(as_list(values)))}" for name, values in omit.items()]


def rows_kept(where: Filter, omit: Filter, kept: int, total: int) -> str:
    """A clause that says what the filter did. One that keeps nothing is a mistake."""
    conditions = " and ".join(conditions_in_words(where, omit))
    if not kept:
        raise DataError(f"There is no row where {conditions}.")
    return f"kept the {kept:,} of {counted(total, 'row')} where {conditions}"
