"""Yamada, Ohba and Osaki (1983): faults are noticed and later isolated, so the rate rises, then falls."""

import numpy as np
from scipy import special

from ..base.arrays import Array
from .base import Model


class DelayedSShaped(Model):
    name = "delayed-s-shaped"
    title = "Delayed S-shaped"
    formula = "m(t) = α (1 − (1 + βt) exp(−βt))"
    _mean_time_suffices = True

    def log_G(self, t: Array, beta: Array) -> Array:
        x = np.minimum(beta * t, 1e300)  # Kept finite, because inf * 0 is NaN.
        # The plain formula loses its digits at small x. G is also the gamma distribution function of shape 2.
        early = np.log(special.gammainc(2, np.minimum(x, 0.1)))
        return np.where(x < 0.1, early, np.log1p(-(1 + x) * np.exp(-x)))

    def log_g(self, t: Array, beta: Array) -> Array:
        x = np.minimum(beta * t, 1e300)  # Kept finite, because inf - inf is NaN.
        return np.log(beta) + np.log(x) - x

    def peak(self, beta: Array) -> Array:
        return 1 / beta
