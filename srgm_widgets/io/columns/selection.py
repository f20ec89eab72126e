"""Which rows are read and in what order, which depends on what the columns mean."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np

from ...core.base.arrays import Array
from ...core.wording.text import counted
from ..notes import Notes
from ..syntax.months import in_english
from ..syntax.numbers import guess_numbers
from ..syntax.patterns import MISSING
from ..syntax.words import words
from ..tables.table import Column, Table
from ..values.dates import parse_date
from ..values.numbers import NumberParser
from .layout import Layout, find_layout
from .periods import label_numbers, names_periods, period_order
from .row_filter import Filter, matching_rows
from .tallies import TALLY_ROLES
from .vocabulary import COUNTING, Role, named_role


@dataclass(frozen=True)
class Selection:
    """The rows in use, and what their columns mean."""

    table: Table
    layout: Layout
    counted: Array
    """Which rows' failures count. The time of the other rows still passes."""
    whole: bool
    """Whether no row was filtered out, so that failure numbers should follow one another."""
    unfiltered: Table
    where: Filter
    omit: Filter
    skips_first_rows: bool = False
    """Whether the first rows have no count, and are left out."""
    begins: float | None = None
    """Where the clock stood before the first row in use, if earlier rows have no count."""


def select_rows(table: Table, numbers: NumberParser, options: Mapping[str, Any], notes: Notes) -> Selection:
    """Settles the rows and the layout, each of which depends on the other. The `options` are those of `read`."""
    kind, column, where, omit = (
        options.get("kind"),
        options.get("column"),
        options["where"],
        options["omit"],
    )
    tallies = {role: name for role, name in options["columns"].items() if role in TALLY_ROLES}

    def layout_of(rows: Table, notes: Notes) -> Layout:
        chosen = None if column is None else rows.column(column)
        return find_layout(rows, numbers, Role(kind) if kind else None, chosen, tallies, notes)

    table = unfiltered = _in_order(table, notes)
    counted, whole = np.ones(len(table), dtype=bool), True
    if where or omit:
        kept = matching_rows(table, where, omit, notes)
        subset = table.take(np.flatnonzero(kept).tolist())
        trial = layout_of(subset, Notes())
        additive = _is_additive(trial)
        if additive and trial.kind is not Role.TOTALS and not (where and _is_own_series(table, where, kept)):
            counted = kept
            notes.tell("the time of the other rows still counts")
        else:
            table, counted, whole = subset, kept[kept], False
            if additive and not kept.all():
                notes.assume("the rows kept taken as a test of their own, without the time of the others")
    findings = Notes()
    layout = layout_of(table, findings)
    rows = _recorded_rows(layout, notes)
    begins = _clock_before(rows.start, layout, numbers)
    if len(rows) < len(table):
        table, counted, findings = table.take(rows), counted[rows], Notes()
        layout = layout_of(table, findings)
    notes.extend(findings)
    return Selection(table, layout, counted, whole, unfiltered, where, omit, rows.start > 0, begins)


def _is_additive(layout: Layout) -> bool:
    """Gaps and lengths of the rows left out are time that passed all the same."""
    return layout.kind is Role.GAPS or (
        layout.clock is not None and layout.roles[layout.clock] is Role.LENGTH
    )


def _in_order(table: Table, notes: Notes) -> Table:
    """`table` in the order of its numbering, if it was sorted newest first or by something else."""
    if len(table) < 3:
        return table
    if dated := next((column for column in table.columns if column.holds == "dates"), None):
        # Dates place their rows anyway, but a running total is known by its rise.
        return table.take(range(len(table))[::-1]) if _is_newest_first(dated) else table
    named = set(map(named_role, table.columns))
    # A row for each failure repeats its period, which says too little of the order.
    periods = [] if named & {Role.GAPS, Role.MOMENT} else _period_columns(table)
    numbering = (c for c in table.columns if _numbers_the_rows(c, beside_periods=Role.PERIOD in named))
    if (column := next(chain(numbering, periods), None)) is None:
        return table
    periods.sort(key=lambda period: period is not column)
    if (order := period_order(periods) if column in periods else _order_by(column)) is None:
        return table
    notes.tell(f"rows sorted by {column.name}")
    return table.take(order.tolist())


def _is_newest_first(column: Column) -> bool:
    sample = in_english(column.cells[:50])
    readings = ([parse_date(cell, order) for cell in sample] for order in ("dmy", "mdy"))
    days = [[moment.toordinal() for moment in moments if moment] for moments in readings if all(moments)]
    falls = [all(np.diff(reading) < 0) for reading in days]
    return any(falls) and not any(sorted(reading) == reading for reading in days)


def _period_columns(table: Table) -> list[Column]:
    return [c for place, c in enumerate(table.columns) if (place < 2 or named_role(c)) and names_periods(c)]


def _numbers_the_rows(column: Column, *, beside_periods: bool) -> bool:
    if beside_periods and words(column.title) in ("number", "no", "num"):
        return False  # It counts the failures.
    return (
        named_role(column) in (Role.INDEX, Role.PERIOD, Role.ENDS, Role.TIMES) and column.holds == "numbers"
    )


def _order_by(column: Column) -> Array | None:
    values = guess_numbers(column.cells)
    steps = np.diff(values)
    shuffled = named_role(column) in (Role.INDEX, Role.PERIOD) and (np.diff(np.sort(values)) == 1).all()
    return np.argsort(values) if (steps < 0).any() and ((steps < 0).all() or shuffled) else None


def _recorded_rows(layout: Layout, notes: Notes) -> range:
    """All rows, but for those before counting began and those that are not filled in yet."""
    column, size = layout.column, len(layout.column.cells)
    if layout.kind is Role.DATES:
        return range(size)

    def is_recorded(row: int) -> bool:
        # A spreadsheet's error may hide a count.
        return any(part.cells[row].lower() not in MISSING - {"#n/a"} for part in layout.parts or [column])

    stop = next((row + 1 for row in reversed(range(size)) if is_recorded(row)), size)
    # An empty first cell may as well mean none, or be a slip, whereas "NA" was written on purpose.
    start = next(filter(is_recorded, range(stop)), 0) if layout.kind in COUNTING and column.cells[0] else 0
    for end, skipped in (("first", start), ("last", size - stop)):
        if skipped:
            notes.assume(f"the {end} {counted(skipped, 'row')} skipped, with nothing in column {column.name}")
    return range(start, stop)


def _clock_before(row: int, layout: Layout, numbers: NumberParser) -> float | None:
    clock = layout.clock
    if not row or not clock or layout.kind is not Role.COUNTS or layout.roles[clock] is Role.LENGTH:
        return None
    return float((numbers.peek(clock) if clock.holds == "numbers" else label_numbers(clock))[row - 1])


def _is_own_series(table: Table, where: Iterable[object], kept: Array) -> bool:
    """Whether the kept rows are a block with its own clock, rather than some failures of one test."""
    grading = any(re.search("sever|prior|type|class", words(table.column(c).title) or "type") for c in where)
    return not grading and bool((np.diff(np.flatnonzero(kept)) == 1).all())
