"""Littlewood's (1981) faults of unequal size: each has its own rate, so the last ones are slow to show."""

import numpy as np

from ..base.arrays import Array
from ..numerics.logspace import log1mexp
from .base import BETA, Model, Parameter


class Pareto(Model):
    name = "pareto"
    title = "Pareto"
    formula = "m(t) = α (1 − (1 + βt)^−shape)"
    parameters = (BETA, Parameter("shape", "Shape", sigma=1.25))
    finite = True

    def log_G(self, t: Array, beta: Array, shape: Array) -> Array:
        return log1mexp(shape * np.log1p(beta * t))

    def log_g(self, t: Array, beta: Array, shape: Array) -> Array:
        return np.log(shape * beta) - (shape + 1) * np.log1p(beta * t)

    def peak(self, beta: Array, shape: Array) -> Array:
        return np.zeros_like(beta)
