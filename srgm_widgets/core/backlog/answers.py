"""The number open, and the time until few enough are, as distributions."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Array
from ..predict.answers.distribution import Continuous, Discrete
from .outlook import Newcomers, Outlook

KNOTS = np.concatenate([[0], 2 ** np.arange(-4, 0, 0.5), 2 ** (np.arange(61) / 5)])
"""The days ahead at which the probabilities are worked out. Between knots they are interpolated linearly.

From one day on, each knot is 15% later than the one before, up to about eleven years.
"""
_KNOT_INDICES = np.arange(KNOTS.size)


class Tables(NamedTuple):
    """A cache of the tables of probabilities, by knot and pace.

    Each entry is a pair: the number of bugs that its table goes up to, and the table.
    """

    in_all: dict[tuple[int, float], tuple[float, Array]]
    """The tables for all open bugs: today's and the new ones together."""
    of_new_bugs: dict[tuple[int, float], tuple[float, Newcomers]]
    """The tables for the new bugs alone. Backlogs that differ only in waivers share them."""


class OpenCount(Discrete):
    """The distribution of the number of open bugs. Its two arguments are the days ahead and the pace."""

    _now: int
    _outlook: Outlook | None
    _known: dict[tuple[int, float], tuple[float, Array]]
    _known_new: dict[tuple[int, float], tuple[float, Newcomers]] | None = None
    """The two parts of `Tables`. Released pickles lack the second."""

    def __init__(
        self,
        label: str,
        now: int,
        outlook: Outlook | None,
        days: ArrayLike,
        pace: ArrayLike,
        tables: Tables | None = None,
    ) -> None:
        super().__init__(label, days, pace)
        known, known_new = tables or Tables({}, {})
        self._set(_now=now, _outlook=outlook, _known=known, _known_new=known_new)

    def _cdf(self, x: Array, *args: Array) -> Array:
        def read(pmf: Array, x: Array) -> Array:
            counts_up_to_x = np.floor(np.clip(x + 1, 0, pmf.size)).astype(int)
            return np.append(0, pmf.cumsum())[counts_up_to_x]

        highest_finite = x[x < np.inf].max(initial=0)
        return np.where(x == np.inf, 1, self._read_tables(read, x, args, most=highest_finite))

    def _pmf(self, k: Array, *args: Array) -> Array:
        def read(pmf: Array, k: Array) -> Array:
            is_in_table = (k >= 0) & (k < pmf.size) & (k == np.floor(k))
            indices = np.where(is_in_table, k, 0).astype(int)
            return np.where(is_in_table, pmf[indices], 0)

        return self._read_tables(read, k, args, most=k.max(initial=0))

    def _ppf(self, q: Array, *args: Array) -> Array:
        def read(pmf: Array, q: Array) -> Array:
            cdf = pmf.cumsum()
            # The table leaves out a negligible tail, so its sum may fall short of q.
            return np.searchsorted(cdf, np.minimum(q, cdf[-1]))

        days = args[0]
        quantiles = np.where(q == 1, np.inf, self._read_tables(read, q, args))
        return np.where(days == 0, self._now, quantiles)

    def _moment(self, order: int, size: int, *args: Array) -> Array:
        def read(pmf: Array, _: Array) -> Array:
            return pmf @ np.arange(float(pmf.size)) ** order

        return self._read_tables(read, np.zeros(size), args)

    def _read_tables(
        self, read: Callable[[Array, Array], Array], x: Array, args: tuple[Array, ...], most: float = np.inf
    ) -> Array:
        """Return `read(pmf, x)` for each element of `x`, with the pmf for that element's days and pace.

        The tables need go only up to `most` bugs.
        """
        days, paces = args
        values = np.empty(x.size)
        for day, pace in set(zip(days.tolist(), paces.tolist(), strict=True)):
            elements = (days == day) & (paces == pace)
            values[elements] = read(self._pmf_on_day(day, pace, most), x[elements])
        return values

    def _pmf_on_day(self, day: float, pace: float, most: float) -> Array:
        """Return the probabilities of 0, 1 … open bugs, interpolated between the knots on each side of `day`."""
        # With the rounding, a day that is almost exactly on a knot needs only that knot's table.
        position = round(float(np.interp(day, KNOTS, _KNOT_INDICES)), 9)
        knot, share = divmod(position, 1)
        before = self._pmf_at_knot(int(knot), pace, most)
        after = self._pmf_at_knot(int(knot) + 1, pace, most) if share > 0 else before
        pmf = np.zeros(max(before.size, after.size))
        pmf[: before.size] = (1 - share) * before
        pmf[: after.size] += share * after
        return pmf

    def _pmf_at_knot(self, knot: int, pace: float, most: float) -> Array:
        """Return the probabilities of 0, 1 … open bugs at a knot. Reuse a cached table if it reaches `most`."""
        if knot == 0 or self._outlook is None:
            certain = np.zeros(self._now + 1)
            certain[self._now] = 1
            return certain
        key = knot, pace
        if key not in self._known or self._known[key][0] < most:
            known_new = {} if self._known_new is None else self._known_new
            if key not in known_new or known_new[key][0] < most:
                known_new[key] = most, self._outlook.newcomers(KNOTS[knot], pace, most)
            _, newcomers = known_new[key]
            self._known[key] = most, self._outlook.pmf(KNOTS[knot], pace, most, newcomers)
        _, pmf = self._known[key]
        return pmf


