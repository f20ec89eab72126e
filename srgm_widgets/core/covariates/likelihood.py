"""The likelihood of counts with covariates, its maximum, and the explanation where there is none."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable
from functools import partial

import numpy as np
from scipy import special

from ..base.arrays import Array
from ..base.errors import DataError, NoEstimateError
from ..failures.data import FailureCounts, FailureData
from ..failures.effort import covariate, require_covariate
from ..mle.maximum import (
    FARTHEST_LEVEL,
    LOG_FEW_FOUND,
    MOVING,
    VALUES_PER_BLOCK,
    WithLevel,
    best_of,
    destination,
    maximize_likelihood,
    on_surface,
)
from ..models import Model
from ..nhpp.likelihood import Likelihood, Params, mask_unreliable, rounding_error
from ..nhpp.space import Space
from ..numerics.maximize import Optimum, maximize
from ..wording.text import counted

_SCAN = (-4.5, -2.5, -1.25, -0.5, 0.1, 0.5, 1.25, 2, 3, 4.5)
"""First guesses at the position of each of G's parameters."""
_STRONGEST = 25.0
"""The limit of a coefficient, per standard deviation of its column."""


def covariate_names(data: FailureData, names: Iterable[str]) -> tuple[str, ...]:
    """Return the names without repeats, or raise DataError if the data do not have such columns."""
    if not isinstance(data, FailureCounts):
        raise DataError("Covariates need counts, with one value for each interval. These are failure times.")
    if not isinstance(names, Iterable):
        raise DataError(f"Give the covariates as a list of column names, not {names!r}.")
    listed = [names] if isinstance(names, str) else list(names)
    for name in listed:
        require_covariate(data.covariates, name)
    return tuple(dict.fromkeys(listed))


def covariate_columns(data: FailureCounts, names: Iterable[str]) -> Array:
    """Return the values of the named covariates, with the axes (interval, covariate). There may be none."""
    return np.reshape([covariate(data.covariates, name) for name in names], (-1, data.ends.size)).T


