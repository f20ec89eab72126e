"""Goel's (1985) generalised model: detection times with a Weibull distribution."""

import numpy as np

from ..base.arrays import Array
from ..numerics.logspace import log1mexp
from .base import BETA, SHAPE, Model


class Weibull(Model):
    name = "weibull"
    title = "Weibull"
    formula = "m(t) = α (1 − exp(−(βt)^shape))"
    parameters = (BETA, SHAPE)

    def log_G(self, t: Array, beta: Array, shape: Array) -> Array:
        log_hazard = shape * (np.log(beta) + np.log(t))
        # For a tiny hazard H, 1 - exp(-H) is H to the last digit, and H itself may underflow.
        return np.where(log_hazard < -40, log_hazard, log1mexp(np.exp(log_hazard)))

    def log_g(self, t: Array, beta: Array, shape: Array) -> Array:
        log_t = np.log(np.minimum(t, 1e300))  # Kept finite, because inf - inf is NaN.
        return (
            np.log(shape)
            + shape * np.log(beta)
            + (shape - 1) * log_t
            - np.exp(shape * (np.log(beta) + log_t))
        )

    def peak(self, beta: Array, shape: Array) -> Array:
        return np.maximum(1 - 1 / shape, 0) ** (1 / shape) / beta
