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
from ..mle.goodness import SHARES, GoodnessOfFit, cramer_von_mises
from ..mle.uncertainty import Uncertainty
from ..models import Model
from ..nhpp.likelihood import Params
from ..numerics.logspace import quiet
from ..numerics.maximize import Optimum
from ..wording.text import number
from .likelihood import CovariateLikelihood
from .planning import PlannedForecast, planned_values, plausible_points, recent

_MOST_INTERVALS = 1000


class CovariateFit(BaseFit):
    """A model whose clock runs at the speed exp(b·x) in each interval, at its maximum. Made by `fit`.

    `params` are those at which every covariate is 0. After the end of observation, the covariates are taken to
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
        return FrozenDict(zip(self._likelihood.names, self._slopes(self._point)[:, 0].tolist(), strict=True))

    def coefficient(self, name: str) -> Estimate:
        """One of `coefficients`, with its confidence intervals."""
        if name not in (names := self._likelihood.names):
            raise DataError(f"This fit has no covariate {name!r}. It has {', '.join(names) or 'none'}.")
        return self._estimate(f"Coefficient of {name}", partial(self._slope, names.index(name)))

    @quiet
    def forecast(
        self, intervals: int, plan: Mapping[str, ArrayLike] | None = None, *, factor: float = 1.0
    ) -> PlannedForecast:
        """The failures in the coming intervals, under planned values of the covariates.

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
        if np.isinf(factor := float(at_least(factor, 0, "The factor"))):
            raise ValueError("The factor must be finite.")
        if factor != 1 and not self._likelihood.names:
            raise DataError(
                "This fit has no covariates, so a factor would change nothing. Fit with one or more."
            )
        planned = planned_values(self._likelihood, count, {} if plan is None else plan, factor)
        return PlannedForecast(self._likelihood, self._uncertainty.optimum, self._draws, planned, self.notes)

    @cached_property
    def _draws(self) -> Array:
        return plausible_points(self._likelihood, self._uncertainty.optimum)

    @property
    def _title(self) -> str:
        used = ", ".join(self._likelihood.names)
        return f"{self.model.title} (with {used})" if used else self.model.title

    @quiet
    def _test(self, replicates: int, rng: Seed) -> GoodnessOfFit:
        def log_totals(others: Array) -> Array:
            point = np.append(0, others)[:, None]
            clock = self._likelihood.clock(point)[0][1:]
            return self.model.log_G(clock, **self._likelihood.params_of_G(point))[:, 0]

        logs = log_totals(point := self._point[1:, 0])
        last = np.union1d(np.exp(logs - logs[-1]).searchsorted(SHARES * (1 - 1e-12)), [logs.size - 1])
        counts = np.diff(self.data.counts.cumsum()[last], prepend=0)
        return cramer_von_mises(lambda at: log_totals(at)[last], point, counts, replicates, rng)

    def _slopes(self, points: Array) -> Array:
        return points[self._likelihood.first_coefficient :] / self._likelihood.spreads[:, None]

    def _slope(self, index: int, points: Array) -> Array:
        return self._slopes(points)[index]

    def _params(self, points: Array) -> Params:
        likelihood = self._likelihood
        # The speed of the scaled clock where every covariate is 0.
        speed = np.exp(likelihood.clock(points)[1] - likelihood.centres @ self._slopes(points))
        scaled = likelihood.params_of_G(points)
        params = {p.name: scaled[p.name] * (speed if p.rate else 1) for p in self.model.parameters}
        log_G_end = self.model.log_G(self.data.end / speed, **params)
        return {"alpha": self.data.n * np.exp(points[0] - log_G_end)} | params

    def _estimated(self, points: Array) -> Array:
        return np.vstack([super()._estimated(points), self._slopes(points)])

    def _clock_at(self, points: Array, time: Array) -> tuple[Array, Array]:
        """The scaled clock and its speed. A time at the end of an interval belongs to that interval."""
        likelihood, index = self._likelihood, self.data.ends.searchsorted(time * (1 - 1e-13))
        edges, log_speed = likelihood.clock(points)
        columns = np.vstack([likelihood.columns, recent(likelihood.columns).mean(axis=0)])
        speeds = np.exp(likelihood.effects(points, columns[index]) + log_speed)
        return edges[index] + speeds * (time - np.append(0, self.data.ends)[index])[:, None], speeds

    def _intensity(self, points: Array, time: Array) -> Array:
        clock, speeds = self._clock_at(points, time)
        log_g = self.model.log_g(clock, **self._likelihood.params_of_G(points))
        return np.exp(self._likelihood.log_alpha(points) + log_g) * speeds

    def _hazard(self, points: Array, start: Array, duration: Array) -> Array:
        begin, stop = (self._clock_at(points, time)[0] for time in (start, start + duration))
        log_mass = self.model._log_mass(begin, stop, self._likelihood.params_of_G(points))
        return np.exp(self._likelihood.log_alpha(points) + log_mass)

    def _named(self) -> list[tuple[str, Estimate]]:
        return [*super()._named(), *((name, self.coefficient(name)) for name in self._likelihood.names)]

    def _doubts(self) -> Iterator[str]:
        yield from super()._doubts()
        widths = self._likelihood.widths
        for name in self._likelihood.names:
            negative = np.flatnonzero((values := self.data.covariates[name]) < 0)
            # A centred column has many negative values. A lone one is more likely a slip.
            if negative.size == 1 and values.size > 5:
                yield (
                    f"{name} is negative in interval {negative[0] + 1} alone ({number(values.min())}). "
                    "If it is an effort, correct that."
                )
        if self._likelihood.names and widths.max() > 1.25 * widths.min():
            yield (
                "The intervals differ in length. A covariate sets the speed of testing, so give it per unit of "
                "time, not as a total for the interval."
            )


@quiet
def fit_covariates(data: FailureData, model: Model, names: Iterable[str]) -> CovariateFit:
    likelihood = CovariateLikelihood(data, model, names)
    if (peak := likelihood.peak()).escape is not None:
        raise likelihood.why_none(peak)
    found = CovariateFit(likelihood, peak)
    if not all(1e-250 < abs(value) < 1e250 for value in found.params.values()):
        raise likelihood.refusal(
            "its parameters are too extreme to write down",
            "If a column lies far from 0, subtract a typical value from it. Otherwise try another model.",
        )
    return found
