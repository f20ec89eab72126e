"""The columns that are recorded beside counts, and their use as a clock."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Array, as_floats, read_only
from ..base.errors import DataError
from ..base.immutable import FrozenDict
from ..wording.text import counted, exact


def checked_covariates(given: Mapping[str, ArrayLike] | None, intervals: int) -> FrozenDict:
    """Return the covariates as read-only columns of numbers, with one for each interval.

    Missing and negative values are kept, since only a use of the column can say whether they matter.
    """
    columns = {}
    for name, values in ({} if given is None else given).items():
        try:
            column = read_only(as_floats(values, "A covariate"))
        except (TypeError, ValueError):
            raise DataError(f"The covariate {name!r} must hold numbers.") from None
        if column.shape != (intervals,) or np.isinf(column).any():
            raise DataError(
                f"The covariate {name!r} needs one finite number for each of the {counted(intervals, 'interval')}."
            )
        columns[str(name)] = column
    return FrozenDict(columns)


def require_covariate(covariates: Mapping[str, Array], name: str) -> None:
    """Raise DataError unless there is a covariate of this name."""
    if not isinstance(name, str) or name not in covariates:
        have = f"They have {', '.join(covariates)}." if covariates else "They have none."
        raise DataError(f"These data have no covariate {name!r}. {have}")


def covariate(covariates: Mapping[str, Array], name: str) -> Array:
    """Return the column of this name. Raises DataError unless it has a value in every interval."""
    require_covariate(covariates, name)
    if (missing := np.flatnonzero(np.isnan(covariates[name]))).size:
        raise DataError(
            f"{name} is missing in interval {missing[0] + 1}. Fill it in, or choose a window without that interval."
        )
    return covariates[name]


def effort_from(covariates: Mapping[str, Array], name: str, counts: Array) -> Array:
    """Return the column of this name. Raises DataError unless its running total can be a clock for the counts."""
    effort = covariate(covariates, name)
    if (negative := np.flatnonzero(effort < 0)).size:
        i = negative[0]
        raise DataError(
            f"{name} is {exact(effort[i])} in interval {i + 1}, and a clock cannot run backwards."
        )
    if (idle := np.flatnonzero((effort == 0) & (counts > 0))).size:
        i = idle[0]
        raise DataError(
            f"Interval {i + 1} has {counted(counts[i], 'failure')} but {name} is 0 there, so {name} cannot be "
            "the clock. Use it as a covariate, or choose another column."
        )
    if not effort.any():
        raise DataError(f"{name} is 0 in every interval, so it cannot be the clock.")
    return effort


def effort_unit(name: str) -> str:
    """Return a plural noun for the unit of a covariate: "Test hours" will do as it is, and "E" becomes "E units"."""
    is_plural = len(name) > 3 and name.endswith("s") and not name.endswith("ss")
    return name if is_plural else f"{name} units"
