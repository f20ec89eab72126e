"""How much more the counts jump about than Poisson counts would."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Array
from ..failures.data import FailureCounts, FailureData
from ..numerics.binning import shared_counts

_FINE = np.linspace(0, 1, 1601)
_FEWEST, _MOST = 8, 200
"""The stretches into which a test is cut. Between these, each holds two failures on average."""


class Scatter(NamedTuple):
    """A period of length w that expects m failures has the variance m + m² `size` / w. Both are times."""

    size: float
    grain: float
    """The length of the periods that showed it. Shorter ones are taken to scatter as much, and no more."""

    def relative_variance(self, length: ArrayLike) -> Array:
        return self.size / np.maximum(length, self.grain)


def scatter_of(data: FailureData) -> Scatter:
    """From each stretch's count beside those of its neighbours. The last is left out: it may be news."""
    if isinstance(data, FailureCounts):
        edges, counts = np.append(0, data.ends), data.counts
    else:
        edges = data.end * np.linspace(0, 1, _FINE.size + 1)
        counts = shared_counts(data.cumulative()[0] / data.end, np.ones(data.n), _FINE)
    totals = np.append(0, np.cumsum(counts))
    step = max(round(counts.size / np.clip(data.n / 2, _FEWEST, _MOST)), 1)
    first = np.arange(step, counts.size - 3 * step + 1)
    if not first.size:
        return Scatter(0, data.end)
    # The neighbours end at many different times, or one failure would enter them all at once.
    reach = np.minimum(2 * step, np.minimum(first, step + (first[-1] - first) // 2))
    own, length, near, span = (
        running[first + step + beyond] - running[first - beyond]
        for beyond in (0, reach)
        for running in (totals, edges)
    )
    means, others = near * length / span, span - length
    excess = (own - (near - own) * length / others) ** 2 * others / span - means
    size = 0.2 * length.mean()
    # Weighted least squares, whose weights depend on the answer.
    for _ in range(8):
        weights = (means > 0) / length / (1 + size * means / length) ** 2
        # The last term is one more stretch that shows no scatter, for the sake of very short logs.
        information = step * 4 / length.mean() ** 2 + weights @ (means**2 / length)
        size = max(weights @ excess / information, 0)
    return Scatter(float(size), float(length.mean()))
