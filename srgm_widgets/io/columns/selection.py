"""The choice of the rows to read, which depends on what the columns mean."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...core.base.arrays import Array
from ...core.wording.text import counted
from ..notes import Notes
from ..syntax.patterns import MISSING
from ..syntax.words import words
from ..tables.table import Column, Table
from ..values.numbers import NumberParser
from .choice import find_layout
from .layout import Layout
from .periods import label_numbers
from .row_filter import Filter, matching_rows
from .row_order import in_order_of_time
from .tallies import TALLY_ROLES
from .vocabulary import COUNTING, Role

_NOT_RECORDED = MISSING - {"#n/a"}
"""The cells that say that nothing was recorded. The error "#N/A" is left out, since it may hide a count."""


@dataclass(frozen=True)
class Selection:
    """The rows in use, and what their columns mean."""

    table: Table
    layout: Layout
    counted: Array
    """A mask of the rows whose failures count. The time of the other rows still passes."""
    has_every_row: bool
    """Whether `table` kept its rows through the filters, so that any failure numbers should be consecutive."""
    where: Filter
    omit: Filter
    skips_first_rows: bool = False
    """Whether the first rows have no count, and are left out."""
    clock_start: float | None = None
    """If the first rows were skipped, the clock's value in the last of them."""

    def is_filtered_on(self, column: Column) -> bool:
        return column.name in self.where or column.name in self.omit


def select_rows(table: Table, numbers: NumberParser, options: Mapping[str, Any], notes: Notes) -> Selection:
    """Return the rows to read and their layout. The `options` are those of `read`.

    The rows and the layout depend on each other, so the layout is found again whenever rows are left out.
    """
    kind = Role(options["kind"]) if options.get("kind") else None
    column_choice = options.get("column")
    where = options["where"]
    omit = options["omit"]
    tallies = {role: name for role, name in options["columns"].items() if role in TALLY_ROLES}

    def layout_of(rows: Table, notes: Notes) -> Layout:
        column = None if column_choice is None else rows.column(column_choice)
        return find_layout(rows, numbers, kind, column, tallies, notes)

    table = in_order_of_time(table, notes)
    counted_rows = np.ones(len(table), dtype=bool)
    has_every_row = True
    if where or omit:
        kept = matching_rows(table, where, omit, notes)
        subset = table.take(np.flatnonzero(kept).tolist())
        subset_layout = layout_of(subset, Notes())
        adds_up_time = _adds_up_time(subset_layout)
        # The rows that are filtered out still add to the test time, unless they belong to another test.
        can_keep_time = adds_up_time and subset_layout.kind is not Role.TOTALS
        if can_keep_time and not _is_own_series(table, where, kept):
            counted_rows = kept
            notes.tell("the time of the other rows still counts")
        else:
            table = subset
            counted_rows = np.ones(len(subset), dtype=bool)
            has_every_row = False
            if adds_up_time and not kept.all():
                notes.assume(
                    "the kept rows were taken as a test of their own, so time in other rows does not count"
                )

    layout_notes = Notes()  # Only the notes on the final layout are passed on.
    layout = layout_of(table, layout_notes)
    rows = _recorded_rows(layout, notes)
    clock_start = _clock_before(rows.start, layout, numbers)
    if len(rows) < len(table):
        table = table.take(rows)
        counted_rows = counted_rows[rows]
        layout_notes = Notes()
        layout = layout_of(table, layout_notes)
    notes.extend(layout_notes)
    return Selection(table, layout, counted_rows, has_every_row, where, omit, rows.start > 0, clock_start)


def _adds_up_time(layout: Layout) -> bool:
    """Return whether the time is a sum over the rows, of gaps or of lengths, so that dropping a row shortens it."""
    has_lengths = layout.clock is not None and layout.roles[layout.clock] is Role.LENGTH
    return layout.kind is Role.GAPS or has_lengths


def _is_own_series(table: Table, where: Filter, kept: Array) -> bool:
    """Return whether `where` keeps a separate test (one block of rows), rather than some failures of a larger test."""
    if not where:
        return False
    for choice in where:
        title = words(table.column(choice).title)
        # A severity or a type picks failures from one test. So does a column without a title, as in CASRE.
        if not title or re.search("sever|prior|type|class", title):
            return False
    return bool((np.diff(np.flatnonzero(kept)) == 1).all())


def _recorded_rows(layout: Layout, notes: Notes) -> range:
    """Return the rows to read, without leading rows from before counting began or trailing rows not yet filled in."""
    column = layout.column
    size = len(column.cells)
    if layout.kind is Role.DATES:
        return range(size)

    def is_recorded(row: int) -> bool:
        return any(part.cells[row].lower() not in _NOT_RECORDED for part in layout.parts or [column])

    stop = next((row + 1 for row in reversed(range(size)) if is_recorded(row)), size)
    start = 0
    # Skip leading rows only if the first says "NA" or the like. An empty cell could mean 0, or be a mistake.
    if layout.kind in COUNTING and column.cells[0]:
        start = next(filter(is_recorded, range(stop)), 0)
    for end, skipped in (("first", start), ("last", size - stop)):
        if skipped:
            notes.assume(f"the {end} {counted(skipped, 'row')} skipped, with nothing in column {column.name}")
    return range(start, stop)


def _clock_before(row: int, layout: Layout, numbers: NumberParser) -> float | None:
    """Return the clock's value in the row before `row`, or None unless these are counts with a cumulative clock."""
    clock = layout.clock
    if row == 0 or not clock or layout.kind is not Role.COUNTS or layout.roles[clock] is Role.LENGTH:
        return None
    values = numbers.peek(clock) if clock.holds == "numbers" else label_numbers(clock)
    return float(values[row - 1])
