"""A model of the gaps at the maximum of its likelihood."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np

from ..base.arrays import Array, Seed, read_only
from ..base.errors import NoEstimateError
from ..failures.data import FailureData, FailureTimes
from ..mle.base import BaseFit, time_or_end
from ..mle.estimate import Estimate
from ..mle.goodness import GoodnessOfFit
from ..mle.uncertainty import Uncertainty
from ..nhpp.likelihood import Params
from ..numerics.logspace import quiet
from ..numerics.maximize import Optimum
from ..time.clock import Time
from ..wording.text import describe, exact
from .likelihood import GapLikelihood
from .models import GapModel
from .simulation import expected_failures, goodness_of_fit


class GapFit(BaseFit):
    """The Jelinski-Moranda, geometric or Littlewood-Verrall model at its maximum. Made by `fit`.

    The failure rate steps at each failure. So `intensity`, `mttf` and `reliability` take the failures seen by
    the given time into account, and that time cannot be after the end of observation.
    `goodness_of_fit` leaves out the quiet time after the last failure.
    """

    data: FailureTimes
    model: GapModel

    def __init__(self, likelihood: GapLikelihood, peak: Optimum) -> None:
        self._set(data=likelihood.data, model=likelihood.model, loglik=peak.value)
        self._set(_uncertainty=Uncertainty(peak, likelihood.limits, self.model.fold))

    @property
    @quiet
    def mean_gaps(self) -> Array:
        """The fitted mean of each time between failures, in the order of `data.gaps`."""
        return read_only(self.model.mean_gap(self._point, self.data, np.arange(self.data.n)))

    def mean_value(self, time: Time) -> Estimate:
        """Return the expected number of failures from time 0 to `time`, which may be after the end.

        Only under Jelinski-Moranda does it have an interval. Under the other two models it is simulated, and is
        NaN where the count runs away.
        """
        time = time_or_end(self.data, time)
        reason = f"The {self.model.title} model's curve is found by simulation, and has no interval."
        label = f"Expected failures by time {describe(time)}"
        return self._estimate(label, self._curve, time, no_interval="" if self.model.finite else reason)

    def remaining(self) -> Estimate:
        """Return the estimated number of faults that are still to be found."""
        if not self.model.finite:
            raise NoEstimateError(
                f"The number of faults remaining is unbounded under the {self.model.title} model, in which "
                "failures never run out. Use a model with a finite number of faults, such as Jelinski-Moranda."
            )
        return self._estimate("Faults remaining", self._remaining)

    @quiet
    def _test(self, replicates: int, rng: Seed) -> GoodnessOfFit:
        return goodness_of_fit(self.model, self._point[:, 0], self.data, replicates, rng)

    @property
    def _labels(self) -> Mapping[str, str]:
        return self.model.labels

    def _notes(self) -> Iterator[str]:
        # Each note is about a parameter that only one of the three models has.
        params = self.params
        if "N" in params and params["N"] < self.data.n + 1:
            yield (
                "The best fit has less than one fault left, so its MTTF is huge or infinite. This model often says "
                "so too early: go by the lower end of the MTTF's interval."
            )
        if "k" in params and params["k"] > 1:
            yield "The estimate of k is above 1: the failures are coming faster, not slower."
        if "beta1" in params and params["beta1"] == 0:
            yield "The best fit has no growth: β₁ is 0, the least that the model allows."
        if "a" in params and params["a"] <= 1:
            yield (
                "With a shape of 1 or less the gaps have no finite mean. The MTTF shown is one over the present "
                "failure rate."
            )

    def _params(self, points: Array) -> Params:
        return self.model.params(points, self.data)

    def _remaining(self, points: Array) -> Array:
        return self._params(points)["N"] - self.data.n

    def _curve(self, points: Array, time: Array) -> Array:
        """Return the expected failures from time 0 to each time, with the axes (time, point)."""
        return expected_failures(self.model, points, self.data, time[:, None])

    def _intensity(self, points: Array, time: Array) -> Array:
        seen, waited = _seen_and_waited(self.data, time[:, None])
        return self.model.rate(points, self.data, seen, waited)

    def _hazard(self, points: Array, start: Array, duration: Array) -> Array:
        seen, waited = _seen_and_waited(self.data, start[:, None])
        return self.model.hazard(points, self.data, seen, waited, duration[:, None])

    def _checked(self, time: Array) -> Array:
        """Return `time`, or raise NoEstimateError if it is after the end of observation."""
        if (time > self.data.end * (1 + 1e-12)).any():  # The margin allows for rounding.
            raise NoEstimateError(
                f"Under the {self.model.title} model, the failure rate after the end of observation "
                f"({exact(self.data.end)}) depends on how many failures come first. Ask about the present, or "
                "use a model such as Goel-Okumoto."
            )
        return time

    def _table_estimates(self) -> list[Estimate]:
        return [*super()._table_estimates(), self.mttf()]


@quiet
def fit_gaps(data: FailureData, model: GapModel) -> GapFit:
    """Fit a model of the gaps, or raise NoEstimateError if its likelihood has no maximum."""
    likelihood = GapLikelihood(data, model)
    peak = likelihood.peak()
    if peak.escape is not None:
        raise likelihood.why_none(peak)
    return GapFit(likelihood, peak)


@quiet
def further_failures(data: FailureData, model: GapModel, times: Array) -> Array:
    """Fit the model, and return the failures that it expects from the end of `data` to each of `times`.

    If the likelihood has no maximum, the curve that it tends to is used.
    """
    likelihood = GapLikelihood(data, model)
    seen, waited = _seen_and_waited(likelihood.data, np.array(data.end))
    point = likelihood.peak().point
    return expected_failures(model, point, likelihood.data, times - data.end, int(seen), float(waited))


def _seen_and_waited(data: FailureTimes, time: Array) -> tuple[Array, Array]:
    """Return the number of failures seen by `time`, and the time since the last of them."""
    seen = data.times.searchsorted(time * (1 + 1e-13), side="right")  # The margin allows for rounding.
    last_failure = np.append(0, data.times)[seen]
    return seen, np.maximum(time - last_failure, 0)
