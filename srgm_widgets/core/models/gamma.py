"""Detection times with a gamma distribution: Goel-Okumoto at shape 1, delayed S-shaped at 2."""

import numpy as np
from scipy import special

from ..base.arrays import Array
from .base import BETA, SHAPE, Model


class GammaModel(Model):
    name = "gamma"
    title = "Gamma"
    formula = "m(t) = α P(shape, βt), P the regularised incomplete gamma function"
    parameters = (BETA, SHAPE)

    def log_G(self, t: Array, beta: Array, shape: Array) -> Array:
        x, shape = np.broadcast_arrays(beta * t, shape)
        share = special.gammainc(shape, x)
        logs = np.array(np.log(share))
        # Near 1, the upper tail has the digits that P has lost.
        late = share > 0.999
        logs[late] = np.log1p(-special.gammaincc(shape[late], x[late]))
        # Where P underflows, use P = x^shape exp(-x) M(1, shape + 1, x) / Γ(shape + 1), with Kummer's function M.
        # M is not evaluated for a shape of a million or more. The NaN left there rules such a point out.
        early = share < 1e-290
        x, shape = x[early], shape[early]
        series = special.hyp1f1(1, shape + 1, x, where=shape < 1e6, out=np.full(x.shape, np.nan))
        logs[early] = shape * np.log(x) - x - special.gammaln(shape + 1) + np.log(series)
        return logs

    def log_g(self, t: Array, beta: Array, shape: Array) -> Array:
        t = np.minimum(t, 1e150)  # Kept finite, because inf - inf is NaN.
        return shape * np.log(beta) - special.gammaln(shape) + (shape - 1) * np.log(t) - beta * t

    def peak(self, beta: Array, shape: Array) -> Array:
        return np.maximum(shape - 1, 0) / beta
