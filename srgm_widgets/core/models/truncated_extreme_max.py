"""The Gompertz curve: detection times with Gumbel's law of maxima, cut off at 0."""

import numpy as np

from ..base.arrays import Array
from ..numerics.logspace import log1mexp
from .base import BETA, Model, Parameter


class TruncatedExtremeMax(Model):
    name = "truncated-extreme-max"
    title = "Truncated extreme value (max)"
    formula = "m(t) = α (exp(−shape · exp(−βt)) − exp(−shape)) / (1 − exp(−shape))"
    parameters = (BETA, Parameter("shape", "Delay (shape)", median=2.0, sigma=1.25))

    def log_G(self, t: Array, beta: Array, shape: Array) -> Array:
        waiting = shape * np.exp(-beta * t)
        to_come = np.expm1(-waiting) / np.expm1(-shape)  # This is 1 - G, which keeps its digits late on.
        # Early on, G is factored as exp(-waiting) (1 - exp(waiting - shape)) / (1 - exp(-shape)).
        early = log1mexp(-shape * np.expm1(-beta * t)) - waiting - log1mexp(shape)
        return np.where(to_come < 0.5, np.log1p(-to_come), early)

    def log_g(self, t: Array, beta: Array, shape: Array) -> Array:
        exponent = -beta * t
        return np.log(beta * shape) - log1mexp(shape) + exponent - shape * np.exp(exponent)

    def peak(self, beta: Array, shape: Array) -> Array:
        return np.maximum(np.log(shape), 0) / beta
