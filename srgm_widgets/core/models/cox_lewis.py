"""Cox and Lewis (1966): a log-linear rate, which falls if beta is positive and rises if it is negative."""

import numpy as np

from ..base.arrays import Array
from ..numerics.logspace import log1mexp
from .base import Model, Parameter


class CoxLewis(Model):
    name = "cox-lewis"
    title = "Cox-Lewis"
    formula = "m(t) = α (1 − exp(−βt)) / β"
    parameters = (Parameter("beta", "Decay rate (β)", rate=True, median=1.0, sigma=3.0, signed=True),)
    alpha_label = "Initial rate (α)"
    finite = False
    _mean_time_suffices = True

    def log_G(self, t: Array, beta: Array) -> Array:
        # With b = |β|, G is (1 - exp(-bt)) / b, times exp(bt) if β is negative. The floor gives G = t at β = 0.
        size = np.maximum(np.abs(beta), 1e-200)
        return np.where(beta < 0, size * t, 0) + log1mexp(size * t) - np.log(size)

    def log_g(self, t: Array, beta: Array) -> Array:
        # β = 0 is set apart because 0 times an infinite time is NaN.
        return np.where(beta == 0, 0, -beta * t)

    def peak(self, beta: Array) -> Array:
        return np.where(beta < 0, np.inf, 0.0)

    def _log_rise(
        self, start: Array, stop: Array, lower: Array, upper: Array, params: dict[str, Array]
    ) -> Array:
        # G levels off at 1 / beta, not at 1, so differences of log G would lose the late intervals.
        # For a log-linear rate, G(stop) - G(start) is exactly g(start) G(stop - start).
        return self.log_g(start, **params) + self.log_G(stop - start, **params)
