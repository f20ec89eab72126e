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
    """Return the user's filter with its values as text, and with column names as its keys.

    Names stay valid if the order of the columns changes. `option` is what an error calls the filter.
    """
    if not where:
        return {}
    if not isinstance(where, Mapping):
        example = f" as a mapping from column to value, such as {_EXAMPLES[option]}."
        raise DataError(Message("Give ", Option(option), example))
    plain: dict[str, str | list[str]] = {}
    for choice, wanted in where.items():
        name = column_named(choice)
        # A column that is named twice, by its name and by its role, has to meet both conditions. So both keys stay.
        is_named_twice = name in plain or (name != choice and name in where)
        key = str(choice) if is_named_twice else name
        is_several = isinstance(wanted, Iterable) and not isinstance(wanted, str)
        plain[key] = list(map(cell_text, wanted)) if is_several else cell_text(wanted)
    return plain


def plain_omissions(omit: Any, column_named: Callable[[Any], str]) -> dict[str, list[str]]:
    """Return `omit` as text, with one list for each column."""
    given = plain_filter(omit, column_named, "omit")
    return joined_omissions(*({column_named(choice): values} for choice, values in given.items()))


def joined_omissions(*omissions: Filter) -> dict[str, list[str]]:
    """Return one `omit` filter that leaves out the values of all these."""
    joined: dict[str, list[str]] = {}
    for omit in omissions:
        for name, values in omit.items():
            joined[name] = list(dict.fromkeys([*joined.get(name, ()), *as_list(values)]))
    return {name: values for name, values in joined.items() if values}


def cell_text(value: object) -> str:
    """Return a Python value as the text of a cell that holds it."""
    is_nan = isinstance(value, Real) and value != value
    if value is None or is_nan:
        return ""
    if isinstance(value, bool | Real):
        return str(value).lower().removesuffix(".0")
    return str(value.isoformat() if hasattr(value, "isoformat") else value).strip()


def as_list(wanted: str | Sequence[str]) -> list[str]:
    """Return one value or several as a list."""
    return [wanted] if isinstance(wanted, str) else list(wanted)


def shown(values: Iterable[str]) -> list[str]:
    """Return the values for a message, in which an empty one reads "(empty)"."""
    return [value or "(empty)" for value in values]


def rows_with(field: Field, name: str, values: Sequence[str]) -> Array:
    """Mark the rows that have any of the values. Raises DataError if no row does, since the filter must be wrong."""
    if not (rows := field.matches(values)).any():
        raise _no_row(field, name, values)
    return rows


def require_no_misspelling(field: Field, name: str, omitted: Sequence[str]) -> None:
    """Raise DataError if an `omitted` value is not in the column, but a very similar value is.

    A value that is merely absent is allowed: this week's export may have no duplicates to leave out.
    """
    for value, rows in field.counts(omitted).items():
        if not rows and nearest(value, field.values):
            raise _no_row(field, name, [value])


def _no_row(field: Field, name: str, values: Sequence[str]) -> DataError:
    """Return the error for values that no row has, with a suggestion and what the column does hold."""
    held = [value for value in field.values if value]
    suggestions = (suggestion(value, held) for value in values)
    meant = next((sentence for sentence in suggestions if sentence), "")
    return DataError(
        f"No row has {quoted(' or '.join(values))} in column {name}.{meant} It holds: {listed(held) or 'nothing'}."
    )


def conditions_in_words(where: Filter, omit: Filter) -> list[str]:
    """Return a clause for each condition, such as "Issue Type is Bug"."""
    kept = [f"{name} is {' or '.join(shown(as_list(values)))}" for name, values in where.items()]
    return kept + [f"{name} is not {listed(shown(as_list(values)))}" for name, values in omit.items()]


def rows_kept(where: Filter, omit: Filter, kept: int, total: int) -> str:
    """Return a clause that says what the filter kept. Raises DataError if it kept nothing."""
    conditions = " and ".join(conditions_in_words(where, omit))
    if not kept:
        raise DataError(f"There is no row where {conditions}.")
    return f"kept the {kept:,} of {counted(total, 'row')} where {conditions}"
