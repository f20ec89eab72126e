"""The number open, and the time until few enough are, as distributions."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Array
from ..predict.answers.distribution import Continuous, Discrete
from .outlook import Newcomers, Outlook

KNOTS = np.concatenate([[0], 2 ** np.arange(-4, 0, 0.5), 2 ** (np.arange(61) / 5)])
"""The days ahead at which the probabilities are worked out. They are straight in between."""
_PLACES = np.arange(KNOTS.size)


class Tables(NamedTuple):
    """What has been worked out so far, by knot and pace. Each entry starts with the number that it goes up to."""

    in_all: dict[tuple[int, float], tuple[float, Array]]
    of_new_bugs: dict[tuple[int, float], tuple[float, Newcomers]]
    """They hold whichever of today's bugs are counted."""


class OpenBugs(Discrete):
    """Its arguments are the days ahead, and the pace."""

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
            return np.append(0, pmf.cumsum())[np.floor(np.clip(x + 1, 0, pmf.size)).astype(int)]

        return np.where(x == np.inf, 1, self._each(read, x, args, most=x[x < np.inf].max(initial=0)))

    def _pmf(self, k: Array, *args: Array) -> Array:
        def read(pmf: Array, k: Array) -> Array:
            valid = (k >= 0) & (k < pmf.size) & (k == np.floor(k))
            return valid * pmf[np.where(valid, k, 0).astype(int)]

        return self._each(read, k, args, most=k.max(initial=0))

    def _ppf(self, q: Array, *args: Array) -> Array:
        def read(pmf: Array, q: Array) -> Array:
            cdf = pmf.cumsum()
            return np.searchsorted(cdf, np.minimum(q, cdf[-1]))

        return np.where(args[0] == 0, self._now, np.where(q == 1, np.inf, self._each(read, q, args)))

    def _moment(self, order: int, size: int, *args: Array) -> Array:
        return self._each(lambda pmf, _: pmf @ np.arange(float(pmf.size)) ** order, np.zeros(size), args)

    def _each(
        self, read: Callable[[Array, Array], Array], x: Array, args: tuple[Array, ...], most: float = np.inf
    ) -> Array:
        values = np.empty(x.size)
        for mine, pmf in self._tables(args[0], args[1], most):
            values[mine] = read(pmf, x[mine])
        return values

    def _tables(self, days: Array, paces: Array, most: float) -> Iterator[tuple[Array, Array]]:
        for day, pace in set(zip(days.tolist(), paces.tolist(), strict=True)):
            knot, share = divmod(round(float(np.interp(day, KNOTS, _PLACES)), 9), 1)
            before, after = (self._at_knot(int(knot) + step, pace, most) for step in (0, share > 0))
            pmf = np.zeros(max(before.size, after.size))
            pmf[: before.size] = (1 - share) * before
            pmf[: after.size] += share * after
            yield (days == day) & (paces == pace), pmf

    def _at_knot(self, knot: int, pace: float, most: float) -> Array:
        if not knot or self._outlook is None:
            return np.eye(1, self._now + 1, self._now)[0]
        if (knot, pace) not in self._known or self._known[knot, pace][0] < most:
            of_new = {} if self._known_new is None else self._known_new
            if (knot, pace) not in of_new or of_new[knot, pace][0] < most:
                of_new[knot, pace] = most, self._outlook.newcomers(KNOTS[knot], pace, most)
            self._known[knot, pace] = most, self._outlook.pmf(KNOTS[knot], pace, most, of_new[knot, pace][1])
        return self._known[knot, pace][1]


class TimeToFew(Continuous):
    """A time whose cdf is straight between given points, with what is left at infinity.

    Its argument is the place of its curve among `curves`.
    """

    _curves: list[tuple[Array, Array]]

    def __init__(self, label: str, times: Array, chances: Array) -> None:
        """`chances` has the probability at each of `times` along its last axis. Their running maximum is kept."""
        rows = chances.reshape(-1, times.size)
        super().__init__(label, np.arange(len(rows)).reshape(chances.shape[:-1]))
        self._set(_curves=[_running_maximum(times, row) for row in rows])

    def _cdf(self, x: Array, *args: Array) -> Array:
        return np.where(x == np.inf, 1, self._each(lambda t, p, x: np.interp(x, t, p, left=0), x, args[0]))

    def _pdf(self, x: Array, *args: Array) -> Array:
        def read(times: Array, chances: Array, x: Array) -> Array:
            return np.pad(np.diff(chances) / np.diff(times), 1)[np.searchsorted(times, x, "right")]

        return self._each(read, x, args[0])

    def _cdf_and_pdf(self, y: Array, tolerance: Array, *args: Array) -> Array:
        return np.stack([self._cdf(np.exp(y), *args), self._pdf(np.exp(y), *args) * np.exp(y)])

    def _ppf(self, q: Array, *args: Array) -> Array:
        def read(times: Array, chances: Array, q: Array) -> Array:
            after = np.searchsorted(chances, q).clip(0, times.size - 1)
            share = (chances[after] - q) / (chances[after] - chances[after - 1])
            inside = times[after] - share * (times[after] - times[after - 1])
            return np.where(q <= chances[0], 0, np.where(q > chances[-1], np.inf, inside))

        return self._each(read, q, args[0])

    def _moment(self, order: int, size: int, *args: Array) -> Array:
        def read(times: Array, chances: Array, _: Array) -> Array:
            means = np.diff(times ** (order + 1)) / np.diff(times) / (order + 1)
            return np.where(chances[-1] < 1, np.inf, means @ np.diff(chances))

        return self._each(read, np.zeros(size), args[0])

    def _each(self, read: Callable[[Array, Array, Array], Array], x: Array, places: Array) -> Array:
        values = np.empty(x.size)
        for place in np.unique(places):
            times, chances = self._curves[int(place)]
            values[places == place] = read(times, chances, x[places == place])
        return values


def _running_maximum(times: Array, chances: Array) -> tuple[Array, Array]:
    """With a further point wherever the curve regains its former height."""
    best = np.maximum.accumulate(chances)
    i = np.flatnonzero((chances[:-1] < best[:-1]) & (chances[1:] > best[:-1]))
    regained = times[i] + (best[i] - chances[i]) / np.diff(chances)[i] * np.diff(times)[i]
    points, first = np.unique(np.append(times, regained), return_index=True)
    return points, np.append(best, best[i])[first]
