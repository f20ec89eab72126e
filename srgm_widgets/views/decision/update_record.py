"""The table of all the updates, and the words for the dates and the verdict that each one stored."""

from __future__ import annotations

from datetime import datetime, time, timedelta
from typing import Any

from ...core.failures import words
from ...core.failures.data import FailureData
from ...core.wording.text import exact, percent
from ...state.checkpoints import time_of
from ...state.snapshot import Checkpoint, When
from ..view import Table

_FIELDS = ("source", "end", "failures", "terms", "ship", "ready", "status", "probability", "earliest")
"""The fields of a checkpoint that the table's data frame holds."""


def stored_time_in_words(data: FailureData, stored: When) -> str:
    return words.moment(data, time_of(data, stored))


def export_day(data: FailureData, entry: Checkpoint) -> str:
    """Return, in words, the date of the last report or fix in a checkpoint's export."""
    return stored_time_in_words(data, entry.as_of or entry.end)


def verdict_label(entry: Checkpoint) -> str:
    if entry.status == "amber":
        return "Amber yes"
    return "Yes" if entry.ready else "No"


def record_table(data: FailureData, entries: list[Checkpoint]) -> Table:
    """Return a row for each checkpoint. There is a column of open bugs only if some checkpoint counted them."""
    fields = list(_FIELDS)
    columns = {
        "Data up to": [export_day(data, entry) for entry in entries],
        "Failures": [exact(entry.failures) for entry in entries],
    }
    if any(entry.open is not None for entry in entries):
        fields.append("open")
        columns["Open"] = ["–" if entry.open is None else exact(entry.open) for entry in entries]
    columns |= {
        "Ship date": [
            "–" if entry.ship is None else stored_time_in_words(data, entry.ship) for entry in entries
        ],
        "Verdict": [_verdict_cell(entry) for entry in entries],
        "Earliest": [_earliest_cell(data, entry) for entry in entries],
        "Forecast to the next update": [_forecast_cell(entry) for entry in entries],
    }
    rows = [list(row) for row in zip(*columns.values(), strict=True)]
    records = [{name: _frame_value(entry, name) for name in fields} for entry in entries]
    return Table(list(columns), rows, records)


def _verdict_cell(entry: Checkpoint) -> str:
    """Return the verdict, with its probability unless the outcome was certain."""
    if entry.ready is None:
        return "–"
    if entry.probability is None or entry.probability in (0, 1):
        return verdict_label(entry)
    return f"{verdict_label(entry)} ({percent(entry.probability)})"


def _earliest_cell(data: FailureData, entry: Checkpoint) -> str:
    if not entry.earliest:
        return "–"
    if entry.earliest == entry.end:
        return "met already"
    return stored_time_in_words(data, entry.earliest)


def _forecast_cell(entry: Checkpoint) -> str:
    if not entry.forecast:
        return "–"
    lower, _, upper = entry.forecast
    return f"{words.between(lower, upper)}; {exact(entry.came)} came"


def _frame_value(entry: Checkpoint, name: str) -> Any:
    """Return a checkpoint's field for a data frame.

    A ship date or an earliest date is stored as the midnight that ends its day, so it is moved back to that day.
    """
    value = getattr(entry, name)
    is_midnight = isinstance(value, datetime) and value.time() == time()
    if name in ("ship", "earliest") and is_midnight:
        return value - timedelta(days=1)
    return value
