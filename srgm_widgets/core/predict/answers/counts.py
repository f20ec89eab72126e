"""The number of failures in a period."""

from __future__ import annotations

import numpy as np
from scipy import special

from ...base.arrays import Array
from ...bayes.grid import Nodes
from ...bayes.runaways import moment
from ...numerics.roots import invert_count_cdf
from .distribution import TOLERANCE, Discrete
from .mixture import MixtureAnswer


class Count(MixtureAnswer, Discrete):
    """Its arguments are the start and the end of the period, and the log of a factor on alpha."""

    def _pmf(self, k: Array, *args: Array) -> Array:
        def at_nodes(nodes: Nodes, k: Array, *args: Array) -> tuple[Array, Array]:
            log_mass = _log_mass(nodes, *args)
            # A narrow peak can fall between nodes unseen, but the step in its score cannot.
            spread = np.sqrt(1 / (k + 1) + nodes.level.relative_variance)
            score = (np.log(k + 0.5) - nodes.level.log_mean - log_mass) / spread
            return np.exp(nodes.level.count_log_pmf(k, log_mass)), special.expit(score / 2)

        valid = (k >= 0) & (k == np.floor(k)) & np.isfinite(k)
        tolerance = np.outer([TOLERANCE, 1000 * TOLERANCE], np.ones(k.size))
        return valid * self._mixture.expect(at_nodes, [np.where(valid, k, 0), *args], tolerance)[0]

    def _cdf(self, x: Array, *args: Array) -> Array:
        def at_nodes(nodes: Nodes, k: Array, *args: Array) -> list[Array]:
            return [nodes.level.count_cdf(k, _log_mass(nodes, *args))]

        k = np.floor(np.clip(x, 0, 1e300))
        inside = self._mixture.expect(at_nodes, [k, *args], np.full((1, k.size), TOLERANCE))[0]
        return np.where(x < 0, 0, np.where(x == np.inf, 1, inside))

    def _ppf(self, q: Array, *args: Array) -> Array:
        def cdf(k: Array, which: Array) -> Array:
            return self._cdf(k, *(arg[which] for arg in args))

        counts = invert_count_cdf(cdf, np.where(q < 1, q, 0), self._rough_ppf(q, *args))
        return np.where((q == 1) & (args[1] > args[0]), np.inf, counts)

    def _moment(self, order: int, size: int, *args: Array) -> Array:
        def log_moment(nodes: Nodes, *args: Array) -> Array:
            # A Poisson count with mean m has the mean square m + m².
            log_mass = _log_mass(nodes, *args)
            log_mean = nodes.level.log_mean + log_mass
            return (
                log_mean if order == 1 else np.logaddexp(log_mean, nodes.level.log_moment(2) + 2 * log_mass)
            )

        return moment(self._mixture, log_moment, order, args, size)

    def _draw(self, nodes: Nodes, for_level: Array, for_chance: Array, *args: Array) -> Array:
        # The Cornish-Fisher expansion of the Poisson quantile: quick, and seldom off by one.
        mean, score = self._expected(nodes, for_level, *args), special.ndtri(for_chance)
        count = np.floor(mean + np.sqrt(mean) * score + (score**2 + 2) / 6)
        nothing = np.exp(-mean)
        return np.where(for_chance <= nothing * (1 + mean), for_chance > nothing, np.maximum(count, 2))

    def _rvs(self, rng: np.random.Generator, size: int, *args: Array) -> Array:
        means = np.empty(size)
        for mine, nodes in self._mixture.draw(rng.random(size)):
            means[mine] = self._expected(nodes, rng.random(mine.size), *(arg[mine] for arg in args))
        counts = rng.poisson(np.minimum(means, 1e18))
        return counts if (means < 1e18).all() else np.where(means < 1e18, counts, means)

    def _expected(self, nodes: Nodes, for_level: Array, *args: Array) -> Array:
        return np.exp(np.minimum(nodes.level.log_ppf(for_level) + _log_mass(nodes, *args), 690))


def _log_mass(nodes: Nodes, *args: Array) -> Array:
    start, stop, log_ratio = args
    return nodes.log_mass(start, stop) + log_ratio
