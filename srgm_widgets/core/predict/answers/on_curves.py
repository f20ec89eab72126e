"""The answers that are read off a fan of curves.

The curves run from hopeful to gloomy, and each has a standard normal score in `SCORES`. A quantity
that rises from each curve to the next therefore has its quantile q on the curve whose score is Φ⁻¹(q).
Arrays of curves hold logarithms, with a row for each element of the question and a column for each curve.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ...base.arrays import Array
from ...drift.fan import SCORES, SHARES, score_of, value_at
from ...numerics.roots import invert_count_cdf
from .distribution import (
    LARGEST_COUNT,
    LARGEST_POISSON_MEAN,
    Continuous,
    Discrete,
    Distribution,
    ReliabilityScale,
    is_count,
)
from .waiting import OrderStatistic, Waiting

LogCurves: TypeAlias = Callable[..., Array]
"""A function from the question's arguments to the logarithm of a quantity on each curve."""

LOG_OF_NOTHING = -800.0
"""A finite stand-in for log 0, so that curves can be interpolated. Its exponential is exactly 0."""

_GAUSS_NODES, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(3)
_STEP = 1e-5
"""The step in y of a density that is found by differences."""
_DEVIATIONS_NEAR_COUNT = np.linspace(-7, 7, 21)
"""Where the integral for a count is split, in Poisson standard deviations from it. Beyond, the integrand is flat."""


class OnCurves(Distribution):
    """An answer that follows from the value of one quantity on each curve."""

    _log_curves: LogCurves

    def __init__(self, label: str, log_curves: LogCurves, *args: ArrayLike, origin: float = 0.0) -> None:
        super().__init__(label, *args)
        self._set(_log_curves=log_curves, _origin=origin)

    def _curves(self, *args: Array) -> Array:
        """Return the logarithm of the quantity on each curve, with no -inf."""
        return np.maximum(self._log_curves(*args), LOG_OF_NOTHING)

    def _log_quantile(self, q: Array, *args: Array) -> Array:
        """Return the logarithm of the quantity on the curve that has a share `q` of the probability below it."""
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
    """The probability exp(-m) of no failure, where the curves give the expected failures m."""

    def _cdf_and_pdf(self, y: Array, tolerance: Array, *args: Array) -> Array:
        cdf, density = super()._cdf_and_pdf(-y, tolerance, *args)
        return np.stack([np.where(y == np.inf, 1, 1 - cdf), density])

    def _ppf(self, q: Array, *args: Array) -> Array:
        return np.exp(-super()._ppf(1 - q, *args))

    def _moment(self, order: int, size: int, *args: Array) -> Array:
        scores, weights = _quadrature(np.broadcast_to(SCORES, (size, SCORES.size)))
        expected_failures = np.exp(value_at(self._curves(*args), scores))
        return (weights * np.exp(-order * expected_failures)).sum(axis=1)


class CurveCount(OnCurves, Discrete):
    """A Poisson count, whose mean the curves give."""

    def _pmf(self, k: Array, *args: Array) -> Array:
        possible = is_count(k)
        k = np.where(possible, k, 0)
        weights, log_means = _count_nodes(self._curves(*args), k)
        pmf = (weights * _poisson(k[:, None], log_means)).sum(axis=1)
        return np.where(possible, pmf, 0.0)

    def _cdf(self, x: Array, *args: Array) -> Array:
        cdf = 1 - _exceeds(self._curves(*args), np.floor(np.clip(x, 0, LARGEST_COUNT)))
        return np.select([x < 0, x == np.inf], [0, 1], default=cdf)

    def _ppf(self, q: Array, *args: Array) -> Array:
        curves = self._curves(*args)

        def cdf(k: Array, unsolved: Array) -> Array:
            return 1 - _exceeds(curves[unsolved], k)

        finite_score = special.ndtri(np.clip(q, 1e-9, 1 - 1e-9))
        # A count has no upper limit unless no curve expects a failure, so q = 1 is not searched for.
        counts = invert_count_cdf(cdf, np.where(q < 1, q, 0), _rough_quantile(curves, finite_score))
        can_fail = curves[:, -1] > LOG_OF_NOTHING
        return np.where((q == 1) & can_fail, np.inf, counts)

    def _moment(self, order: int, size: int, *args: Array) -> Array:
        means = np.exp(self._curves(*args))
        if order == 1:
            return means @ SHARES
        # A Poisson count with mean m has the mean square m + m².
        return (means + means**2) @ SHARES

    def _rvs(self, rng: np.random.Generator, size: int, *args: Array) -> Array:
        means = np.exp(self._log_quantile(rng.random(size), *args))
        return rng.poisson(np.minimum(means, LARGEST_POISSON_MEAN))


