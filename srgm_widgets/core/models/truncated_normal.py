"""Detection times that are normal, with mean shape / beta and deviation 1 / beta, and cut off at 0."""

import numpy as np
from scipy import special

from ..base.arrays import Array
from ..numerics.logspace import log1mexp
from .base import BETA, Model, Parameter


class TruncatedNormal(Model):
    name = "truncated-normal"
    title = "Truncated normal"
    formula = "m(t) = α (1 − Φ(shape − βt) / Φ(shape))"
    parameters = (BETA, Parameter("shape", "Location (shape)", median=0.0, sigma=2.0, signed=True))

    def log_G(self, t: Array, beta: Array, shape: Array) -> Array:
        x = beta * t
        # The area from -shape to x - shape, or its mirror image, whichever lies in the lower tail.
        top = np.minimum(shape, x - shape)
        return special.log_ndtr(top) - special.log_ndtr(shape) + log1mexp(_fall_of_log_cdf(top, x))

    def log_g(self, t: Array, beta: Array, shape: Array) -> Array:
        x = beta * t
        return np.log(beta) + _log_hazard(shape) + x * (shape - x / 2)

    def peak(self, beta: Array, shape: Array) -> Array:
        return np.maximum(shape, 0) / beta


def _log_hazard(z: Array) -> Array:
    return -(z**2) / 2 - np.log(2 * np.pi) / 2 - special.log_ndtr(z)


def _fall_of_log_cdf(z: Array, width: Array) -> Array:
    """log Φ(z) - log Φ(z - width). Over a short step the difference cancels, so it is integrated."""
    z, width = np.broadcast_arrays(z, width)
    fall, short = np.array(special.log_ndtr(z) - special.log_ndtr(z - width)), width < 3e-3
    nodes = z[short] - width[short] * (0.5 + np.array([[-1], [1]]) / 12**0.5)
    fall[short] = width[short] * np.exp(_log_hazard(nodes)).mean(axis=0)
    return fall