class CovariateLikelihood:
    """The log-likelihood of counts under the mean value alpha G(u), where u is the time on a clock of testing effort.

    In each interval that clock runs at a speed proportional to exp(b·x), for covariates x and coefficients b. It is
    scaled to reach the end of observation T when the calendar does, so that b cannot stand in for G's rate β.

    The variables of a point are, in order: the level, log(expected total / n), for n failures; the positions of
    G's parameters on the scaled clock; and the coefficients of the standardised covariates. `points` has the axes
    (variable, point), `columns` has (interval, covariate), and results have (interval or time, point).
    """

    data: FailureCounts

    def __init__(self, data: FailureData, model: Model, names: Iterable[str]) -> None:
        self.names = covariate_names(data, names)
        assert isinstance(data, FailureCounts)
        self.data = data
        self.model = model
        self.space = Space.of(model, data.end)
        self.widths = data.ends - data.starts
        self.columns = covariate_columns(data, self.names)
        self.centres = self.columns.mean(axis=0)
        self.spreads = self.columns.std(axis=0)
        self.first_coefficient = 1 + len(model.parameters)
        self.limits = np.concatenate(
            [[FARTHEST_LEVEL], self.space.limits, np.full(len(self.names), _STRONGEST)]
        )
        self._require_enough()
        self._seen = np.flatnonzero(data.counts)  # The intervals in which failures were seen.
        self._constant = data.n * math.log(data.n) - special.gammaln(data.counts + 1).sum()

    def __call__(self, points: Array) -> Array:
        """Return the log-likelihood at each point; -inf where it cannot be evaluated."""
        size = max(VALUES_PER_BLOCK // self.widths.size, 1)
        return np.concatenate([self._block(points[:, i : i + size]) for i in range(0, points.shape[1], size)])

    def _block(self, points: Array) -> Array:
        """Return the log-likelihood at a block of points.

        An interval's count c is Poisson with the mean n exp(level) p, where p is that interval's share of G(T).
        So the log-likelihood is Σ c log p + n (level - exp(level)) + n log n - Σ log c!.
        """
        edges, _ = self.clock(points)
        params = self.params_of_G(points)
        log_G = self.model.log_G(edges, **params)
        starts, stops = self._seen, self._seen + 1
        log_masses = self.model._log_rise(edges[starts], edges[stops], log_G[starts], log_G[stops], params)
        share_term = self.data.counts[self._seen] @ (log_masses - log_G[-1])
        level_term = self.data.n * (points[0] - np.exp(points[0]))
        return mask_unreliable(share_term + level_term + self._constant, log_G[-1])

    def params_of_G(self, points: Array) -> Params:
        """Return the parameters of G on the scaled clock, by name."""
        return self.space.params(*points[1 : self.first_coefficient])

    def effects(self, points: Array, columns: Array) -> Array:
        """Return the log of the clock's speed at each row of `columns`, relative to that at the covariates' means."""
        return self._standardised(columns) @ points[self.first_coefficient :]

    def _standardised(self, columns: Array) -> Array:
        return (columns - self.centres) / self.spreads

    def clock(self, points: Array) -> tuple[Array, Array]:
        """Return the scaled clock at time 0 and at each interval's end, and its log speed at the covariates' means."""
        effects = self.effects(points, self.columns)
        largest = effects.max(axis=0)  # Taken out, so that exp cannot overflow.
        edges = np.zeros((self.widths.size + 1, points.shape[1]))
        np.cumsum(self.widths[:, None] * np.exp(effects - largest), axis=0, out=edges[1:])
        scale = self.data.end / edges[-1]
        return edges * scale, np.log(scale) - largest

    def log_alpha(self, points: Array) -> Array:
        """Return log alpha on the scaled clock, from alpha G(T) = n exp(level)."""
        end = np.full(points.shape[1], self.data.end)
        return points[0] + math.log(self.data.n) - self.model.log_G(end, **self.params_of_G(points))

    def further(self, points: Array, widths: Array, columns: Array) -> Array:
        """Return the failures expected from the end of the data to the end of each coming interval.

        `widths` and `columns` hold the lengths and the covariates of the coming intervals.
        """
        _, log_speed_at_means = self.clock(points)
        speeds = np.exp(self.effects(points, columns) + log_speed_at_means)
        stops = self.data.end + (widths[:, None] * speeds).cumsum(axis=0)
        log_masses = self.model._log_mass(np.full_like(stops, self.data.end), stops, self.params_of_G(points))
        return np.exp(self.log_alpha(points) + log_masses)

    def peak(self) -> Optimum:
        """Return the maximum or, if there is none, a point far along the way to the supremum."""
        if self.names:
            profile = partial(on_surface, self._profile)
            optimum = maximize(profile, self.limits[1:], rounding_error(self.data), self._starts())
        else:
            optimum = maximize_likelihood(Likelihood(self.data, self.model)).optimum
        return WithLevel(optimum, self.data.n)

    def _profile(self, others: Array) -> Array:
        """Return the log-likelihood at the best level, which is always 0. `others` are points without the level."""
        return self(np.vstack([np.zeros(others.shape[1]), others]))

    def _starts(self) -> Array:
        """Return the points, without the level, from which to search: one in each row, the best first.

        There can be several peaks, so each of three guesses at the coefficients gets its own best curves. The
        guesses are no effect, the rough coefficients, and twice those.
        """
        guesses = np.clip(np.outer([0, 1, 2], self._rough_coefficients()), -5, 5)  # Well inside their limits.
        curves = list(itertools.product(_SCAN, repeat=len(self.space.axes)))
        curves_per_guess = 2 if len(self.space.axes) > 1 else 1
        starts = []
        for coefficients in guesses:
            candidates = np.array([[*positions, *coefficients] for positions in curves])
            starts.append(best_of(self._profile, candidates, curves_per_guess))
        return best_of(self._profile, np.vstack(starts))

    def _rough_coefficients(self) -> Array:
        """Return the coefficients from a regression of the log failure rate on the covariates and a linear trend."""
        counts = self.data.counts + 0.5  # The half gives an empty interval a logarithm.
        constant = np.ones(self.widths.size)
        trend = self.data.ends / self.data.end
        design = np.column_stack([self._standardised(self.columns), constant, trend])
        weights = np.sqrt(counts)  # The log of a Poisson count c has a variance of about 1 / c.
        log_rates = np.log(counts / self.widths)
        solution = np.linalg.lstsq(design * weights[:, None], log_rates * weights, rcond=None)[0]
        return solution[: len(self.names)]

    def why_none(self, peak: Optimum) -> NoEstimateError:
        """Return the error that explains why `peak`, which runs away, is no maximum."""
        assert peak.escape is not None
        curve_steps = peak.escape[1 : self.first_coefficient]
        coefficient_steps = peak.escape[self.first_coefficient :]
        curve_moves = [
            f"{axis.parameter.name} {destination(step, axis.parameter.signed)}"
            for axis, step in zip(self.space.axes, curve_steps, strict=True)
            if abs(step) > MOVING
        ]
        coefficient_moves = [
            f"the coefficient of {name} {destination(step, signed=True)}"
            for name, step in zip(self.names, coefficient_steps, strict=True)
            if abs(step) > MOVING
        ]
        moves = " and ".join(curve_moves + coefficient_moves)
        reason = f"the likelihood keeps rising, or stays level, as {moves}"
        if coefficient_moves:
            return self.refusal(
                reason, "A column may pick out just the intervals with no failures. Leave it out."
            )
        log_G_end = self.model.log_G(np.array([self.data.end]), **self.params_of_G(peak.point[:, None]))[0]
        if log_G_end < LOG_FEW_FOUND:
            reason = f"the data show no sign yet that the failures will run out: {reason}"
        return self.refusal(reason, "Test for longer, or try another model or other covariates.")

    def refusal(self, reason: str, advice: str) -> NoEstimateError:
        """Return the error for a fit with no estimate. `reason` is a clause, and `advice` is whole sentences."""
        used = f" with {', '.join(self.names)}" if self.names else ""
        return NoEstimateError(
            f"The {self.model.title} model{used} has no maximum-likelihood estimate here: {reason}. {advice}"
        )

    def _require_enough(self) -> None:
        """Raise NoEstimateError unless there are failures, enough intervals, and columns that vary independently."""
        if not self.data.n:
            raise self.refusal("there are no failures", "Test for longer.")
        if self.widths.size < self.limits.size:
            reason = f"{counted(self.widths.size, 'interval')} cannot settle {self.limits.size} parameters"
            raise self.refusal(reason, "Use fewer covariates, or test for longer.")
        for i, name in enumerate(self.names):
            if self.spreads[i] <= 1e-12 * abs(self.centres[i]):  # No more spread than rounding gives.
                raise self.refusal(f"{name} is the same in every interval", "Leave it out.")
            # Only the columns so far are standardised: a later one may have no spread to divide by.
            columns_so_far = (self.columns - self.centres)[:, : i + 1] / self.spreads[: i + 1]
            if np.linalg.matrix_rank(columns_so_far, tol=1e-7) <= i:
                reason = f"{name} follows exactly from {' and '.join(self.names[:i])}"
                raise self.refusal(reason, "Their effects cannot be told apart, so leave one out.")
