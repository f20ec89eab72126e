"""The failures to expect under planned values of the covariates."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..base.arrays import Array, as_floats, lower_median_upper, read_only, tail_probabilities
from ..base.errors import DataError
from ..base.immutable import FrozenDict, Immutable
from ..mle.walkers import wander
from ..numerics.logspace import quiet
from ..numerics.maximize import Optimum
from ..wording.text import Tabular, counted, html_table, number, text_table
from .likelihood import CovariateLikelihood

_COEFFICIENT_SIGMA = 2.5
"""The sigma of each coefficient's prior, per standard deviation of its column: a factor of 12 in speed."""
_MOST_FAILURES = 2.0**40
"""The largest count that is searched for or drawn. A quantile beyond it is given as infinite."""
_SWEEPS, _FIRST_KEPT, _KEEP_EVERY = 160, 69, 6
"""The walkers' run. After a warm-up, 16 well-spaced sweeps of 256 walkers are kept, which makes 4,096 draws."""


class PlannedForecast(Immutable, Tabular):
    """The failures in the coming intervals, under a plan. Made by `CovariateFit.forecast`."""

    ends: Array
    """The time at which each coming interval ends."""
    plan: Mapping[str, Array]
    """Each covariate's value in each coming interval."""
    outside: tuple[str, ...]
    """The covariates that the plan takes outside the range seen."""
    expected: float
    """The expected failures in all the coming intervals together, at the estimates."""
    notes: tuple[str, ...]
    """The warnings that apply to this forecast. Show them beside it."""
    _n: int
    """The number of failures observed, which is the negative binomial's size."""
    _chances: Array
    """The negative binomial's p for the count up to each of `ends`, with the axes (interval, draw)."""

    def __init__(
        self,
        likelihood: CovariateLikelihood,
        peak: Optimum,
        draws: Array,
        planned: Array,
        notes: tuple[str, ...],
    ) -> None:
        """Forecast from the posterior `draws`. `planned` has the axes (coming interval, covariate)."""
        data = likelihood.data
        widths = np.full(len(planned), np.median(recent_intervals(likelihood.widths)))
        range_notes = _notes_outside_range(likelihood, planned)
        plan = FrozenDict(zip(likelihood.names, map(read_only, planned.T), strict=True))
        self._set(ends=data.end + widths.cumsum(), plan=plan, outside=tuple(range_notes), _n=data.n)
        self._set(notes=(*range_notes.values(), *notes))
        self._set(expected=float(likelihood.further(peak.point[:, None], widths, planned)[-1, 0]))
        # Given the other variables, the test's expected total is gamma with shape n. The failures expected next are
        # a fixed ratio of that total, so their count is negative binomial, of size n and with p = 1 / (1 + ratio).
        ratios = likelihood.further(draws, widths, planned) / (data.n * np.exp(draws[0]))
        self._set(_chances=1 / (1 + np.where(np.isnan(ratios), np.inf, ratios)))

    def median(self) -> float:
        """Return the median of the failures in all the coming intervals together."""
        return float(self._quantile(0.5, self._chances[-1:])[0])

    def interval(self, confidence: float = 0.9) -> tuple[float, float]:
        """Return the limits of the failures in all the coming intervals together.

        They allow for the parameters' uncertainty and for Poisson noise.
        """
        low, high = (
            self._quantile(float(tail), self._chances[-1:]) for tail in tail_probabilities(confidence)
        )
        return float(low[0]), float(high[0])

    def band(self, confidence: float = 0.9) -> tuple[Array, Array, Array]:
        """Return the lower limit, median and upper limit of the further failures by each of `ends`."""
        lower, upper = tail_probabilities(confidence)
        low, median, high = (self._quantile(float(q), self._chances) for q in (lower, 0.5, upper))
        return low, median, high

    def cdf(self, count: float) -> float:
        """Return the probability of at most `count` failures in all the coming intervals together."""
        if count < 0:
            return 0.0
        return float(self._cdf(np.floor([count]), self._chances[-1:])[0])

    def _cdf(self, counts: Array, chances: Array) -> Array:
        """Return, for each row of `chances`, the negative binomial cdf at its count, averaged over the draws."""
        return special.betainc(self._n, counts[:, None] + 1, chances).mean(axis=1)

    def _quantile(self, probability: float, chances: Array) -> Array:
        """Return, for each row of `chances`, the least count whose cdf reaches `probability`."""
        # The answer lies above `low` and at or below `high`. Raise both until that holds, and then bisect.
        low = np.full(len(chances), -1.0)
        high = np.full(len(chances), 8.0)
        while True:
            too_low = (self._cdf(high, chances) < probability) & (high < _MOST_FAILURES)
            if not too_low.any():
                break
            low = np.where(too_low, high, low)
            high = np.where(too_low, 8 * high, high)
        while (high - low > 1).any():
            middle = np.ceil((low + high) / 2)
            enough = self._cdf(middle, chances) >= probability
            low = np.where(enough, low, middle)
            high = np.where(enough, middle, high)
        return np.where(high < _MOST_FAILURES, high, np.inf)

    def as_table(self) -> tuple[str, list[str], list[list[str]]]:
        rows = [
            ["Median", number(self.median())],
            ["90% interval", " to ".join(map(number, self.interval()))],
        ]
        for name, values in self.plan.items():
            shown = values if np.ptp(values) else values[:1]  # A constant plan is shown once.
            rows.append([f"Planned {name}", ", ".join(map(number, shown))])
        return f"Failures in the next {counted(self.ends.size, 'interval')}", [], rows

    def __repr__(self) -> str:
        return "\n".join([text_table(*self.as_table()), *self.notes])

    def _repr_html_(self) -> str:
        return html_table(*self.as_table()) + "".join(html_table(note, [], []) for note in self.notes)


