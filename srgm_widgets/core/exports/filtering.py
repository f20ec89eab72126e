"""Failure data from the rows of an export that a filter keeps."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime
from typing import Any

import numpy as np

from ..base.errors import DataError
from ..bugs.fields import rows_with
from ..bugs.filters import Filter, as_list, plain_filter, rows_kept
from ..bugs.table import Export, export_of
from ..failures.data import FailureCounts, FailureData, FailureTimes, labels_of, moment_at, with_bugs
from ..time.clock import SECONDS_IN
from ..wording.messages import Message, Option
from .row_notes import described


def narrowed(data: FailureData, conditions: Mapping[Any, Any] | None) -> FailureData:
    """For `data.where`: the conditions join those in force, and the clock stays."""
    export, options = _export(data), options_of(data)
    if conditions is None:
        return _filtered(data, {}, restart=False)
    given = plain_filter(conditions, lambda name: export.column_named(name, options.get("columns", ())))
    return _filtered(data, {**export.where, **given}, restart=False)


def refiltered(data: FailureData, where: Mapping[Any, Any] | None) -> FailureData:
    """As if the export were read again with this filter alone, and observed until its last report."""
    export, options = _export(data), options_of(data)
    given = plain_filter(where, lambda name: export.column_named(name, options.get("columns", ())))
    return _filtered(data, given, restart=True)


def under_filter(export: Export, where: Filter) -> Export:
    """A condition that is in force keeps its rows, since a rewind may have changed their cells."""
    matches = {}
    for choice, wanted in where.items():
        name, values = export.column_named(choice), as_list(wanted)
        stays = choice in export.where and as_list(export.where[choice]) == values
        matches[choice] = export.matches[choice] if stays else rows_with(export.columns[name], name, values)
    filtered = replace(export, where=where, matches=matches)
    if where:
        rows_kept(where, int(filtered.kept.sum()), filtered.kept.size)
    return filtered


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


def _filtered(data: FailureData, where: Filter, *, restart: bool) -> FailureData:
    export, options = under_filter(_export(data), where), options_of(data)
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
