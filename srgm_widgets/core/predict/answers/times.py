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
"""The logarithms of the further times, in test lengths, at which a first guess is looked for."""
_STEP = 1e-6
"""The step in y of a slope that is found by differences."""
_LOG_WAIT_LIMIT = 600.0
"""A drawn wait is searched for between exp(-600) and exp(600), nearly the whole range of a float."""


class MixtureWait(ContinuousMixtureAnswer, Waiting):
    """A time that is counted from `origin`, under a mixture of curves. The scale y is the log of the wait."""

    _end: float
    """The end of observation."""

    def __init__(self, label: str, mixture: Mixture, origin: float, *args: ArrayLike) -> None:
        super().__init__(label, mixture, *args)
        self._set(_origin=origin, _end=mixture.grids[0].likelihood.data.end)

    def _guess(self, q: Array, *args: Array) -> Array:
        """Return the log of about a third of the test so far, as a wait of a plausible size."""
        return np.full(q.size, np.log(self._end) - 1)


class FailureTime(MixtureWait):
    """The time of the k-th failure after the origin. The arguments are k and the log of a second system's ratio."""

    def _at_nodes(self, nodes: Nodes, y: Array, *args: Array) -> tuple[Array, Array]:
        """Return the cdf and the density: the k-th failure has come by t if the count N by then is at least k.

        With M = G(t) - G(origin), the density in t is k P(N = k) g(t) / M, and dt / dy is exp(y).
        """
        k, log_ratio = args
        time = self._origin + np.exp(y)
        log_mass = nodes.log_mass(self._origin, time)
        log_chance_of_k = nodes.level.count_log_pmf(k, log_mass + log_ratio)
        density = k * np.exp(log_chance_of_k + nodes.log_g(time) + y - log_mass)
        return nodes.level.count_reaches(k, log_mass + log_ratio), np.nan_to_num(density, posinf=0)

    def _draw(self, nodes: Nodes, for_level: Array, for_chance: Array, *args: Array) -> Array:
        """Draw the expected count at the k-th failure from Gamma(k, 1), and return the time that reaches it."""
        k, log_ratio = args
        log_expected = np.log(special.gammaincinv(k, for_chance))
        log_mass = log_expected - nodes.level.log_ppf(for_level) - log_ratio
        log_G = np.logaddexp(nodes.log_G(np.array(self._origin)), log_mass)
        return np.maximum(nodes.model._time_of(log_G, nodes.params), self._origin)

    def _moment(self, order: int, size: int, *args: Array) -> Array:
        if any(grid.likelihood.model.finite for grid in self._mixture.grids):
            # The faults may run out first, and then the wait is endless.
            return np.full(size, np.inf)
        return super()._moment(order, size, *args)


class TimeToTarget(MixtureWait):
    """The further test time until the intensity stays at or under a target. The argument is that target."""

    def _at_nodes(self, nodes: Nodes, y: Array, *args: Array) -> tuple[Array, Array]:
        """Return the cdf and the density: the target is met if level <= target / (the highest g still to come)."""
        (target,) = args
        log_highest = self._log_highest(nodes, y)
        log_allowed_level = np.log(target) - log_highest
        # By the chain rule, the density of the level is multiplied by how fast log g falls with y.
        fall = (log_highest - self._log_highest(nodes, y + _STEP)) / _STEP
        cdf, density = nodes.level.cdf_and_density(log_allowed_level)
        return cdf, np.where(np.isfinite(fall), density * fall, 0)

    def _draw(self, nodes: Nodes, for_level: Array, for_chance: Array, *args: Array) -> Array:
        (target,) = args
        log_allowed_g = np.log(target) - nodes.level.log_ppf(for_level)

        def is_met(y: Array) -> Array:
            return self._log_highest(nodes, y) <= log_allowed_g

        y = bisect(is_met, -_LOG_WAIT_LIMIT, _LOG_WAIT_LIMIT, steps=45)
        is_never_met = y > _LOG_WAIT_LIMIT - 1
        is_met_already = y < 1 - _LOG_WAIT_LIMIT
        return np.select([is_never_met, is_met_already], [np.inf, 0], default=np.exp(y))

    def _guess(self, q: Array, *args: Array) -> Array:
        """Guess a single quantile, by counting the draws that have met the target at each of a range of times."""
        if q.size > 1:
            return super()._guess(q, *args)
        (target,) = args
        y = np.log(self._end) + _GUESS_STEPS
        uniforms, nodes_by_model = even_draws(self._mixture, GUESS_DRAWS)
        shares_met = np.zeros(y.size)
        for indices, nodes in nodes_by_model:
            # Rows are times, and columns are draws.
            log_rates = self._log_highest(nodes, y[:, None]) + nodes.level.log_ppf(uniforms[1, indices])
            shares_met += (log_rates <= np.log(target)).sum(axis=1) / GUESS_DRAWS
        if not shares_met[0] < q[0] < shares_met[-1]:
            return super()._guess(q, *args)
        # A slight tilt breaks ties, as interpolation needs shares that rise strictly.
        return np.interp(q, shares_met + 1e-9 * _GUESS_STEPS, y)

    def _log_highest(self, nodes: Nodes, y: Array) -> Array:
        """Return the log of the highest value that g will still reach after a further time exp(y)."""
        return nodes.log_g(np.maximum(self._end + np.exp(y), nodes.peak))


