"""The distribution of log(X), for X gamma with rate 1.

A posterior asks for it at thousands of points with one shape. A table made on the spot is then
several times quicker than the incomplete gamma function, and agrees with it to 1e-9.
"""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from scipy import special

from ..base.arrays import Array

_CELLS = 1500
_SCORES = np.linspace(-6, 6, 401)
"""The normal scores at which quantiles are tabulated. A draw beyond them has a chance of 2e-9."""


def log_density(shape: Array | float, log_x: Array) -> Array:
    """Return the logarithm of the density of log(X): shape log(x) - x - log Γ(shape).

    Those terms nearly cancel for a large shape. So it is written as the height at the mode, x = shape, plus the
    fall from there.
    """
    offset = log_x - np.log(shape)
    plain = shape * np.log(shape) - shape - special.gammaln(shape)
    stirling = np.log(shape / (2 * np.pi)) / 2 - 1 / (12 * shape)
    at_the_mode = np.where(np.less(shape, 1e3), plain, stirling)
    fall = shape * (offset - np.expm1(np.minimum(offset, 700)))  # exp overflows just beyond 700.
    return at_the_mode + fall


def cdf_and_density(shape: Array | float, log_x: Array) -> tuple[Array, Array]:
    """Return the cdf and the density of log(X) at these points."""
    if not _worth_a_table(shape, log_x, _CELLS):
        return _exactly(shape, log_x)
    low, step, cubics = _cdf_table(float(shape))
    place = np.fmax(np.minimum((log_x - low) / step, _CELLS), 0)
    cell = place.astype(np.intp)
    f = place - cell
    # In each cell the cdf is cdf + a f + b f² + c f³, where f runs from 0 to 1.
    cdf, a, b, c = (coefficients.take(cell) for coefficients in cubics)
    # Horner's rule, in place for speed. Its partial sums also give the derivative, a + 2 b f + 3 c f².
    c *= f
    b += c
    a += b * f
    return cdf + a * f, np.maximum(a + (b + c) * f, 0) / step


def draw(shape: Array | float, uniforms: Array) -> Array:
    """Return the quantiles of log(X) at these uniform numbers, as precisely as random draws need."""
    if not _worth_a_table(shape, uniforms, 2 * _SCORES.size):
        return np.log(special.gammaincinv(shape, uniforms))
    return np.interp(special.ndtri(uniforms), _SCORES, _log_quantiles(float(shape)))


# Every answer of one posterior asks about the same shape, so the last few tables are kept.
@lru_cache(maxsize=8)
def _cdf_table(shape: float) -> tuple[float, float, tuple[Array, ...]]:
    """Return the first point, the step, and for each cell the coefficients of a cubic, from the constant up."""
    low, high = np.log([special.gammaincinv(shape, 1e-15), special.gammainccinv(shape, 1e-15)])
    step = (high - low) / _CELLS
    cdf, density = _exactly(shape, np.linspace(low, high, _CELLS + 1))
    cdf[[0, -1]], density[[0, -1]] = (0, 1), 0
    # The cubic matches the value and the slope at both ends of its cell.
    slope = density * step
    rise = np.diff(cdf, append=1)
    cubic = slope + np.append(slope[1:], 0) - 2 * rise
    quadratic = rise - slope - cubic
    return low, step, (cdf, slope, quadratic, cubic)


@lru_cache(maxsize=8)
def _log_quantiles(shape: float) -> Array:
    return np.log(special.gammaincinv(shape, special.ndtr(_SCORES)))


def _exactly(shape: Array | float, log_x: Array) -> tuple[Array, Array]:
    """Return the cdf and the density of log(X) without a table."""
    return special.gammainc(shape, np.exp(log_x)), np.exp(log_density(shape, np.minimum(log_x, 600)))


def _worth_a_table(shape: Array | float, points: Array, enough: int) -> bool:
    """Return whether there are `enough` points, all with one shape, to repay the making of a table."""
    # A small shape has too long a left tail for an even table.
    return np.size(points) > enough and np.ndim(shape) == 0 and bool(shape >= 3)
