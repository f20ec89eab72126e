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

_SAME_SYSTEM = 0
"""The log ratio of the system under test to itself."""

_OVER_NODES = (
    "\nθ stands for the parameters other than α. Given θ, α has a gamma posterior with shape s = n + a and "
    "rate R = G(T) + b, where Gamma(a, b) is its prior; the result is averaged over θ by quadrature."
)
_METHODS = {
    "forecast": "The grey band is the expected count m(t). The forecast starts from the observed total, and "
    f"allows both for the uncertain parameters and for chance.{_OVER_NODES}",
    "count": f"The count in (T, τ] is negative binomial, with size s and p = R / (R + G(τ) − G(T)).{_OVER_NODES}",
    "target": f"The failure rate at τ is α g(τ), which is gamma with shape s and rate R / g(τ).{_OVER_NODES}",
    "time": "After a further time u, the rate stays under the target if α g(t) is under it at T + u or, "
    f"where g is still rising, at its peak. The answer is the u that makes this probable enough.{_OVER_NODES}",
    "limit": f"The limit is a quantile of α g(τ), which is gamma with shape s and rate R / g(τ).{_OVER_NODES}",
    "outlook": "Reliability over a time x is exp(−α (G(T + x) − G(T))); its mean is the probability "
    f"above.{_OVER_NODES}",
    "second-count": "With a ratio c, its count in (0, t] is negative binomial, with size n + a and "
    "p = R / (R + c G(t)), where R = G(T) + b. That is averaged over the posterior of the other parameters.",
    "second-time": "Its r-th failure has come by time t just when it has had at least r failures by then.",
    "second-time-given-total": "Given m failures by time t, G(y) / G(t) at the r-th is Beta(r, m − r + 1). The "
    "total is also evidence about the parameters, so their posterior is reweighted by its probability.",
}


@dataclass(frozen=True)
class MixtureAnswers:
    """The `AnswerSource` of a posterior. Each answer has a closed form at a node, and is averaged over the nodes."""

    mixture: Mixture
    methods = _METHODS
    drifts = False

    @property
    def end(self) -> float:
        """The end of observation."""
        return self.mixture.grids[0].likelihood.data.end

    def failures(self, label: str, start: ArrayLike, stop: ArrayLike) -> Count:
        return Count(label, self.mixture, start, stop, _SAME_SYSTEM)

    def intensity(self, label: str, time: Array) -> Intensity:
        return Intensity(label, self.mixture, time)

    def mean_value(self, label: str, time: Array) -> MeanValue:
        return MeanValue(label, self.mixture, time, self.end)

    def reliability(self, label: str, start: Array, stop: Array) -> Reliability:
        return Reliability(label, self.mixture, start, stop)

    def time_to_target(self, label: str, rate: Array) -> TimeToTarget:
        return TimeToTarget(label, self.mixture, 0.0, rate)

    def failure_time(self, label: str, k: Array) -> FailureTime:
        return FailureTime(label, self.mixture, self.end, k, _SAME_SYSTEM)

    def second_failures(self, label: str, ratio: float, until: Array) -> Count:
        return Count(label, self.mixture, 0, until, np.log(ratio))

    def second_failure_time(self, label: str, ratio: float, r: Array) -> FailureTime:
        return FailureTime(label, self.mixture, 0.0, r, np.log(ratio))

    def second_failure_among(
        self, label: str, ratio: float, r: Array, total: Array, until: Array
    ) -> FailureTimeAmong:
        return FailureTimeAmong(label, self.mixture, r, total, until, np.log(ratio))

    @property
    def curve_is_known(self) -> bool:
        return all(grid.space.known and not grid.space.axes for grid in self.mixture.grids)

    @property
    def chance_of_running_out(self) -> float:
        return 1 - sum(weight for weight, grid in self.mixture if not grid.likelihood.model.finite)

    def remaining_if_finite(self, label: str) -> Count:
        finite = [(weight, grid) for weight, grid in self.mixture if grid.likelihood.model.finite]
        weights, grids = zip(*finite, strict=True)
        return Count(label, Mixture.weighted(grids, np.log(weights)), self.end, np.inf, _SAME_SYSTEM)

    def failures_to_pay_for(self, until: Array) -> Array:
        """Return the expected failures from the end of observation to `until`, which must not be earlier.

        This prices a release, many times over, so it sums alpha × (G(until) - G(end)) over the nodes without refining
        them. Unless most of the probability is on rising curves, each curve's rate is capped at its present one.
        """
        distinct, place_of = np.unique(np.append(self.end, until), return_inverse=True)
        # Axis 0 is the time, beginning with the end of observation. The other two run over the nodes.
        times = distinct[:, None, None]
        total = np.zeros(distinct.size)
        for weight, grid in self.mixture:
            nodes = grid.rule.nodes
            failures = np.exp(nodes.alpha.log_mean + nodes.log_G(times)) * grid.rule.weights
            failures -= failures[0]
            if self._few_rise:
                rate_now = np.exp(nodes.alpha.log_mean + nodes.log_g(times[0])) * grid.rule.weights
                failures = np.fmin(failures, rate_now * (times - self.end))
            total += weight * np.nansum(failures, axis=(1, 2))
        return total[place_of[1:]].reshape(until.shape)

    @cached_property
    def _few_rise(self) -> bool:
        """Whether the curves whose rate has yet to peak hold under half of the probability."""
        chance_of_rising = 0.0
        for weight, grid in self.mixture:
            is_rising = grid.rule.nodes.peak > self.end
            chance_of_rising += weight * (grid.rule.weights * is_rising).sum()
        return bool(chance_of_rising < 0.5)
