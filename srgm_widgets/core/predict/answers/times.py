"""When something happens: a failure, or the meeting of a target rate."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ...base.arrays import Array
from ...bayes.grid import Mixture, Nodes
from ...numerics.roots import bisect
from .mixture import GUESS_DRAWS, ContinuousMixtureAnswer, even_draws
from .waiting import OrderStatistic, Waiting

_GUESS_STEPS = np.linspace(-5, 4, 46)
"""Logarithms of further times, in test lengths."""


class MixtureWait(ContinuousMixtureAnswer, Waiting):
    _end: float

    def __init__(self, label: str, mixture: Mixture, origin: float, *args: ArrayLike) -> None:
        super().__init__(label, mixture, *args)
        self._set(_origin=origin, _end=mixture.grids[0].likelihood.data.end)

    def _guess(self, q: Array, *args: Array) -> Array:
        return np.full(q.size, np.log(self._end) - 1)


class FailureTime(MixtureWait):
    """Its arguments are which failure after the origin, and the log of a factor on alpha."""

    def _at_nodes(self, nodes: Nodes, y: Array, *args: Array) -> tuple[Array, Array]:
        k, log_ratio = args
        time = self._origin + np.exp(y)
        log_mass = nodes.log_mass(self._origin, time)
        log_exactly = nodes.level.count_log_pmf(k, log_mass + log_ratio)
        density = k * np.exp(log_exactly + nodes.log_g(time) + y - log_mass)
        return nodes.level.count_reaches(k, log_mass + log_ratio), np.nan_to_num(density, posinf=0)

    def _draw(self, nodes: Nodes, for_level: Array, for_chance: Array, *args: Array) -> Array:
        k, log_ratio = args
        log_mass = np.log(special.gammaincinv(k, for_chance)) - nodes.level.log_ppf(for_level) - log_ratio
        log_total = np.logaddexp(nodes.log_G(np.array(self._origin)), log_mass)
        return np.maximum(nodes.model._time_of(log_total, nodes.params), self._origin)

    def _moment(self, order: int, size: int, *args: Array) -> Array:
        if any(grid.likelihood.model.finite for grid in self._mixture.grids):
            return np.full(size, np.inf)
        return super()._moment(order, size, *args)


class TimeToTarget(MixtureWait):
    """The further test time until the intensity stays at or under a target, which is its argument."""

    def _at_nodes(self, nodes: Nodes, y: Array, *args: Array) -> tuple[Array, Array]:
        log_highest = self._log_highest(nodes, y)
        log_x = np.log(args[0]) - log_highest
        fall = (log_highest - self._log_highest(nodes, y + 1e-6)) / 1e-6
        cdf, density = nodes.level.cdf_and_density(log_x)
        return cdf, np.where(np.isfinite(fall), density * fall, 0)

    def _draw(self, nodes: Nodes, for_level: Array, for_chance: Array, *args: Array) -> Array:
        allowed = np.log(args[0]) - nodes.level.log_ppf(for_level)
        y = bisect(lambda trial: self._log_highest(nodes, trial) <= allowed, -600.0, 600.0, steps=45)
        return np.where(y > 599, np.inf, np.where(y < -599, 0, np.exp(y)))

    def _guess(self, q: Array, *args: Array) -> Array:
        """Read it off the share of a few draws that have met the target, at a few times."""
        if q.size > 1:
            return super()._guess(q, *args)
        y = np.log(self._end) + _GUESS_STEPS
        uniforms, drawn = even_draws(self._mixture, GUESS_DRAWS)
        shares = np.zeros(y.size)
        for mine, nodes in drawn:
            log_rates = self._log_highest(nodes, y[:, None]) + nodes.level.log_ppf(uniforms[1, mine])
            shares += (log_rates <= np.log(args[0])).sum(axis=1) / GUESS_DRAWS
        if not shares[0] < q[0] < shares[-1]:
            return super()._guess(q, *args)
        return np.interp(q, shares + 1e-9 * _GUESS_STEPS, y)

    def _log_highest(self, nodes: Nodes, y: Array) -> Array:
        """The highest that g will ever be after a further time exp(y)."""
        return nodes.log_g(np.maximum(self._end + np.exp(y), nodes.peak))


class FailureTimeAmong(OrderStatistic):
    """The time of the r-th of exactly m failures before a deadline."""

    _mixtures: tuple[Mixture, ...]

    def __init__(
        self, label: str, mixture: Mixture, r: Array, total: Array, until: Array, log_ratio: Array
    ) -> None:
        news = np.stack(np.broadcast_arrays(total, until, log_ratio), axis=-1)
        distinct, which = np.unique(news.reshape(-1, 3), axis=0, return_inverse=True)
        super().__init__(label, r, total, until, which.reshape(news.shape[:-1]))
        # Knowing the total is evidence about the parameters, so each total has a posterior of its own.
        self._set(_mixtures=tuple(mixture.reweighted(_log_chance_of_total, *row) for row in distinct))

    def _cdf_and_pdf(self, y: Array, tolerance: Array, *args: Array) -> Array:
        result = np.empty((2, y.size))
        for index, mixture in enumerate(self._mixtures):
            if (mine := args[3] == index).any():
                allowed = np.outer([1, np.inf], tolerance[mine])
                result[:, mine] = mixture.expect(_order_statistic, [a[mine] for a in (y, *args[:3])], allowed)
        return result

    def _rvs(self, rng: np.random.Generator, size: int, *args: Array) -> Array:
        r, total, until, which = args
        log_shares, times = np.log(rng.beta(r, total - r + 1)), np.empty(size)
        for index, mixture in enumerate(self._mixtures):
            members = np.flatnonzero(which == index)
            for mine, nodes in mixture.draw(rng.random(members.size)):
                at = members[mine]
                times[at] = nodes.model._time_of(log_shares[at] + nodes.log_G(until[at]), nodes.params)
        return np.minimum(times, until)


def _log_chance_of_total(nodes: Nodes, total: Array, until: Array, log_ratio: Array) -> Array:
    return nodes.level.count_log_pmf(total, nodes.log_G(until) + log_ratio)


def _order_statistic(nodes: Nodes, y: Array, r: Array, total: Array, until: Array) -> tuple[Array, Array]:
    time, log_whole, later = until * special.expit(y), nodes.log_G(until), total - r
    share = np.minimum(np.exp(nodes.log_G(time) - log_whole), 1)
    log_beta = special.xlogy(r - 1, share) + special.xlog1py(later, -share) - special.betaln(r, later + 1)
    density = np.exp(log_beta + nodes.log_g(time) - log_whole) * time * special.expit(-y)
    return special.betainc(r, later + 1, share), np.nan_to_num(density, posinf=0)
