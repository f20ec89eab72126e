"""Array types, and the small conversions and checks that the core shares."""

from __future__ import annotations

from datetime import date, timedelta
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[Any]
# A float for scalar arguments and an array otherwise, as in scipy.stats.
Values: TypeAlias = float | Array
Seed: TypeAlias = int | np.random.Generator | np.random.SeedSequence | None


def read_only(values: ArrayLike, dtype: type = float) -> Array:
    array: Array = np.array(values, dtype=dtype)
    array.flags.writeable = False
    return array


def unwrap(values: ArrayLike) -> Values:
    array = np.asarray(values)
    return array.item() if array.ndim == 0 else array


def as_floats(values: ArrayLike, what: str) -> Array:
    """numpy would take a date or a duration for its count of nanoseconds."""
    array = np.asarray(values)
    if array.dtype.kind in "mM" or (
        array.dtype.kind == "O" and any(isinstance(v, date | timedelta) for v in array.flat)
    ):
        raise ValueError(f"{what} must be a number here, not a date or a duration.")
    return np.asarray(array, dtype=float)


def at_least(values: ArrayLike, low: float, what: str, *, strictly: bool = False) -> Array:
    """`values` as floats, refusing any below `low` and any NaN."""
    array = as_floats(values, what)
    allowed = array > low if strictly else array >= low
    if not allowed.all():
        bound = "greater than" if strictly else "at least"
        raise ValueError(f"{what} must be {bound} {low:.10g}, not {array[~allowed].flat[0]:.10g}.")
    return array


def whole_numbers(values: ArrayLike, low: int, what: str) -> Array:
    array = at_least(values, low, what)
    whole = np.isfinite(array) & (array == np.floor(array))
    if not whole.all():
        raise ValueError(f"{what} must be a whole number, not {array[~whole].flat[0]:g}.")
    return array


def tail_probabilities(level: ArrayLike) -> tuple[Array, Array]:
    """The two probabilities that bound a central interval."""
    share = np.asarray(level, dtype=float)
    if not ((share > 0) & (share < 1)).all():
        raise ValueError(f"The level must lie between 0 and 1 (0.9 means 90%), not {share}.")
    return (1 - share) / 2, (1 + share) / 2


def lower_median_upper(level: float) -> list[float]:
    """The probabilities of a central interval's limits, with the median's between them."""
    lower, upper = tail_probabilities(level)
    return [float(lower), 0.5, float(upper)]
