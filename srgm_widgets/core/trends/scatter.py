"""How much more the counts jump about than Poisson counts would."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Array
from ..failures.data import FailureCounts, FailureData
from ..numerics.binning import shared_counts

_FINE_GRID = np.linspace(0, 1, 1601)
"""Failure times are first turned into counts at these shares of the test."""
# The test is cut into stretches that hold two failures on average, but their number stays within these bounds.
_FEWEST_STRETCHES = 8
_MOST_STRETCHES = 200
_REWEIGHTINGS = 8


class Scatter(NamedTuple):
    """The excess variance of counts: a period of length w that expects m failures has the variance m + m² size / w."""

    size: float
    """The amount of scatter, as a time: over a period of this length, the rate has a relative variance of 1."""
    grain: float
    """The length of the stretches on which the scatter was measured. A shorter period gets their relative variance."""

    def relative_variance(self, length: ArrayLike) -> Array:
        """Return the relative variance of the rate over a period of this length."""
        return self.size / np.maximum(length, self.grain)


def scatter_of(data: FailureData) -> Scatter:
    """Estimate the scatter by comparing each stretch's count with its neighbours', so that a trend does not count.

    The last stretch is left out, since a change there may be real and not noise.
    """
    if isinstance(data, FailureCounts):
        edges = np.append(0, data.ends)
        counts = data.counts
    else:
        edges = data.end * np.linspace(0, 1, _FINE_GRID.size + 1)
        counts = shared_counts(data.cumulative()[0] / data.end, np.ones(data.n), _FINE_GRID)
    totals = np.append(0, np.cumsum(counts))

    # A stretch begins at every bin, so the stretches overlap.
    bins_each = max(round(counts.size / np.clip(data.n / 2, _FEWEST_STRETCHES, _MOST_STRETCHES)), 1)
    starts = np.arange(bins_each, counts.size - 3 * bins_each + 1)
    if not starts.size:
        return Scatter(0, data.end)
    stops = starts + bins_each
    own_count = totals[stops] - totals[starts]
    own_length = edges[stops] - edges[starts]

    # A window is a stretch with its neighbours, up to two stretches on each side. Near the end of the test, the
    # windows are made to stop at different times. Otherwise one late failure would enter them all at once.
    reach = np.minimum(2 * bins_each, np.minimum(starts, bins_each + (starts[-1] - starts) // 2))
    window_count = totals[stops + reach] - totals[starts - reach]
    window_length = edges[stops + reach] - edges[starts - reach]
    neighbours_length = window_length - own_length

    means = window_count * own_length / window_length
    expected_from_neighbours = (window_count - own_count) * own_length / neighbours_length
    # The scaling takes out the neighbours' own noise. So the excess has the mean 0 for Poisson counts, and otherwise
    # about size · mean² / length.
    variances = (own_count - expected_from_neighbours) ** 2 * neighbours_length / window_length
    excess = variances - means

    # Regress the excess on mean² / length, by least squares whose weights depend on the answer.
    # One imagined stretch that shows no scatter steadies the estimate for very short logs.
    prior_information = bins_each * 4 / own_length.mean() ** 2
    size = 0.2 * own_length.mean()
    for _ in range(_REWEIGHTINGS):
        dispersion = 1 + size * means / own_length
        weights = np.where(means > 0, 1 / own_length / dispersion**2, 0)
        information = prior_information + weights @ (means**2 / own_length)
        size = max(weights @ excess / information, 0)
    return Scatter(float(size), float(own_length.mean()))
