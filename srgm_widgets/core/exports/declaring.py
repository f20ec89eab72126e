"""Setting which statuses of an export are closed, and the order of its severities."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..base.errors import DataError
from ..bugs.fields import Field, key_of, nearest, suggestion, unknown_among
from ..bugs.filters import cell_text
from ..bugs.meanings import Meanings
from ..bugs.table import Export
from ..wording.messages import Message, Option
from ..wording.text import listed, quoted

_MOST_LISTED = 40
"""Enough for an error message to show every status, severity or column of most exports."""


def with_meanings(export: Export, closed: Any, severities: Any, earlier: Meanings) -> Export:
    """Return the export under the options `closed` and `severities` of `read`. An option of None changes nothing.

    Values from the `earlier` meanings are not checked again, since they need not occur in every week's export.
    """
    if closed is not None:
        export = _with_closed(export, _texts(closed, "closed"), earlier)
    if severities is not None:
        export = _with_order(export, _texts(severities, "severities"), earlier)
    return export


def _with_closed(export: Export, given: list[str], earlier: Meanings) -> Export:
    """Return the export with only the `given` statuses closed. Raises DataError for a status that no bug has had."""
    column = _column(export, "status", "closed")
    statuses = [status for status in column.values if status]
    spellings = {key_of(status): status for status in (*earlier.open, *(earlier.closed or ()), *statuses)}
    for status in given:
        if key_of(status) not in spellings:
            raise _not_among(status, statuses, "status", "statuses")
    closed = tuple(dict.fromkeys(spellings[key_of(status)] for status in given))
    # If the list comes from an earlier export, the user has not seen this export's new statuses, so they stay unclear.
    is_inherited = closed == earlier.closed and export.meanings.closed is None
    still_open = earlier.open if is_inherited else tuple(unknown_among(spellings.values(), closed))

    is_closed = column.matches(closed)
    if export.closed is not None:  # A bug without a status still goes by its date of fixing.
        is_closed |= export.closed & column.matches([""])
    return replace(
        export,
        closed=is_closed,
        resolved=np.where(is_closed, export.fix_dates, np.datetime64("NaT")),
        dates_set_aside=np.where(is_closed, np.datetime64("NaT"), export.fix_dates),
        disputed=export.disputed_rows & column.matches([""]),
        meanings=export.meanings._replace(closed=closed, open=still_open, guessed_statuses=()),
    )


def _with_order(export: Export, given: list[str], earlier: Meanings) -> Export:
    """Return the export with its severities in the `given` order, the most severe first."""
    held = [severity for severity in _column(export, "severity", "severities").values if severity]
    spellings = {key_of(severity): severity for severity in held}
    order = tuple(spellings.get(key_of(severity), severity) for severity in given)
    is_in_force = bool(order) and list(map(key_of, order)) == list(map(key_of, earlier.severities or ()))
    if not is_in_force:
        _check_order(order, held)
    return replace(export, meanings=export.meanings._replace(severities=order, guessed_severities=()))


def _check_order(order: Sequence[str], held: Sequence[str]) -> None:
    """Raise DataError if the user's `order` does not fit `held`, the severities in the export.

    The order may name a severity that no bug has yet, unless the name looks like a misspelling of a held severity
    that the order lacks.
    """
    in_file = f"The severities are: {listed(held, _MOST_LISTED) or 'none'}."
    if not order or "" in order:
        raise DataError(
            Message("Name each severity in ", Option("severities"), f", the most severe first. {in_file}")
        )
    keys = list(map(key_of, order))
    if twice := [severity for severity in order if keys.count(key_of(severity)) > 1]:
        raise DataError(f"The severity {quoted(twice[0])} is named twice. {in_file}")
    absent, left_out = unknown_among(order, held), unknown_among(held, order)
    misspelt = [severity for severity in absent if nearest(severity, left_out)]
    if misspelt:
        raise _not_among(misspelt[0], held, "severity", "severities")
    names_none_of_them = held and len(absent) == len(order)
    if names_none_of_them:
        raise _not_among(absent[0], held, "severity", "severities")


def _not_among(value: str, held: Sequence[str], noun: str, plural: str) -> DataError:
    """Return the error for a status or a severity that no bug has."""
    return DataError(
        f"No bug has the {noun} {quoted(value)}.{suggestion(value, held)} "
        f"The {plural} are: {listed(held, _MOST_LISTED) or 'none'}."
    )


def _column(export: Export, role: str, option: str) -> Field:
    """Return the column that has this role. Raises DataError, naming the `option` that needs it, if there is none."""
    if role not in export.roles:
        raise DataError(
            Message(
                f"No column is known to hold the {role}, so ",
                Option(option),
                " cannot be used. Give a column that role with ",
                Option("columns"),
                f". The columns are: {listed([*export.columns], _MOST_LISTED)}.",
            )
        )
    return export.columns[export.roles[role]]


def _texts(given: Any, option: str) -> list[str]:
    """Return one value or several as a list of texts. A set has no order, so it cannot rank severities."""
    if isinstance(given, dict | bool) or (option == "severities" and isinstance(given, set | frozenset)):
        raise DataError(Message("Give ", Option(option), " as a list of values."))
    is_several = isinstance(given, Iterable) and not isinstance(given, str)
    return list(map(cell_text, given if is_several else [given]))
