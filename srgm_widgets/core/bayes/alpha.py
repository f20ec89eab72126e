"""The distribution of alpha once the other parameters are given.

Each method works on all quadrature nodes at once. A `log_mass` is the logarithm of the rise
in G over some period, so the failures in that period are Poisson with mean alpha times the mass.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from ..base.arrays import Array
from ..numerics import gamma
from ..numerics.logspace import log_sum, softplus
from ..numerics.roots import bisect
from ..priors.families import Gamma, Prior, Vague

_HUGE_LOG = 1e200
"""Stands for an infinite logarithm, which would give NaN when multiplied by a count of 0."""
_ROUNDING = 1e-13
"""A logarithm that falls short of a known log(alpha) by no more than this is taken to equal it."""
_NEGLIGIBLE_CHANCE = 1e-12
_NEGLIGIBLE_LOG_FALL = 28
"""A density is ignored where its log is this far below its peak. It is then under 10⁻¹² of the peak."""
_GAUSS_NODES, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(40)


class AlphaConditional(ABC):
    """The posterior of alpha at each node, and of the counts that follow from it."""

    @property
    @abstractmethod
    def log_mean(self) -> Array:
        """The log of the mean of alpha."""

    @property
    @abstractmethod
    def relative_variance(self) -> Array | float:
        """The variance of alpha, divided by the square of its mean."""

    @abstractmethod
    def log_normaliser(self) -> Array:
        """Return the log of the integral over alpha of prior(alpha) × alpha ** n × exp(-alpha G(T)).

        The prior's constant factor is left out.
        """

    @abstractmethod
    def cdf_and_density(self, log_x: Array) -> tuple[Array, Array]:
        """Return the cdf and the density of log(alpha) at `log_x`."""

    @abstractmethod
    def log_ppf(self, probability: Array) -> Array:
        """Return the log of alpha's quantile."""

    @abstractmethod
    def count_cdf(self, k: Array, log_mass: Array) -> Array:
        """Return the probability of at most `k` failures in a period."""

    @abstractmethod
    def count_log_pmf(self, k: Array, log_mass: Array) -> Array:
        """Return the log probability of exactly `k` failures in a period."""

    @abstractmethod
    def log_inverse_moment(self, order: int) -> Array:
        """Return the log of the mean of alpha ** -order, which may be infinite. The order is 1 or 2."""

    def log_moment(self, order: int) -> Array:
        """Return the log of the mean of alpha ** order. The order is 1 or 2."""
        if order == 1:
            return self.log_mean
        return 2 * self.log_mean + np.log1p(self.relative_variance)

    def count_reaches(self, k: Array, log_mass: Array) -> Array:
        """Return the probability of at least `k` failures in a period."""
        return 1 - self.count_cdf(k - 1, log_mass)

    def with_frailty(self, variance: Array | float) -> AlphaConditional:
        """Return the gamma with the mean and variance of alpha times an independent factor of mean 1."""
        # For independent factors, the values of 1 + relative variance multiply. The floor keeps the
        # shape finite when alpha is known.
        relative_variance = (1 + self.relative_variance) * (1 + np.maximum(variance, 1e-12)) - 1
        shape = 1 / relative_variance
        return GammaAlpha(shape, np.log(shape) - self.log_mean)


@dataclass(frozen=True)
class GammaAlpha(AlphaConditional):
    """Alpha ~ Gamma(s, R), for the shape s and the rate R.

    A period's count is then negative binomial, with size s and p = R / (R + mass).
    """

    shape: Array | float
    log_rate: Array

    @property
    def log_mean(self) -> Array:
        return np.log(self.shape) - self.log_rate

    @property
    def relative_variance(self) -> Array | float:
        return 1 / self.shape

    def log_inverse_moment(self, order: int) -> Array:
        # The mean is R ** order × Γ(s - order) / Γ(s), and exists only if s > order.
        log_ratio = special.gammaln(self.shape - order) - special.gammaln(self.shape)
        return np.where(self.shape > order, log_ratio, np.inf) + order * self.log_rate

    def log_normaliser(self) -> Array:
        return special.gammaln(self.shape) - self.shape * self.log_rate

    def cdf_and_density(self, log_x: Array) -> tuple[Array, Array]:
        return gamma.cdf_and_density(self.shape, log_x + self.log_rate)

    def log_ppf(self, probability: Array) -> Array:
        return gamma.draw(self.shape, probability) - self.log_rate

    def count_cdf(self, k: Array, log_mass: Array) -> Array:
        p = special.expit(self.log_rate - log_mass)
        return special.betainc(self.shape, k + 1, p)

    def count_reaches(self, k: Array, log_mass: Array) -> Array:
        # Worked out directly, as 1 - cdf would lose a small probability to rounding.
        one_minus_p = special.expit(log_mass - self.log_rate)
        return special.betainc(k, self.shape, one_minus_p)

    def count_log_pmf(self, k: Array, log_mass: Array) -> Array:
        # The probability is C(s + k - 1, k) × p ** s × (1 - p) ** k, and the odds (1 - p) / p are mass / R.
        log_odds = np.clip(log_mass - self.log_rate, -_HUGE_LOG, _HUGE_LOG)
        log_binomial = -special.betaln(self.shape, k + 1) - np.log(self.shape + k)
        return log_binomial - self.shape * softplus(log_odds) - k * softplus(-log_odds)


