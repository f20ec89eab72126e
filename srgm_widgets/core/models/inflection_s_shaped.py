"""Ohba (1984): some faults hide others. The curve is the truncated logistic; shape 0 gives Goel-Okumoto."""

import numpy as np

from ..base.arrays import Array
from ..numerics.logspace import log1mexp
from .base import BETA, Model, Parameter


class InflectionSShaped(Model):
    name = "inflection-s-shaped"
    title = "Inflection S-shaped"
    formula = "m(t) = α (1 − exp(−βt)) / (1 + shape · exp(−βt))"
    parameters = (BETA, Parameter("shape", "Inflection (shape)", median=2.0))

    def log_G(self, t: Array, beta: Array, shape: Array) -> Array:
        return log1mexp(beta * t) - np.log1p(shape * np.exp(-beta * t))

    def log_g(self, t: Array, beta: Array, shape: Array) -> Array:
        exponent = -beta * t
        return np.log(beta * (1 + shape)) + exponent - 2 * np.log1p(shape * np.exp(exponent))

    def peak(self, beta: Array, shape: Array) -> Array:
        return np.maximum(np.log(shape), 0) / beta
