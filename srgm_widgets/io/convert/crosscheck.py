"""Checks the failures against the other columns, and reports where they do not fit."""

from __future__ import annotations

import re

import numpy as np

from ...core.base.arrays import Array
from ...core.concerns.concern import Remedy, reading_concern
from ...core.wording.text import counted, exact, number
from ..columns.failure_clues import TICKETS_ABOVE
from ..columns.selection import Selection
from ..columns.vocabulary import FIXED, FOUND
from ..notes import Notes, changes_that, listed, quoted
from ..syntax.words import words
from ..tables.table import Column
from ..values.numbers import NumberParser


def check_agreement(used: Column, twin: Column, expected: Array, numbers: NumberParser, notes: Notes) -> bool:
    """Return whether `twin` holds the values `expected` from the `used` column, and note it if not."""
    values = numbers.peek(twin)
    blank = np.array([not cell for cell in twin.cells])
    slack = max(_rounding(values), _rounding(numbers.peek(used))) + 1e-9 * np.abs(expected).max()
    is_close = np.abs(values - expected) <= slack
    wrong = ~(is_close | blank | (values < 0))  # A negative gap is time without a failure.
    if not wrong.any():
        return True
    factor = values.sum() / expected.sum() if expected.sum() > 1e-100 else np.nan
    is_multiple = values.size > 2 and factor > 0 and np.allclose(values, factor * expected, rtol=1e-3, atol=0)
    if is_multiple:
        notes.assume(
            f"column {twin.name} is in another unit (a factor of {number(factor)}), and {used.name} was used",
            changes_that("column"),
        )
        return False
    row = int(wrong.argmax())
    notes.assume(
        f"columns {used.name} and {twin.name} disagree in {counted(int(wrong.sum()), 'row')}, "
        f"and {used.name} was used: {twin.at(row)} has {quoted(twin.cells[row])} "
        f"in place of {exact(expected[row])}"
    )
    return False


def check_numbering(index: Column, numbers: NumberParser, notes: Notes) -> None:
    """Note failure numbers that jump or begin late, since rows may then be missing or doubled."""
    values = numbers.peek(index)
    steps = np.diff(values)
    jumps = np.flatnonzero((steps != 1) & np.isfinite(steps))
    if jumps.size:
        row = jumps[0] + 1
        jump = f"{index.at(row)} goes from {exact(values[row - 1])} to {exact(values[row])}"
        notes.add(reading_concern("missing-rows", f"rows may be missing or repeated: {jump}"))
    elif 1 < values[0] < TICKETS_ABOVE:
        notes.assume(f"earlier rows may be missing: column {index.name} begins at {exact(values[0])}")


def check_hidden_total(column: Column, values: Array, notes: Notes) -> None:
    """Note a last row that equals the sum of the others, and so may be a total without a label."""
    # A few small numbers often add up by chance.
    beyond_chance = np.count_nonzero(values) > 4 and values[-1] > 5
    if beyond_chance and values[-1] == values[:-1].sum():
        notes.assume(
            f"{column.at(-1)} equals the sum of the rows above, but was read as data, not as a total"
        )


def check_rows_of_fixes(selection: Selection, notes: Notes) -> None:
    """Raise a doubt if some rows seem to count fixes, as in the data of a chart of bugs found and fixed."""
    table = selection.table
    clock = selection.layout.clock
    if clock is None or len(set(clock.cells)) == len(table):
        return
    for column in table.columns:
        if column.holds != "text" or selection.is_filtered_on(column):
            continue
        events = set(column.cells)
        if len(events) > 4:  # Such a chart has only a few lines.
            continue
        found, fixes = _found_and_fixed(sorted(events))
        if fixes and found:
            marked = f"marked {listed(fixes)} in column {column.name}"
            clause = f"rows {marked} were added to the failures, though they may count fixes"
            remedy = Remedy("keep-only", {"where": {**selection.where, column.name: found}}, listed(found))
            notes.add(reading_concern("rows-of-fixes", clause, "", remedy))


def _found_and_fixed(events: list[str]) -> tuple[list[str], list[str]]:
    """Return the labels that mean bugs found, and those that mean bugs fixed."""
    if any(re.search("progress|assigned|to do", words(event)) for event in events):
        return [], []  # The labels are current statuses, so every row counts bugs that were found.
    found = [event for event in events if FOUND.search(words(event))]
    fixes = [event for event in events if FIXED.search(words(event))]
    return found or [event for event in events if words(event) == "open"], fixes


def _rounding(values: Array) -> float:
    """Return the error that rounding to the printed decimals can explain. Whole numbers must agree exactly."""
    present = values[np.isfinite(values)]
    places = next((p for p in range(7) if np.allclose(present, present.round(p), rtol=1e-12, atol=0)), 7)
    # A difference of two rounded values is compared with a third, and each may be half a unit out.
    return 1.5 * 10.0**-places if places else 0.0
