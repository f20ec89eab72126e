"""The failures to expect under planned values of the covariates."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..base.arrays import Array, as_floats, lower_median_upper, read_only, tail_probabilities
from ..base.errors import DataError
from ..base.immutable import FrozenDict, Immutable
from ..mle.profile import wander
from ..numerics.logspace import quiet
from ..numerics.maximize import Optimum
from ..wording.text import Tabular, counted, html_table, number, text_table
from .likelihood import CovariateLikelihood

_COEFFICIENT_SIGMA = 2.5
"""Of each coefficient's prior, per standard deviation of its column: a factor of 12 in speed."""
_MOST_FAILURES = 2.0**40


class PlannedForecast(Immutable, Tabular):
    """The failures in the coming intervals, under a plan. Made by `CovariateFit.forecast`."""

    ends: Array
    """The time at which each coming interval ends."""
    plan: Mapping[str, Array]
    """Each covariate's value in each of them."""
    outside: tuple[str, ...]
    """The covariates that the plan takes outside the range seen."""
    expected: float
    """The expected failures in all of them together, at the estimates."""
    notes: tuple[str, ...]
    """Reasons to doubt the forecast. Show them beside it."""
    _n: int
    _chances: Array

    def __init__(
        self,
        likelihood: CovariateLikelihood,
        peak: Optimum,
        draws: Array,
        planned: Array,
        notes: tuple[str, ...],
    ) -> None:
        data, widths = likelihood.data, np.full(len(planned), np.median(recent(likelihood.widths)))
        strays = _strays(likelihood, planned)
        plan = FrozenDict(zip(likelihood.names, map(read_only, planned.T), strict=True))
        self._set(ends=data.end + widths.cumsum(), plan=plan, outside=tuple(strays), _n=data.n)
        self._set(notes=(*strays.values(), *notes))
        self._set(expected=float(likelihood.further(peak.point[:, None], widths, planned)[-1, 0]))
        # Given the rest, the expected total is gamma(n), so the coming count is negative binomial.
        ratios = likelihood.further(draws, widths, planned) / (data.n * np.exp(draws[0]))
        self._set(_chances=1 / (1 + np.where(np.isnan(ratios), np.inf, ratios)))

    def median(self) -> float:
        """The median of the failures in all the coming intervals together."""
        return float(self._quantile(0.5, self._chances[-1:])[0])

    def interval(self, confidence: float = 0.9) -> tuple[float, float]:
        """The limits of that count. They allow for the parameters' uncertainty and for Poisson noise."""
        low, high = (
            self._quantile(float(tail), self._chances[-1:]) for tail in tail_probabilities(confidence)
        )
        return float(low[0]), float(high[0])

    def band(self, confidence: float = 0.9) -> tuple[Array, Array, Array]:
        """The lower limit, median and upper limit of the further failures by each of `ends`."""
        lower, upper = tail_probabilities(confidence)
        low, median, high = (self._quantile(float(q), self._chances) for q in (lower, 0.5, upper))
        return low, median, high

    def cdf(self, count: float) -> float:
        """The probability of at most `count` failures in all the coming intervals together."""
        return 0.0 if count < 0 else float(self._cdf(np.floor([count]), self._chances[-1:])[0])

    def _cdf(self, counts: Array, chances: Array) -> Array:
        return special.betainc(self._n, counts[:, None] + 1, chances).mean(axis=1)

    def _quantile(self, probability: float, chances: Array) -> Array:
        low, high = np.full(len(chances), -1.0), np.full(len(chances), 8.0)
        while (short := (self._cdf(high, chances) < probability) & (high < _MOST_FAILURES)).any():
            low, high = np.where(short, high, low), np.where(short, 8 * high, high)
        while (high - low > 1).any():
            middle = np.ceil((low + high) / 2)
            enough = self._cdf(middle, chances) >= probability
            low, high = np.where(enough, low, middle), np.where(enough, middle, high)
        return np.where(high < _MOST_FAILURES, high, np.inf)

    def as_table(self) -> tuple[str, list[str], list[list[str]]]:
        rows = [
            ["Median", number(self.median())],
            ["90% interval", " to ".join(map(number, self.interval()))],
        ]
        for name, values in self.plan.items():
            rows.append([f"Planned {name}", ", ".join(map(number, values if np.ptp(values) else values[:1]))])
        return f"Failures in the next {counted(self.ends.size, 'interval')}", [], rows

    def __repr__(self) -> str:
        return "\n".join([text_table(*self.as_table()), *self.notes])

    def _repr_html_(self) -> str:
        return html_table(*self.as_table()) + "".join(html_table(note, [], []) for note in self.notes)


