"""The number of open bugs over time, from a table's column of open bugs or its columns of fixed and reopened bugs."""

from __future__ import annotations

import re
from collections.abc import Mapping

import numpy as np

from ...core.base.arrays import Array
from ...core.base.errors import DataError
from ...core.concerns.concern import Concern, Remedy, reading_concern
from ...core.failures.data import FailureCounts, FailureData, labels_of, with_open_counts
from ...core.wording.messages import Message, Option, changes_that
from ..columns.selection import Selection
from ..columns.tallies import Tally
from ..columns.vocabulary import SEVERITY, Role
from ..notes import Notes, listed
from ..sequences import could_be_counts, finite, has_a_slip, mostly_rises, never_falls
from ..syntax.headings import RUNNING, SPAN
from ..syntax.numbers import guess_numbers
from ..syntax.words import words
from ..tables.table import Column
from .covariates import TALLY

_HARMLESS = re.compile(
    rf"\b(?:{SPAN}|{RUNNING}|effort|tests?|testers|cases|runs|coverage|rate|percent|build|version|plan\w*|target)\b"
    r"|^(?:duplicat|reject|invalid|deferred)"
)
"""The headings of columns that measure the testing, or count reports that never became open bugs."""


class BacklogReader:
    """Works out how many bugs were open at the end of each interval.

    `backlog` is the number open before the first row, if the user has given it. `given` is the option `columns`.
    A tally is a column of fixed, reopened or open bugs.
    """

    def __init__(
        self, selection: Selection, backlog: int | None, given: Mapping[str, str | None], notes: Notes
    ) -> None:
        self._selection = selection
        self._backlog = backlog
        self._given = given
        self._notes = notes
        self._tallies = selection.layout.tallies
        self.roles = {tally.column.name: what for what, tally in self._tallies.items()}
        """The role in which each tally was read, by the name of its column."""

    def with_open_bugs(self, data: FailureData) -> FailureData:
        """Return the data with their counts of open bugs, if the tallies give them.

        The tallies arrive among the covariates, which gives them one value per interval. They are removed from there.
        """
        values = {
            what: data.covariates[TALLY + what] for what in self._tallies if TALLY + what in data.covariates
        }
        if self._backlog is not None and ("fixed" not in values or "open" in values):
            problem = " is added to the bugs found, so it needs a table with a column of fixes, and none of open bugs."
            raise DataError(Message(Option("backlog"), problem))
        if not isinstance(data, FailureCounts) or not values:
            return data
        covariates = {name: column for name, column in data.covariates.items() if not name.startswith(TALLY)}
        counts = FailureCounts(data.ends, data.counts, covariates=covariates, **labels_of(data))
        usable = {
            what: column for what, column in values.items() if finite(column).size and could_be_counts(column)
        }
        still_open = usable["open"] if "open" in usable else self._left_after_fixes(counts, usable)
        return counts if still_open is None else with_open_counts(counts, still_open)

    def _left_after_fixes(self, data: FailureCounts, values: Mapping[str, Array]) -> Array | None:
        """Return the backlog plus the bugs found and reopened, less those fixed; None if that cannot be known."""
        if "fixed" not in values:
            return None
        if self._selection.skips_first_rows and self._backlog is None:
            self._notes.add(_unknown_backlog("the first rows have no count of new bugs"))
            return None
        self._ask_about_other_counts()
        arrived = (self._backlog or 0) + np.cumsum(data.counts)
        if "reopened" in values:
            arrived = arrived + self._reopened_so_far(values["reopened"])
        still_open = arrived - self._fixed_so_far(values["fixed"], arrived)
        if (still_open < 0).any():
            name = self._tallies["fixed"].column.name
            self._notes.add(_unknown_backlog(f"column {name} has more fixes than there were bugs"))
            return None
        return still_open

    def _ask_about_other_counts(self) -> None:
        """Raise a concern about unused columns of whole numbers, which may add to the open bugs."""
        layout = self._selection.layout
        used = {
            layout.column,
            layout.clock,
            *layout.parts,
            *(tally.column for tally in self._tallies.values()),
        }
        unused = [
            column.name
            for column in layout.roles.having(None, Role.COUNTS, Role.OTHER)
            if column not in used and column.holds == "numbers" and not _is_harmless(column)
        ]
        if unused and not self._given and self._backlog is None:
            clause = f"the open bugs were worked out without column {listed(unused, 4)}"
            hint = Message(Option("columns"), " can name the fixed and the reopened bugs")
            self._notes.add(reading_concern("unused-counts", clause, hint))

    def _reopened_so_far(self, reopened: Array) -> Array:
        """Return the running total of reopened bugs. An unclear column is added up, which leaves more bugs open."""
        tally = self._tallies["reopened"]
        is_total = tally.is_total
        if is_total is None:
            is_total = tally.is_named_a_total and never_falls(reopened)
        self._tell(tally, "reopened", is_total=is_total)
        # An empty cell means that none was reopened.
        return np.fmax.accumulate(np.nan_to_num(reopened)) if is_total else np.nancumsum(reopened)

    def _fixed_so_far(self, fixed: Array, arrived: Array) -> Array:
        """Return the running total of fixes. `arrived` is the running total of bugs to be fixed."""
        tally = self._tallies["fixed"]
        # An empty cell counts as 0, except after the last number, where the rows are not filled in yet.
        last = np.flatnonzero(fixed >= 0)[-1]
        added = np.where(np.arange(fixed.size) <= last, np.nancumsum(fixed), np.nan)
        is_total = tally.is_total
        if is_total and not (never_falls(fixed) or has_a_slip(fixed)):
            raise DataError(f"Column {tally.column.name} keeps falling, so it is no running total of fixes.")
        if is_total is None:
            # A running total dips when a bug is reopened.
            if tally.is_named_a_total:
                could_be_total = never_falls(fixed) or has_a_slip(fixed)
            else:
                could_be_total = never_falls(fixed) or mostly_rises(fixed)
            must_be_total = (
                tally.is_named_a_total
                or self._selection.layout.kind is Role.TOTALS
                or (added > arrived).any()
            )
            is_total = bool(could_be_total and (must_be_total or np.ptp(finite(fixed))))
            if is_total and not must_be_total and not np.array_equal(added, fixed, equal_nan=True):
                self._notes.add(self._two_readings(tally))
        self._tell(tally, "fixed", is_total=is_total)
        return fixed if is_total else added

    def _tell(self, tally: Tally, what: str, *, is_total: bool) -> None:
        """Record whether the tally was read as a running total, in `roles` and in the notes."""
        self.roles[tally.column.name] = f"cumulative-{what}" if is_total else what
        self._notes.tell(
            f"column {tally.column.name} as the bugs {what} {'so far' if is_total else 'in each interval'}"
        )

    def _two_readings(self, tally: Tally) -> Concern:
        """Return the doubt about fixes that rise, and so may or may not be a running total."""
        name = tally.column.name
        clause = (
            f"column {name} keeps rising, so it may hold the fixes in each interval or their running total. It was "
            "taken as the total, which leaves more bugs open"
        )
        remedy = Remedy("read-as-fixes", {"columns": {**self._given, "fixed": name}})
        return reading_concern("fixes-or-total", clause, changes_that("columns"), remedy)


def _is_harmless(column: Column) -> bool:
    """Return whether the column cannot add to the open bugs: it measures testing, or counts a subset of the bugs."""
    title = words(column.title)
    return bool(
        _HARMLESS.search(title) or SEVERITY.search(title) or not could_be_counts(guess_numbers(column.cells))
    )


def _unknown_backlog(cause: str) -> Concern:
    hint = Message(Option("backlog"), " says how many were open before the first row that is counted")
    return reading_concern("unknown-backlog", f"{cause}, so the number of open bugs is not known", hint)
