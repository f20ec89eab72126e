"""The Bayesian posterior, and the questions that it answers."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .answers.amounts import Alpha, Intensity, MeanValue, Reliability
from .answers.counts import Count
from .answers.distribution import Certain, Continuous
from .answers.marginal import Marginal
from .answers.times import FailureTime, TimeToTarget
from .arrays import Seed, at_least, whole_numbers
from .belief import Blend
from .data import FailureData, require_data
from .doubts import conflicts, cuts_that_matter
from .errors import ReliabilityWarning
from .immutable import Immutable
from .inference import infer
from .likelihood import Likelihood
from .models import Model, ModelLike, get_model
from .numerics.logspace import quiet
from .prior_choice import Priors, choose_priors
from .priors import Prior
from .sampler import Samples, sample
from .second_system import SecondSystem
from .text import Tabular, describe, number


class Predictions(Immutable, Tabular):
    """The questions about the system under test. Times are on the test clock, and may be arrays."""

    data: FailureData
    warnings: tuple[ReliabilityWarning, ...]
    """The doubts that were issued as warnings when this was computed."""
    _blend: Blend

    def failures(self, until: ArrayLike) -> Count:
        """The number of further failures, from the end of observation to the time `until`."""
        until = at_least(until, self.data.end, "`until` is a time on the test clock, so it")
        if np.isinf(until).any():
            self._require_finite()
        return Count(f"Further failures by time {describe(until)}", self._blend, self.data.end, until, 0)

    def remaining(self) -> Count:
        """The number of faults that would still be found if testing went on for ever."""
        self._require_finite()
        return Count("Faults remaining", self._blend, self.data.end, np.inf, 0)

    def intensity(self, time: ArrayLike) -> Intensity:
        """The failure rate at `time`."""
        return Intensity(f"Failure rate at time {describe(time)}", self._blend, at_least(time, 0, "The time"))

    def mean_value(self, time: ArrayLike) -> MeanValue:
        """The expected number of failures from time 0 to `time`."""
        time = at_least(time, 0, "The time")
        return MeanValue(f"Expected failures by time {describe(time)}", self._blend, time, self.data.end)

    def reliability(self, duration: ArrayLike, start: ArrayLike | None = None) -> Reliability:
        """The probability of no failure for `duration` after `start` (by default, the end of observation).

        That probability is itself uncertain. Its mean is the chance to bet on.
        """
        begin = at_least(self.data.end if start is None else start, 0, "The start")
        stop = begin + at_least(duration, 0, "The duration")
        return Reliability(f"Reliability over a time of {describe(duration)}", self._blend, begin, stop)

    def time_to_target(self, rate: ArrayLike) -> TimeToTarget:
        """The further test time until the failure rate is at most `rate`, and stays so."""
        rate = at_least(rate, 0, "The target rate", strictly=True)
        return TimeToTarget(f"Further test time to a rate of {describe(rate)}", self._blend, 0.0, rate)

    def failure_time(self, k: ArrayLike = 1) -> FailureTime:
        """The time of the k-th next failure. It may never come, so high quantiles can be infinite."""
        k = whole_numbers(k, 1, "The failure's number")
        return FailureTime(f"Time of further failure {describe(k)}", self._blend, self.data.end, k, 0)

    def second_system(self, ratio: float = 1.0) -> SecondSystem:
        """A system of the same kind that is yet to be tested, whose alpha is `ratio` times this one's."""
        return SecondSystem(self._blend, ratio)

    def _require_finite(self) -> None:
        for belief in self._blend.beliefs:
            belief.likelihood.model._require_finite()


class Posterior(Predictions):
    """What one model, its priors and the data together imply. Made by `posterior`."""

    model: Model
    _priors: Priors

    @quiet
    def __init__(
        self, data: FailureData, model: ModelLike, given: Mapping[str, Any], *, check: bool = True
    ) -> None:
        model = get_model(model)
        priors = choose_priors(model, require_data(data).end, given)
        belief = infer(Likelihood(data, model), priors)
        doubts = (*cuts_that_matter(belief), *conflicts(belief, given)) if check else ()
        self._set(data=data, model=model, warnings=doubts, _priors=priors, _blend=Blend((belief,)))

    @property
    def priors(self) -> Priors:
        """The prior on each parameter, defaults included. A number is a known value."""
        return MappingProxyType(self._priors)

    @quiet
    def param(self, name: str) -> Continuous | Certain:
        """The posterior of one parameter."""
        label = self.model._label_of(name)
        if not isinstance(prior := self._priors[name], Prior):
            return Certain(label, prior)
        return Alpha(label, self._blend) if name == "alpha" else Marginal(label, self._blend.beliefs[0], name)

    def sample(self, draws: int = 2000, chains: int = 4, warmup: int = 500, rng: Seed = None) -> Samples:
        """Run Metropolis-Hastings within Gibbs. The step sizes are tuned in the warm-up, which is dropped."""
        return sample(self._blend.beliefs[0], draws, chains, warmup, rng)

    def _table(self) -> tuple[str, list[str], list[list[str]]]:
        rows = []
        for name, prior in self._priors.items():
            low, median, high = map(number, self.param(name).ppf([0.05, 0.5, 0.95]))
            described = str(prior) if isinstance(prior, Prior) else "known"
            rows.append([self.model._label_of(name), described, median, f"{low} to {high}"])
        title = f"{self.model.title} posterior, from {self.data._headline()}"
        return title, ["Parameter", "Prior", "Median", "90% interval"], rows


def posterior(data: FailureData, model: ModelLike, **priors: Any) -> Posterior:
    """The posterior of `model` given `data`.

    Each keyword names a parameter and gives its prior: `Gamma`, `Reciprocal`, `Flat`, a number for a
    known value or, except for alpha, `LogNormal` or a frozen scipy.stats distribution. A parameter
    left out gets a weak default that does not depend on the time unit.
    """
    result = Posterior(data, model, priors)
    for doubt in result.warnings:
        warnings.warn(doubt, stacklevel=2)
    return result