class TimeToFew(Continuous):
    """The distribution of the time until few enough bugs are open.

    The cdf is linear between given points, and any probability left after the last point is at infinity. The
    distribution's one argument is an index into `_curves`.
    """

    _curves: list[tuple[Array, Array]]
    """The times and the probabilities of each cdf."""

    def __init__(self, label: str, times: Array, chances: Array) -> None:
        """Make each cdf the running maximum of `chances`, whose last axis has the probability at each of `times`."""
        rows = chances.reshape(-1, times.size)
        super().__init__(label, np.arange(len(rows)).reshape(chances.shape[:-1]))
        self._set(_curves=[_running_maximum(times, row) for row in rows])

    def _cdf(self, x: Array, *args: Array) -> Array:
        def read(times: Array, chances: Array, x: Array) -> Array:
            return np.interp(x, times, chances, left=0)

        return np.where(x == np.inf, 1, self._read_curves(read, x, args[0]))

    def _pdf(self, x: Array, *args: Array) -> Array:
        def read(times: Array, chances: Array, x: Array) -> Array:
            # The padding is the density of 0 before the first time and after the last.
            slopes = np.pad(np.diff(chances) / np.diff(times), 1)
            return slopes[np.searchsorted(times, x, "right")]

        return self._read_curves(read, x, args[0])

    def _cdf_and_pdf(self, y: Array, tolerance: Array, *args: Array) -> Array:
        """Return the cdf and the density of the logarithm of the time, at `y`."""
        time = np.exp(y)
        return np.stack([self._cdf(time, *args), self._pdf(time, *args) * time])

    def _ppf(self, q: Array, *args: Array) -> Array:
        def read(times: Array, chances: Array, q: Array) -> Array:
            after = np.searchsorted(chances, q).clip(0, times.size - 1)
            share = (chances[after] - q) / (chances[after] - chances[after - 1])
            interpolated = times[after] - share * (times[after] - times[after - 1])
            return np.select([q <= chances[0], q > chances[-1]], [0, np.inf], interpolated)

        return self._read_curves(read, q, args[0])

    def _moment(self, order: int, size: int, *args: Array) -> Array:
        def read(times: Array, chances: Array, _: Array) -> Array:
            # The time is uniform within each segment.
            segment_moments = np.diff(times ** (order + 1)) / np.diff(times) / (order + 1)
            return np.where(chances[-1] < 1, np.inf, segment_moments @ np.diff(chances))

        return self._read_curves(read, np.zeros(size), args[0])

    def _read_curves(self, read: Callable[[Array, Array, Array], Array], x: Array, indices: Array) -> Array:
        """Return `read(times, chances, x)` for each element of `x`, with the curve that its index names."""
        values = np.empty(x.size)
        for index in np.unique(indices):
            times, chances = self._curves[int(index)]
            values[indices == index] = read(times, chances, x[indices == index])
        return values


def _running_maximum(times: Array, chances: Array) -> tuple[Array, Array]:
    """Return the times and the heights of the running maximum of a curve that is straight between its points.

    It has a further point wherever the curve regains its former height after a dip.
    """
    highest = np.maximum.accumulate(chances)
    regaining = np.flatnonzero((chances[:-1] < highest[:-1]) & (chances[1:] > highest[:-1]))
    share_of_segment = (highest[regaining] - chances[regaining]) / np.diff(chances)[regaining]
    regained_at = times[regaining] + share_of_segment * np.diff(times)[regaining]
    all_times, order = np.unique(np.append(times, regained_at), return_index=True)
    return all_times, np.append(highest, highest[regaining])[order]


OpenBugs = OpenCount  # The name in released pickles.
