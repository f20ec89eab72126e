"""What the fits of the gaps and the fits with covariates share."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from ..arrays import Array, at_least, read_only
from ..clock import Duration, Time, as_duration
from ..data import FailureData, headline
from ..immutable import FrozenDict, Immutable
from ..nhpp.likelihood import Params
from ..numerics.logspace import quiet
from ..text import Tabular, describe, html_table, number, text_table
from .estimate import Estimate
from .fitting import call_by_name, start_or_end, time_or_end
from .surface import SurfaceUncertainty, as_points
from .uncertainty import UncertaintySource


class SurfaceFit(Immutable, Tabular, ABC):
    """Has the methods of `Fit`.

    The private methods take one column of `points` for each set of variables and flat arrays of times, and
    give one line for each time.
    """

    data: FailureData
    loglik: float
    notes: tuple[str, ...]
    """What the reader of these estimates should know. Show them beside the estimates."""
    _title: str
    _labels: Mapping[str, str]
    _uncertainty: SurfaceUncertainty

    @property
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
        variation = totals.size * totals.var()
        misses = totals - self.mean_value(times).value
        return float(1 - (misses**2).sum() / variation) if variation else np.nan

    @property
    def cov(self) -> Array:
        """The inverse of the observed information, in the order of `params` and then of any coefficients."""
        deviations = self._uncertainty.deviations(lambda params: self._estimated(as_points(params)))
        return read_only(deviations @ deviations.T)

    def param(self, name: str) -> Estimate:
        """One of `params`, with its confidence intervals."""
        if name not in self._labels:
            raise ValueError(f"This fit has no parameter {name!r}; it has {', '.join(self._labels)}.")
        return self._estimate(self._labels[name], partial(self._line, list(self._labels).index(name)))

    def function(self, function: Callable[..., Any], label: str = "Function of the parameters") -> Estimate:
        """Any smooth function that takes `params` by name."""
        return self._estimate(label, partial(self._call, function))

    @abstractmethod
    def mean_value(self, time: Time) -> Estimate:
        """The expected number of failures from time 0 to `time`."""

    def intensity(self, time: Time | None = None) -> Estimate:
        """The failure rate at `time`, by default the end of observation."""
        time = self._checked(time_or_end(self.data, time))
        return self._estimate(f"Failure rate at time {describe(time)}", self._intensity, time)

    def mttf(self, time: Time | None = None) -> Estimate:
        """The mean time to failure at `time`, by default the end of observation: one over the failure rate."""
        time = self._checked(time_or_end(self.data, time))
        label = f"Mean time to failure at time {describe(time)}"
        return self._estimate(label, self._intensity, time, reciprocal=True)

    def reliability(self, duration: Duration, start: Time | None = None) -> Estimate:
        """The probability of no failure in a period.

        Parameters
        ----------
        duration : array_like
            The length of the period.
        start : array_like, optional
            When it begins; by default, at the end of observation.
        """
        begin = self._checked(start_or_end(self.data, start))
        duration = at_least(as_duration(self.data.unit, duration), 0, "The duration")
        label = f"Reliability over a time of {describe(duration)}"
        return self._estimate(label, self._hazard, begin, duration, survival=True)

    @abstractmethod
    def _params(self, points: Array) -> Params: ...

    @abstractmethod
    def _intensity(self, points: Array, time: Array) -> Array: ...

    @abstractmethod
    def _hazard(self, points: Array, start: Array, duration: Array) -> Array:
        """Minus the logarithm of the reliability."""

    def _checked(self, time: Array) -> Array:
        return time

    @property
    def _point(self) -> Array:
        return self._uncertainty.peak.point[:, None]

    def _estimated(self, points: Array) -> Array:
        return np.stack(list(self._params(points).values()))

    def _line(self, index: int, points: Array) -> Array:
        return self._estimated(points)[index]

    def _call(self, function: Callable[..., Any], points: Array) -> Array:
        return call_by_name(function, self._params(points))

    def _estimate(
        self,
        label: str,
        function: Callable[..., Array],
        *args: Array,
        source: UncertaintySource | None = None,
        **form: bool,
    ) -> Estimate:
        return Estimate(label, source or self._uncertainty, partial(_on_points, function), args, **form)

    def _listed(self) -> list[Estimate]:
        return [self.param(name) for name in self._labels]

    def _table(self) -> tuple[str, list[str], list[list[str]]]:
        rows = [
            [estimate.label, number(estimate.value, 4), " to ".join(map(number, estimate.interval(0.95)))]
            for estimate in self._listed()
        ]
        title = (
            f"{self._title} fit to {headline(self.data)}: "
            f"log-likelihood {number(self.loglik, 6)}, AIC {number(self.aic, 5)}"
        )
        return title, ["Parameter", "Estimate", "95% profile interval"], rows

    def __repr__(self) -> str:
        return "\n".join([text_table(*self._table()), *self.notes])

    def _repr_html_(self) -> str:
        return html_table(*self._table()) + "".join(html_table(note, [], []) for note in self.notes)


def _on_points(function: Callable[..., Array], params: Params, *args: Array) -> Array:
    points = as_points(params)
    values = function(points, *map(np.ravel, args))
    return values.reshape(np.broadcast_shapes(points.shape[1:], *map(np.shape, args)))