class _CurveWait(OnCurves, Waiting):
    """A wait, whose curves are a function of the time since the origin. `scale` is a typical such time."""

    _scale: float

    def __init__(
        self, label: str, log_curves: LogCurves, argument: Array, origin: float, scale: float
    ) -> None:
        super().__init__(label, log_curves, argument, origin=origin)
        self._set(_scale=scale)

    def _guess(self, q: Array, *args: Array) -> Array:
        """Return the log of about a third of the scale, as a wait of a plausible size."""
        return np.full(q.size, np.log(self._scale) - 1)

    def _cdf_and_pdf(self, y: Array, tolerance: Array, *args: Array) -> Array:
        now, later = (self._has_come(self._curves(np.exp(y + step)), *args) for step in (0, _STEP))
        return np.stack([now, np.maximum(later - now, 0) / _STEP])

    def _has_come(self, curves: Array, *args: Array) -> Array:
        """Return the probability that the wait is over, given the `curves` at that time."""
        raise NotImplementedError


class CurveFailureTime(_CurveWait):
    """The time of the k-th failure. The curves give the failures to expect, and the argument is k."""

    def _has_come(self, curves: Array, *args: Array) -> Array:
        (k,) = args
        return _exceeds(curves, k - 1)

    def _moment(self, order: int, size: int, *args: Array) -> Array:
        # On some curves the failures run out first.
        return np.full(size, np.inf)


class CurveTimeToTarget(_CurveWait):
    """The wait until the rate stays under the target given as argument. The curves give the highest rate to come."""

    def _has_come(self, curves: Array, *args: Array) -> Array:
        (target,) = args
        score, _ = score_of(curves, np.log(target)[:, None])
        return special.ndtr(score[:, 0])


class CurveFailureAmong(OnCurves, OrderStatistic):
    """The time of the r-th of a known total of failures. The curves give the failures to expect by a time."""

    def _cdf_and_pdf(self, y: Array, tolerance: Array, *args: Array) -> Array:
        r, total, until = args
        log_expected = self._curves(until)
        # Knowing the total is evidence about which curve is the true one, so by Bayes' rule each
        # curve's share is multiplied by the Poisson probability of that total.
        log_weights = np.log(SHARES) + total[:, None] * log_expected - np.exp(log_expected)
        weights = special.softmax(log_weights, axis=1)

        def cdf(y: Array) -> Array:
            # On one curve, the share of the expected failures by the r-th is Beta(r, total - r + 1).
            share = np.minimum(np.exp(self._curves(until * special.expit(y)) - log_expected), 1)
            return (weights * special.betainc(r[:, None], (total - r + 1)[:, None], share)).sum(axis=1)

        now = cdf(y)
        return np.stack([now, np.maximum(cdf(y + _STEP) - now, 0) / _STEP])


def _exceeds(log_means: Array, k: Array) -> Array:
    """Return the Poisson probability of more than `k` failures, averaged over the curves `log_means`."""
    weights, at_nodes = _count_nodes(log_means, k)
    return (weights * special.gammainc(k[:, None] + 1, np.exp(at_nodes))).sum(axis=1)


def _count_nodes(log_means: Array, k: Array) -> tuple[Array, Array]:
    """Return the weights and the log means of a quadrature over the curves, with a row for each `k`.

    The nodes crowd where the mean is near `k`, as the probability of a large count is steep there.
    """
    # The logarithm of a Poisson count near k has a standard deviation of about 1 / sqrt(k + 1).
    log_means_near_k = np.log(k + 1)[:, None] + _DEVIATIONS_NEAR_COUNT / np.sqrt(k + 1)[:, None]
    scores_near_k, _ = score_of(log_means, log_means_near_k)
    edges = np.hstack([np.broadcast_to(SCORES, log_means.shape), scores_near_k])
    scores, weights = _quadrature(np.sort(np.clip(edges, SCORES[0], SCORES[-1]), axis=1))
    return weights, value_at(log_means, scores)


def _quadrature(edges: Array) -> tuple[Array, Array]:
    """Return scores and weights for a mean over a standard normal, by Gauss's rule between each row's `edges`."""
    rows = len(edges)
    half_widths = np.diff(edges, axis=1)[..., None] / 2
    scores = edges[:, :-1, None] + half_widths * (_GAUSS_NODES + 1)
    weights = (half_widths * _GAUSS_WEIGHTS * _normal_density(scores)).reshape(rows, -1)
    return scores.reshape(rows, -1), weights / weights.sum(axis=1, keepdims=True)


def _rough_quantile(log_means: Array, score: Array) -> Array:
    """Guess a count's quantile at a normal `score`, by adding two spreads as variances: the mean's and Poisson's."""
    median, mean_at_score = np.exp(value_at(log_means, np.stack([0 * score, score], axis=1))).T
    # A Poisson variance equals the mean. Use the geometric mean of `median` and `mean_at_score`.
    poisson_variance = np.sqrt(median) * np.sqrt(mean_at_score)
    return median + np.sign(score) * np.hypot(mean_at_score - median, score * np.sqrt(poisson_variance))


def _poisson(k: Array, log_mean: Array) -> Array:
    """Return the Poisson probability of exactly `k`."""
    return np.exp(k * log_mean - np.exp(log_mean) - special.gammaln(k + 1))


def _normal_density(score: Array) -> Array:
    return np.exp(-(score**2) / 2) / np.sqrt(2 * np.pi)
