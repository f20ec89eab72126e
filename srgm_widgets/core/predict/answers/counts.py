"""The number of failures in a period."""

from __future__ import annotations

import numpy as np
from scipy import special

from ...base.arrays import Array
from ...bayes.grid import Nodes
from ...bayes.runaways import moment
from ...numerics.roots import invert_count_cdf
from .distribution import LARGEST_COUNT, LARGEST_POISSON_MEAN, TOLERANCE, Discrete, is_count
from .mixture import MixtureAnswer

_LARGEST_LOG_MEAN = 690
"""Its exponential is about 1e300, just short of overflow."""


class Count(MixtureAnswer, Discrete):
    """The number of failures in a period: Poisson with mean level × mass, averaged over the posterior.

    The level is alpha times any frailty, and the mass is the rise of G over the period. The question's
    arguments are the period's start and stop, and the log of a second system's ratio. That log is 0 for
    the system under test.
    """

    def _pmf(self, k: Array, *args: Array) -> Array:
        def at_nodes(nodes: Nodes, k: Array, *args: Array) -> tuple[Array, Array]:
            """Return the probability of `k`, and a smooth step that makes the quadrature refine near its peak."""
            log_mass = _log_mass(nodes, *args)
            # A narrow peak can fall between nodes unseen, but a step cannot. The score is the distance
            # of log k from the log of the mean count, in standard deviations.
            log_deviation = np.sqrt(1 / (k + 1) + nodes.level.relative_variance)
            score = (np.log(k + 0.5) - nodes.level.log_mean - log_mass) / log_deviation
            return np.exp(nodes.level.count_log_pmf(k, log_mass)), special.expit(score / 2)

        possible = is_count(k)
        # The step only steers the refinement and its mean is discarded, so its tolerance is loose.
        tolerance = np.outer([TOLERANCE, 1000 * TOLERANCE], np.ones(k.size))
        pmf = self._mixture.expect(at_nodes, [np.where(possible, k, 0), *args], tolerance)[0]
        return np.where(possible, pmf, 0.0)

    def _cdf(self, x: Array, *args: Array) -> Array:
        def at_nodes(nodes: Nodes, k: Array, *args: Array) -> list[Array]:
            return [nodes.level.count_cdf(k, _log_mass(nodes, *args))]

        k = np.floor(np.clip(x, 0, LARGEST_COUNT))
        cdf = self._mixture.expect(at_nodes, [k, *args], np.full((1, k.size), TOLERANCE))[0]
        return np.select([x < 0, x == np.inf], [0, 1], default=cdf)

    def _ppf(self, q: Array, *args: Array) -> Array:
        def cdf(k: Array, unsolved: Array) -> Array:
            return self._cdf(k, *(arg[unsolved] for arg in args))

        start, stop, _ = args
        # A count has no upper limit unless its period is empty, so q = 1 is not searched for.
        counts = invert_count_cdf(cdf, np.where(q < 1, q, 0), self._rough_ppf(q, *args))
        return np.where((q == 1) & (stop > start), np.inf, counts)

    def _moment(self, order: int, size: int, *args: Array) -> Array:
        def log_moment(nodes: Nodes, *args: Array) -> Array:
            log_mass = _log_mass(nodes, *args)
            log_mean = nodes.level.log_mean + log_mass
            if order == 1:
                return log_mean
            # A Poisson count with mean m has the mean square m + m².
            return np.logaddexp(log_mean, nodes.level.log_moment(2) + 2 * log_mass)

        return moment(self._mixture, log_moment, order, args, size)

    def _draw(self, nodes: Nodes, for_level: Array, for_chance: Array, *args: Array) -> Array:
        """Return Poisson quantiles by the Cornish-Fisher expansion, which is quick and seldom off by one."""
        mean = self._poisson_mean(nodes, for_level, *args)
        score = special.ndtri(for_chance)
        expansion = np.floor(mean + np.sqrt(mean) * score + (score**2 + 2) / 6)
        # The expansion is poor for the smallest counts, so 0 and 1 are decided exactly.
        chance_of_none = np.exp(-mean)
        is_at_most_one = for_chance <= chance_of_none * (1 + mean)
        zero_or_one = np.where(for_chance > chance_of_none, 1, 0)
        return np.where(is_at_most_one, zero_or_one, np.maximum(expansion, 2))

    def _rvs(self, rng: np.random.Generator, size: int, *args: Array) -> Array:
        means = np.empty(size)
        for indices, nodes in self._mixture.draw(rng.random(size)):
            own_args = [arg[indices] for arg in args]
            means[indices] = self._poisson_mean(nodes, rng.random(indices.size), *own_args)
        counts = rng.poisson(np.minimum(means, LARGEST_POISSON_MEAN))
        can_be_drawn = means < LARGEST_POISSON_MEAN
        if can_be_drawn.all():
            return counts
        # A count too large to draw is very close to its mean, so the mean is used.
        return np.where(can_be_drawn, counts, means)

    def _poisson_mean(self, nodes: Nodes, for_level: Array, *args: Array) -> Array:
        """Return the failures expected at each node, with the level at its quantile `for_level`."""
        log_mean = nodes.level.log_ppf(for_level) + _log_mass(nodes, *args)
        return np.exp(np.minimum(log_mean, _LARGEST_LOG_MEAN))


def _log_mass(nodes: Nodes, *args: Array) -> Array:
    """Return the log of ratio × (G(stop) - G(start)) at each node."""
    start, stop, log_ratio = args
    return nodes.log_mass(start, stop) + log_ratio
