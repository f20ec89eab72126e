"""Answers that rise or fall from each curve of a fan to the next."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ...base.arrays import Array
from ...drift.fan import SCORES, SHARES, score_of, value_at
from ...numerics.roots import invert_count_cdf
from .distribution import Continuous, Discrete, Distribution, ReliabilityScale
from .waiting import OrderStatistic, Waiting

LogCurves: TypeAlias = Callable[..., Array]
"""From the question's arguments to the logarithm of a quantity on each curve: one line for each element."""

LOG_OF_NOTHING = -800.0
"""Stands for log 0, between which and other values no line could be drawn."""

_GAUSS_NODES, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(3)
_STEP = 1e-5


class OnCurves(Distribution):
    _log_curves: LogCurves

    def __init__(self, label: str, log_curves: LogCurves, *args: ArrayLike, origin: float = 0.0) -> None:
        super().__init__(label, *args)
        self._set(_log_curves=log_curves, _origin=origin)

    def _curves(self, *args: Array) -> Array:
        return np.maximum(self._log_curves(*args), LOG_OF_NOTHING)

    def _log_quantile(self, q: Array, *args: Array) -> Array:
        return value_at(self._curves(*args), special.ndtri(q)[:, None])[:, 0]


class CurveAmount(OnCurves, Continuous):
    """A rate, or an expected number of failures."""

    def _cdf_and_pdf(self, y: Array, tolerance: Array, *args: Array) -> Array:
        score, slope = score_of(self._curves(*args), np.maximum(y, LOG_OF_NOTHING)[:, None])
        return np.stack([special.ndtr(score), _normal_density(score) * slope])[..., 0]

    def _ppf(self, q: Array, *args: Array) -> Array:
        return np.exp(self._log_quantile(q, *args))

    def _moment(self, order: int, size: int, *args: Array) -> Array:
        return np.exp(order * self._curves(*args)) @ SHARES

    def _inverse_moment(self, order: int, size: int, *args: Array) -> Array:
        return self._moment(-order, size, *args)


class CurveReliability(ReliabilityScale, CurveAmount):
    """exp(-m), where the curves give m."""

    def _cdf_and_pdf(self, y: Array, tolerance: Array, *args: Array) -> Array:
        cdf, density = super()._cdf_and_pdf(-y, tolerance, *args)
        return np.stack([np.where(y == np.inf, 1, 1 - cdf), density])

    def _ppf(self, q: Array, *args: Array) -> Array:
        return np.exp(-super()._ppf(1 - q, *args))

    def _moment(self, order: int, size: int, *args: Array) -> Array:
        scores, weights = _quadrature(np.broadcast_to(SCORES, (size, SCORES.size)))
        return (weights * np.exp(-order * np.exp(value_at(self._curves(*args), scores)))).sum(axis=1)


class CurveCount(OnCurves, Discrete):
    """A Poisson count, whose mean the curves give."""

    def _pmf(self, k: Array, *args: Array) -> Array:
        valid = (k >= 0) & (k == np.floor(k)) & np.isfinite(k)
        k = np.where(valid, k, 0)
        weights, log_means = _count_nodes(self._curves(*args), k)
        return valid * (weights * _poisson(k[:, None], log_means)).sum(axis=1)

    def _cdf(self, x: Array, *args: Array) -> Array:
        inside = 1 - _exceeds(self._curves(*args), np.floor(np.clip(x, 0, 1e300)))
        return np.where(x < 0, 0, np.where(x == np.inf, 1, inside))

    def _ppf(self, q: Array, *args: Array) -> Array:
        curves = self._curves(*args)
        guess = _rough_quantile(curves, special.ndtri(np.clip(q, 1e-9, 1 - 1e-9)))
        counts = invert_count_cdf(
            lambda k, which: 1 - _exceeds(curves[which], k), np.where(q < 1, q, 0), guess
        )
        return np.where((q == 1) & (curves[:, -1] > LOG_OF_NOTHING), np.inf, counts)

    def _moment(self, order: int, size: int, *args: Array) -> Array:
        means = np.exp(self._curves(*args))
        return (means if order == 1 else means + means**2) @ SHARES

    def _rvs(self, rng: np.random.Generator, size: int, *args: Array) -> Array:
        return rng.poisson(np.minimum(np.exp(self._log_quantile(rng.random(size), *args)), 1e18))


