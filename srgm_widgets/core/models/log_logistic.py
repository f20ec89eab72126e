"""Gokhale and Trivedi (1998): the rate rises before it falls if `shape` is above 1."""

import numpy as np
from scipy import special

from ..base.arrays import Array
from ..numerics.logspace import softplus
from .base import BETA, SHAPE, Model


class LogLogistic(Model):
    name = "log-logistic"
    title = "Log-logistic"
    formula = "m(t) = α x / (1 + x), x = (βt)^shape"
    parameters = (BETA, SHAPE)

    def log_G(self, t: Array, beta: Array, shape: Array) -> Array:
        return -softplus(-shape * (np.log(beta) + np.log(t)))

    def log_g(self, t: Array, beta: Array, shape: Array) -> Array:
        log_t = np.log(t)
        away = np.abs(np.log(beta) + log_t) * -shape
        inside = away - 2 * np.log1p(np.exp(away)) - log_t + np.log(shape)
        return (
            inside
            if np.asarray(t).all()
            else np.where(t > 0, inside, np.log(beta) + special.xlogy(shape - 1, 0))
        )

    def peak(self, beta: Array, shape: Array) -> Array:
        return (np.maximum(shape - 1, 0) / (shape + 1)) ** (1 / shape) / beta
