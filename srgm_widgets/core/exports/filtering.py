"""Failure data from the rows of an export that a filter keeps."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import datetime
from functools import partial
from typing import Any

import numpy as np

from ..base.arrays import Array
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
"""The options of `read` that can be changed on a table of bugs without reading the file again."""


def narrowed(data: FailureData, conditions: Mapping[Any, Any] | None) -> FailureData:
    """Return the data with these conditions added to their filter, on the same clock. This is `data.where`."""
    export = _export(data)
    if conditions is None:
        return _filtered(data, {}, {}, restart=False)
    given = plain_filter(conditions, _column_namer(data))
    return _filtered(data, {**export.where, **given}, export.omit, restart=False)


def omitting(data: FailureData, values: Mapping[Any, Any] | None) -> FailureData:
    """Return the data with these values left out too, on the same clock. This is `data.omit`."""
    export, given = _export(data), plain_omissions(values, _column_namer(data))
    omit = {} if values is None else joined_omissions(export.omit, given)
    return _filtered(data, export.where, omit, restart=False)


def revised(data: FailureData, changes: Mapping[str, Any]) -> FailureData:
    """Return the data as if their export were read again with `changes` to the `OPTIONS_WITHOUT_THE_FILE`.

    If the filter changes, the observation runs at least to the export's last report.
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
    """Return what the user has set of the statuses and severities, as options of `read`."""
    return {"closed": export.meanings.closed, "severities": export.meanings.severities}


def under_filter(export: Export, where: Filter, omit: Filter, checked: Filter | None = None) -> Export:
    """Return the export with these conditions in place of its own.

    `checked` has the omitted values that need no new check for misspellings. By default it is the export's `omit`.
    """
    checked = export.omit if checked is None else checked
    matches = {}
    for choice in dict.fromkeys([*where, *omit]):
        is_unchanged = _values(choice, where, omit) == _values(choice, export.where, export.omit)
        if choice in export.matches and is_unchanged:
            # A condition that is in force keeps its rows, since a rewind may have changed their cells.
            matches[choice] = export.matches[choice]
        else:
            matches[choice] = _rows_matching(export, choice, where, omit, checked)
    filtered = replace(export, where=where, omit=omit, matches=matches)
    if matches:
        rows_kept(where, omit, int(filtered.kept.sum()), filtered.kept.size)  # It raises if no row is left.
    return filtered


def _rows_matching(export: Export, choice: str, where: Filter, omit: Filter, checked: Filter) -> Array:
    """Mark the rows that meet the conditions on one column."""
    name = export.column_named(choice)
    column = export.columns[name]
    rows = np.ones(export.created.size, dtype=bool)
    if choice in where:
        rows = rows_with(column, name, as_list(where[choice]))
    omitted = as_list(omit.get(choice, ()))
    if not omitted:
        return rows
    require_no_misspelling(column, name, unknown_among(omitted, as_list(checked.get(choice, ()))))
    # A bug with several releases or components stays unless all are omitted. One omitted label is enough to drop it.
    may_stay = column.holds == "versions" or name == export.roles.get("component")
    left_out = column.matches_only(omitted) if may_stay else column.matches(omitted)
    return rows & ~left_out


def _values(column: str, *conditions: Filter) -> list[list[str] | None]:
    """Return the values that each filter has for this column, or None for a filter that lacks it."""
    return [as_list(condition[column]) if column in condition else None for condition in conditions]


def _column_namer(data: FailureData) -> Callable[[Any], str]:
    """Return a function that gives the name of the column that a name or a role means in these data."""
    return partial(_export(data).column_named, given_roles=options_of(data).get("columns", ()))


