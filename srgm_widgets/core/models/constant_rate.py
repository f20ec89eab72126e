"""No growth at all: the baseline that every other model has to beat."""

import numpy as np

from ..base.arrays import Array
from .base import Model


class ConstantRate(Model):
    name = "constant-rate"
    title = "Constant rate"
    formula = "m(t) = α t"
    parameters = ()
    alpha_label = "Failure rate (α)"
    _mean_time_suffices = True

    def log_G(self, t: Array) -> Array:
        return np.log(t)

    def log_g(self, t: Array) -> Array:
        return np.zeros_like(t, dtype=float)

    def peak(self) -> Array:
        return np.zeros(())
