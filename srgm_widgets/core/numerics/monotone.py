"""A smooth curve through rising points that never falls between them.

scipy has this as PchipInterpolator, but to import it would add a third to the time of a weekly job.
"""

from __future__ import annotations

import numpy as np

from ..base.arrays import Array


def rising_curve(x: Array, y: Array, at: Array) -> Array:
    """Evaluate at `at` the piecewise cubic of Fritsch and Butland (1984) through three or more points (x, y)."""
    widths = np.diff(x)
    chords = np.diff(y) / widths
    slopes = np.concatenate(
        [
            [_end_slope(widths, chords)],
            _inner_slopes(widths, chords),
            [_end_slope(widths[::-1], chords[::-1])],
        ]
    )

    piece = np.clip(np.searchsorted(x, at, "right") - 1, 0, widths.size - 1)
    width, chord, left, right = widths[piece], chords[piece], slopes[piece], slopes[piece + 1]
    share = (at - x[piece]) / width
    # Hermite's cubic, written as the chord plus a bend that vanishes at both ends.
    bend = (1 - share) * ((left - chord) * (1 - share) - (right - chord) * share)
    return y[piece] + width * share * (chord + bend)


def _inner_slopes(widths: Array, chords: Array) -> Array:
    """Return a weighted harmonic mean of the chords on both sides, which is 0 if either is flat."""
    before, after = chords[:-1], chords[1:]
    of_before, of_after = widths[:-1] + 2 * widths[1:], 2 * widths[:-1] + widths[1:]
    return (of_before + of_after) * before * after / np.maximum(of_before * after + of_after * before, 1e-300)


def _end_slope(widths: Array, chords: Array) -> float:
    """Return the slope of the parabola through the first three points, or 0 if that falls."""
    return max(chords[0] + widths[0] * (chords[0] - chords[1]) / (widths[0] + widths[1]), 0)
