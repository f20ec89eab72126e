"""An answer's curves, without the precision that a chart cannot show."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ...base.arrays import Array
from ...numerics.logspace import quiet
from .distribution import Certain, Continuous, Distribution


@quiet
def sketch_curves(answer: Continuous | Certain, x: ArrayLike) -> tuple[Array, Array]:
    """The cdf and the density at points inside the range."""
    assert isinstance(answer, Continuous)
    x, *args = np.broadcast_arrays(np.asarray(x, dtype=float), *answer._args)
    y = answer._to_y(x, *args)
    cdf, density = answer._cdf_and_pdf(y, np.full(y.size, 1e-3), *args)
    return cdf, density / answer._slope(y, *args)


@quiet
def sketch(answer: Distribution, probabilities: Sequence[float]) -> Array:
    """Quantiles: one line for each probability, and one column for each element of the answer."""
    return answer._sketch(np.asarray(probabilities))
