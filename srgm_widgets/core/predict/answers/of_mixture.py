"""The answers of one model's posterior, or of a mixture of several."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ...base.arrays import Array
from ...bayes.grid import Mixture
from .amounts import Intensity, MeanValue, Reliability
from .counts import Count
from .times import FailureTime, FailureTimeAmong, TimeToTarget

_NODES = (
    "\nθ stands for the parameters other than α. Given θ, α has a gamma posterior with shape s = n + a and "
    "rate R = G(T) + b, where Gamma(a, b) is its prior; the result is averaged over θ by quadrature."
)
_METHODS = {
    "forecast": "The grey band is the expected count m(t). The forecast starts from the observed total, and "
    f"allows both for the uncertain parameters and for chance.{_NODES}",
    "count": f"The count in (T, τ] is negative binomial, with size s and p = R / (R + G(τ) − G(T)).{_NODES}",
    "target": f"The failure rate at τ is α g(τ), which is gamma with shape s and rate R / g(τ).{_NODES}",
    "time": "After a further time u, the rate stays under the target if α g(t) is under it at T + u or, "
    f"where g is still rising, at its peak. The answer is the u that makes this probable enough.{_NODES}",
    "limit": f"The limit is a quantile of α g(τ), which is gamma with shape s and rate R / g(τ).{_NODES}",
    "outlook": f"Reliability over a time x is exp(−α (G(T + x) − G(T))); its mean is the probability above.{_NODES}",
    "second-count": "With a ratio c, its count in (0, t] is negative binomial, with size n + a and "
    "p = R / (R + c G(t)), where R = G(T) + b. That is averaged over the posterior of the other parameters.",
    "second-time": "Its r-th failure has come by time t just when it has had at least r failures by then.",
    "second-time-given-total": "Given m failures by time t, G(y) / G(t) at the r-th is Beta(r, m − r + 1). The "
    "total is also evidence about the parameters, so their posterior is reweighted by its probability.",
}


@dataclass(frozen=True)
class MixtureAnswers:
    """An `AnswerSource`. Each answer has a closed form at a node, and is averaged over the nodes."""

    mixture: Mixture
    methods = _METHODS

    @property
    def end(self) -> float:
        return self.mixture.grids[0].likelihood.data.end

    def failures(self, label: str, start: ArrayLike, stop: ArrayLike) -> Count:
        return Count(label, self.mixture, start, stop, 0)

    def intensity(self, label: str, time: Array) -> Intensity:
        return Intensity(label, self.mixture, time)

    def mean_value(self, label: str, time: Array) -> MeanValue:
        return MeanValue(label, self.mixture, time, self.end)

    def reliability(self, label: str, start: Array, stop: Array) -> Reliability:
        return Reliability(label, self.mixture, start, stop)

    def time_to_target(self, label: str, rate: Array) -> TimeToTarget:
        return TimeToTarget(label, self.mixture, 0.0, rate)

    def failure_time(self, label: str, k: Array) -> FailureTime:
        return FailureTime(label, self.mixture, self.end, k, 0)

    def second_failures(self, label: str, ratio: float, until: Array) -> Count:
        return Count(label, self.mixture, 0, until, np.log(ratio))

    def second_failure_time(self, label: str, ratio: float, r: Array) -> FailureTime:
        return FailureTime(label, self.mixture, 0.0, r, np.log(ratio))

    def second_failure_among(
        self, label: str, ratio: float, r: Array, total: Array, until: Array
    ) -> FailureTimeAmong:
        return FailureTimeAmong(label, self.mixture, r, total, until, np.log(ratio))

    drifts = False

    @property
    def curve_is_known(self) -> bool:
        return all(grid.space.known and not grid.space.axes for grid in self.mixture.grids)

    @property
    def chance_of_running_out(self) -> float:
        return 1 - sum(weight for weight, grid in self.mixture if not grid.likelihood.model.finite)

    def remaining_if_finite(self, label: str) -> Count:
        weights, grids = zip(
            *(member for member in self.mixture if member[1].likelihood.model.finite), strict=True
        )
        return Count(label, Mixture.weighted(grids, np.log(weights)), self.end, np.inf, 0)

    def failures_to_pay_for(self, until: Array) -> Array:
        """Summed over the nodes as they are."""
        distinct, where = np.unique(np.append(self.end, until), return_inverse=True)
        times, total = distinct[:, None, None], np.zeros(distinct.size)
        for weight, grid in self.mixture:
            nodes = grid.rule.nodes
            means = np.exp(nodes.alpha.log_mean + nodes.log_G(times)) * grid.rule.weights
            means -= means[0]
            if self._few_rise:
                rate_now = np.exp(nodes.alpha.log_mean + nodes.log_g(times[0])) * grid.rule.weights
                means = np.fmin(means, rate_now * (times - self.end))
            total += weight * np.nansum(means, axis=(1, 2))
        return total[where[1:]].reshape(until.shape)

    @cached_property
    def _few_rise(self) -> bool:
        rising = (
            w * (grid.rule.weights * (grid.rule.nodes.peak > self.end)).sum() for w, grid in self.mixture
        )
        return bool(sum(rising) < 0.5)
