"""Invert increasing functions, many at a time."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..base.arrays import Array
from ..base.stopping import allow_stop


def bisect(is_past: Callable[[Array], Array], low: ArrayLike, high: ArrayLike, steps: int = 60) -> Array:
    """The point between `low` and `high` at which `is_past` turns true."""
    start, width = np.asarray(low, dtype=float), np.subtract(high, low) / 2
    for _ in range(steps):
        allow_stop()
        middle = start + width
        start, width = np.where(is_past(middle), start, middle), width / 2
    return start + width


def invert_cdf(
    cdf_and_pdf: Callable[[Array, Array], Array], probabilities: Array, guess: Array, reach: float = 700.0
) -> Array:
    """Quantiles in [-reach, reach], or infinite beyond it.

    `cdf_and_pdf` takes points and their positions in `probabilities`. The steps are Newton's on the
    probit scale, where most distributions are nearly straight; a secant stands in for a missing density.
    """
    result, active = np.empty(probabilities.size), np.arange(probabilities.size)
    goal, point = special.ndtri(probabilities), np.clip(np.nan_to_num(guess), -reach, reach)
    low, high = np.full(point.size, -np.inf), np.full(point.size, np.inf)
    previous, previous_miss = np.full((2, point.size), np.nan)
    for iteration in range(120):
        allow_stop()
        cdf, pdf = cdf_and_pdf(point, active)
        probit = special.ndtri(np.clip(cdf, 0, 1))
        miss = probit - goal
        low, high = np.where(miss < 0, point, low), np.where(miss < 0, high, point)
        slope = pdf * np.exp(probit**2 / 2) * np.sqrt(2 * np.pi)
        step = -miss / np.where(pdf > 0, slope, (miss - previous_miss) / (point - previous))
        stride = 2.0 ** min(iteration, 10)
        proposal = point + np.clip(step, -stride, stride)
        # Newton's error is about the product of the last miss and the last step.
        converged = (np.abs(miss) < 1e-3) & (np.abs(miss * step) < np.where(pdf > 0, 1e-9, 1e-13))
        fallback = np.where(np.isfinite(high - low), (low + high) / 2, point - np.sign(miss) * stride)
        stalled = iteration > 8 and iteration % 2
        usable = converged | ((proposal > low) & (proposal < high) & (not stalled))
        proposal = np.where(miss == 0, point, np.where(usable, proposal, fallback))
        result[active] = np.where(low >= reach, np.inf, np.where(high <= -reach, -np.inf, proposal))
        going = ~converged & (miss != 0) & (high - low > 1e-11) & (low < reach) & (high > -reach)
        if not going.any():
            break
        previous, previous_miss = point[going], miss[going]
        active, goal, low, high = active[going], goal[going], low[going], high[going]
        point = np.clip(proposal[going], -reach, reach)
    return result


def invert_count_cdf(cdf: Callable[[Array, Array], Array], probabilities: Array, guess: Array) -> Array:
    """The smallest whole numbers whose `cdf` reaches `probabilities`."""
    low, high = np.full(guess.size, -1.0), np.full(guess.size, np.inf)
    point, active = np.floor(np.clip(np.nan_to_num(guess), 0, 1e300)), np.arange(guess.size)
    for iteration in range(200):
        allow_stop()
        # The margin lets ppf(cdf(k)) return k in spite of rounding.
        reached = cdf(point, active) >= probabilities[active] * (1 - 1e-12)
        low[active[~reached]], high[active[reached]] = point[~reached], point[reached]
        going = (high - low > np.maximum(1, low * 1e-9))[active] & (low[active] < 1e300)
        if not going.any():
            break
        active, point = active[going], point[going]
        below, above = low[active], high[active]
        stride = np.ceil(np.maximum(1, point / 100) * 2.0 ** min(iteration, 60) ** 1.3)
        middle = np.where(above > 4 * (below + 2), np.sqrt(below + 2) * np.sqrt(above), (below + above) / 2)
        outward = np.where(
            reached[going], np.maximum(point - stride, middle), np.minimum(point + stride, middle)
        )
        point = np.minimum(np.floor(outward), 1e300)
    return high
