"""Crow-AMSAA (Crow, 1974): growth if `shape` is below 1. With no rate parameter, alpha depends on the time unit."""

import numpy as np
from scipy import special

from ..base.arrays import Array
from .base import SHAPE, Model


class PowerLaw(Model):
    name = "power-law"
    title = "Power law (Crow-AMSAA)"
    formula = "m(t) = α t^shape"
    parameters = (SHAPE,)

    def log_G(self, t: Array, shape: Array) -> Array:
        return shape * np.log(t)

    def log_g(self, t: Array, shape: Array) -> Array:
        return np.log(shape) + special.xlogy(shape - 1, t)

    def peak(self, shape: Array) -> Array:
        return np.where(shape > 1, np.inf, 0.0)
