"""Which rows are read and in what order, which depends on what the columns mean."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Array
from ...core.text import counted
from ..notes import Notes
from ..syntax.numbers import guess_numbers
from ..syntax.words import words
from ..tables.table import Column, Table
from ..values.numbers import NumberParser
from .layout import Layout, find_layout
from .periods import names_periods, period_order
from .row_filter import Filter, matching_rows
from .vocabulary import Role, named_role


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


def select_rows(
    table: Table,
    numbers: NumberParser,
    kind: str | None,
    column: str | int | None,
    where: Filter,
    notes: Notes,
) -> Selection:
    """Settles the rows and the layout, each of which depends on the other."""

    def layout_of(rows: Table, notes: Notes) -> Layout:
        chosen = None if column is None else rows.column(column)
        return find_layout(rows, numbers, Role(kind) if kind else None, chosen, notes)

    table = unfiltered = _in_order(table, notes)
    counted, whole = np.ones(len(table), dtype=bool), True
    if where:
        kept = matching_rows(table, where, notes)
        subset = table.take(np.flatnonzero(kept).tolist())
        trial = layout_of(subset, Notes())
        # Gaps and lengths of the rows left out are time that passed all the same.
        additive = trial.kind is Role.GAPS or (trial.clock and trial.roles[trial.clock] is Role.LENGTH)
        if additive and trial.kind is not Role.TOTALS and not _is_own_series(table, where, kept):
            counted = kept
            notes.tell("the time of the other rows still counts")
        else:
            table, counted, whole = subset, kept[kept], False
            if additive and not kept.all():
                notes.assume("the rows kept taken as a test of their own, without the time of the others")
    findings = Notes()
    layout = layout_of(table, findings)
    if layout.kind is not Role.DATES and (rows := _rows_in_use(layout.column, notes)) < len(table):
        table, counted, findings = table.take(range(rows)), counted[:rows], Notes()
        layout = layout_of(table, findings)
    notes.extend(findings)
    return Selection(table, layout, counted, whole, unfiltered, where)


def _in_order(table: Table, notes: Notes) -> Table:
    """`table` in the order of its numbering, if it was sorted newest first or by something else."""
    if len(table) < 3 or any(column.holds == "dates" for column in table.columns):
        return table
    named = set(map(named_role, table.columns))
    # A row for each failure repeats its period, which says too little of the order.
    candidates = [] if named & {Role.GAPS, Role.MOMENT} else table.columns
    periods = [c for place, c in enumerate(candidates) if (place < 2 or named_role(c)) and names_periods(c)]
    numbering = (
        c
        for c in table.columns
        if c.holds == "numbers"
        and named_role(c) in (Role.INDEX, Role.PERIOD, Role.ENDS, Role.TIMES)
        # Beside periods, "Number" counts the failures.
        and not (Role.PERIOD in named and words(c.title) in ("number", "no", "num"))
    )
    if (column := next(numbering, next(iter(periods), None))) is None:
        return table
    periods.sort(key=lambda period: period is not column)
    if (order := period_order(periods) if column in periods else _order_by(column)) is None:
        return table
    notes.tell(f"rows sorted by {column.name}")
    return table.take(order.tolist())


def _order_by(column: Column) -> Array | None:
    values = guess_numbers(column.cells)
    steps = np.diff(values)
    shuffled = named_role(column) in (Role.INDEX, Role.PERIOD) and (np.diff(np.sort(values)) == 1).all()
    return np.argsort(values) if (steps < 0).any() and ((steps < 0).all() or shuffled) else None


def _rows_in_use(column: Column, notes: Notes) -> int:
    """The number of rows, but for those at the end that are not filled in yet."""
    rows = len(column.cells)
    filled = next((row + 1 for row in reversed(range(rows)) if column.cells[row]), rows)
    if filled < rows:
        notes.assume(
            f"the last {counted(rows - filled, 'row')} skipped, with nothing in column {column.name}"
        )
    return filled


def _is_own_series(table: Table, where: Iterable[object], kept: Array) -> bool:
    """Whether the kept rows are a block with its own clock, rather than some failures of one test."""
    grading = any(re.search("sever|prior|type|class", words(table.column(c).title) or "type") for c in where)
    return not grading and bool((np.diff(np.flatnonzero(kept)) == 1).all())
