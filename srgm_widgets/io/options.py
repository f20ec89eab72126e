"""The options of `read` as plain values, which a reading keeps and a saved analysis stores."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from datetime import date
from numbers import Integral
from typing import Any

from ..core.errors import DataError
from ..core.messages import Message, Option
from .syntax.cells import as_cell
from .tables.table import Table
from .values.bounds import ObservationWindow


def plain_filter(where: Mapping[Any, Any] | None, table: Table) -> dict[str, str | list[str]]:
    """`where` as text. A column is given by its name, which outlasts a change in the order of columns."""
    if where and not isinstance(where, Mapping):
        raise DataError(
            Message(
                "Give ", Option("where"), ' as a mapping from column to value, such as {"Issue Type": "Bug"}.'
            )
        )
    plain: dict[str, str | list[str]] = {}
    for choice, wanted in (where or {}).items():
        name = table.column(choice).name
        several = isinstance(wanted, Iterable) and not isinstance(wanted, str)
        values = [str(as_cell(value)) for value in wanted] if several else str(as_cell(wanted))
        # A column that is named twice, in two ways, has to meet both conditions.
        plain[str(choice) if name in plain or (name != choice and name in where) else name] = values  # type: ignore[operator]
    return plain


def plain_options(options: Mapping[str, Any], asked: ObservationWindow) -> dict[str, Any]:
    """The options that were given. The bounds are taken as they were understood, so dates are ISO text."""
    given = {**options, "start": asked.start, "end": asked.end, "where": options.get("where") or None}
    if given.get("dayfirst") is not None:
        given["dayfirst"] = bool(given["dayfirst"])
    return {name: _plain(value) for name, value in given.items() if value is not None and name != "name"}


def _plain(value: Any) -> Any:
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, Integral) and not isinstance(value, bool):
        return int(value)
    return str(value) if isinstance(value, str) else value