class _CurveWait(OnCurves, Waiting):
    """The curves are a function of the time since the origin. `scale` is a typical such time."""

    _scale: float

    def __init__(
        self, label: str, log_curves: LogCurves, argument: Array, origin: float, scale: float
    ) -> None:
        super().__init__(label, log_curves, argument, origin=origin)
        self._set(_scale=scale)

    def _guess(self, q: Array, *args: Array) -> Array:
        return np.full(q.size, np.log(self._scale) - 1)

    def _cdf_and_pdf(self, y: Array, tolerance: Array, *args: Array) -> Array:
        now, later = (self._has_come(self._curves(np.exp(y + step)), *args) for step in (0, _STEP))
        return np.stack([now, np.maximum(later - now, 0) / _STEP])

    def _has_come(self, curves: Array, *args: Array) -> Array:
        raise NotImplementedError


class CurveFailureTime(_CurveWait):
    """The curves give the failures to expect, and its argument says which failure."""

    def _has_come(self, curves: Array, *args: Array) -> Array:
        return _exceeds(curves, args[0] - 1)

    def _moment(self, order: int, size: int, *args: Array) -> Array:
        # On some curves the failures run out first.
        return np.full(size, np.inf)


class CurveTimeToTarget(_CurveWait):
    """The curves give the highest rate still to come, and its argument is the target."""

    def _has_come(self, curves: Array, *args: Array) -> Array:
        return special.ndtr(score_of(curves, np.log(args[0])[:, None])[0][:, 0])


class CurveFailureAmong(OnCurves, OrderStatistic):
    """The curves give the failures to expect by a time."""

    def _cdf_and_pdf(self, y: Array, tolerance: Array, *args: Array) -> Array:
        r, total, until = args
        whole = self._curves(until)
        # Knowing the total is evidence about which curve is the true one.
        log_weights = np.log(SHARES) + total[:, None] * whole - np.exp(whole)
        weights = special.softmax(log_weights, axis=1)

        def cdf(y: Array) -> Array:
            share = np.minimum(np.exp(self._curves(until * special.expit(y)) - whole), 1)
            return (weights * special.betainc(r[:, None], (total - r + 1)[:, None], share)).sum(axis=1)

        now = cdf(y)
        return np.stack([now, np.maximum(cdf(y + _STEP) - now, 0) / _STEP])


def _exceeds(log_means: Array, k: Array) -> Array:
    """The probability of more than `k` failures."""
    weights, at_nodes = _count_nodes(log_means, k)
    return (weights * special.gammainc(k[:, None] + 1, np.exp(at_nodes))).sum(axis=1)


def _count_nodes(log_means: Array, k: Array) -> tuple[Array, Array]:
    """Weights and log means. The nodes crowd where the mean is near `k`, as a large count's chance is steep there."""
    near = np.log(k + 1)[:, None] + np.linspace(-7, 7, 21) / np.sqrt(k + 1)[:, None]
    edges = np.hstack([np.broadcast_to(SCORES, log_means.shape), score_of(log_means, near)[0]])
    scores, weights = _quadrature(np.sort(np.clip(edges, SCORES[0], SCORES[-1]), axis=1))
    return weights, value_at(log_means, scores)


def _quadrature(edges: Array) -> tuple[Array, Array]:
    """Scores and weights for a normal expectation, from Gauss's rule between each line's `edges`."""
    half = np.diff(edges, axis=1)[..., None] / 2
    scores = edges[:, :-1, None] + half * (_GAUSS_NODES + 1)
    weights = (half * _GAUSS_WEIGHTS * _normal_density(scores)).reshape(len(edges), -1)
    return scores.reshape(len(edges), -1), weights / weights.sum(axis=1, keepdims=True)


def _rough_quantile(log_means: Array, score: Array) -> Array:
    """The spread of the mean and that of the Poisson count, added as variances."""
    middle, there = np.exp(value_at(log_means, np.stack([0 * score, score], axis=1))).T
    return middle + np.sign(score) * np.hypot(
        there - middle, score * np.sqrt(np.sqrt(middle) * np.sqrt(there))
    )


def _poisson(k: Array, log_mean: Array) -> Array:
    return np.exp(k * log_mean - np.exp(log_mean) - special.gammaln(k + 1))


def _normal_density(score: Array) -> Array:
    return np.exp(-(score**2) / 2) / np.sqrt(2 * np.pi)
