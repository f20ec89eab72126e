"""Musa and Okumoto (1984): each fix cuts the rate by the same factor, and failures never run out."""

import numpy as np

from ..base.arrays import Array
from .base import Model, Parameter


class MusaOkumoto(Model):
    name = "musa-okumoto"
    title = "Musa-Okumoto"
    formula = "m(t) = α log(1 + βt)"
    parameters = (Parameter("beta", "Decay rate (β)", rate=True, median=10.0, sigma=2.5),)

    def log_G(self, t: Array, beta: Array) -> Array:
        return np.log(np.log1p(beta * t))

    def log_g(self, t: Array, beta: Array) -> Array:
        return np.log(beta) - np.log1p(beta * t)

    def peak(self, beta: Array) -> Array:
        return np.zeros_like(beta)
