"""Arithmetic on logarithms, for quantities that would overflow or cancel."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import ParamSpec, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Array

P = ParamSpec("P")
R = TypeVar("R")


def quiet(function: Callable[P, R]) -> Callable[P, R]:
    """Silence numpy in `function`: log(0) and overflow are routine far out in parameter space."""

    @functools.wraps(function)
    def silenced(*args: P.args, **kwargs: P.kwargs) -> R:
        with np.errstate(all="ignore"):
            return function(*args, **kwargs)

    return silenced


def log1mexp(x: Array) -> Array:
    """Return log(1 - exp(-x)), accurately for small and for large x."""
    logs = np.log(-np.expm1(-x))
    # For a large x the argument of that logarithm is near 1, and log1p keeps more digits.
    return logs if np.less(x, 7).all() else np.where(x < 7, logs, np.log1p(-np.exp(-x)))


def softplus(x: Array) -> Array:
    """Return log(1 + exp(x)). This is several times quicker than np.logaddexp."""
    return np.maximum(x, 0) + np.log1p(np.exp(-np.abs(x)))


def log_sum(values: Array) -> Array:
    """Return log(sum(exp(values))) over the last axis."""
    top = np.maximum(values.max(axis=-1, keepdims=True), -1e300)  # -inf less -inf would be NaN.
    return np.log(np.exp(values - top).sum(axis=-1)) + top[..., 0]


def possible(log_values: ArrayLike) -> Array:
    """Return the log-densities, with any that is not finite replaced by -inf, which marks an impossible point."""
    return np.where(np.isfinite(log_values), log_values, -np.inf)
