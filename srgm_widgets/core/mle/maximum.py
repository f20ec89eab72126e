"""The maximum of a likelihood, and the explanation where there is none."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from ..arrays import Array
from ..data import FailureCounts, FailureData
from ..nhpp.likelihood import Likelihood, Params
from ..nhpp.space import Space
from ..numerics.maximize import Optimum, curvature_at, maximize
from ..text import counted

WAY_FORWARD = "Test for longer, try another model, or use the Bayesian posterior, which needs no maximum."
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

    @cached_property
    def one_sigma(self) -> Array:
        """Independent moves of the positions by one standard error, as columns."""
        height = partial(_height, self.likelihood, self.space, self.alpha)
        bends, axes = np.linalg.eigh(curvature_at(height, self.optimum))
        return axes / np.sqrt(bends)

    def shares(self, times: Array) -> Array:
        """G(t) / G(T), which has a limit even where the parameters have none."""
        params = self.params_of_G
        return np.exp(self.likelihood.model.log_G(times, **params) - self.likelihood.log_G_end(params))

    def params(self, further: float = 0.0) -> Params:
        """All the parameters, optionally some way further towards the supremum."""
        escape = 0 if self.optimum.escape is None else self.optimum.escape
        params = self.params_at(0.0, *(self.optimum.point + further * escape))
        return params | {"alpha": self.alpha or params["alpha"]}

    def params_at(self, level: Array | float, *positions: Array) -> Params:
        """The parameters at given positions, with `level` = log(alpha G(T) / n)."""
        params = self.space.params(*positions)
        return {"alpha": self.likelihood.data.n * np.exp(level - self.likelihood.log_G_end(params))} | params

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
    return Maximum(likelihood, space, maximize(height, space.limits, likelihood.noise), alpha)


def _height(likelihood: Likelihood, space: Space, alpha: float | None, *positions: Array) -> Array:
    params = space.params(*positions)
    return likelihood.profile(params) if alpha is None else likelihood.at(np.log(alpha), params)


def _all_together(data: FailureData) -> bool:
    """Whether every failure is at one time, or in one interval."""
    times, totals = data.cumulative()
    return bool(times[totals > 0][0] == times[totals == data.n][0])


def _destination(step: float, signed: bool) -> str:
    return list(DESTINATIONS)[0 if step > 0 else 1 if signed else 2]
