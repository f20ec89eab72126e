"""The numeric columns beside counts, such as the test effort."""

from __future__ import annotations

import re
from dataclasses import dataclass
from urllib.parse import unquote

import numpy as np

from ...core.base.arrays import Array
from ..columns.selection import Selection
from ..columns.vocabulary import ROW_TOTAL, Role, names_effort
from ..layouts.series import is_casre
from ..notes import Notes, listed
from ..sequences import finite, is_running_total, never_falls
from ..syntax.headings import COVARIATE_MARK, RUNNING
from ..syntax.words import words
from ..tables.table import Column
from ..values.numbers import NumberParser

TALLY = "\0tally"
"""The prefix under which the fixed, reopened and open bugs travel among the covariates. No heading has it."""
_MEASURES = (None, Role.OTHER, Role.CLOCK, Role.MOMENT, Role.TIMES, Role.GAPS, Role.LENGTH, Role.COUNTS)
"""The roles of the columns that may become covariates."""
_LABEL = re.compile(r"(?:.* )?(?:severity|priority|i?id|key|version|type|class|category|status)")


@dataclass(frozen=True)
class CountedRows:
    """The failures and the covariates of each row."""

    counts: Array
    covariates: dict[str, Array]

    def by_interval(self, interval_of_row: Array, size: int, notes: Notes) -> CountedRows:
        """Return one row for each of `size` intervals, given the interval that each row is in."""
        has_rows = np.bincount(interval_of_row, minlength=size) > 0
        covariates = {}
        added = []
        repeated = []
        for name, values in self.covariates.items():
            known = ~np.isnan(values)
            intervals = interval_of_row[known]
            one_each = np.full(size, np.nan)
            one_each[intervals] = values[known]
            sums = np.where(has_rows, np.bincount(interval_of_row, values, size), np.nan)
            # Tallies are always added up. Other values are added up if they differ within an interval, as each
            # team's effort would, and taken once if they repeat, as with a row for each severity.
            if name.startswith(TALLY):
                covariates[name] = sums
            elif (one_each[intervals] != values[known]).any():
                covariates[name] = sums
                added.append(name)
            else:
                covariates[name] = one_each
                nonzero_rows = np.bincount(intervals, values[known] != 0)
                if nonzero_rows.max(initial=0) > 1:
                    repeated.append(name)
        if added:
            notes.assume(f"the values of {listed(added, 4)} added up over the rows of an interval")
        if repeated:
            notes.assume(
                f"the value of {listed(repeated, 4)} taken once for each interval, as its rows repeat one value"
            )
        return CountedRows(np.bincount(interval_of_row, self.counts, size), covariates)

    def without_first(self) -> CountedRows:
        return CountedRows(self.counts[1:], {name: values[1:] for name, values in self.covariates.items()})


def read_covariates(
    selection: Selection, counts: Array, order: Array, numbers: NumberParser, notes: Notes
) -> dict[str, Array]:
    """Return a value for each row, from every numeric column that measures something other than time or failures.

    `order` puts the rows in order of time.
    """
    covariates = {}
    for column in selection.table.columns:
        if column is selection.layout.column:
            continue
        if column.title.startswith(COVARIATE_MARK):
            covariates[unquote(column.title.removeprefix(COVARIATE_MARK).strip())] = numbers.read_sparse(
                column
            )
        elif _is_measure(column, selection) and not _repeats(column, selection, counts, numbers):
            values = numbers.read_sparse(column).copy()
            covariates[column.name] = values
            if _is_effort_so_far(column, finite(values[order]), selection.layout.kind):
                values[order] = np.diff(values[order], prepend=0)
                notes.assume(
                    f"column {column.name} taken as a running total, and its steps as each interval's effort"
                )
    return covariates


def _is_effort_so_far(column: Column, values: Array, kind: Role) -> bool:
    """Return whether the column is a running total of effort, by its heading or by its steady rise."""
    title = words(column.title)
    steps = np.diff(values)
    if not names_effort(column.title) or not never_falls(values) or re.search(r"\b(?:per|each)\b", title):
        return False
    if re.search(rf"\b(?!total){RUNNING}\b", title):
        return bool(steps.any())
    # A total rises in most intervals. Fewer rises will do if the heading says "total" or the failures are totals.
    n_rises = np.count_nonzero(steps)
    fewest_rises = 3 if kind is Role.TOTALS or "total" in title else 5
    beyond_chance = n_rises >= fewest_rises and n_rises >= 0.7 * steps.size
    # Effort per interval can rise too, but by steps much smaller than its first value. A total's are about as big.
    return bool(beyond_chance and values[0] <= 2 * np.median(steps))


def _is_measure(column: Column, selection: Selection) -> bool:
    """Return whether the column holds numbers that are not in use already, and are not just labels."""
    layout = selection.layout
    table = selection.table
    is_in_use = column in (layout.clock, layout.indicator, *layout.parts) or selection.is_filtered_on(column)
    if is_in_use or column.holds != "numbers":
        return False
    is_label = _LABEL.fullmatch(words(column.title)) or (is_casre(table) and column is table.columns[-1])
    return layout.roles.get(column, Role.INDEX) in _MEASURES and not is_label


def _repeats(column: Column, selection: Selection, counts: Array, numbers: NumberParser) -> bool:
    """Return whether the column gives the counts or the clock again, in another form."""
    layout = selection.layout
    values = numbers.peek(column)
    role = layout.roles[column]
    if column is layout.roles.interval_starts:
        return True
    if role is Role.COUNTS:
        return layout.kind is Role.TOTALS or bool(ROW_TOTAL.search(words(layout.column.title)))
    if role is None:
        return counts.size > 2 and np.array_equal(values, np.cumsum(counts))
    if role is Role.OTHER or layout.clock is None:
        return False
    clock = numbers.peek(layout.clock)
    return is_running_total(values, clock) or np.allclose(
        values, np.diff(clock, prepend=0), rtol=1e-3, atol=0
    )
