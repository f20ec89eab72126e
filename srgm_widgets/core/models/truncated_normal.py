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
        # G Φ(shape) is the normal area from -shape to x - shape, or its mirror image from shape - x to shape.
        # The range that lies further left keeps more digits. Its area is Φ(top) - Φ(top - x).
        top = np.minimum(shape, x - shape)
        return special.log_ndtr(top) - special.log_ndtr(shape) + log1mexp(_fall_of_log_cdf(top, x))

    def log_g(self, t: Array, beta: Array, shape: Array) -> Array:
        x = beta * t
        return np.log(beta) + _log_hazard(shape) + x * (shape - x / 2)

    def peak(self, beta: Array, shape: Array) -> Array:
        return np.maximum(shape, 0) / beta


def _log_hazard(z: Array) -> Array:
    """Return log(φ(z) / Φ(z)), the log of the slope of log Φ. φ and Φ are the normal density and its integral."""
    return -(z**2) / 2 - np.log(2 * np.pi) / 2 - special.log_ndtr(z)


def _fall_of_log_cdf(z: Array, width: Array) -> Array:
    """Return log Φ(z) - log Φ(z - width)."""
    z, width = np.broadcast_arrays(z, width)
    fall = np.array(special.log_ndtr(z) - special.log_ndtr(z - width))
    # Over a short step that difference cancels, so the slope is integrated by the two-point Gauss rule.
    short = width < 3e-3
    nodes = z[short] - width[short] * (0.5 + np.array([[-1], [1]]) / 12**0.5)
    fall[short] = width[short] * np.exp(_log_hazard(nodes)).mean(axis=0)
    return fall
