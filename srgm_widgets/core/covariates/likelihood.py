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
from ..mle.maximum import DESTINATIONS, FARTHEST_LEVEL, WithLevel, best_of, maximize_likelihood, on_surface
from ..models import Model
from ..nhpp.likelihood import Likelihood, Params, mask_unreliable, rounding_error
from ..nhpp.space import Space
from ..numerics.maximize import Optimum, maximize
from ..wording.text import counted

_SCAN = (-4.5, -2.5, -1.25, -0.5, 0.1, 0.5, 1.25, 2, 3, 4.5)
_STRONGEST = 25.0
"""The limit of a coefficient, per standard deviation of its column."""


def covariate_names(data: FailureData, names: Iterable[str]) -> tuple[str, ...]:
    """The names without repeats, once the data are known to have them."""
    if not isinstance(data, FailureCounts):
        raise DataError("Covariates need counts, with one value for each interval. These are failure times.")
    if not isinstance(names, Iterable):
        raise DataError(f"Give the covariates as a list of column names, not {names!r}.")
    listed = [names] if isinstance(names, str) else list(names)
    for name in listed:
        require_covariate(data.covariates, name)
    return tuple(dict.fromkeys(listed))


class CovariateLikelihood:
    """The clock is scaled to end where the calendar does, which keeps β apart from the coefficients.

    A point is log(expected total / n), the positions of G's parameters on that clock, and then the coefficients
    of the standardised columns. Results have one line for each interval or time, and a column for each point.
    """

    data: FailureCounts

    def __init__(self, data: FailureData, model: Model, names: Iterable[str]) -> None:
        self.names = covariate_names(data, names)
        assert isinstance(data, FailureCounts)
        self.data, self.model, self.space = data, model, Space.of(model, data.end)
        self.widths = data.ends - data.starts
        self.columns = np.reshape([covariate(data.covariates, n) for n in self.names], (-1, data.ends.size)).T
        self.centres, self.spreads = self.columns.mean(axis=0), self.columns.std(axis=0)
        self.first_coefficient = 1 + len(model.parameters)
        self.limits = np.concatenate(
            [[FARTHEST_LEVEL], self.space.limits, np.full(len(self.names), _STRONGEST)]
        )
        self._require_enough()
        self._seen = np.flatnonzero(data.counts)
        self._constant = data.n * math.log(data.n) - special.gammaln(data.counts + 1).sum()

    def __call__(self, points: Array) -> Array:
        # Blocks bound the memory.
        step = max(200_000 // self.widths.size, 1)
        return np.concatenate([self._block(points[:, i : i + step]) for i in range(0, points.shape[1], step)])

    def _block(self, points: Array) -> Array:
        edges, params, seen = self.clock(points)[0], self.params_of_G(points), self._seen
        log_G = self.model.log_G(edges, **params)
        masses = self.model._log_rise(edges[seen], edges[seen + 1], log_G[seen], log_G[seen + 1], params)
        shares = self.data.counts[seen] @ (masses - log_G[-1])
        return mask_unreliable(
            shares + self.data.n * (points[0] - np.exp(points[0])) + self._constant, log_G[-1]
        )

    def params_of_G(self, points: Array) -> Params:
        return self.space.params(*points[1 : self.first_coefficient])

    def effects(self, points: Array, columns: Array) -> Array:
        """The log of the clock's speed at these values of the covariates, less that at their means."""
        return ((columns - self.centres) / self.spreads) @ points[self.first_coefficient :]

    def clock(self, points: Array) -> tuple[Array, Array]:
        """The clock at time 0 and at the end of each interval; and its log speed at the covariates' means."""
        effects = self.effects(points, self.columns)
        top = effects.max(axis=0)
        edges = np.zeros((self.widths.size + 1, points.shape[1]))
        np.cumsum(self.widths[:, None] * np.exp(effects - top), axis=0, out=edges[1:])
        scale = self.data.end / edges[-1]
        return edges * scale, np.log(scale) - top

    def log_alpha(self, points: Array) -> Array:
        """On the scaled clock."""
        end = np.full(points.shape[1], self.data.end)
        return points[0] + math.log(self.data.n) - self.model.log_G(end, **self.params_of_G(points))

    def further(self, points: Array, widths: Array, columns: Array) -> Array:
        """The failures expected from the end of the data to the end of each of some later intervals."""
        speeds = np.exp(self.effects(points, columns) + self.clock(points)[1])
        stops = self.data.end + (widths[:, None] * speeds).cumsum(axis=0)
        masses = self.model._log_mass(np.full_like(stops, self.data.end), stops, self.params_of_G(points))
        return np.exp(self.log_alpha(points) + masses)

    def peak(self) -> Optimum:
        if self.names:
            starts, noise = self._starts(), rounding_error(self.data)
            found = maximize(partial(on_surface, self._profile), self.limits[1:], noise, starts)
        else:
            found = maximize_likelihood(Likelihood(self.data, self.model)).optimum
        return WithLevel(found, self.data.n)

    def _profile(self, others: Array) -> Array:
        return self(np.vstack([np.zeros(others.shape[1]), others]))

    def _starts(self) -> Array:
        """There can be several peaks, so each guess at the coefficients gets its own best curve."""
        standard = (self.columns - self.centres) / self.spreads
        design = np.column_stack([standard, np.ones(self.widths.size), self.data.ends / self.data.end])
        weights = np.sqrt(self.data.counts + 0.5)
        log_rates = np.log((self.data.counts + 0.5) / self.widths)
        slopes = np.linalg.lstsq(design * weights[:, None], log_rates * weights, rcond=None)[0][:-2]
        positions = list(itertools.product(_SCAN, repeat=len(self.space.axes)))
        guesses = np.clip(np.outer([0, 1, 2], slopes), -5, 5)
        count = 2 if len(self.space.axes) > 1 else 1
        starts = [best_of(self._profile, np.array([[*p, *b] for p in positions]), count) for b in guesses]
        return best_of(self._profile, np.vstack(starts))

    def why_none(self, peak: Optimum) -> NoEstimateError:
        assert peak.escape is not None
        up, down, to_zero = DESTINATIONS
        movers = [
            (axis.parameter.name, down if axis.parameter.signed else to_zero) for axis in self.space.axes
        ]
        movers += [(f"the coefficient of {name}", down) for name in self.names]
        moving = np.abs(peak.escape[1:]) > 0.2
        moves = [
            f"{name} {up if step > 0 else fall}"
            for (name, fall), step, moves in zip(movers, peak.escape[1:], moving, strict=True)
            if moves
        ]
        reason = f"the likelihood keeps rising, or stays level, as {' and '.join(moves)}"
        if moving[len(self.space.axes) :].any():
            return self.refusal(
                reason, "A column may pick out just the intervals with no failures. Leave it out."
            )
        if self.model.log_G(np.array([self.data.end]), **self.params_of_G(peak.point[:, None]))[0] < -7:
            reason = f"the data show no sign yet that the failures will run out: {reason}"
        return self.refusal(reason, "Test for longer, or try another model or other covariates.")

    def refusal(self, reason: str, advice: str) -> NoEstimateError:
        used = f" with {', '.join(self.names)}" if self.names else ""
        return NoEstimateError(
            f"The {self.model.title} model{used} has no maximum-likelihood estimate here: {reason}. {advice}"
        )

    def _require_enough(self) -> None:
        if not self.data.n:
            raise self.refusal("there are no failures", "Test for longer.")
        if self.widths.size < self.limits.size:
            reason = f"{counted(self.widths.size, 'interval')} cannot settle {self.limits.size} parameters"
            raise self.refusal(reason, "Use fewer covariates, or test for longer.")
        for i, name in enumerate(self.names):
            if self.spreads[i] <= 1e-12 * abs(self.centres[i]):
                raise self.refusal(f"{name} is the same in every interval", "Leave it out.")
            standard = (self.columns - self.centres)[:, : i + 1] / self.spreads[: i + 1]
            if np.linalg.matrix_rank(standard, tol=1e-7) <= i:
                reason = f"{name} follows exactly from {' and '.join(self.names[:i])}"
                raise self.refusal(reason, "Their effects cannot be told apart, so leave one out.")
