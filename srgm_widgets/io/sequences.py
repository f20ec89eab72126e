"""Shapes that a column of numbers can have. Cells that are not numbers (NaN) are passed over."""

from __future__ import annotations

import numpy as np

from ..core.base.arrays import Array

_FEWEST_STEPS = 7
"""In a shorter column, gaps or counts may mostly rise by chance."""


def finite(values: Array) -> Array:
    return values[np.isfinite(values)]


def never_falls(values: Array) -> bool:
    """Return whether there are numbers, and each is at least the one before."""
    return finite(values).size > 0 and bool((np.diff(finite(values)) >= 0).all())


def rises(values: Array) -> bool:
    """Return whether there are numbers, and each is above the one before."""
    return finite(values).size > 0 and bool((np.diff(finite(values)) > 0).all())


def grows(values: Array) -> bool:
    """Return whether the numbers never fall, and the last cell is above the first."""
    return never_falls(values) and bool(values[-1] > values[0])


def mostly_rises(values: Array) -> bool:
    """Return whether the numbers rise, apart from a few slips, which are falls caused by a mistake.

    A running total with a slip in it falls once or twice, whereas gaps and counts fall about half the time.
    """
    present = finite(values)
    steps = np.diff(present)
    ups = (steps > 0).sum()
    downs = (steps < 0).sum()
    most_slips = max(1, steps.size // 10)
    if steps.size < _FEWEST_STEPS or downs > most_slips:
        return False
    if ups > 0.6 * steps.size:  # Clearly more than the half that chance gives.
        return True
    # A total stands still while nothing fails, but its rises far outnumber its slips, and it ends near its top.
    return bool(downs > 0 and ups >= 4 * downs and present[-1] >= np.quantile(present, 0.75))


def has_a_slip(values: Array) -> bool:
    """Return whether a column looks like a rising one with a mistake in it: it falls just once, or mostly rises."""
    present = finite(values)
    falls_once = present.size > 3 and (np.diff(present) < 0).sum() == 1 and present[-1] > present[0]
    return bool(falls_once) or mostly_rises(values)


def could_be_counts(values: Array) -> bool:
    """Return whether the numbers could be counts: whole, and not negative."""
    return bool((finite(values) % 1 == 0).all() and (finite(values) >= 0).all())


def is_numbering(values: Array) -> bool:
    """Return whether the numbers are 1, 2, 3 and so on, or the same from 0."""
    present = finite(values)
    return present.size > 1 and present[0] in (0, 1) and bool((np.diff(present) == 1).all())


def is_running_total(totals: Array, parts: Array) -> bool:
    """Return whether `totals` add up the `parts`, allowing for rounding and for a few mistyped rows."""
    if totals.size != parts.size or totals.size < 3:
        return False
    agrees = np.isclose(np.diff(totals, prepend=0), parts, rtol=1e-3)
    # Any constant column would pass for the total of a column of zeros.
    return bool(agrees.mean() > 0.7 and parts[1:].any())


def tends_to_fall(values: Array) -> bool:
    """Return whether the second half adds up to less than the first.

    As software improves, counts get smaller and gaps get longer.
    """
    present = finite(values)
    half = present.size // 2
    return bool(half and present[-half:].sum() < present[:half].sum())
