"""Invert increasing functions, many at a time."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..base.arrays import Array
from ..base.stopping import allow_stop

_LARGEST_COUNT = 1e300
"""Near the largest float. A quantile beyond it counts as infinite."""


def bisect(is_past: Callable[[Array], Array], low: ArrayLike, high: ArrayLike, steps: int = 60) -> Array:
    """Return the point between `low` and `high` at which `is_past` turns true. Sixty steps give full precision."""
    start, width = np.asarray(low, dtype=float), np.subtract(high, low) / 2
    for _ in range(steps):
        allow_stop()
        middle = start + width
        start, width = np.where(is_past(middle), start, middle), width / 2
    return start + width


def invert_cdf(
    cdf_and_pdf: Callable[[Array, Array], Array], probabilities: Array, guess: Array, reach: float = 700.0
) -> Array:
    """Return the quantiles at these probabilities. One that lies beyond `reach` on either side is infinite.

    `cdf_and_pdf` takes points and their indices in `probabilities`. The steps are Newton's on the probit scale,
    where most distributions are nearly straight. The points are often logarithms, and exp overflows just beyond 700.
    """
    result = np.empty(probabilities.size)
    active = np.arange(probabilities.size)
    goal = special.ndtri(probabilities)
    point = np.clip(np.nan_to_num(guess), -reach, reach)
    # Each quantile is known to lie between its `low` and its `high`.
    low, high = np.full(point.size, -np.inf), np.full(point.size, np.inf)
    previous, previous_miss = np.full((2, point.size), np.nan)
    for iteration in range(120):
        allow_stop()
        cdf, pdf = cdf_and_pdf(point, active)
        probit = special.ndtri(np.clip(cdf, 0, 1))
        miss = probit - goal
        low, high = np.where(miss < 0, point, low), np.where(miss < 0, high, point)

        # The probit's slope is the density over the normal density. Where there is no density, a secant stands in.
        tangent = pdf * np.exp(probit**2 / 2) * np.sqrt(2 * np.pi)
        secant = (miss - previous_miss) / (point - previous)
        step = -miss / np.where(pdf > 0, tangent, secant)
        longest_step = 2.0 ** min(iteration, 10)
        proposal = point + np.clip(step, -longest_step, longest_step)
        # Newton's error is about the product of the last miss and the last step. A secant's is larger.
        converged = (np.abs(miss) < 1e-3) & (np.abs(miss * step) < np.where(pdf > 0, 1e-9, 1e-13))

        # If the step leaves the bounds, bisect or, while one bound is infinite, stride towards it.
        fallback = np.where(np.isfinite(high - low), (low + high) / 2, point - np.sign(miss) * longest_step)
        # A slow search uses the fallback at every second iteration, so that it is sure to end.
        trusts_newton = iteration <= 8 or iteration % 2 == 0
        usable = converged | ((proposal > low) & (proposal < high) & trusts_newton)
        proposal = np.where(usable, proposal, fallback)
        proposal = np.where(miss == 0, point, proposal)

        is_beyond, is_below = low >= reach, high <= -reach
        result[active] = np.where(is_beyond, np.inf, np.where(is_below, -np.inf, proposal))
        going = ~converged & (miss != 0) & (high - low > 1e-11) & ~is_beyond & ~is_below
        if not going.any():
            break
        previous, previous_miss = point[going], miss[going]
        active, goal, low, high = active[going], goal[going], low[going], high[going]
        point = np.clip(proposal[going], -reach, reach)
    return result


def invert_count_cdf(cdf: Callable[[Array, Array], Array], probabilities: Array, guess: Array) -> Array:
    """Return the smallest whole numbers whose `cdf` reaches `probabilities`, or infinity where none does.

    `cdf` takes counts and their indices in `probabilities`. The search strides away from the guess, faster and
    faster, and then bisects.
    """
    # The cdf falls short at `low`, and reaches the probability at `high`.
    low, high = np.full(guess.size, -1.0), np.full(guess.size, np.inf)
    point = np.floor(np.clip(np.nan_to_num(guess), 0, _LARGEST_COUNT))
    active = np.arange(guess.size)
    for iteration in range(200):
        allow_stop()
        # The margin lets ppf(cdf(k)) return k in spite of rounding.
        reached = cdf(point, active) >= probabilities[active] * (1 - 1e-12)
        low[active[~reached]], high[active[reached]] = point[~reached], point[reached]
        is_unsettled = high - low > np.maximum(1, low * 1e-9)  # Nine digits are enough for a huge count.
        going = is_unsettled[active] & (low[active] < _LARGEST_COUNT)
        if not going.any():
            break
        active, point = active[going], point[going]
        below, above = low[active], high[active]
        # The stride more than doubles each time, since a heavy tail may put a quantile at any order of magnitude.
        stride = np.ceil(np.maximum(1, point / 100) * 2.0 ** min(iteration, 60) ** 1.3)
        # Bounds that are far apart are bisected by their geometric mean. Adding 2 keeps the lower one positive.
        middle = np.where(above > 4 * (below + 2), np.sqrt(below + 2) * np.sqrt(above), (below + above) / 2)
        downwards, upwards = np.maximum(point - stride, middle), np.minimum(point + stride, middle)
        point = np.minimum(np.floor(np.where(reached[going], downwards, upwards)), _LARGEST_COUNT)
    return high
