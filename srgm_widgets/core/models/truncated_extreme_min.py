"""Detection times with Gumbel's law of minima, cut off at 0: faults get easier to find as time passes."""

import numpy as np

from ..base.arrays import Array
from ..numerics.logspace import log1mexp
from .base import BETA, Model, Parameter


class TruncatedExtremeMin(Model):
    name = "truncated-extreme-min"
    title = "Truncated extreme value (min)"
    formula = "m(t) = α (1 − exp(−shape · (exp(βt) − 1)))"
    parameters = (BETA, Parameter("shape", "Head start (shape)", median=0.5))

    def log_G(self, t: Array, beta: Array, shape: Array) -> Array:
        return log1mexp(shape * np.expm1(beta * t))

    def log_g(self, t: Array, beta: Array, shape: Array) -> Array:
        x = np.minimum(beta * t, 1e300)  # Kept finite, because inf - inf is NaN.
        return np.log(beta * shape) + x - shape * np.expm1(x)

    def peak(self, beta: Array, shape: Array) -> Array:
        return np.maximum(-np.log(shape), 0) / beta
