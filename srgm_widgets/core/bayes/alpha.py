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


class AlphaConditional(ABC):
    @property
    @abstractmethod
    def log_mean(self) -> Array: ...

    @property
    @abstractmethod
    def relative_variance(self) -> Array | float: ...

    @abstractmethod
    def log_normaliser(self) -> Array:
        """The log of the integral over alpha of prior times likelihood."""

    @abstractmethod
    def cdf_and_density(self, log_x: Array) -> tuple[Array, Array]:
        """Of log(alpha)."""

    @abstractmethod
    def log_ppf(self, probability: Array) -> Array: ...

    @abstractmethod
    def count_cdf(self, k: Array, log_mass: Array) -> Array: ...

    @abstractmethod
    def count_log_pmf(self, k: Array, log_mass: Array) -> Array: ...

    @abstractmethod
    def log_inverse_moment(self, order: int) -> Array:
        """Of 1 / alpha, or of its square. It may be infinite."""

    def log_moment(self, order: int) -> Array:
        """Of alpha, or of its square."""
        return self.log_mean if order == 1 else 2 * self.log_mean + np.log1p(self.relative_variance)

    def count_reaches(self, k: Array, log_mass: Array) -> Array:
        return 1 - self.count_cdf(k - 1, log_mass)

    def with_frailty(self, variance: Array | float) -> AlphaConditional:
        """The gamma with the mean and variance of alpha times an independent factor of mean 1."""
        shape = 1 / ((1 + self.relative_variance) * (1 + np.maximum(variance, 1e-12)) - 1)
        return GammaAlpha(shape, np.log(shape) - self.log_mean)


@dataclass(frozen=True)
class GammaAlpha(AlphaConditional):
    shape: Array | float
    log_rate: Array

    @property
    def log_mean(self) -> Array:
        return np.log(self.shape) - self.log_rate

    @property
    def relative_variance(self) -> Array | float:
        return 1 / self.shape

    def log_inverse_moment(self, order: int) -> Array:
        ratio = special.gammaln(self.shape - order) - special.gammaln(self.shape)
        return np.where(self.shape > order, ratio, np.inf) + order * self.log_rate

    def log_normaliser(self) -> Array:
        return special.gammaln(self.shape) - self.shape * self.log_rate

    def cdf_and_density(self, log_x: Array) -> tuple[Array, Array]:
        return gamma.cdf_and_density(self.shape, log_x + self.log_rate)

    def log_ppf(self, probability: Array) -> Array:
        return gamma.draw(self.shape, probability) - self.log_rate

    def count_cdf(self, k: Array, log_mass: Array) -> Array:
        return special.betainc(self.shape, k + 1, special.expit(self.log_rate - log_mass))

    def count_reaches(self, k: Array, log_mass: Array) -> Array:
        return special.betainc(k, self.shape, special.expit(log_mass - self.log_rate))

    def count_log_pmf(self, k: Array, log_mass: Array) -> Array:
        log_odds = np.clip(log_mass - self.log_rate, -1e200, 1e200)
        ways = -special.betaln(self.shape, k + 1) - np.log(self.shape + k)
        return ways - self.shape * softplus(log_odds) - k * softplus(-log_odds)


@dataclass(frozen=True)
class KnownAlpha(AlphaConditional):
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
        return np.greater_equal(log_x, self.log_alpha - 1e-13).astype(float), np.zeros(np.shape(log_x))

    def log_ppf(self, probability: Array) -> Array:
        return np.full(np.shape(probability), self.log_alpha)

    def count_cdf(self, k: Array, log_mass: Array) -> Array:
        return special.gammaincc(k + 1, np.exp(self.log_alpha + log_mass))

    def count_log_pmf(self, k: Array, log_mass: Array) -> Array:
        log_mean = np.clip(self.log_alpha + log_mass, -1e200, 700)
        return k * log_mean - np.exp(log_mean) - special.gammaln(k + 1)