@dataclass(frozen=True)
class KnownAlpha(AlphaConditional):
    """An alpha that is given as a number. A period's count is then Poisson."""

    log_alpha: float
    failures: float
    log_G_end: Array

    @property
    def log_mean(self) -> Array:
        return np.asarray(self.log_alpha)

    @property
    def relative_variance(self) -> float:
        return 0.0

    def log_inverse_moment(self, order: int) -> Array:
        return -order * self.log_mean

    def log_normaliser(self) -> Array:
        return self.failures * self.log_alpha - np.exp(self.log_alpha + self.log_G_end)

    def cdf_and_density(self, log_x: Array) -> tuple[Array, Array]:
        return np.greater_equal(log_x, self.log_alpha - _ROUNDING).astype(float), np.zeros(np.shape(log_x))

    def log_ppf(self, probability: Array) -> Array:
        return np.full(np.shape(probability), self.log_alpha)

    def count_cdf(self, k: Array, log_mass: Array) -> Array:
        return special.gammaincc(k + 1, np.exp(self.log_alpha + log_mass))

    def count_log_pmf(self, k: Array, log_mass: Array) -> Array:
        # exp overflows just above 700.
        log_mean = np.clip(self.log_alpha + log_mass, -_HUGE_LOG, 700)
        return k * log_mean - np.exp(log_mean) - special.gammaln(k + 1)


