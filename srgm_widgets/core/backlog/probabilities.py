"""Tables of the probabilities of 0, 1, 2 … bugs, worked out so that the time hardly grows with the number of bugs."""

from __future__ import annotations

import numpy as np
from scipy import fft, special

from ..base.arrays import Array
from ..drift.fan import SCORES
from ..numerics.monotone import rising_curve

# A count lies within a window of 13 standard deviations, and over such a window its characteristic function dies
# out quickly, so only the first few Fourier frequencies are needed.
_WINDOW_IN_DEVIATIONS = 13
_FREQUENCIES = 21
_NARROWEST_WINDOW = 32

_EVERY_COUNT_UP_TO = 30
_STEPS_PER_LOG = 40
"""Beyond `_EVERY_COUNT_UP_TO`, a Poisson mixture's cdf is worked out at counts that are 1/40, or 2.5%, apart."""
_NODES = np.linspace(-4.2, 4.2, 211)
_NODE_WEIGHTS = special.softmax(-(_NODES**2) / 2)
"""A quadrature rule for a standard normal score."""

_SHORTEST_FOR_FFT = 500
"""A shorter table is convolved directly, which is quick enough and keeps the digits of tiny probabilities."""


def poisson_mixture(means: Array, most: int) -> Array:
    """Return the probabilities of 0, 1 … `most` for a Poisson count whose mean has these quantiles at the `SCORES`."""
    counts = np.arange(min(most, _EVERY_COUNT_UP_TO) + 1.0)
    is_long = most > _EVERY_COUNT_UP_TO
    if is_long:
        # A large count is close to its mean, so the cdf is smooth there and need not be worked out at every number.
        # The grid runs a few steps past `most`, so that no probability depends on how far the table goes.
        steps = np.arange(_STEPS_PER_LOG * np.log(most / _EVERY_COUNT_UP_TO) + 4)
        spaced_counts = np.round(_EVERY_COUNT_UP_TO * np.exp(steps / _STEPS_PER_LOG))
        counts = np.union1d(counts, spaced_counts)
    log_means = np.log(np.maximum(means, 1e-300))
    means_at_nodes = np.exp(np.interp(_NODES, SCORES, log_means))
    # The running maximum removes dips that are only rounding errors.
    cdf = np.maximum.accumulate(special.pdtr(counts[:, None], means_at_nodes) @ _NODE_WEIGHTS)
    if is_long:
        cdf = rising_curve(counts, cdf, np.arange(most + 1))
    return np.diff(cdf, prepend=0).clip(0)


def pmf_of_sum(short: Array, long: Array) -> Array:
    """Return the probabilities of the sum of two independent counts, as far as the `long` table goes."""
    if short.size < _SHORTEST_FOR_FFT:
        return np.convolve(short, long)[: long.size]
    size = fft.next_fast_len(short.size + long.size, real=True)
    return fft.irfft(fft.rfft(short, size) * fft.rfft(long, size), size)[: long.size].clip(0)


def survivors(counts: Array, chances: Array, weights: Array, most: int) -> Array:
    """Return the probabilities that 0, 1 … `most` bugs stay open, as a mixture of sums of binomial counts.

    Case s has the probability `weights[s]`. In it, each of the `counts[g]` bugs of group g stays open with the
    probability `chances[s, g]`. Each case is worked out only in a window around its mean.
    """
    total = int(counts.sum())
    means = chances @ counts
    deviations = np.sqrt((chances * (1 - chances)) @ counts)
    widths = np.minimum(_window_widths(deviations), total + 1).astype(int)
    starts = np.clip(np.rint(means).astype(int) - widths // 2, 0, total + 1 - widths)
    is_needed = starts <= most

    pmf = np.zeros(total + 1)
    for width in np.unique(widths[is_needed]).tolist():
        cases = is_needed & (widths == width)
        numbers_open = starts[cases, None] + np.arange(width)
        probabilities = _pmf_in_window(counts, chances[cases], starts[cases], width) * weights[cases, None]
        pmf += np.bincount(numbers_open.ravel(), probabilities.ravel(), total + 1)
    return pmf[: most + 1].clip(0)


def _window_widths(deviations: Array) -> Array:
    """Return a window width for each of these standard deviations, rounded up to one of 32, 48, 64, 96, 128 …

    Such widths suit the FFT, and the cases that share a width are transformed together.
    """
    times_the_narrowest = np.maximum(_WINDOW_IN_DEVIATIONS * deviations / _NARROWEST_WINDOW, 1)
    doublings, half_step = np.divmod(np.ceil(2 * np.log2(times_the_narrowest)), 2)
    return _NARROWEST_WINDOW * 2**doublings * (1 + half_step / 2)


def _pmf_in_window(counts: Array, chances: Array, starts: Array, width: int) -> Array:
    """Return, for each case, the probabilities of the `width` numbers from its start on.

    They are the inverse Fourier transform of the characteristic function. A bug that stays with the probability p
    multiplies that function by 1 - p + p · exp(-i · angle), so the log moduli of the bugs add, and so do their phases.
    """
    frequencies = np.arange(min(width // 2 + 1, _FREQUENCIES))
    angles = (2 * np.pi / width * frequencies)[:, None]
    real = 1 + chances[:, None] * (np.cos(angles) - 1)
    minus_imaginary = chances[:, None] * np.sin(angles)
    log_modulus = np.log(np.maximum(real**2 + minus_imaginary**2, 1e-300)) @ counts / 2
    # The first term shifts the count by the start of its window.
    phase = starts[:, None] * angles.T - np.arctan2(minus_imaginary, real) @ counts
    return fft.irfft(np.exp(log_modulus + 1j * phase), width)
