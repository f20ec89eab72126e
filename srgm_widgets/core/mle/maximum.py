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

# A function such as a log-likelihood. It takes points with the axes (variable, point), and returns a height for
# each point, which is -inf where it has no value.
Surface = Callable[[Array], Array]

WAY_FORWARD = "Test for longer, try another model, or use the Bayesian posterior, which needs no maximum."
FARTHEST_LEVEL = 30.0
"""The limit of the level, log(expected failures / n): far beyond any value that an interval can reach."""
VALUES_PER_BLOCK = 200_000
"""Work on many points or simulated tests is split into blocks of about this many values, to bound the memory."""
MOVING = 0.2
"""A message says that a variable runs away if its component of `Optimum.escape` is larger than this in size."""
LOG_FEW_FOUND = -7
"""A log G(T) below this puts under a thousandth of the faults in the test, so the curve has not begun to level off."""

_GROWS, _FALLS, _VANISHES = "grows without bound", "falls without bound", "falls to 0"
DESTINATIONS = {_GROWS: "∞", _FALLS: "−∞", _VANISHES: "0"}
"""The words for where a parameter runs away to, and the symbol that stands for them in a table."""


@dataclass(frozen=True)
class Maximum:
    """The maximum or, if there is none, a point far along the way to the supremum."""

    likelihood: Likelihood
    space: Space
    optimum: Optimum
    alpha: float | None
    """The value of alpha if it was held fixed, and otherwise None."""

    @property
    def exists(self) -> bool:
        return self.optimum.escape is None

    @property
    def params_of_G(self) -> Params:
        """The parameters other than alpha, by name."""
        return self.space.params(*self.optimum.point)

    def shares(self, times: Array) -> Array:
        """Return G(t) / G(T), the share of the test's failures that is expected by each of `times`.

        T is the end of observation. The share has a limit even where the parameters have none.
        """
        params = self.params_of_G
        return np.exp(self.likelihood.model.log_G(times, **params) - self.likelihood.log_G_end(params))

    def params(self) -> Params:
        """Return all the parameters by name, alpha included."""
        log_alpha, params = self.split(np.append(0, self.optimum.point))
        return {"alpha": self.alpha or np.exp(log_alpha)} | params

    def split(self, points: Array) -> tuple[Array, Params]:
        """Return log alpha and the parameters of G at each point.

        A point's first variable is the level, log(alpha G(T) / n), with n failures by the end T. The rest are the
        positions of G's parameters in `space`.
        """
        params = self.space.params(*points[1:])
        return np.log(self.likelihood.data.n) + points[0] - self.likelihood.log_G_end(params), params

    def why_none(self) -> str:
        """Return the message that says why there is no maximum, and what to try."""
        title = self.likelihood.model.title
        return f"The {title} model has no maximum-likelihood estimate here: {self._cause()}. {WAY_FORWARD}"

    def _cause(self) -> str:
        """Return the clause that says why there is no maximum."""
        data = self.likelihood.data
        escape = self.optimum.escape
        assert escape is not None
        parameter_count = len(self.likelihood.model.parameters) + 1  # With alpha.
        if isinstance(data, FailureCounts) and data.ends.size < parameter_count:
            return f"{counted(data.ends.size, 'interval')} cannot settle {parameter_count} parameters"
        has_free_shape = len(escape) > 1
        if has_free_shape and _all_together(data):
            return "failures that all fall together cannot settle 3 parameters"
        moves = [
            f"{axis.parameter.name} {destination(step, axis.parameter.signed)}"
            for axis, step in zip(self.space.axes, escape, strict=True)
            if abs(step) > MOVING
        ]
        cause = (
            f"the likelihood keeps rising as {' and '.join(moves)}, and never peaks "
            "(its maximum lies at infinity)"
        )
        if self.likelihood.log_G_end(self.params_of_G) < LOG_FEW_FOUND:
            finding = "no sign yet that the failures will run out" if has_free_shape else "no growth yet"
            return f"the data show {finding} under this model: {cause}"
        return cause


def maximize_likelihood(likelihood: Likelihood, known: Mapping[str, float] | None = None) -> Maximum:
    """Maximise over the parameters that are not `known`. There must be at least one failure."""
    space = Space.of(likelihood.model, likelihood.data.end, known)
    alpha = known.get("alpha") if known else None
    loglik = partial(_height, likelihood, space, alpha)
    optimum = maximize(loglik, space.limits, rounding_error(likelihood.data))
    return Maximum(likelihood, space, optimum, alpha)


class WithLevel(Optimum):
    """The same maximum with the level, log(expected failures / n), as a first variable.

    For any Poisson process the level is 0 at the maximum, with variance 1 / n, whatever the other variables are.
    So searches leave it out, and it is put back here for the intervals.
    """

    def __init__(self, others: Optimum, n: int) -> None:
        function = partial(_at_level, others.function, n)
        point = np.append(0, others.point)
        escape = None if others.escape is None else np.append(0, others.escape)
        super().__init__(function, point, others.value, others._curvature, escape)
        self._others = others
        self._n = n

    @cached_property
    def one_sigma(self) -> Array:
        """Independent moves of one standard error, as columns. The level is independent of the other variables."""
        moves = np.eye(self.point.size) * self._n**-0.5
        if self._others.point.size:
            moves[1:, 1:] = self._others.one_sigma
        return moves


def best_of(surface: Surface, candidates: Array, count: int | None = None) -> Array:
    """Return the `count` highest candidates, the best first. `candidates` has the axes (point, variable)."""
    return candidates[np.argsort(-surface(candidates.T), kind="stable")[:count]]


def on_surface(surface: Surface, *variables: Array) -> Array:
    """Evaluate a surface at points that are given as `maximize` gives them: an array of any shape for each variable."""
    points = np.array(variables)
    return surface(points.reshape(len(points), -1)).reshape(points.shape[1:])


def _at_level(function: Function, n: int, level: Array, *others: Array) -> Array:
    """Return the log-likelihood at `level`, where `function` gives it at the best level, 0.

    The level enters a Poisson process's log-likelihood only as n level - n exp(level), which is -n at 0.
    """
    return function(*others) - n * (np.expm1(level) - level)


def _height(likelihood: Likelihood, space: Space, alpha: float | None, *positions: Array) -> Array:
    """Return the log-likelihood at these positions of G's parameters; at the best alpha if `alpha` is None."""
    params = space.params(*positions)
    return likelihood.profile(params) if alpha is None else likelihood.at(np.log(alpha), params)


def _all_together(data: FailureData) -> bool:
    """Return whether every failure is at one time, or in one interval."""
    times, totals = data.cumulative()
    first_failure = times[totals > 0][0]
    last_failure = times[totals == data.n][0]
    return bool(first_failure == last_failure)


def destination(step: float, signed: bool) -> str:
    """Return the words for where a parameter ends up if its position keeps moving by `step`."""
    if step > 0:
        return _GROWS
    return _FALLS if signed else _VANISHES