@dataclass(frozen=True)
class BoundedAlpha(AlphaConditional):
    """A gamma confined between bounds. It is integrated numerically, so a far tail does not underflow."""

    shape: Array | float
    log_rate: Array
    log_low: Array | float
    log_high: Array | float

    @property
    def log_mean(self) -> Array:
        return self._given(1, -np.inf).log_normaliser() - self._log_total

    @property
    def relative_variance(self) -> Array:
        return np.expm1(self._given(2, -np.inf).log_normaliser() - self._log_total - 2 * self.log_mean)

    def log_inverse_moment(self, order: int) -> Array:
        points, log_weights = self._rule(*self._range)
        diverges = (self.shape <= order) & np.isinf(self.log_low)
        return np.where(diverges, np.inf, log_sum(log_weights - order * points) - self._log_total)

    def log_normaliser(self) -> Array:
        return self._log_total

    def _cdf(self, log_x: Array) -> Array:
        low, high = self._range
        _, log_weights = self._rule(low, np.clip(log_x, low, high))
        return np.exp(log_weights - self._log_total[..., None]).sum(axis=-1)

    def cdf_and_density(self, log_x: Array) -> tuple[Array, Array]:
        inside = (log_x >= self.log_low) & (log_x <= self.log_high) & np.isfinite(log_x)
        return self._cdf(log_x), np.where(inside, np.exp(self._log_kernel(log_x) - self._log_total), 0)

    def log_ppf(self, probability: Array) -> Array:
        return bisect(lambda trial: self._cdf(trial) >= probability, *self._range, steps=24)

    def count_cdf(self, k: Array, log_mass: Array) -> Array:
        # Outside these values of alpha, a count of at most k is certain or impossible.
        sure, hopeless = (
            np.clip(np.log(inverse(k + 1, 1e-12)) - log_mass, *self._range)
            for inverse in (special.gammaincinv, special.gammainccinv)
        )
        points, log_weights = self._rule(sure, hopeless)
        chances = special.gammaincc(np.asarray(k)[..., None] + 1, np.exp(points + log_mass[..., None]))
        return self._cdf(sure) + (np.exp(log_weights - self._log_total[..., None]) * chances).sum(axis=-1)

    def count_log_pmf(self, k: Array, log_mass: Array) -> Array:
        log_mass = np.clip(log_mass, -1e200, 600)
        joint = self._given(k, log_mass).log_normaliser() - self._log_total
        return joint + k * log_mass - special.gammaln(k + 1)

    def _given(self, k: Array | float, log_mass: Array | float) -> BoundedAlpha:
        return BoundedAlpha(
            self.shape + k, np.logaddexp(self.log_rate, log_mass), self.log_low, self.log_high
        )

    def _log_kernel(self, log_x: Array) -> Array:
        return self.shape * log_x - np.exp(log_x + self.log_rate)

    @cached_property
    def _range(self) -> tuple[Array, Array]:
        mode = np.clip(np.log(self.shape) - self.log_rate, self.log_low, self.log_high)
        floor = self._log_kernel(mode) - 28

        def reach(side: int) -> Array:
            def is_past(log_step: Array) -> Array:
                return self._log_kernel(mode + side * np.exp(log_step)) < floor

            return mode + side * np.exp(bisect(is_past, -25.0, 7.0, steps=14))

        return np.maximum(reach(-1), self.log_low), np.minimum(reach(1), self.log_high)

    @cached_property
    def _log_total(self) -> Array:
        return log_sum(self._rule(*self._range)[1])

    def _rule(self, low: Array, high: Array) -> tuple[Array, Array]:
        half = (high - low)[..., None] / 2
        points = low[..., None] + half * (_GAUSS_NODES + 1)
        shape, log_rate = np.asarray(self.shape)[..., None], np.asarray(self.log_rate)[..., None]
        return points, shape * points - np.exp(points + log_rate) + np.log(half * _GAUSS_WEIGHTS)


_GAUSS_NODES, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(40)


def alpha_given(prior: Prior | float, failures: float, log_G_end: Array) -> AlphaConditional:
    """Update the prior on alpha with a number of failures, given log G(T)."""
    if isinstance(prior, Gamma):
        return GammaAlpha(failures + prior.shape, np.logaddexp(log_G_end, np.log(prior.rate)))
    if isinstance(prior, Vague):
        low, high = prior._support
        if low == 0 and high == np.inf:
            return GammaAlpha(failures + prior._power, log_G_end)
        return BoundedAlpha(failures + prior._power, log_G_end, np.log(low), np.log(high))
    assert not isinstance(prior, Prior)
    return KnownAlpha(np.log(prior), failures, log_G_end)
