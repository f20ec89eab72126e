"""The maximum of a likelihood, and the explanation where there is none."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from ..base.arrays import Array
from ..failures.data import FailureCounts, FailureData
from ..nhpp.likelihood import Likelihood, Params, rounding_error
from ..nhpp.space import Space
from ..numerics.maximize import Function, Optimum, maximize
from ..wording.text import counted

# Takes one line for each variable and one column for each point. Gives -inf where it has no value.
Surface = Callable[[Array], Array]

WAY_FORWARD = "Test for longer, try another model, or use the Bayesian posterior, which needs no maximum."
FARTHEST_LEVEL = 30.0
DESTINATIONS = {"grows without bound": "∞", "falls without bound": "−∞", "falls to 0": "0"}


@dataclass(frozen=True)
class Maximum:
    """The maximum or, if there is none, a point far along the way to the supremum."""

    likelihood: Likelihood
    space: Space
    optimum: Optimum
    alpha: float | None
    """Its value, if it was held fixed."""

    @property
    def exists(self) -> bool:
        return self.optimum.escape is None

    @property
    def params_of_G(self) -> Params:
        return self.space.params(*self.optimum.point)

    def shares(self, times: Array) -> Array:
        """G(t) / G(T), which has a limit even where the parameters have none."""
        params = self.params_of_G
        return np.exp(self.likelihood.model.log_G(times, **params) - self.likelihood.log_G_end(params))

    def params(self) -> Params:
        """All the parameters."""
        log_alpha, params = self.split(np.append(0, self.optimum.point))
        return {"alpha": self.alpha or np.exp(log_alpha)} | params

    def split(self, points: Array) -> tuple[Array, Params]:
        """Log alpha and the parameters of G. A point is the level, log(alpha G(T) / n), and then the positions."""
        params = self.space.params(*points[1:])
        return np.log(self.likelihood.data.n) + points[0] - self.likelihood.log_G_end(params), params

    def why_none(self) -> str:
        """Why there is no maximum, and what to try."""
        data, model, escape = self.likelihood.data, self.likelihood.model, self.optimum.escape
        assert escape is not None
        moves = [
            f"{axis.parameter.name} {_destination(step, axis.parameter.signed)}"
            for axis, step in zip(self.space.axes, escape, strict=True)
            if abs(step) > 0.2
        ]
        if isinstance(data, FailureCounts) and data.ends.size <= len(model.parameters):
            reason = (
                f"{counted(data.ends.size, 'interval')} cannot settle {len(model.parameters) + 1} parameters"
            )
        elif len(escape) > 1 and _all_together(data):
            reason = "failures that all fall together cannot settle 3 parameters"
        else:
            reason = (
                f"the likelihood keeps rising as {' and '.join(moves)}, and never peaks "
                "(its maximum lies at infinity)"
            )
            if self.likelihood.log_G_end(self.params_of_G) < -7:
                slowing = "no sign yet that the failures will run out" if len(escape) > 1 else "no growth yet"
                reason = f"the data show {slowing} under this model: {reason}"
        return f"The {model.title} model has no maximum-likelihood estimate here: {reason}. {WAY_FORWARD}"


def maximize_likelihood(likelihood: Likelihood, known: Mapping[str, float] | None = None) -> Maximum:
    """Maximise over the parameters that are not `known`. There must be at least one failure."""
    space, alpha = Space.of(likelihood.model, likelihood.data.end, known), (known or {}).get("alpha")

    height = partial(_height, likelihood, space, alpha)
    return Maximum(likelihood, space, maximize(height, space.limits, rounding_error(likelihood.data)), alpha)


class WithLevel(Optimum):
    """The same maximum with the level, log(expected failures / n), as a first variable.

    For any Poisson process the level is 0 at the maximum, with variance 1 / n, whatever the others are.
    So searches leave it out.
    """

    def __init__(self, others: Optimum, n: int) -> None:
        function, point = partial(_at_level, others.function, n), np.append(0, others.point)
        escape = None if others.escape is None else np.append(0, others.escape)
        super().__init__(function, point, others.value, others._curvature, escape)
        self._others, self._n = others, n

    @cached_property
    def one_sigma(self) -> Array:
        moves = np.eye(self.point.size) * self._n**-0.5
        if self._others.point.size:
            moves[1:, 1:] = self._others.one_sigma
        return moves


def best_of(surface: Surface, candidates: Array, count: int | None = None) -> Array:
    """The lines of `candidates` at which the surface is highest, the best first."""
    return candidates[np.argsort(-surface(candidates.T), kind="stable")[:count]]


def on_surface(surface: Surface, *variables: Array) -> Array:
    """A surface as `maximize` calls it."""
    points = np.array(variables)
    return surface(points.reshape(len(points), -1)).reshape(points.shape[1:])


def _at_level(function: Function, n: int, level: Array, *others: Array) -> Array:
    return function(*others) - n * (np.expm1(level) - level)


def _height(likelihood: Likelihood, space: Space, alpha: float | None, *positions: Array) -> Array:
    params = space.params(*positions)
    return likelihood.profile(params) if alpha is None else likelihood.at(np.log(alpha), params)


def _all_together(data: FailureData) -> bool:
    """Whether every failure is at one time, or in one interval."""
    times, totals = data.cumulative()
    return bool(times[totals > 0][0] == times[totals == data.n][0])


def _destination(step: float, signed: bool) -> str:
    return list(DESTINATIONS)[0 if step > 0 else 1 if signed else 2]
