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
        # g = shape x / (t (1 + x)²), which is the same for x and 1 / x. The smaller of the two cannot overflow.
        log_t = np.log(t)
        log_x = np.abs(np.log(beta) + log_t) * -shape
        after_zero = log_x - 2 * np.log1p(np.exp(log_x)) - log_t + np.log(shape)
        if np.asarray(t).all():
            return after_zero
        # At time 0, g is infinite, β or 0, as the shape is below, at or above 1.
        at_zero = np.log(beta) + special.xlogy(shape - 1, 0)
        return np.where(t > 0, after_zero, at_zero)

    def peak(self, beta: Array, shape: Array) -> Array:
        return (np.maximum(shape - 1, 0) / (shape + 1)) ** (1 / shape) / beta
