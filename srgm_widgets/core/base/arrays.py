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
    """Return a copy of the values as an array that cannot be changed."""
    array: Array = np.array(values, dtype=dtype)
    array.flags.writeable = False
    return array


def unwrap(values: ArrayLike) -> Values:
    """Return a Python number for a single value, and an array for several."""
    array = np.asarray(values)
    return array.item() if array.ndim == 0 else array


def as_floats(values: ArrayLike, what: str) -> Array:
    """Return the values as floats. A date or a duration is refused, since numpy would count its nanoseconds."""
    array = np.asarray(values)
    has_numpy_dates = array.dtype.kind in "mM"
    has_python_dates = array.dtype.kind == "O" and any(
        isinstance(value, date | timedelta) for value in array.flat
    )
    if has_numpy_dates or has_python_dates:
        raise ValueError(f"{what} must be a number here, not a date or a duration.")
    return np.asarray(array, dtype=float)


def at_least(values: ArrayLike, low: float, what: str, *, strictly: bool = False) -> Array:
    """Return the values as floats. Raises ValueError, calling them `what`, if any is below `low` or is NaN."""
    array = as_floats(values, what)
    allowed = array > low if strictly else array >= low
    if not allowed.all():
        bound = "greater than" if strictly else "at least"
        raise ValueError(f"{what} must be {bound} {low:.10g}, not {array[~allowed].flat[0]:.10g}.")
    return array


def whole_numbers(values: ArrayLike, low: int, what: str) -> Array:
    """Return the values as floats. Raises ValueError unless each is a whole number of at least `low`."""
    array = at_least(values, low, what)
    whole = np.isfinite(array) & (array == np.floor(array))
    if not whole.all():
        raise ValueError(f"{what} must be a whole number, not {array[~whole].flat[0]:g}.")
    return array


def tail_probabilities(level: ArrayLike) -> tuple[Array, Array]:
    """Return the two probabilities that bound a central interval: 0.05 and 0.95 for a level of 0.9."""
    share = np.asarray(level, dtype=float)
    if not ((share > 0) & (share < 1)).all():
        raise ValueError(f"The level must lie between 0 and 1 (0.9 means 90%), not {share}.")
    return (1 - share) / 2, (1 + share) / 2


def lower_median_upper(level: float) -> list[float]:
    """Return the probabilities of a central interval's limits, with the median's between them."""
    lower, upper = tail_probabilities(level)
    return [float(lower), 0.5, float(upper)]
