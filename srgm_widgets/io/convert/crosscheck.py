"""Compares columns that say the same thing, and reports where they do not."""

from __future__ import annotations

import numpy as np

from ...core.arrays import Array
from ...core.text import counted, exact, number
from ..notes import Notes, changed_by, quoted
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
            changed_by(
                f"column {twin.name} is in another unit (a factor of {number(factor)}), "
                f"and {used.name} was used",
                "column",
            )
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
        notes.assume(
            f"rows may be missing or repeated: {index.at(row)} goes from {exact(values[row - 1])} "
            f"to {exact(values[row])}"
        )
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


def _rounding(values: Array) -> float:
    """The error that rounding to the printed decimals can explain. Whole numbers must agree exactly."""
    present = values[np.isfinite(values)]
    places = next((p for p in range(7) if np.allclose(present, present.round(p), rtol=1e-12, atol=0)), 7)
    return 1.5 * 10.0**-places if places else 0.0
