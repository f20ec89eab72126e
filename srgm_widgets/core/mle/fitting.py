"""Maximum likelihood."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array, Seed, at_least, read_only
from ..clock import Duration, Time, as_duration, as_time
from ..data import FailureData, headline, require_data
from ..errors import NoEstimateError
from ..immutable import Immutable
from ..models import Model, ModelLike, get_model, label_of
from ..nhpp.likelihood import Likelihood, Params
from ..nhpp.process import Process
from ..numerics.logspace import quiet
from ..text import Tabular, describe, number
from .estimate import Estimate
from .goodness import GoodnessOfFit, goodness_of_fit
from .maximum import WAY_FORWARD, Maximum, maximize_likelihood
from .uncertainty import Uncertainty


class Fit(Immutable, Tabular):
    """A model at the maximum of its likelihood. Made by `fit`."""

    data: FailureData
    model: Model
    loglik: float
    _maximum: Maximum

    def __init__(self, maximum: Maximum) -> None:
        likelihood = maximum.likelihood
        self._set(
            data=likelihood.data, model=likelihood.model, loglik=maximum.optimum.value, _maximum=maximum
        )

    @property
    def params(self) -> Mapping[str, float]:
        """The estimate of each parameter, by name."""
        return self._process.params

    @property
    def aic(self) -> float:
        """Akaike's information criterion. On the same data, lower is better."""
        return 2 * len(self.params) - 2 * self.loglik

    @property
    def bic(self) -> float:
        """The Bayesian information criterion, with the number of failures as the sample size."""
        return float(len(self.params) * np.log(self.data.n) - 2 * self.loglik)

    @property
    def r2(self) -> float:
        """The share of the variation in the running total that the fitted curve explains."""
        return self._process.r2(self.data)

    @property
    def cov(self) -> Array:
        """The inverse of the observed information, in the order of `params`."""
        return read_only(self._uncertainty.covariance(lambda params: np.stack(list(params.values()))))

    def param(self, name: str) -> Estimate:
        """One parameter, such as "alpha", with its confidence intervals."""
        return self._estimate(label_of(self.model, name), partial(_parameter, name))

    def function(self, function: Callable[..., Any], label: str = "Function of the parameters") -> Estimate:
        """Any smooth function that takes the parameters by name: `lambda alpha, beta: alpha * beta`."""
        return self._estimate(label, partial(call_by_name, function))

    def mean_value(self, time: Time) -> Estimate:
        """The expected number of failures from time 0 to `time`."""
        time = at_least(as_time(self.data, time), 0, "The time")
        label = f"Expected failures by time {describe(time)}"
        return self._estimate(label, partial(_expected, self.model), 0, time)

    def intensity(self, time: Time) -> Estimate:
        """The failure rate at `time`."""
        time = time_or_end(self.data, time)
        label = f"Failure rate at time {describe(time)}"
        return self._estimate(label, partial(_intensity, self.model), time)

    def mttf(self, time: Time | None = None) -> Estimate:
        """The mean time to failure at `time`, by default the end of observation: one over the failure rate."""
        time = time_or_end(self.data, time)
        label = f"Mean time to failure at time {describe(time)}"
        return Estimate(label, self._uncertainty, partial(_intensity, self.model), [time], reciprocal=True)

    def remaining(self) -> Estimate:
        """The expected number of faults that are still to be found."""
        self.model._require_finite()
        return self._estimate("Faults remaining", partial(_expected, self.model), self.data.end, np.inf)

    def reliability(self, duration: Duration, start: Time | None = None) -> Estimate:
        """The probability of no failure in a period.

        Parameters
        ----------
        duration : array_like
            The length of the period.
        start : array_like, optional
            When it begins; by default, at the end of observation.
        """
        begin = start_or_end(self.data, start)
        duration = at_least(as_duration(self.data.unit, duration), 0, "The duration")
        period = begin, begin + duration
        label = f"Reliability over a time of {describe(duration)}"
        return Estimate(label, self._uncertainty, partial(_expected, self.model), period, survival=True)

    def goodness_of_fit(self, replicates: int = 2000, rng: Seed = 0) -> GoodnessOfFit:
        """Test whether the data could have come from this model, allowing for the estimated parameters.

        Parameters
        ----------
        replicates : int
            How many simulated tests the p-value comes from.
        rng : int or numpy.random.Generator, optional
            A seed, for results that can be repeated.
        """
        return goodness_of_fit(self._maximum, replicates, rng)

    @cached_property
    @quiet
    def _process(self) -> Process:
        return Process(self.model, {name: float(value) for name, value in self._maximum.params().items()})

    @cached_property
    def _uncertainty(self) -> Uncertainty:
        return Uncertainty(self._maximum, self._process)

    def _estimate(self, label: str, function: Callable[..., Array], *args: ArrayLike) -> Estimate:
        return Estimate(label, self._uncertainty, function, args)

    def _table(self) -> tuple[str, list[str], list[list[str]]]:
        rows = []
        for name, value in self.params.items():
            low, high = map(number, self.param(name).interval(0.95))
            rows.append([label_of(self.model, name), number(value, 4), f"{low} to {high}"])
        title = (
            f"{self.model.title} fit to {headline(self.data)}: "
            f"log-likelihood {number(self.loglik, 6)}, AIC {number(self.aic, 5)}"
        )
        return title, ["Parameter", "Estimate", "95% profile interval"], rows


@quiet
def fit(data: FailureData, model: ModelLike) -> Fit:
    """The fit of a model alpha G(t). `core.fits.fit` takes the other kinds too."""
    likelihood = Likelihood(require_data(data), get_model(model))
    if not data.n:
        raise NoEstimateError(
            "With no failures there is nothing to fit. The Bayesian posterior can still answer, "
            "given a gamma prior on alpha."
        )
    if not (maximum := maximize_likelihood(likelihood)).exists:
        raise NoEstimateError(maximum.why_none())
    if not 0 < maximum.params()["alpha"] < np.inf:
        raise NoEstimateError(
            f"The {likelihood.model.title} model fits these data best at an alpha too extreme to write down. "
            + WAY_FORWARD
        )
    return Fit(maximum)


@quiet
def loglik_fall(found: Fit, fixed: Params) -> Array:
    """How far below its maximum the log-likelihood lies; at the best alpha, if none is given."""
    likelihood = found._maximum.likelihood
    if "alpha" in fixed:
        return found.loglik - likelihood.at(np.log(fixed["alpha"]), _of_G(fixed))
    return found.loglik - likelihood.profile(fixed)


def time_or_end(data: FailureData, time: Time | None) -> Array:
    return at_least(data.end if time is None else as_time(data, time), 0, "The time")


def start_or_end(data: FailureData, start: Time | None) -> Array:
    return at_least(data.end if start is None else as_time(data, start, day_starts=True), 0, "The start")


def _of_G(params: Params) -> Params:
    return {name: value for name, value in params.items() if name != "alpha"}


def _parameter(name: str, params: Params) -> Array:
    return params[name]


def _expected(model: Model, params: Params, start: Array, stop: Array) -> Array:
    return params["alpha"] * np.exp(model._log_mass(start, stop, _of_G(params)))


def _intensity(model: Model, params: Params, time: Array) -> Array:
    return params["alpha"] * np.exp(model.log_g(time, **_of_G(params)))


def call_by_name(function: Callable[..., Any], params: Params) -> Array:
    def one(**values: float) -> float:
        try:
            return float(function(**values))
        except (OverflowError, ZeroDivisionError):
            return np.inf

    # One point at a time, so that the function may use `math` and `if`.
    return np.vectorize(one, otypes=[float])(**params)
