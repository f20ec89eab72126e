"""Quantities that are alpha times a function of the other parameters, and one over the failure rate."""

from __future__ import annotations

from abc import abstractmethod

import numpy as np

from ...base.arrays import Array
from ...bayes.alpha import AlphaConditional
from ...bayes.grid import Nodes
from ...bayes.runaways import moment
from .distribution import TOLERANCE, Continuous, ReliabilityScale
from .mixture import ContinuousMixtureAnswer

_HAIR = 1e-12
"""A tiny step in log rate, yet larger than the allowance for rounding in `KnownAlpha.cdf_and_density`."""


class Amount(ContinuousMixtureAnswer):
    """A quantity that, at each node, is a random factor (alpha or the level) times a fixed one."""

    @abstractmethod
    def _factors(self, nodes: Nodes, *args: Array) -> tuple[AlphaConditional, Array | float]:
        """Return the distribution of the random factor, and the logarithm of the fixed one, at each node."""

    def _at_nodes(self, nodes: Nodes, y: Array, *args: Array) -> tuple[Array, Array]:
        alpha, log_factor = self._factors(nodes, *args)
        # The difference is NaN where the amount and the value asked about are both 0 or both infinite.
        # The cdf is 1 there, so fmin turns NaN into infinity.
        return alpha.cdf_and_density(np.fmin(y - log_factor, np.inf))

    def _draw(self, nodes: Nodes, for_level: Array, for_chance: Array, *args: Array) -> Array:
        alpha, log_factor = self._factors(nodes, *args)
        return np.exp(alpha.log_ppf(for_level) + log_factor)

    def _guess(self, q: Array, *args: Array) -> Array:
        return self._to_y(self._rough_ppf(q, *args), *args)

    def _moment(self, order: int, size: int, *args: Array) -> Array:
        def log_moment(nodes: Nodes, *args: Array) -> Array:
            alpha, log_factor = self._factors(nodes, *args)
            return alpha.log_moment(order) + order * log_factor

        return moment(self._mixture, log_moment, order, args, size)


class Alpha(Amount):
    """The parameter alpha itself."""

    def _factors(self, nodes: Nodes, *args: Array) -> tuple[AlphaConditional, Array | float]:
        return nodes.alpha, 0.0


class Intensity(Amount):
    """The failure rate, level × g(t). The question's argument is the time t."""

    def _factors(self, nodes: Nodes, *args: Array) -> tuple[AlphaConditional, Array | float]:
        return nodes.level, nodes.log_g(*args)

    def _inverse_moment(self, order: int, size: int, *args: Array) -> Array:
        def log_moment(nodes: Nodes, time: Array) -> Array:
            return nodes.level.log_inverse_moment(order) - order * nodes.log_g(time)

        return self._mixture.mean(log_moment, args, size)


class MeanValue(Amount):
    """The expected failures by a time t, alpha × G(t). The arguments are t and the end of observation."""

    def _factors(self, nodes: Nodes, *args: Array) -> tuple[AlphaConditional, Array | float]:
        time, end = args
        log_total = nodes.log_G(time)
        if not nodes.frailty_variance:
            return nodes.alpha, log_total
        # Only the share still to come, 1 - G(end) / G(time), has a frailty. So the variance of the
        # total is the frailty's times the square of that share.
        share_to_come = np.nan_to_num(-np.expm1(nodes.log_G(np.minimum(time, end)) - log_total))
        return nodes.alpha.with_frailty(nodes.frailty_variance * share_to_come**2), log_total


class Reliability(ReliabilityScale, Amount):
    """The probability exp(-m) of no failure, where m is the failures expected from a start to a stop.

    The amount is m. The reliability falls as m rises, so its cdf is 1 minus the cdf of m.
    """

    def _factors(self, nodes: Nodes, *args: Array) -> tuple[AlphaConditional, Array | float]:
        return nodes.level, nodes.log_mass(*args)

    def _at_nodes(self, nodes: Nodes, y: Array, *args: Array) -> tuple[Array, Array]:
        cdf, density = super()._at_nodes(nodes, -y, *args)
        return np.where(y == np.inf, 1, 1 - cdf), density

    def _draw(self, nodes: Nodes, for_level: Array, for_chance: Array, *args: Array) -> Array:
        return np.exp(-super()._draw(nodes, for_level, for_chance, *args))

    def _moment(self, order: int, size: int, *args: Array) -> Array:
        def no_failure(nodes: Nodes, start: Array, stop: Array) -> list[Array]:
            # exp(-m) ** order is exp(-order × m): the probability of a count of 0 with `order` times the mass.
            log_mass = nodes.log_mass(start, stop) + np.log(order)
            return [np.exp(nodes.level.count_log_pmf(np.zeros(()), log_mass))]

        return self._mixture.expect(no_failure, args, np.full((1, size), TOLERANCE))[0]


class MeanTimeToFailure(Continuous):
    """One over the failure rate. Its y is minus the rate's y, and its cdf is 1 minus the rate's cdf."""

    _rate: Continuous

    def __init__(self, label: str, rate: Continuous) -> None:
        super().__init__(label, *rate._args)
        self._set(_rate=rate)

    def _cdf_and_pdf(self, y: Array, tolerance: Array, *args: Array) -> Array:
        rate_cdf, density = self._rate._cdf_and_pdf(-y, tolerance, *args)
        # P(1 / rate <= x) = 1 - P(rate < 1 / x). The strict inequality matters only for a rate that is
        # known exactly, whose cdf is therefore taken just short of 1 / x.
        may_be_exact = (density == 0) & (rate_cdf == 1) & np.isfinite(y)
        if may_be_exact.any():
            just_short = self._rate._cdf_and_pdf(-y - _HAIR, tolerance, *args)[0]
            rate_cdf = np.where(may_be_exact, just_short, rate_cdf)
        return np.stack([np.where(y == np.inf, 1, 1 - rate_cdf), density])

    def _density(self, y: Array, *args: Array) -> Array:
        return self._rate._density(-y, *args)

    def _ppf(self, q: Array, *args: Array) -> Array:
        return 1 / self._rate._ppf(1 - q, *args)

    def _moment(self, order: int, size: int, *args: Array) -> Array:
        return self._rate._inverse_moment(order, size, *args)

    def _rvs(self, rng: np.random.Generator, size: int, *args: Array) -> Array:
        return 1 / self._rate._rvs(rng, size, *args)
