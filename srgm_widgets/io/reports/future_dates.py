"""Handles dates after today, so that one mistyped year does not move the end of the data into the future."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...core.base.arrays import Array
from ...core.concerns.concern import reading_concern
from ...core.time.today import end_of_today
from ...core.wording.text import counted
from ..notes import Notes, quoted
from ..tables.table import Column


class FutureDates:
    """Finds the dates after today in one export, whose reports were made at the moments `created`."""

    def __init__(self, created: Array) -> None:
        self._end_of_today = np.datetime64(end_of_today(), "us")
        past = created[created <= self._end_of_today]
        # A log that lies mostly in the future is a simulation. It is left as it is, and the analysis doubts it.
        is_mostly_past = 2 * past.size > (~np.isnat(created)).sum()
        self._last_report = past.max() if is_mostly_past else None
        """The date of the last report up to today, or None for a simulated log."""

    def moved_back(self, created: Array) -> Array:
        """Return the dates of reports, with those in the future moved to the last report. Such a bug still counts."""
        if self._last_report is None:
            return created
        return np.where(self._is_future(created), self._last_report, created)

    def blanked(self, resolved: Array) -> Array:
        """Return the dates of fixes, with NaT for those in the future. Such a date does not close its bug."""
        return np.where(self._is_future(resolved), np.datetime64("NaT"), resolved)

    def add_concern(self, column: Column, moments: Array, taken_as: str, notes: Notes) -> None:
        """Add a concern to `notes` if any of the column's `moments` is in the future, saying what it was `taken_as`."""
        rows = np.flatnonzero(self._is_future(moments)).tolist()
        if not rows:
            return
        first = f"{quoted(column.cells[rows[0]])} ({column.at(rows[0])})"
        clause = f"{first} lies in the future, so it was taken as {taken_as}"
        if len(rows) > 1:
            clause += f", as was done for {counted(len(rows) - 1, 'more row')}"
        concern = reading_concern("future-date", clause, "correct the date, and export again")
        notes.add(replace(concern, facts=tuple(f"{column.name} {column.cells[row]}" for row in rows)))

    def _is_future(self, moments: Array) -> Array:
        """Mark the moments after today, or none in a simulated log."""
        if self._last_report is None:
            return np.zeros(moments.shape, dtype=bool)
        return moments > self._end_of_today
