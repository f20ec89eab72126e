"""The mean time to failure: one over the failure rate."""

from __future__ import annotations

import numpy as np

from ...arrays import Array
from .distribution import Continuous


class MeanTimeToFailure(Continuous):
    _rate: Continuous

    def __init__(self, label: str, rate: Continuous) -> None:
        super().__init__(label, *rate._args)
        self._set(_rate=rate)

    def _cdf_and_pdf(self, y: Array, tolerance: Array, *args: Array) -> Array:
        cdf, density = self._rate._cdf_and_pdf(-y, tolerance, *args)
        # A value that is known exactly is at most itself, so the rate is asked just short of it.
        if (known := (density == 0) & (cdf == 1) & np.isfinite(y)).any():
            cdf = np.where(known, self._rate._cdf_and_pdf(-y - 1e-12, tolerance, *args)[0], cdf)
        return np.stack([np.where(y == np.inf, 1, 1 - cdf), density])

    def _density(self, y: Array, *args: Array) -> Array:
        return self._rate._density(-y, *args)

    def _ppf(self, q: Array, *args: Array) -> Array:
        return 1 / self._rate._ppf(1 - q, *args)

    def _moment(self, order: int, size: int, *args: Array) -> Array:
        return self._rate._inverse_moment(order, size, *args)

    def _rvs(self, rng: np.random.Generator, size: int, *args: Array) -> Array:
        return 1 / self._rate._rvs(rng, size, *args)
