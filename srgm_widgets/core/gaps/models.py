"""The distribution of each gap under the three models.

A gap is known by `seen`, the number of failures before it. Each model has variables that are free of bounds
and of the time unit. They come as `points`, one line for each, and broadcast against `seen` and the times.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np

from ..base.arrays import Array
from ..failures.data import FailureData
from ..models import Model, ModelLike, gap_model_name, get_model
from ..nhpp.likelihood import Params


class GapModel(ABC):
    name: ClassVar[str]
    title: ClassVar[str]
    formula: ClassVar[str]
    labels: ClassVar[dict[str, str]]
    finite: ClassVar[bool] = False
    """Whether the failures run out."""
    scan: ClassVar[tuple[tuple[float, ...], ...]]
    """First guesses at each variable but the first, which sets the scale."""
    fold: ClassVar[int | None] = None
    """A variable that enters through its square, so that its 0 is an edge of the model."""

    @abstractmethod
    def params(self, points: Array, data: FailureData) -> Params: ...

    @abstractmethod
    def rate(self, points: Array, data: FailureData, seen: Array, waited: Array | float) -> Array:
        """The failure rate when the gap has already lasted for `waited`."""

    def hazard(
        self, points: Array, data: FailureData, seen: Array, waited: Array | float, more: Array
    ) -> Array:
        """Minus the log of the probability that it lasts for `more` beyond that."""
        rate = self.rate(points, data, seen, waited)
        return np.where(rate == 0, 0, rate * more)

    def wait(
        self, points: Array, data: FailureData, seen: Array, waited: Array | float, hazard: Array
    ) -> Array:
        """The further time in which that hazard builds up."""
        return hazard / self.rate(points, data, seen, waited)

    def mean_gap(self, points: Array, data: FailureData, seen: Array) -> Array:
        return 1 / self.rate(points, data, seen, 0.0)

    def __repr__(self) -> str:
        return f"{self.title} model: {self.formula}"


class JelinskiMoranda(GapModel):
    """Jelinski and Moranda (1972). The variables are a log rate, and the asinh of the root of the faults left."""

    name = "jelinski-moranda"
    title = "Jelinski-Moranda"
    formula = "rate in gap i = c (N − i + 1)"
    labels: ClassVar = {"N": "Total faults (N)", "c": "Failure rate per fault (c)"}
    finite = True
    scan = ((0.1, 0.5, 1, 1.5, 2, 2.5, 3, 4, 5, 6),)
    fold = 1

    def params(self, points: Array, data: FailureData) -> Params:
        left = np.sinh(points[1]) ** 2
        return {"N": data.n + left, "c": np.exp(points[0]) * data.n / data.end / (left + data.n / 2)}

    def rate(self, points: Array, data: FailureData, seen: Array, waited: Array | float) -> Array:
        return self.params(points, data)["c"] * np.maximum(np.sinh(points[1]) ** 2 + (data.n - seen), 0)


class Geometric(GapModel):
    """Moranda (1975). The variables are the log of the middle rate, and the log of its change over the test."""

    name = "geometric"
    title = "Geometric"
    formula = "rate in gap i = c k^(i − 1)"
    labels: ClassVar = {"c": "First failure rate (c)", "k": "Ratio of successive rates (k)"}
    scan = ((-12, -6, -3, -1, 0, 2),)

    def params(self, points: Array, data: FailureData) -> Params:
        return {"c": self.rate(points, data, np.zeros(()), 0.0), "k": np.exp(points[1] / data.n)}

    def rate(self, points: Array, data: FailureData, seen: Array, waited: Array | float) -> Array:
        return np.exp(points[0] + points[1] * (seen / data.n - 0.5)) * data.n / data.end


class LittlewoodVerrall(GapModel):
    """Littlewood and Verrall (1973), with a linear ψ that does not fall.

    The variables are the log of a / ψ in the middle of the test, the asinh of the root of ψ's relative rise over
    the test, and log a.
    """

    name = "littlewood-verrall"
    title = "Littlewood-Verrall"
    formula = "gap i has the density a ψ^a / (ψ + x)^(a + 1), with ψ = β₀ + β₁ i"
    labels: ClassVar = {"a": "Shape (a)", "beta0": "Starting scale (β₀)", "beta1": "Growth per failure (β₁)"}
    scan = ((0.2, 0.7, 1.5, 2.5, 4), (-1.5, -0.5, 0.5, 1.5, 3))
    fold = 1

    def params(self, points: Array, data: FailureData) -> Params:
        first = self._psi(points, data, np.zeros(()))
        growth = first * np.sinh(points[1]) ** 2 / data.n
        return {"a": np.exp(points[2]), "beta0": first - growth, "beta1": growth}

    def rate(self, points: Array, data: FailureData, seen: Array, waited: Array | float) -> Array:
        return np.exp(points[2]) / (self._psi(points, data, seen) + waited)

    def hazard(
        self, points: Array, data: FailureData, seen: Array, waited: Array | float, more: Array
    ) -> Array:
        return np.exp(points[2]) * np.log1p(more / (self._psi(points, data, seen) + waited))

    def wait(
        self, points: Array, data: FailureData, seen: Array, waited: Array | float, hazard: Array
    ) -> Array:
        return (self._psi(points, data, seen) + waited) * np.expm1(hazard / np.exp(points[2]))

    def mean_gap(self, points: Array, data: FailureData, seen: Array) -> Array:
        return self._psi(points, data, seen) / np.maximum(np.expm1(points[2]), 0)

    def _psi(self, points: Array, data: FailureData, seen: Array) -> Array:
        rise = np.sinh(points[1]) ** 2
        return np.exp(points[2] - points[0]) * data.end / data.n * (1 + rise * seen / data.n) / (1 + rise / 2)


_MODELS = {model.name: model for model in (JelinskiMoranda(), Geometric(), LittlewoodVerrall())}


def gap_model(model: object) -> GapModel | None:
    """The model of the gaps that is meant, or None if another kind is."""
    return model if isinstance(model, GapModel) else _MODELS.get(gap_model_name(model) or "")


def any_model(model: ModelLike) -> Model | GapModel:
    """The model that is meant, of either kind."""
    return gap_model(model) or get_model(model)
