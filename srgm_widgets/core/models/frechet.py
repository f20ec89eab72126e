"""Detection times with Fréchet's distribution: a slow start and a very long tail."""

import numpy as np

from ..base.arrays import Array
from .base import BETA, Model, Parameter


class Frechet(Model):
    name = "frechet"
    title = "Fréchet"
    formula = "m(t) = α exp(−(βt)^−shape)"
    parameters = (BETA, Parameter("shape", "Shape", median=0.5, sigma=0.75))

    def log_G(self, t: Array, beta: Array, shape: Array) -> Array:
        return -np.exp(-shape * (np.log(beta) + np.log(t)))

    def log_g(self, t: Array, beta: Array, shape: Array) -> Array:
        log_t = np.log(t)
        # With u = (βt)^-shape, g = shape u exp(-u) / t. The cap on log u and the `where` give g = 0 at t = 0.
        exponent = np.minimum(-shape * (np.log(beta) + log_t), 1e300)
        return np.log(shape) - np.where(t > 0, log_t, 0) + exponent - np.exp(exponent)

    def peak(self, beta: Array, shape: Array) -> Array:
        return (shape / (shape + 1)) ** (1 / shape) / beta