@dataclass(frozen=True)
class BoundedAlpha(AlphaConditional):
    """A gamma distribution confined between bounds.

    It is integrated numerically over log(alpha), since a difference of gamma cdfs would underflow
    if the bounds lay in a far tail.
    """

    shape: Array | float
    log_rate: Array
    log_low: Array | float
    log_high: Array | float

    @property
    def log_mean(self) -> Array:
        return self._log_raw_moment(1)

    @property
    def relative_variance(self) -> Array:
        return np.expm1(self._log_raw_moment(2) - 2 * self.log_mean)

    def _log_raw_moment(self, order: int) -> Array:
        """Return the log of the mean of alpha ** order. Multiplying by that power adds `order` to the shape."""
        return self._updated(order, -np.inf).log_normaliser() - self._log_total

    def log_inverse_moment(self, order: int) -> Array:
        points, log_weights = self._rule(*self._range)
        # Without a lower bound, the integral is infinite near 0 just as a plain gamma's is.
        diverges = (self.shape <= order) & np.isinf(self.log_low)
        return np.where(diverges, np.inf, log_sum(log_weights - order * points) - self._log_total)

    def log_normaliser(self) -> Array:
        return self._log_total

    def _cdf(self, log_x: Array) -> Array:
        """Return the probability that log(alpha) is at most `log_x`."""
        low, high = self._range
        _, log_weights = self._rule(low, np.clip(log_x, low, high))
        return np.exp(log_weights - self._log_total[..., None]).sum(axis=-1)

    def cdf_and_density(self, log_x: Array) -> tuple[Array, Array]:
        inside = (log_x >= self.log_low) & (log_x <= self.log_high) & np.isfinite(log_x)
        return self._cdf(log_x), np.where(inside, np.exp(self._log_kernel(log_x) - self._log_total), 0)

    def log_ppf(self, probability: Array) -> Array:
        return bisect(lambda trial: self._cdf(trial) >= probability, *self._range, steps=24)

    def count_cdf(self, k: Array, log_mass: Array) -> Array:
        # A count of at most k is certain below the first of these values of log(alpha), and impossible
        # above the second. So the quadrature need only cover the range between them.
        certain = np.clip(np.log(special.gammaincinv(k + 1, _NEGLIGIBLE_CHANCE)) - log_mass, *self._range)
        impossible = np.clip(np.log(special.gammainccinv(k + 1, _NEGLIGIBLE_CHANCE)) - log_mass, *self._range)
        points, log_weights = self._rule(certain, impossible)
        weights = np.exp(log_weights - self._log_total[..., None])
        poisson_cdf = special.gammaincc(np.asarray(k)[..., None] + 1, np.exp(points + log_mass[..., None]))
        return self._cdf(certain) + (weights * poisson_cdf).sum(axis=-1)

    def count_log_pmf(self, k: Array, log_mass: Array) -> Array:
        # The Poisson probability is alpha ** k × exp(-alpha × mass) × mass ** k / k!. The mean of its first
        # two factors is a ratio of normalisers. The upper clip keeps alpha × mass from overflowing.
        log_mass = np.clip(log_mass, -_HUGE_LOG, 600)
        log_ratio = self._updated(k, log_mass).log_normaliser() - self._log_total
        return log_ratio + k * log_mass - special.gammaln(k + 1)

    def _updated(self, k: Array | float, log_mass: Array | float) -> BoundedAlpha:
        """Return the distribution after `k` more failures, in a period in which G rises by the mass."""
        return BoundedAlpha(
            self.shape + k, np.logaddexp(self.log_rate, log_mass), self.log_low, self.log_high
        )

    def _log_kernel(self, log_x: Array) -> Array:
        """Return the log density of log(alpha), up to a constant: shape × log(alpha) - rate × alpha."""
        return self.shape * log_x - np.exp(log_x + self.log_rate)

    @cached_property
    def _range(self) -> tuple[Array, Array]:
        """The values of log(alpha), within the bounds, between which the density is not negligible."""
        mode = np.clip(np.log(self.shape) - self.log_rate, self.log_low, self.log_high)
        floor = self._log_kernel(mode) - _NEGLIGIBLE_LOG_FALL

        def edge(direction: int) -> Array:
            def is_past(log_step: Array) -> Array:
                return self._log_kernel(mode + direction * np.exp(log_step)) < floor

            # The step from the mode may be tiny or vast, so its logarithm is searched. It need not be precise.
            return mode + direction * np.exp(bisect(is_past, -25.0, 7.0, steps=14))

        return np.maximum(edge(-1), self.log_low), np.minimum(edge(1), self.log_high)

    @cached_property
    def _log_total(self) -> Array:
        """The log of the kernel's integral between the bounds."""
        return log_sum(self._rule(*self._range)[1])

    def _rule(self, low: Array, high: Array) -> tuple[Array, Array]:
        """Return Gauss points of log(alpha) from `low` to `high`, and the log of weight × kernel at each.

        The points run along a new last axis.
        """
        half_width = (high - low)[..., None] / 2
        points = low[..., None] + half_width * (_GAUSS_NODES + 1)
        shape, log_rate = np.asarray(self.shape)[..., None], np.asarray(self.log_rate)[..., None]
        log_kernel = shape * points - np.exp(points + log_rate)
        return points, log_kernel + np.log(half_width * _GAUSS_WEIGHTS)


def alpha_given(prior: Prior | float, failures: float, log_G_end: Array) -> AlphaConditional:
    """Return the posterior of alpha after a number of `failures`, given log G(T).

    A Gamma(a, b) prior gives Gamma(failures + a, G(T) + b). The 1/alpha prior is the case a = b = 0,
    and the flat one a = 1, b = 0.
    """
    if isinstance(prior, Gamma):
        return GammaAlpha(failures + prior.shape, np.logaddexp(log_G_end, np.log(prior.rate)))
    if isinstance(prior, Vague):
        low, high = prior._support
        if low == 0 and high == np.inf:
            return GammaAlpha(failures + prior._power, log_G_end)
        return BoundedAlpha(failures + prior._power, log_G_end, np.log(low), np.log(high))
    assert not isinstance(prior, Prior)
    return KnownAlpha(np.log(prior), failures, log_G_end)
