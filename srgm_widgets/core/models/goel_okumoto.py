"""Goel and Okumoto (1979): a fixed stock of faults, each found at the same rate."""

import numpy as np

from ..base.arrays import Array
from ..numerics.logspace import log1mexp
from .base import Model


class GoelOkumoto(Model):
    name = "goel-okumoto"
    title = "Goel-Okumoto"
    formula = "m(t) = α (1 − exp(−βt))"
    _mean_time_suffices = True

    def log_G(self, t: Array, beta: Array) -> Array:
        return log1mexp(beta * t)

    def log_g(self, t: Array, beta: Array) -> Array:
        return np.log(beta) - beta * t

    def peak(self, beta: Array) -> Array:
        return np.zeros_like(beta)