class FailureTimeAmong(OrderStatistic):
    """The time of the r-th failure, given that there are exactly `total` by the deadline `until`."""

    _mixtures: tuple[Mixture, ...]
    """A posterior for each distinct total, deadline and ratio. The answer's fourth argument is an index into it."""

    def __init__(
        self, label: str, mixture: Mixture, r: Array, total: Array, until: Array, log_ratio: Array
    ) -> None:
        evidence = np.stack(np.broadcast_arrays(total, until, log_ratio), axis=-1)
        distinct, mixture_index = np.unique(evidence.reshape(-1, 3), axis=0, return_inverse=True)
        super().__init__(label, r, total, until, mixture_index.reshape(evidence.shape[:-1]))
        # Knowing the total is evidence about the parameters, so each total has a posterior of its own.
        self._set(_mixtures=tuple(mixture.reweighted(_log_chance_of_total, *row) for row in distinct))

    def _cdf_and_pdf(self, y: Array, tolerance: Array, *args: Array) -> Array:
        r, total, until, mixture_index = args
        result = np.empty((2, y.size))
        for index, mixture in enumerate(self._mixtures):
            members = mixture_index == index
            if members.any():
                own_args = [arg[members] for arg in (y, r, total, until)]
                # Only the cdf decides where the quadrature is refined.
                tolerances = np.outer([1, np.inf], tolerance[members])
                result[:, members] = mixture.expect(_order_statistic, own_args, tolerances)
        return result

    def _rvs(self, rng: np.random.Generator, size: int, *args: Array) -> Array:
        """Draw G(time) / G(until) from its beta distribution, and invert G at a drawn node."""
        r, total, until, mixture_index = args
        log_shares = np.log(rng.beta(r, total - r + 1))
        times = np.empty(size)
        for index, mixture in enumerate(self._mixtures):
            members = np.flatnonzero(mixture_index == index)
            for indices, nodes in mixture.draw(rng.random(members.size)):
                drawn = members[indices]
                log_G = log_shares[drawn] + nodes.log_G(until[drawn])
                times[drawn] = nodes.model._time_of(log_G, nodes.params)
        return np.minimum(times, until)


def _log_chance_of_total(nodes: Nodes, total: Array, until: Array, log_ratio: Array) -> Array:
    """Return the log probability, at each node, that a second system has `total` failures by `until`."""
    return nodes.level.count_log_pmf(total, nodes.log_G(until) + log_ratio)


def _order_statistic(nodes: Nodes, y: Array, r: Array, total: Array, until: Array) -> tuple[Array, Array]:
    """Return the cdf and the density of the r-th of `total` failures at each node, for y = logit(time / until).

    Given the total, the values G(time) / G(until) of the failures are independent and uniform.
    So the r-th smallest is Beta(r, total - r + 1).
    """
    time = until * special.expit(y)
    log_G_until = nodes.log_G(until)
    later = total - r
    share = np.minimum(np.exp(nodes.log_G(time) - log_G_until), 1)
    log_beta = special.xlogy(r - 1, share) + special.xlog1py(later, -share) - special.betaln(r, later + 1)
    # By the chain rule: d share / d time = g(time) / G(until), and d time / dy = time × expit(-y).
    density = np.exp(log_beta + nodes.log_g(time) - log_G_until) * time * special.expit(-y)
    return special.betainc(r, later + 1, share), np.nan_to_num(density, posinf=0)
