"""The distribution of each gap under the three models.

A gap is the time between two failures, and is identified by `seen`, the number of failures before it. Each model
is searched over variables that are free of bounds and of the time unit. `points[i]` holds the values of variable i,
and broadcasts against `seen` and the times. The formulas use n for the number of failures and T for the length of
the test. A quantity that cannot be negative is written sinh(v)², which reaches 0 and grows exponentially far out.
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
    """A model whose failure rate steps at each failure. The default methods are those of exponential gaps."""

    name: ClassVar[str]
    title: ClassVar[str]
    formula: ClassVar[str]
    labels: ClassVar[dict[str, str]]
    """The label of each parameter, by name."""
    finite: ClassVar[bool] = False
    """Whether the failures run out."""
    scan: ClassVar[tuple[tuple[float, ...], ...]]
    """The starting guesses for each variable except variable 0, which sets the scale."""
    fold: ClassVar[int | None] = None
    """The index of a variable that enters through its square, so that its 0 is an edge of the model."""

    @abstractmethod
    def params(self, points: Array, data: FailureData) -> Params:
        """Return the model's own parameters at each point, by name."""

    @abstractmethod
    def rate(self, points: Array, data: FailureData, seen: Array, waited: Array | float) -> Array:
        """Return the failure rate in the gap after `seen` failures, once that gap has lasted for `waited`."""

    def hazard(
        self, points: Array, data: FailureData, seen: Array, waited: Array | float, more: Array
    ) -> Array:
        """Return minus the log of the probability that a gap which has lasted for `waited` lasts `more` longer."""
        rate = self.rate(points, data, seen, waited)
        return np.where(rate == 0, 0, rate * more)  # A rate of 0 gives 0 even over an infinite time.

    def wait(
        self, points: Array, data: FailureData, seen: Array, waited: Array | float, hazard: Array
    ) -> Array:
        """Return the further time over which `hazard` builds up: the inverse of the method `hazard`.

        An exponential draw of mean 1 as the hazard gives a simulated wait.
        """
        return hazard / self.rate(points, data, seen, waited)

    def mean_gap(self, points: Array, data: FailureData, seen: Array) -> Array:
        """Return the mean length of the gap after `seen` failures."""
        return 1 / self.rate(points, data, seen, 0.0)

    def __repr__(self) -> str:
        return f"{self.title} model: {self.formula}"


class JelinskiMoranda(GapModel):
    """The model of Jelinski and Moranda (1972): each of N faults fails at the rate c until it is fixed.

    Variable 0 is the log of the rate after half of the n failures, as a multiple of the average rate n / T.
    Variable 1 is v, where sinh(v)² is N - n, the faults left.
    """

    name = "jelinski-moranda"
    title = "Jelinski-Moranda"
    formula = "rate in gap i = c (N − i + 1)"
    labels: ClassVar = {"N": "Total faults (N)", "c": "Failure rate per fault (c)"}
    finite = True
    scan = ((0.1, 0.5, 1, 1.5, 2, 2.5, 3, 4, 5, 6),)
    fold = 1

    def params(self, points: Array, data: FailureData) -> Params:
        faults_left = np.sinh(points[1]) ** 2
        middle_rate = np.exp(points[0]) * data.n / data.end
        return {"N": data.n + faults_left, "c": middle_rate / (faults_left + data.n / 2)}

    def rate(self, points: Array, data: FailureData, seen: Array, waited: Array | float) -> Array:
        # This is N - seen, added up in an order that keeps the digits of a tiny remainder.
        faults_left = np.sinh(points[1]) ** 2 + (data.n - seen)
        return self.params(points, data)["c"] * np.maximum(faults_left, 0)


class Geometric(GapModel):
    """The model of Moranda (1975): each fix multiplies the rate by k.

    Variable 0 is the log of the rate after half of the n failures, as a multiple of the average rate n / T.
    Variable 1 is the log of the factor by which the rate changes over the test, n log k.
    """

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
    """The model of Littlewood and Verrall (1973), with a scale ψ that is linear and does not fall.

    A gap outlasts x with the probability (ψ / (ψ + x))^a, so the failure rate after waiting x is a / (ψ + x).

    Variable 0 is the log of a / ψ after half of the n failures, as a multiple of the average rate n / T.
    Variable 1 is v, where sinh(v)² is ψ's rise over the test as a share of its first value. Variable 2 is log a.
    """

    name = "littlewood-verrall"
    title = "Littlewood-Verrall"
    formula = "gap i has the density a ψ^a / (ψ + x)^(a + 1), with ψ = β₀ + β₁ i"
    labels: ClassVar = {"a": "Shape (a)", "beta0": "Starting scale (β₀)", "beta1": "Growth per failure (β₁)"}
    scan = ((0.2, 0.7, 1.5, 2.5, 4), (-1.5, -0.5, 0.5, 1.5, 3))
    fold = 1

    def params(self, points: Array, data: FailureData) -> Params:
        first_psi = self._psi(points, data, np.zeros(()))  # β₀ + β₁, since gaps are numbered from 1.
        growth = first_psi * np.sinh(points[1]) ** 2 / data.n
        return {"a": np.exp(points[2]), "beta0": first_psi - growth, "beta1": growth}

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
        # ψ / (a - 1), which is infinite if a is 1 or less.
        return self._psi(points, data, seen) / np.maximum(np.expm1(points[2]), 0)

    def _psi(self, points: Array, data: FailureData, seen: Array) -> Array:
        """Return the scale ψ of the gap after `seen` failures."""
        rise = np.sinh(points[1]) ** 2
        middle_psi = np.exp(points[2] - points[0]) * data.end / data.n
        return middle_psi * (1 + rise * seen / data.n) / (1 + rise / 2)


_MODELS = {model.name: model for model in (JelinskiMoranda(), Geometric(), LittlewoodVerrall())}


def gap_model(model: object) -> GapModel | None:
    """Return the model of the gaps that `model` stands for, or None if it stands for another kind of model."""
    if isinstance(model, GapModel):
        return model
    name = gap_model_name(model)
    return None if name is None else _MODELS[name]


def any_model(model: ModelLike) -> Model | GapModel:
    """Return the model that is meant, whether it is alpha G(t) or a model of the gaps."""
    return gap_model(model) or get_model(model)
