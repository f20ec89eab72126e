"""The scope: the bugs that the limits count. `open_where` can make these differ from the bugs taken as failures."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..base.errors import DataError
from ..base.immutable import FrozenDict
from ..bugs.fields import unknown_among
from ..bugs.filters import Filter, as_list, conditions_in_words, plain_filter, rows_with
from ..bugs.table import Export, export_of
from ..failures.data import FailureData, moment_at, with_bugs
from ..wording.messages import Message, Option
from .filtering import on_calendar


def checked_scope(open_where: Any, data: FailureData, in_force: Filter | None = None) -> Filter | None:
    """Return `open_where` with its values as text, and with column names as its keys.

    Raises DataError for a value that no row has, since a misspelling would leave nothing for the limits to count.
    The values in `in_force`, the present setting, are exempt.
    """
    if not open_where:
        return None
    if data.bugs is None or export_of(data.bugs).closed is None:
        raise DataError(
            Message(Option("open_where"), " needs a tracker's export that says which bugs are open.")
        )
    export = export_of(data.bugs)
    scope = plain_filter(open_where, export.column_named, "open_where")
    for name, wanted in scope.items():
        column = export.column(name)
        if not as_list(wanted):
            raise DataError(Message("Give ", Option("open_where"), f" at least one value of {name}."))
        checked_before = as_list(in_force.get(name, ())) if in_force else []
        for value in unknown_among(as_list(wanted), checked_before):
            rows_with(column, name, [value])  # It raises if no row has the value.
    return FrozenDict(scope)


def has_scope_columns(open_where: Filter | None, data: FailureData) -> bool:
    """Return whether the data have the columns that `open_where` names, and say which bugs are open."""
    try:
        checked_scope(open_where, data, open_where)
    except DataError:
        return False
    return True


def scope_in_words(open_where: Filter | None) -> str:
    """Return such words as "Fix Version/s is 8.0.*", or "" if there is no scope."""
    return " and ".join(conditions_in_words(open_where or {}, {}))


def failures_in_scope(data: FailureData, scope: Export) -> FailureData:
    """Return the reports of the bugs in scope as failures, on the clock and in the period of `data`."""
    assert data.unit
    start, end = moment_at(data, 0), moment_at(data, data.end)
    # A failure time may lie on the very end, but an interval of counts ends just before it.
    beyond_end = end + np.timedelta64(1, "us") if data.kind == "times" else end
    observed = scope.since(start).before(beyond_end)
    return with_bugs(on_calendar(data, observed, start, end, data.unit), scope)


def in_scope(export: Export, open_where: Filter | None, unrewound: Export | None = None) -> Export:
    """Return the export filtered by `open_where`, which replaces any conditions on the version or on its own columns.

    A rewind empties the fix versions of later fixes, so the rows are matched in the `unrewound` export.
    """
    if not open_where:
        return export
    replaced = {export.roles.get("version"), *map(export.column_named, open_where)}

    def not_replaced(by_column: Mapping[str, Any]) -> dict[str, Any]:
        return {name: entry for name, entry in by_column.items() if export.column_named(name) not in replaced}

    whole = unrewound or export
    # A rewound export has the first rows of the whole one, so the slice cuts each mask to those rows.
    matches = {
        name: whole.column(name).matches(as_list(wanted))[: export.created.size]
        for name, wanted in open_where.items()
    }
    return replace(
        export,
        where=not_replaced(export.where) | dict(open_where),
        omit=not_replaced(export.omit),
        matches=not_replaced(export.matches) | matches,
    )
