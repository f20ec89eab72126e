"""A model with definite parameter values."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Array, Values, at_least, unwrap
from ..base.immutable import FrozenDict, Immutable
from ..failures.data import FailureData, require_data
from ..models import Model, ModelLike, get_model, label_of, parameter_labels
from ..numerics.logspace import quiet
from ..priors.choice import choose_priors, known_values
from ..wording.text import Tabular, number
from .likelihood import Likelihood


class Process(Immutable, Tabular):
    """The failure process with the given parameters: a truth to simulate from, or an estimate to check.

    Parameters
    ----------
    model : str or Model
        One of `model_names()`, or a model of your own.
    params : mapping
        A number for each parameter, alpha included.

    Examples
    --------
    >>> round(srgm.Process("delayed-s-shaped", {"alpha": 20, "beta": 0.05}).mean_value(100), 2)
    19.19
    """

    model: Model
    _params: dict[str, float]

    def __init__(self, model: ModelLike, params: Mapping[str, float]) -> None:
        model = get_model(model)
        # `choose_priors` accepts numbers as known values, so it checks the names and values. Any test length will do.
        values = known_values(choose_priors(model, 1.0, params))
        if missing := [name for name in parameter_labels(model) if name not in values]:
            raise ValueError(f"The {model.title} model needs a number for {' and '.join(missing)}.")
        self._set(model=model, _params=values)

    @property
    def params(self) -> Mapping[str, float]:
        """The value of each parameter, by name."""
        return FrozenDict(self._params)

    def mean_value(self, time: ArrayLike) -> Values:
        """Return the expected number of failures from time 0 to `time`."""
        return unwrap(self._params["alpha"] * self.model.G(at_least(time, 0, "The time"), **self._of_G))

    def intensity(self, time: ArrayLike) -> Values:
        """Return the failure rate at `time`."""
        return unwrap(self._params["alpha"] * self.model.g(at_least(time, 0, "The time"), **self._of_G))

    @quiet
    def reliability(self, duration: ArrayLike, start: ArrayLike) -> Values:
        """Return the probability of no failure for `duration` after `start`."""
        begin = at_least(start, 0, "The start")
        log_mass = self.model._log_mass(begin, begin + at_least(duration, 0, "The duration"), self._of_G)
        expected_failures = self._params["alpha"] * np.exp(log_mass)
        return unwrap(np.exp(-expected_failures))

    @quiet
    def loglik(self, data: FailureData) -> float:
        """Return the log-likelihood of `data` under this process."""
        likelihood = Likelihood(require_data(data), self.model)
        return float(likelihood.at(np.log(self._params["alpha"]), self._of_G))

    def r2(self, data: FailureData) -> float:
        """Return the share of the variation in the cumulative count that the mean value explains."""
        times, totals = require_data(data).cumulative()
        total_squares = totals.size * totals.var() if totals.size else 0
        if not total_squares:
            return np.nan
        residuals = totals - self.mean_value(times)
        return float(1 - (residuals**2).sum() / total_squares)

    @property
    def _of_G(self) -> dict[str, Array]:
        """The parameters other than alpha, as the model's methods take them."""
        return {name: np.asarray(value) for name, value in self._params.items() if name != "alpha"}

    def as_table(self) -> tuple[str, list[str], list[list[str]]]:
        rows = [[label_of(self.model, name), number(value, 6)] for name, value in self._params.items()]
        return f"{self.model.title} process", [], rows
