"""A model with covariates at the maximum of its likelihood."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Array, Seed, at_least, whole_numbers
from ..base.errors import DataError
from ..base.immutable import FrozenDict
from ..failures.data import FailureCounts, FailureData
from ..mle.base import BaseFit
from ..mle.estimate import Estimate
from ..mle.goodness import CELL_ENDS, GoodnessOfFit, cramer_von_mises
from ..mle.uncertainty import Uncertainty
from ..models import Model
from ..nhpp.likelihood import Params
from ..numerics.logspace import quiet
from ..numerics.maximize import Optimum
from ..wording.text import number
from .likelihood import CovariateLikelihood
from .planning import PlannedForecast, planned_values, plausible_points, recent_intervals

_MOST_INTERVALS = 1000
"""How far a forecast may look ahead. It keeps a value for every interval and draw, so this bounds its memory."""
_UNEQUAL_WIDTHS = 1.25
"""A ratio of the longest interval to the shortest that earns a note. Calendar months stay below it."""


class CovariateFit(BaseFit):
    """A model whose clock runs at the speed exp(b·x) in each interval, at its maximum. Made by `fit`.

    `params` describe the curve with every covariate at 0. After the end of observation, the covariates are taken to
    stay at their recent means; `forecast` takes other plans.
    """

    data: FailureCounts
    model: Model
    _likelihood: CovariateLikelihood

    def __init__(self, likelihood: CovariateLikelihood, peak: Optimum) -> None:
        self._set(data=likelihood.data, model=likelihood.model, loglik=peak.value, _likelihood=likelihood)
        self._set(_uncertainty=Uncertainty(peak, likelihood.limits))

    @property
    def coefficients(self) -> Mapping[str, float]:
        """Each covariate's coefficient b, by name. One more unit of it multiplies the clock's speed by exp(b)."""
        values = self._coefficients_at(self._point)[:, 0].tolist()
        return FrozenDict(zip(self._likelihood.names, values, strict=True))

    def coefficient(self, name: str) -> Estimate:
        """Return one of `coefficients`, with its confidence intervals."""
        names = self._likelihood.names
        if name not in names:
            raise DataError(f"This fit has no covariate {name!r}. It has {', '.join(names) or 'none'}.")
        return self._estimate(f"Coefficient of {name}", partial(self._slope, names.index(name)))

    @quiet
    def forecast(
        self, intervals: int, plan: Mapping[str, ArrayLike] | None = None, *, factor: float = 1.0
    ) -> PlannedForecast:
        """Return the failures in the coming intervals, under planned values of the covariates.

        Parameters
        ----------
        intervals : int
            How many intervals to look ahead. Each is as long as the recent ones.
        plan : mapping of str to array_like, optional
            A covariate's value in every coming interval, or one value for each.
        factor : float
            A covariate that is not in the plan is its recent mean times this: 2 is "twice as hard".
            Recent means the last quarter of the intervals, and at least three.
        """
        count = int(whole_numbers(intervals, 1, "The number of intervals"))
        if count > _MOST_INTERVALS:
            raise ValueError(f"Look at most {_MOST_INTERVALS:,} intervals ahead, not {count:,}.")
        factor = float(at_least(factor, 0, "The factor"))
        if np.isinf(factor):
            raise ValueError("The factor must be finite.")
        if factor != 1 and not self._likelihood.names:
            raise DataError(
                "This fit has no covariates, so a factor would change nothing. Fit with one or more."
            )
        planned = planned_values(self._likelihood, count, {} if plan is None else plan, factor)
        return PlannedForecast(self._likelihood, self._uncertainty.optimum, self._draws, planned, self.notes)

    @cached_property
    def _draws(self) -> Array:
        """The posterior draws that every forecast from this fit shares, with the axes (variable, draw)."""
        return plausible_points(self._likelihood, self._uncertainty.optimum)

    @property
    def _title(self) -> str:
        used = ", ".join(self._likelihood.names)
        return f"{self.model.title} (with {used})" if used else self.model.title

    @quiet
    def _test(self, replicates: int, rng: Seed) -> GoodnessOfFit:
        # The test takes the number of failures as given, so variable 0, which sets their total, is left out.
        def log_totals(others: Array) -> Array:
            point = np.append(0, others)[:, None]
            edges, _ = self._likelihood.clock(point)
            return self.model.log_G(edges[1:], **self._likelihood.params_of_G(point))[:, 0]

        estimate = self._point[1:, 0]
        logs = log_totals(estimate)
        shares_by_interval = np.exp(logs - logs[-1])
        # Intervals are merged into cells. Each cell ends with the first interval to reach one of the SHARES.
        reaching = shares_by_interval.searchsorted(CELL_ENDS * (1 - 1e-12))
        cell_ends = np.union1d(reaching, [logs.size - 1])
        counts = np.diff(self.data.counts.cumsum()[cell_ends], prepend=0)
        return cramer_von_mises(lambda at: log_totals(at)[cell_ends], estimate, counts, replicates, rng)

    def _coefficients_at(self, points: Array) -> Array:
        """Return the coefficients per unit of each covariate, with the axes (covariate, point)."""
        return points[self._likelihood.first_coefficient :] / self._likelihood.spreads[:, None]

    def _slope(self, index: int, points: Array) -> Array:
        """Return the coefficient of covariate number `index` at each point."""
        return self._coefficients_at(points)[index]

    def _params(self, points: Array) -> Params:
        """Return the parameters for a clock that runs at speed 1 where every covariate is 0.

        The likelihood's scaled clock runs `speed` times as fast, so its rate parameters are multiplied by `speed`.
        """
        likelihood = self._likelihood
        _, log_speed_at_means = likelihood.clock(points)
        speed = np.exp(log_speed_at_means - likelihood.centres @ self._coefficients_at(points))
        params = likelihood.params_of_G(points)
        for parameter in self.model.parameters:
            if parameter.rate:
                params[parameter.name] = params[parameter.name] * speed
        log_G_end = self.model.log_G(self.data.end / speed, **params)
        return {"alpha": self.data.n * np.exp(points[0] - log_G_end)} | params

    def _estimated(self, points: Array) -> Array:
        return np.vstack([super()._estimated(points), self._coefficients_at(points)])

    def _clock_at(self, points: Array, time: Array) -> tuple[Array, Array]:
        """Return the scaled clock and its speed at each time, both with the axes (time, point)."""
        likelihood = self._likelihood
        # A time at the end of an interval belongs to that interval, even after rounding.
        interval = self.data.ends.searchsorted(time * (1 - 1e-13))
        # All the time after the data is one more interval, with the covariates at their recent means.
        columns = np.vstack([likelihood.columns, recent_intervals(likelihood.columns).mean(axis=0)])
        edges, log_speed_at_means = likelihood.clock(points)
        speeds = np.exp(likelihood.effects(points, columns[interval]) + log_speed_at_means)
        time_into_interval = time - np.append(0, self.data.ends)[interval]
        return edges[interval] + speeds * time_into_interval[:, None], speeds

    def _intensity(self, points: Array, time: Array) -> Array:
        clock, speeds = self._clock_at(points, time)
        log_g = self.model.log_g(clock, **self._likelihood.params_of_G(points))
        return np.exp(self._likelihood.log_alpha(points) + log_g) * speeds

    def _hazard(self, points: Array, start: Array, duration: Array) -> Array:
        begin, _ = self._clock_at(points, start)
        stop, _ = self._clock_at(points, start + duration)
        log_mass = self.model._log_mass(begin, stop, self._likelihood.params_of_G(points))
        return np.exp(self._likelihood.log_alpha(points) + log_mass)

    def _named_estimates(self) -> list[tuple[str, Estimate]]:
        coefficients = [(name, self.coefficient(name)) for name in self._likelihood.names]
        return super()._named_estimates() + coefficients

    def _notes(self) -> Iterator[str]:
        yield from super()._notes()
        widths = self._likelihood.widths
        for name in self._likelihood.names:
            values = self.data.covariates[name]
            negative = np.flatnonzero(values < 0)
            # A centred column has many negative values. A lone one is more likely a slip.
            if negative.size == 1 and values.size > 5:
                yield (
                    f"{name} is negative in interval {negative[0] + 1} alone ({number(values.min())}). "
                    "If it is an effort, correct that."
                )
        if self._likelihood.names and widths.max() > _UNEQUAL_WIDTHS * widths.min():
            yield (
                "The intervals differ in length. A covariate sets the speed of testing, so give it per unit of "
                "time, not as a total for the interval."
            )


@quiet
def fit_covariates(data: FailureData, model: Model, names: Iterable[str]) -> CovariateFit:
    """Fit a model to counts with the named covariates, or raise NoEstimateError if there is no estimate."""
    likelihood = CovariateLikelihood(data, model, names)
    peak = likelihood.peak()
    if peak.escape is not None:
        raise likelihood.why_none(peak)
    fitted = CovariateFit(likelihood, peak)
    # `params` are taken where every covariate is 0, which can be so far from the data that they nearly overflow.
    if not all(1e-250 < abs(value) < 1e250 for value in fitted.params.values()):
        raise likelihood.refusal(
            "its parameters are too extreme to write down",
            "If a column lies far from 0, subtract a typical value from it. Otherwise try another model.",
        )
    return fitted