def sketch_band(forecast: PlannedForecast, confidence: float) -> Array:
    """What `band` gives, from seeded draws: near enough for a chart, and quick enough for a slider."""
    rng, chances = np.random.default_rng(0), forecast._chances
    with np.errstate(divide="ignore"):
        means = np.minimum(rng.gamma(forecast._n, size=chances.shape[1]) * (1 / chances - 1), _MOST_FAILURES)
    counts = rng.poisson(np.maximum(np.diff(means, axis=0, prepend=0), 0)).cumsum(axis=0)
    return np.quantile(counts, lower_median_upper(confidence), axis=1, method="inverted_cdf")


def recent(values: Array) -> Array:
    """The last quarter of the intervals, and at least three."""
    return values[-max(len(values) // 4, 3) :]


def planned_values(
    likelihood: CovariateLikelihood, intervals: int, plan: Mapping[str, ArrayLike], factor: float
) -> Array:
    """One line for each coming interval, one column for each covariate."""
    if not isinstance(plan, Mapping):
        raise DataError('Give the plan as a value for each name, such as {"E": 5}.')
    planned = np.tile(factor * recent(likelihood.columns).mean(axis=0), (intervals, 1))
    for name, values in plan.items():
        if name not in likelihood.names:
            raise DataError(
                f"This fit has no covariate {name!r}. It has {', '.join(likelihood.names) or 'none'}."
            )
        try:
            column = np.broadcast_to(as_floats(values, "A planned value"), intervals)
        except (TypeError, ValueError):
            column = np.array(np.nan)
        if not np.isfinite(column).all():
            raise DataError(
                f"The plan for {name} must be one finite number, or one for each of the "
                f"{counted(intervals, 'interval')}."
            )
        if column.min() < 0 <= likelihood.data.covariates[name].min():
            raise DataError(
                f"The plan for {name} cannot be {number(column.min())}: it has never been negative."
            )
        planned[:, likelihood.names.index(name)] = column
    return planned


@quiet
def plausible_points(likelihood: CovariateLikelihood, peak: Optimum) -> Array:
    """Draws from the likelihood times weak priors: the defaults for G, and a wide normal for each coefficient.

    A normal approximation would miss the long tail towards no growth, which sets the forecast's upper limit.
    """

    def log_density(points: Array) -> Array:
        total = likelihood(points) - (points[likelihood.first_coefficient :] ** 2).sum(axis=0) / (
            2 * _COEFFICIENT_SIGMA**2
        )
        for axis, at in zip(likelihood.space.axes, points[1:], strict=False):
            median, sigma = axis.parameter.median, axis.parameter.sigma
            if axis.parameter.signed:
                total = total - ((np.sinh(at) - median) / sigma) ** 2 / 2 + np.log(np.cosh(at))
            else:
                total = total - ((at - np.log(median)) / sigma) ** 2 / 2
        return total

    return wander(log_density, peak.point, peak.one_sigma, 160)[:, 69::6].reshape(peak.point.size, -1)


def _strays(likelihood: CovariateLikelihood, planned: Array) -> dict[str, str]:
    notes = {}
    for name, seen, values in zip(likelihood.names, likelihood.columns.T, planned.T, strict=True):
        beyond = np.maximum(seen.min() - values, values - seen.max())
        if beyond.max() > 1e-9 * np.ptp(seen):
            notes[name] = (
                f"The plan takes {name} to {number(values[beyond.argmax()])}, outside the range seen "
                f"({number(seen.min())} to {number(seen.max())}). The data cannot say whether its effect holds there."
            )
    return notes
