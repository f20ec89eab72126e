"""Failure data from the rows of an export that a filter keeps."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import datetime
from functools import partial
from typing import Any

import numpy as np

from ..base.errors import DataError
from ..bugs.fields import unknown_among
from ..bugs.filters import (
    Filter,
    as_list,
    joined_omissions,
    plain_filter,
    plain_omissions,
    require_no_misspelling,
    rows_kept,
    rows_with,
)
from ..bugs.table import Export, export_of
from ..failures.data import FailureCounts, FailureData, FailureTimes, labels_of, moment_at, with_bugs
from ..time.clock import SECONDS_IN
from ..wording.messages import Message, Option
from .declaring import with_meanings
from .row_notes import described

OPTIONS_WITHOUT_THE_FILE = frozenset({"where", "omit", "closed", "severities"})
"""The options of `read` that a table of bugs can be given afterwards."""


def narrowed(data: FailureData, conditions: Mapping[Any, Any] | None) -> FailureData:
    """For `data.where`: the conditions join those in force, and the clock stays."""
    export = _export(data)
    if conditions is None:
        return _filtered(data, {}, {}, restart=False)
    given = plain_filter(conditions, _column_namer(data))
    return _filtered(data, {**export.where, **given}, export.omit, restart=False)


def omitting(data: FailureData, values: Mapping[Any, Any] | None) -> FailureData:
    """For `data.omit`: the values join those that are left out, and the clock stays."""
    export, given = _export(data), plain_omissions(values, _column_namer(data))
    omit = {} if values is None else joined_omissions(export.omit, given)
    return _filtered(data, export.where, omit, restart=False)


def revised(data: FailureData, changes: Mapping[str, Any]) -> FailureData:
    """Return the data as if their export were read again with these of the `OPTIONS_WITHOUT_THE_FILE` changed.

    Under another filter they are observed until the export's last report.
    """
    if changes.keys() & {"where", "omit"}:
        export, named = _export(data), _column_namer(data)
        where = plain_filter(changes["where"], named) if "where" in changes else export.where
        omit = plain_omissions(changes["omit"], named) if "omit" in changes else export.omit
        data = _filtered(data, where, omit, restart=True)
    if changes.keys() & {"closed", "severities"}:
        export = _export(data)
        export = with_meanings(export, changes.get("closed"), changes.get("severities"), export.meanings)
        data = described(with_bugs(data, export), _given({**options_of(data), **meanings_as_options(export)}))
    return data


def meanings_as_options(export: Export) -> dict[str, Any]:
    return {"closed": export.meanings.closed, "severities": export.meanings.severities}


def under_filter(export: Export, where: Filter, omit: Filter, checked: Filter | None = None) -> Export:
    """Return the export with these conditions. The omissions in `checked` need not occur in it."""
    checked = export.omit if checked is None else checked
    matches = {}
    for choice in dict.fromkeys([*where, *omit]):
        # A condition that is in force keeps its rows, since a rewind may have changed their cells.
        if choice in export.matches and _values(choice, where, omit) == _values(
            choice, export.where, export.omit
        ):
            matches[choice] = export.matches[choice]
            continue
        name = export.column_named(choice)
        column, rows = export.columns[name], np.ones(export.created.size, dtype=bool)
        if choice in where:
            rows = rows_with(column, name, as_list(where[choice]))
        if omitted := as_list(omit.get(choice, ())):
            require_no_misspelling(column, name, unknown_among(omitted, as_list(checked.get(choice, ()))))
            # A bug in two releases or components still belongs to the other one. One label, though, rules it out.
            may_stay = column.holds == "versions" or name == export.roles.get("component")
            rows = rows & ~(column.matches_only(omitted) if may_stay else column.matches(omitted))
        matches[choice] = rows
    filtered = replace(export, where=where, omit=omit, matches=matches)
    if matches:
        rows_kept(where, omit, int(filtered.kept.sum()), filtered.kept.size)
    return filtered


def _values(column: str, *conditions: Filter) -> list[list[str] | None]:
    return [as_list(condition[column]) if column in condition else None for condition in conditions]


def _column_namer(data: FailureData) -> Callable[[Any], str]:
    return partial(_export(data).column_named, given_roles=options_of(data).get("columns", ()))


def on_calendar(
    like: FailureData, export: Export, start: np.datetime64, end: np.datetime64, unit: str
) -> FailureData:
    """The rows kept, observed from `start` to `end`, with the name and the reading of `like`."""
    moments, length = export.created[export.kept], np.timedelta64(int(SECONDS_IN[unit]), "s")
    if moments.size and not start <= moments[0] <= _close(export, moments[-1]) <= end:
        first, last = np.datetime_as_string(moments[[0, -1]], "D")
        raise DataError(
            f"The bugs were reported from {first} to {last}, so the observation must cover those days."
        )
    labels, stop = labels_of(like), like.end
    # A start that stays keeps its time zone, and an end that stays its last digit.
    if (start, end, unit) != (moment_at(like, 0), _end(like), like.unit):
        labels["unit"], stop = unit, float((end - start) / length)
    if start != moment_at(like, 0):
        labels["start"] = start.astype(datetime)
    if not export.step:
        return with_bugs(FailureTimes(np.minimum((moments - start) / length, stop), stop, **labels), export)
    step = f"datetime64[{export.step}]"
    edges = np.arange(start.astype(step) + 1, end.astype(step) + 1).astype(moments.dtype)
    ends = np.append((edges[edges < end] - start) / length, stop)
    counts = np.bincount(np.searchsorted(edges, moments, "right"), minlength=ends.size)
    return with_bugs(FailureCounts(ends, counts, **labels), export)


def _filtered(data: FailureData, where: Filter, omit: Filter, *, restart: bool) -> FailureData:
    export, options = under_filter(_export(data), where, omit), options_of(data)
    start, end, moments = moment_at(data, 0), _end(data), export.created[export.kept]
    if not moments.size:
        return data
    first, last = moments[0].astype("datetime64[D]").astype(start.dtype), _close(export, moments[-1])
    if restart and _release(export) != _release(_export(data)):  # Another release has another start.
        options = _given({**options, "start": None})
    if moments[0] < start or (restart and "start" not in options):
        start = first
    end = max(end, _close(export, export.created[-1]) if restart else last)
    assert data.unit
    # With these, the options read the same rows over the same period again.
    changes = {
        "where": where or None,
        "omit": omit or None,
        "start": _as_option(start) if start != first or "start" in options else None,
        "end": _as_option(end, days=-1) if end != last else None,
    }
    return described(on_calendar(data, export, start, end, data.unit), _given({**options, **changes}))


def _release(export: Export) -> list[str]:
    return as_list(export.where.get(export.roles.get("version", ""), ()))


def _given(options: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


def _close(export: Export, moment: np.datetime64) -> np.datetime64:
    """The earliest end of an observation that takes in a report of this `moment`."""
    return (moment.astype(f"datetime64[{export.step}]") + 1).astype(moment.dtype) if export.step else moment


def _as_option(moment: np.datetime64, days: int = 0) -> str:
    """Midnight is a bare date. As an end that includes its day, so it is the day before."""
    day = moment.astype("datetime64[D]")
    return str(day + days) if day == moment else moment.astype(datetime).isoformat()


def _end(data: FailureData) -> np.datetime64:
    return moment_at(data, data.end)


def options_of(data: FailureData) -> Mapping[str, Any]:
    return (data.reading and data.reading.options) or {}


def _export(data: FailureData) -> Export:
    if data.bugs is None:
        raise DataError(
            Message(
                "These data carry no table of bugs, so there are no rows to choose from. Read the tracker's export "
                "again, or filter another kind of file as it is read, with ",
                Option("where"),
                ".",
            )
        )
    return export_of(data.bugs)