def sketch_band(forecast: PlannedForecast, confidence: float) -> Array:
    """Return an approximation to `band` from seeded draws: near enough for a chart, and quick enough for a slider."""
    rng = np.random.default_rng(0)
    chances = forecast._chances
    # A negative binomial count is a Poisson count whose mean is a gamma draw times (1 / p - 1).
    totals = rng.gamma(forecast._n, size=chances.shape[1])
    with np.errstate(divide="ignore"):
        running_means = np.minimum(totals * (1 / chances - 1), _MOST_FAILURES)
    interval_means = np.maximum(np.diff(running_means, axis=0, prepend=0), 0)
    running_counts = rng.poisson(interval_means).cumsum(axis=0)
    return np.quantile(running_counts, lower_median_upper(confidence), axis=1, method="inverted_cdf")


def recent_intervals(values: Array) -> Array:
    """Return the values of the recent intervals: the last quarter of them, and at least three."""
    return values[-max(len(values) // 4, 3) :]


def planned_values(
    likelihood: CovariateLikelihood, intervals: int, plan: Mapping[str, ArrayLike], factor: float
) -> Array:
    """Check a plan, and return its values with the axes (coming interval, covariate).

    A covariate that the plan leaves out is its recent mean times `factor`.
    """
    if not isinstance(plan, Mapping):
        raise DataError('Give the plan as a value for each name, such as {"E": 5}.')
    planned = np.tile(factor * recent_intervals(likelihood.columns).mean(axis=0), (intervals, 1))
    for name, values in plan.items():
        if name not in likelihood.names:
            raise DataError(
                f"This fit has no covariate {name!r}. It has {', '.join(likelihood.names) or 'none'}."
            )
        try:
            column = np.broadcast_to(as_floats(values, "A planned value"), intervals)
        except (TypeError, ValueError):
            column = np.array(np.nan)  # Refused just below.
        if not np.isfinite(column).all():
            raise DataError(
                f"The plan for {name} must be one finite number, or one for each of the "
                f"{counted(intervals, 'interval')}."
            )
        never_negative = likelihood.data.covariates[name].min() >= 0
        if never_negative and column.min() < 0:
            raise DataError(
                f"The plan for {name} cannot be {number(column.min())}: it has never been negative."
            )
        planned[:, likelihood.names.index(name)] = column
    return planned


@quiet
def plausible_points(likelihood: CovariateLikelihood, peak: Optimum) -> Array:
    """Return draws from the posterior, with the axes (variable, draw).

    The priors are weak: the defaults for G, and a wide normal for each coefficient. A normal approximation would
    miss the long tail towards no growth, which sets the forecast's upper limit.
    """

    def log_density(points: Array) -> Array:
        coefficients = points[likelihood.first_coefficient :]
        total = likelihood(points) - (coefficients**2).sum(axis=0) / (2 * _COEFFICIENT_SIGMA**2)
        positions = points[1 : likelihood.first_coefficient]
        for axis, position in zip(likelihood.space.axes, positions, strict=True):
            median, sigma = axis.parameter.median, axis.parameter.sigma
            if axis.parameter.signed:
                # A normal prior on the value, which is sinh(position). The cosh is the Jacobian.
                total = total - ((np.sinh(position) - median) / sigma) ** 2 / 2 + np.log(np.cosh(position))
            else:
                # A log-normal prior on the value is a normal one on its position.
                total = total - ((position - np.log(median)) / sigma) ** 2 / 2
        return total

    path = wander(log_density, peak.point, peak.one_sigma, _SWEEPS)
    return path[:, _FIRST_KEPT::_KEEP_EVERY].reshape(peak.point.size, -1)


def _notes_outside_range(likelihood: CovariateLikelihood, planned: Array) -> dict[str, str]:
    """Return a note, by name, for each covariate that the plan takes outside the range seen in the data."""
    notes = {}
    for name, seen, values in zip(likelihood.names, likelihood.columns.T, planned.T, strict=True):
        beyond = np.maximum(seen.min() - values, values - seen.max())
        if beyond.max() > 1e-9 * np.ptp(seen):  # By more than rounding.
            notes[name] = (
                f"The plan takes {name} to {number(values[beyond.argmax()])}, outside the range seen "
                f"({number(seen.min())} to {number(seen.max())}). The data cannot say whether its effect holds there."
            )
    return notes
