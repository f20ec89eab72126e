"""Detection times with a log-normal distribution, whose median is 1 / beta and sigma 1 / shape."""

import numpy as np
from scipy import special

from ..base.arrays import Array
from .base import BETA, Model, Parameter


class LogNormalModel(Model):
    name = "log-normal"
    title = "Log-normal"
    formula = "m(t) = α Φ(shape · log(βt))"
    parameters = (BETA, Parameter("shape", "Shape", median=0.7, sigma=0.75))

    def log_G(self, t: Array, beta: Array, shape: Array) -> Array:
        return special.log_ndtr(shape * (np.log(beta) + np.log(t)))

    def log_g(self, t: Array, beta: Array, shape: Array) -> Array:
        log_t = np.log(t)
        # g = shape φ(score) / t, with the normal density φ. The `where` gives g = 0, not NaN, at t = 0.
        score = shape * (np.log(beta) + log_t)
        return np.log(shape / np.sqrt(2 * np.pi)) - np.where(t > 0, log_t, 0) - score**2 / 2

    def peak(self, beta: Array, shape: Array) -> Array:
        return np.exp(-1 / shape**2) / beta
