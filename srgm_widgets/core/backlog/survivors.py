"""How many of today's open bugs stay open: a sum of binomial counts, in each of several scenarios."""

from __future__ import annotations

import numpy as np
from scipy import fft

from ..arrays import Array

# A count lies within a window of 13 deviations, and over such a window its characteristic function dies out
# within a few frequencies. So the work hardly grows with the number of bugs.
_DEVIATIONS = 13
_FREQUENCIES = 21
_NARROWEST = 32


def survivors(counts: Array, chances: Array, weights: Array, most: int) -> Array:
    """The probabilities that 0, 1 … `most` bugs stay open.

    Each of the `counts[g]` bugs of group g stays with probability `chances[s, g]` in scenario s.
    """
    total = int(counts.sum())
    deviations = np.sqrt((chances * (1 - chances)) @ counts)
    steps = np.ceil(2 * np.log2(np.maximum(_DEVIATIONS * deviations / _NARROWEST, 1)))
    widths = np.minimum(_NARROWEST * 2 ** (steps // 2) * (1 + steps % 2 / 2), total + 1).astype(int)
    starts = np.clip(np.rint(chances @ counts).astype(int) - widths // 2, 0, total + 1 - widths)
    pmf, needed = np.zeros(total + 1), starts <= most
    for width in np.unique(widths[needed]).tolist():
        rows = needed & (widths == width)
        shares = _in_window(counts, chances[rows], starts[rows], width) * weights[rows, None]
        pmf += np.bincount((starts[rows, None] + np.arange(width)).ravel(), shares.ravel(), total + 1)
    return pmf[: most + 1].clip(0)


def _in_window(counts: Array, chances: Array, starts: Array, width: int) -> Array:
    angles = (2 * np.pi / width * np.arange(min(width // 2 + 1, _FREQUENCIES)))[:, None]
    real, imaginary = 1 + chances[:, None] * (np.cos(angles) - 1), chances[:, None] * np.sin(angles)
    log_size = np.log(np.maximum(real**2 + imaginary**2, 1e-300)) @ counts / 2
    phase = starts[:, None] * angles.T - np.arctan2(imaginary, real) @ counts
    return fft.irfft(np.exp(log_size + 1j * phase), width)
