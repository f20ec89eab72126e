"""Checks the failures against the other columns, and reports where they do not fit."""

from __future__ import annotations

import re

import numpy as np

from ...core.base.arrays import Array
from ...core.concerns.concern import Remedy, reading_concern
from ...core.wording.text import counted, exact, number
from ..columns.selection import Selection
from ..columns.vocabulary import FIXED, FOUND
from ..notes import Notes, changes_that, listed, quoted
from ..syntax.words import words
from ..tables.table import Column
from ..values.numbers import NumberParser


def compare(used: Column, twin: Column, expected: Array, numbers: NumberParser, notes: Notes) -> bool:
    """Whether `twin` holds what is `expected`, going by the column that is `used`."""
    found = numbers.peek(twin)
    blank = np.array([not cell for cell in twin.cells])
    slack = max(_rounding(found), _rounding(numbers.peek(used))) + 1e-9 * np.abs(expected).max()
    wrong = ~(np.abs(found - expected) <= slack) & ~blank & ~(found < 0)
    if not wrong.any():
        return True
    factor = found.sum() / expected.sum() if expected.sum() > 1e-100 else np.nan
    if found.size > 2 and factor > 0 and np.allclose(found, factor * expected, rtol=1e-3, atol=0):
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
    """A jump in the failure numbers means that a row is missing or doubled."""
    values = numbers.peek(index)
    steps = np.diff(values)
    if (jumps := np.flatnonzero((steps != 1) & np.isfinite(steps))).size:
        row = jumps[0] + 1
        jump = f"{index.at(row)} goes from {exact(values[row - 1])} to {exact(values[row])}"
        notes.add(reading_concern("missing-rows", f"rows may be missing or repeated: {jump}"))
    elif 1 < values[0] < 100:
        notes.assume(f"earlier rows may be missing: column {index.name} begins at {exact(values[0])}")


def check_hidden_total(column: Column, values: Array, notes: Notes) -> None:
    if (
        values.size > 4
        and values[-1] > 5
        and np.count_nonzero(values) > 4
        and values[-1] == values[:-1].sum()
    ):
        notes.assume(
            f"{column.at(-1)} equals the sum of the rows above, but was read as data, not as a total"
        )


def check_rows_of_fixes(selection: Selection, notes: Notes) -> None:
    """The data of a chart of bugs found and fixed have a row for each, in every interval."""
    table, clock = selection.table, selection.layout.clock
    if clock is None or len(set(clock.cells)) == len(table):
        return
    for column in table.columns:
        if (
            column.holds != "text"
            or column.name in {*selection.where, *selection.omit}
            or len(events := set(column.cells)) > 4
        ):
            continue
        found, fixes = _found_and_fixed(sorted(events))
        if fixes and found:
            marked = f"marked {listed(fixes)} in column {column.name}"
            clause = f"rows {marked} were added to the failures, though they may count fixes"
            remedy = Remedy("keep-only", {"where": {**selection.where, column.name: found}}, listed(found))
            notes.add(reading_concern("rows-of-fixes", clause, "", remedy))


def _found_and_fixed(events: list[str]) -> tuple[list[str], list[str]]:
    if any(re.search("progress|assigned|to do", words(event)) for event in events):
        return [], []  # These are the present states of the bugs found, which do add up.
    found = [event for event in events if FOUND.search(words(event))]
    fixes = [event for event in events if FIXED.search(words(event))]
    return found or [event for event in events if words(event) == "open"], fixes


def _rounding(values: Array) -> float:
    """The error that rounding to the printed decimals can explain. Whole numbers must agree exactly."""
    present = values[np.isfinite(values)]
    places = next((p for p in range(7) if np.allclose(present, present.round(p), rtol=1e-12, atol=0)), 7)
    return 1.5 * 10.0**-places if places else 0.0
