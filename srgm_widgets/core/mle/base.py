"""What every kind of maximum-likelihood fit answers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property, partial
from typing import Any

import numpy as np
from scipy import special

from ..base.arrays import Array, Seed, at_least, read_only, whole_numbers
from ..base.frames import DataFrame, frame
from ..base.immutable import FrozenDict, Immutable
from ..failures.data import FailureCounts, FailureData, period_of
from ..models import parameter_labels
from ..nhpp.likelihood import Params
from ..numerics.logspace import quiet
from ..time.clock import Duration, Time, as_time
from ..wording.text import Tabular, describe, html_table, number, text_table
from .estimate import Estimate
from .goodness import POOR_FIT_PVALUE, GoodnessOfFit
from .uncertainty import FEWEST_REPLICATES, Uncertainty

_LEAST_EXPECTED = 0.5
"""The floor on a count's variance, which keeps one failure in a nearly empty interval from deciding Pearson's test."""


class BaseFit(Immutable, Tabular, ABC):
    """A model at the maximum of its likelihood.

    Each kind of fit searches over its own variables, which are free of bounds and of the time unit. A point is
    one value of each variable. The private methods take `points` with the axes (variable, point) and flat arrays
    of times, and return arrays with the axes (time, point).
    """

    data: FailureData
    model: Any
    loglik: float
    _uncertainty: Uncertainty

    @cached_property
    @quiet
    def notes(self) -> tuple[str, ...]:
        """The warnings that apply to these estimates. Show them beside the estimates."""
        return tuple(self._notes())

    @cached_property
    @quiet
    def params(self) -> Mapping[str, float]:
        """The estimate of each parameter, by name."""
        return FrozenDict({name: float(value[0]) for name, value in self._params(self._point).items()})

    @property
    def aic(self) -> float:
        """Akaike's information criterion. On the same data, lower is better."""
        return 2 * self._point.size - 2 * self.loglik

    @property
    def bic(self) -> float:
        """The Bayesian information criterion, with the number of failures as the sample size."""
        return float(self._point.size * np.log(self.data.n) - 2 * self.loglik)

    @property
    def r2(self) -> float:
        """The share of the variation in the running total that the fitted curve explains."""
        times, totals = self.data.cumulative()
        total_squares = totals.size * totals.var()
        residuals = totals - self.mean_value(times).value
        return float(1 - (residuals**2).sum() / total_squares) if total_squares else np.nan

    @property
    def cov(self) -> Array:
        """The inverse of the observed information, in the order of `params` and then of any coefficients."""
        deviations = self._uncertainty.deviations(self._estimated)
        return read_only(deviations @ deviations.T)

    def param(self, name: str) -> Estimate:
        """Return one of `params`, with its confidence intervals."""
        if name not in self._labels:
            raise ValueError(
                f"The {self.model.title} model has no parameter {name!r}; it has {', '.join(self._labels)}."
            )
        index = list(self._labels).index(name)
        return self._estimate(self._labels[name], partial(self._line, index))

    def function(self, function: Callable[..., Any], label: str = "Function of the parameters") -> Estimate:
        """Estimate any smooth function that takes `params` by name: `lambda alpha, beta: alpha * beta`."""
        return self._estimate(label, partial(self._call, function))

    def mean_value(self, time: Time) -> Estimate:
        """Return the expected number of failures from time 0 to `time`."""
        time = time_or_end(self.data, time)
        return self._estimate(f"Expected failures by time {describe(time)}", self._hazard, np.zeros(()), time)

    def remaining(self) -> Estimate:
        """Return the expected number of faults that are still to be found."""
        self.model._require_finite()
        return self._estimate("Faults remaining", self._hazard, np.array(self.data.end), np.array(np.inf))

    def intensity(self, time: Time | None = None) -> Estimate:
        """Return the failure rate at `time`, by default the end of observation."""
        time = self._checked(time_or_end(self.data, time))
        return self._estimate(f"Failure rate at time {describe(time)}", self._intensity, time)

    def mttf(self, time: Time | None = None) -> Estimate:
        """Return the mean time to failure at `time`, by default the end of observation: one over the failure rate."""
        time = self._checked(time_or_end(self.data, time))
        label = f"Mean time to failure at time {describe(time)}"
        return self._estimate(label, self._intensity, time, reciprocal=True)

    def reliability(self, duration: Duration, start: Time | None = None) -> Estimate:
        """Return the probability of no failure in a period.

        Parameters
        ----------
        duration : array_like
            The length of the period.
        start : array_like, optional
            When it begins; by default, at the end of observation.
        """
        begin, duration = period_of(self.data, duration, start)
        label = f"Reliability over a time of {describe(duration)}"
        return self._estimate(label, self._hazard, self._checked(begin), duration, survival=True)

    def to_frame(self, confidence: float = 0.95) -> DataFrame:
        """Return a row for each `parameter`: its `estimate`, `se`, and `lower` and `upper` profile limits."""

        def row(name: str, estimate: Estimate) -> dict[str, str | float]:
            value, se = float(estimate.value), float(estimate.se)
            lower, upper = map(float, estimate.interval(confidence))
            return {"parameter": name, "estimate": value, "se": se, "lower": lower, "upper": upper}

        return frame(row(name, estimate) for name, estimate in self._named_estimates())

    def goodness_of_fit(self, replicates: int = 2000, rng: Seed = 0) -> GoodnessOfFit:
        """Test whether the data could have come from this model, allowing for the estimated parameters.

        Parameters
        ----------
        replicates : int
            How many simulated tests the p-value comes from.
        rng : int or numpy.random.Generator, optional
            A seed, for results that can be repeated.
        """
        return self._test(int(whole_numbers(replicates, FEWEST_REPLICATES, "The number of replicates")), rng)

    @abstractmethod
    def _test(self, replicates: int, rng: Seed) -> GoodnessOfFit:
        """Run the test of fit that suits this kind of model."""

    @abstractmethod
    def _params(self, points: Array) -> Params:
        """Return the value of each parameter at each point, by name."""

    @abstractmethod
    def _intensity(self, points: Array, time: Array) -> Array:
        """Return the failure rate, with the axes (time, point)."""

    @abstractmethod
    def _hazard(self, points: Array, start: Array, duration: Array) -> Array:
        """Return minus the log of the probability of no failure for `duration` after `start`.

        For a Poisson process, that is the expected number of failures in the period.
        """

    def _notes(self) -> Iterator[str]:
        """Yield the `notes`. For counts, Pearson's chi-square test looks for more scatter than the model allows."""
        data = self.data
        if not isinstance(data, FailureCounts):
            return
        expected = self._hazard(self._point, data.starts, data.ends - data.starts)[:, 0]
        pearson = ((data.counts - expected) ** 2 / np.maximum(expected, _LEAST_EXPECTED)).sum()
        degrees_of_freedom = data.ends.size - self._point.size
        if degrees_of_freedom == 0:
            yield "There are as many parameters as intervals, so a close fit says nothing."
        elif special.chdtrc(degrees_of_freedom, pearson) < POOR_FIT_PVALUE:
            yield (
                f"The counts vary {number(pearson / degrees_of_freedom, 2)} times as much as the model expects, "
                "so its intervals are too narrow."
            )

    @property
    def _title(self) -> str:
        return self.model.title

    @property
    def _labels(self) -> Mapping[str, str]:
        """The label of each parameter, by name, in the order of `params`."""
        return parameter_labels(self.model)

    def _checked(self, time: Array) -> Array:
        """Return `time` unchanged. A subclass overrides this to refuse times at which it has no failure rate."""
        return time

    @property
    def _point(self) -> Array:
        """The variables at the maximum, as a single column of points."""
        return self._uncertainty.optimum.point[:, None]

    def _estimated(self, points: Array) -> Array:
        """Return everything that the fit estimates, with the axes (parameter, point), in the order of `cov`."""
        return np.stack(list(self._params(points).values()))

    def _line(self, index: int, points: Array) -> Array:
        """Return the value of parameter number `index` at each point."""
        return self._estimated(points)[index]

    def _call(self, function: Callable[..., Any], points: Array) -> Array:
        """Return a user's function of the parameters at each point; infinite where it overflows or divides by 0."""

        def at_one_point(**values: float) -> float:
            try:
                return float(function(**values))
            except (OverflowError, ZeroDivisionError):
                return np.inf

        # One point at a time, so that the function may use `math` and `if`.
        return np.vectorize(at_one_point, otypes=[float])(**self._params(points))

    def _estimate(self, label: str, function: Callable[..., Array], *args: Array, **form: Any) -> Estimate:
        """Return the estimate of `function(points, *args)`. `form` holds the options of `Estimate`."""
        return Estimate(label, self._uncertainty, function, args, **form)

    def _named_estimates(self) -> list[tuple[str, Estimate]]:
        """Return the name and the estimate of each parameter."""
        return [(name, self.param(name)) for name in self._labels]

    def _table_estimates(self) -> list[Estimate]:
        """Return the estimates that the printed table shows."""
        return [estimate for _, estimate in self._named_estimates()]

    def as_table(self) -> tuple[str, list[str], list[list[str]]]:
        rows = [
            [estimate.label, number(estimate.value, 4), " to ".join(map(number, estimate.interval(0.95)))]
            for estimate in self._table_estimates()
        ]
        title = (
            f"{self._title} fit to {self.data.headline}: "
            f"log-likelihood {number(self.loglik, 6)}, AIC {number(self.aic, 5)}"
        )
        return title, ["Parameter", "Estimate", "95% profile interval"], rows

    def __repr__(self) -> str:
        return "\n".join([text_table(*self.as_table()), *self.notes])

    def _repr_html_(self) -> str:
        return html_table(*self.as_table()) + "".join(html_table(note, [], []) for note in self.notes)


def time_or_end(data: FailureData, time: Time | None) -> Array:
    """Return `time` on the test clock, or the end of observation if it is None. A negative time is an error."""
    return at_least(data.end if time is None else as_time(data, time), 0, "The time")