def on_calendar(
    like: FailureData, export: Export, start: np.datetime64, end: np.datetime64, unit: str
) -> FailureData:
    """Return the kept rows as failure data from `start` to `end`, with the name and the reading of `like`."""
    reports = export.created[export.kept]
    if reports.size and (reports[0] < start or _close(export, reports[-1]) > end):
        first, last = np.datetime_as_string(reports[[0, -1]], "D")
        raise DataError(
            f"The bugs were reported from {first} to {last}, so the observation must cover those days."
        )
    one_unit = np.timedelta64(int(SECONDS_IN[unit]), "s")
    labels, end_time = labels_of(like), like.end
    # Reuse the old start and end where they are unchanged, to keep the start's time zone and the end's exact value.
    if (start, end, unit) != (moment_at(like, 0), _end(like), like.unit):
        labels["unit"] = unit
        end_time = float((end - start) / one_unit)
    if start != moment_at(like, 0):
        labels["start"] = start.astype(datetime)
    if not export.step:
        times = np.minimum((reports - start) / one_unit, end_time)
        return with_bugs(FailureTimes(times, end_time, **labels), export)

    # The reports are known only by the day or the month, so they are counted in those.
    step = f"datetime64[{export.step}]"
    edges = np.arange(start.astype(step) + 1, end.astype(step) + 1).astype(reports.dtype)
    ends = np.append((edges[edges < end] - start) / one_unit, end_time)
    counts = np.bincount(np.searchsorted(edges, reports, "right"), minlength=ends.size)
    return with_bugs(FailureCounts(ends, counts, **labels), export)


def _filtered(data: FailureData, where: Filter, omit: Filter, *, restart: bool) -> FailureData:
    """Return the data under another filter.

    The period of observation stays the same, but grows if a kept row lies outside it. With `restart` it is chosen
    afresh, as `read` would: from the first report kept, unless the user gave a start, to the export's last report.
    """
    export = under_filter(_export(data), where, omit)
    reports = export.created[export.kept]
    if not reports.size:
        return data
    options = options_of(data)
    if restart and _release(export) != _release(_export(data)):  # Another release has another start.
        options = _given({**options, "start": None})
    start = moment_at(data, 0)
    first_day = reports[0].astype("datetime64[D]").astype(start.dtype)
    if reports[0] < start or (restart and "start" not in options):
        start = first_day
    after_last_kept = _close(export, reports[-1])
    end = max(_end(data), _close(export, export.created[-1]) if restart else after_last_kept)
    assert data.unit
    # Record the options with which `read` would give the same rows over the same period.
    changes = {
        "where": where or None,
        "omit": omit or None,
        "start": _as_option(start) if start != first_day or "start" in options else None,
        "end": _as_option(end, days=-1) if end != after_last_kept else None,
    }
    return described(on_calendar(data, export, start, end, data.unit), _given({**options, **changes}))


def _release(export: Export) -> list[str]:
    """Return the versions that the filter keeps."""
    return as_list(export.where.get(export.roles.get("version", ""), ()))


def _given(options: Mapping[str, Any]) -> dict[str, Any]:
    """Return the options without those that are None."""
    return {name: value for name, value in options.items() if value is not None}


def _close(export: Export, moment: np.datetime64) -> np.datetime64:
    """Return the earliest end of an observation that takes in a report of this `moment`."""
    return (moment.astype(f"datetime64[{export.step}]") + 1).astype(moment.dtype) if export.step else moment


def _as_option(moment: np.datetime64, days: int = 0) -> str:
    """Return a moment as text for the option `start` or `end`. Midnight becomes a bare date, moved by `days`.

    The option `end` includes its whole day, so an end at midnight needs `days=-1`.
    """
    day = moment.astype("datetime64[D]")
    return str(day + days) if day == moment else moment.astype(datetime).isoformat()


def _end(data: FailureData) -> np.datetime64:
    """Return the end of observation as a moment."""
    return moment_at(data, data.end)


def options_of(data: FailureData) -> Mapping[str, Any]:
    """Return the options with which the data were read, if they are known."""
    return (data.reading and data.reading.options) or {}


def _export(data: FailureData) -> Export:
    """Return the data's export. Raises DataError if they were not read from one."""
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
