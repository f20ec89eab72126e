"""Shapes that a column of numbers can have. Cells that are not numbers (NaN) are passed over."""

from __future__ import annotations

import numpy as np

from ..core.base.arrays import Array


def finite(values: Array) -> Array:
    return values[np.isfinite(values)]


def never_falls(values: Array) -> bool:
    return finite(values).size > 0 and bool((np.diff(finite(values)) >= 0).all())


def rises(values: Array) -> bool:
    return finite(values).size > 0 and bool((np.diff(finite(values)) > 0).all())


def mostly_rises(values: Array) -> bool:
    """A running total with a slip in it falls once or twice; gaps and counts fall about half the time."""
    present = finite(values)
    steps = np.diff(present)
    ups, downs = (steps > 0).sum(), (steps < 0).sum()
    if steps.size < 7 or downs > max(1, steps.size // 10):
        return False
    # A total stands still while nothing fails, but it ends near its top.
    return bool(
        ups > 0.6 * steps.size or (ups >= 4 * downs > 0 and present[-1] >= np.quantile(present, 0.75))
    )


def has_a_slip(values: Array) -> bool:
    """For a column that should never fall: whether a mistake explains it better than another meaning does."""
    present = finite(values)
    once = present.size > 3 and (np.diff(present) < 0).sum() == 1 and present[-1] > present[0]
    return bool(once) or mostly_rises(values)


def is_whole(values: Array) -> bool:
    return bool((finite(values) % 1 == 0).all() and (finite(values) >= 0).all())


def is_numbering(values: Array) -> bool:
    """1, 2, 3 and so on, or the same from 0."""
    present = finite(values)
    return present.size > 1 and present[0] in (0, 1) and bool((np.diff(present) == 1).all())


def is_running_total(totals: Array, parts: Array) -> bool:
    if not 2 < totals.size == parts.size:
        return False
    return bool(np.isclose(np.diff(totals, prepend=0), parts, rtol=1e-3).mean() > 0.7 and parts[1:].any())


def tends_to_fall(values: Array) -> bool:
    """As software improves, counts get smaller and gaps get longer."""
    present = finite(values)
    half = present.size // 2
    return bool(half and present[-half:].sum() < present[:half].sum())
