"""The base classes of every Bayesian answer, with the methods of a frozen scipy.stats distribution.

An answer keeps the arguments of its question, such as the times asked about, in `_args`. A public
method broadcasts its own argument against them, and hands flat arrays of one length to a private
method of the same name. Subclasses supply those private methods.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, Self, overload

import numpy as np
from numpy.typing import ArrayLike

from ...base.arrays import Array, Seed, Values, as_floats, read_only, tail_probabilities, unwrap
from ...base.immutable import Immutable
from ...numerics.logspace import quiet
from ...numerics.roots import invert_cdf
from ...wording.text import Tabular, number

TOLERANCE = 5e-7
"""The `roughness` that quadrature allows in a probability's integrand. The integral's error is far smaller."""
_CHART_TOLERANCE = 1e-3
"""The looser tolerance for a chart, which cannot show a finer difference."""
LARGEST_COUNT = 1e300
"""Stands for an infinite count in formulas that need a finite one."""
LARGEST_POISSON_MEAN = 1e18
"""numpy draws Poisson counts as 64-bit integers, and refuses a mean near their limit."""


class Distribution(Immutable, Tabular, ABC):
    """An uncertain quantity, or an array of them if the question was asked of an array.

    Its methods are those of a frozen scipy.stats distribution.
    """

    label: str
    _args: tuple[Array, ...]
    """The question's arguments, broadcast to one shape."""
    _origin = 0.0
    """The lowest possible value, from which moments are taken."""
    _number: Callable[[Any], ArrayLike] = staticmethod(np.asarray)
    """Turns a value asked about into a number. For an answer that is a time, it reads dates and durations."""
    _asked_of: tuple[str, ArrayLike] | None = None
    """The name and the values of the question's argument, for the axis of a chart."""

    def __init__(self, label: str, *args: ArrayLike) -> None:
        self._set(label=label, _args=tuple(np.array(arg, dtype=float) for arg in np.broadcast_arrays(*args)))

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the question's arguments; () for a single quantity."""
        return self._args[0].shape if self._args else ()

    @property
    def argument(self) -> tuple[str, Array]:
        """What the question was asked about: a name for a chart's axis, and a value for each answer.

        The values have the answer's shape. If no one argument tells the answers apart, they are
        numbered from 0.
        """
        if self._asked_of is not None:
            name, values = self._asked_of
            if np.shape(values) == self.shape:
                return name, read_only(values)
        return "Place in the array", read_only(np.arange(math.prod(self.shape)).reshape(self.shape))

    @quiet
    def sketch(self, probabilities: Sequence[float]) -> Array:
        """Return quantiles quickly, and only as precisely as a chart can show them.

        There is one row for each probability, and one column for each element of the answer.
        """
        q = np.atleast_1d(as_floats(probabilities, "A probability"))
        if q.ndim > 1 or not q.size:
            raise ValueError("Give a flat list of one or more probabilities, such as [0.05, 0.5, 0.95].")
        _require_probabilities(probabilities)
        return self._sketch(q)

    def cdf(self, x: ArrayLike) -> Values:
        """Return the probability of a value of at most `x`."""
        return self._broadcast(lambda *flat: np.clip(self._cdf(*flat), 0, 1), x)

    def sf(self, x: ArrayLike) -> Values:
        """Return the probability of a value above `x`."""
        return 1 - self.cdf(x)

    @overload
    def ppf(self, q: Sequence[float]) -> Array: ...
    @overload
    def ppf(self, q: ArrayLike) -> Values: ...
    def ppf(self, q: ArrayLike) -> Values:
        """Return the value that is not exceeded with probability `q`."""
        _require_probabilities(q)
        return self._broadcast(self._ppf, q)

    def isf(self, q: ArrayLike) -> Values:
        """Return the value that is exceeded with probability `q`."""
        return self.ppf(1 - np.asarray(q))

    def median(self) -> Values:
        """Return the value that is exceeded with probability one half."""
        return self.ppf(0.5)

    def mean(self) -> Values:
        """Return the expected value. A heavy tail can make it infinite; the median is then the better summary."""
        return self._origin + self._moments(1)

    @quiet
    def var(self) -> Values:
        """Return the variance. It is infinite wherever the mean is, and can be infinite where the mean is not."""
        mean, mean_square = self._moments(1), self._moments(2)
        variance = np.maximum(mean_square - np.square(mean), 0)
        return unwrap(np.where(np.isinf(mean), np.inf, variance))

    def std(self) -> Values:
        """Return the standard deviation."""
        return self.var() ** 0.5

    def interval(self, confidence: ArrayLike = 0.9) -> tuple[Values, Values]:
        """Return the central interval that holds the value with the given probability."""
        lower_tail, upper_tail, _ = np.broadcast_arrays(*tail_probabilities(confidence), np.empty(self.shape))
        lower, upper = np.asarray(self.ppf(np.stack([lower_tail, upper_tail])))
        return unwrap(lower), unwrap(upper)

    @quiet
    def rvs(self, size: int | tuple[int, ...] | None = None, random_state: Seed = None) -> Values:
        """Return independent random draws.

        Parameters
        ----------
        size : int or tuple of int, optional
            The shape of the result.
        random_state : int or numpy.random.Generator, optional
            A seed, for draws that can be repeated.
        """
        shape = self.shape if size is None else np.broadcast_shapes(size, self.shape)
        args = [np.broadcast_to(arg, shape).ravel() for arg in self._args]
        draws = self._rvs(np.random.default_rng(random_state), int(np.prod(shape)), *args)
        return unwrap(draws.reshape(shape))

    # The methods below take flat arrays of one length: their own argument, then the question's arguments.

    @abstractmethod
    def _cdf(self, x: Array, *args: Array) -> Array: ...

    @abstractmethod
    def _ppf(self, q: Array, *args: Array) -> Array: ...

    @abstractmethod
    def _moment(self, order: int, size: int, *args: Array) -> Array:
        """Return the mean of (value - origin) ** order for each of `size` elements. The order is 1 or 2."""

    def _reading(self, number: Callable[[Any], ArrayLike]) -> Self:
        """Make this answer read dates or durations through `number`, and return it."""
        self._set(_number=number)
        return self

    def _over(self, name: str, values: ArrayLike) -> Self:
        """Record the name and the values of the question's argument, and return this answer."""
        self._set(_asked_of=(name, read_only(values)))
        return self

    def _moments(self, order: int) -> Values:
        """Return the mean of (value - origin) ** order, in the shape of the answer."""
        return self._broadcast(lambda zeros, *args: self._moment(order, zeros.size, *args), 0.0)

    def _sketch(self, probabilities: Array) -> Array:
        """Return the exact quantiles in the layout of `sketch`. A subclass may have a quicker way."""
        on_own_axis = probabilities.reshape(-1, *[1] * len(self.shape))
        return np.asarray(self.ppf(on_own_axis)).reshape(probabilities.size, -1)

    def _rvs(self, rng: np.random.Generator, size: int, *args: Array) -> Array:
        """Return `size` random draws, by putting uniform numbers through the quantile function."""
        return self._ppf(rng.random(size), *args)

    @quiet
    def _broadcast(self, method: Callable[..., Array], x: ArrayLike) -> Values:
        """Call `method` with `x` and the question's arguments as flat arrays, and restore their common shape."""
        x, *args = self._with_arguments(x)
        if not x.size:
            return x
        values = method(x.ravel(), *(arg.ravel() for arg in args))
        return unwrap(values.reshape(x.shape))

    def _with_arguments(self, x: ArrayLike) -> Sequence[Array]:
        """Return the value asked about, checked, and then the question's arguments, all in one shape."""
        x = as_floats(self._number(x), "The value asked about")
        if np.isnan(x).any():
            raise ValueError("The value asked about is not a number.")
        try:
            return np.broadcast_arrays(x, *self._args)
        except ValueError:
            raise ValueError(
                f"The values asked about have the shape {x.shape}, which does not match the answer's, {self.shape}."
            ) from None

    def as_table(self) -> tuple[str, list[str], list[list[str]]]:
        if self.shape:
            return f"{self.label} (an array of shape {self.shape})", [], []
        low, median, high = map(number, self.ppf([0.05, 0.5, 0.95]))
        return self.label, [], [["Median", median], ["90% interval", f"{low} to {high}"]]


class Discrete(Distribution):
    """A number of failures."""

    def pmf(self, k: ArrayLike) -> Values:
        """Return the probability of exactly `k` failures."""
        return self._broadcast(self._pmf, k)

    @abstractmethod
    def _pmf(self, k: Array, *args: Array) -> Array: ...


class Continuous(Distribution):
    """A quantity with a density, such as a rate or a time.

    It is worked out on a scale y that rises with the value x and covers the whole real line, so that
    the search for a quantile has no bounds to respect. By default, y = log(x - origin).
    """

    def pdf(self, x: ArrayLike) -> Values:
        """Return the density at `x`. It leaves out any probability that sits on a single value."""
        return self._broadcast(self._pdf, x)

    @quiet
    def sketch_curves(self, x: ArrayLike) -> tuple[Array, Array]:
        """Return the cdf and the density at `x` quickly, and only as precisely as a chart can show them."""
        x, *args = self._with_arguments(x)
        if not x.size:
            return np.empty(x.shape), np.empty(x.shape)
        points = x.ravel()
        args = [arg.ravel() for arg in args]
        y = self._to_y(points, *args)
        cdf, density = self._cdf_and_pdf(y, np.full(y.size, _CHART_TOLERANCE), *args)
        cdf = np.where(self._is_below_range(points, *args), 0, cdf)
        density = np.where(np.isfinite(y), density / self._slope(y, *args), 0)
        return cdf.reshape(x.shape), density.reshape(x.shape)

    @abstractmethod
    def _cdf_and_pdf(self, y: Array, tolerance: Array, *args: Array) -> Array:
        """Return two rows: the cdf at `y`, and the density on the scale y.

        `y` may be infinite. `tolerance` is the roughness allowed in each element's cdf.
        """

    def _guess(self, q: Array, *args: Array) -> Array:
        """Return a rough quantile on the scale y, from which the solver starts."""
        return np.zeros(q.size)

    def _inverse_moment(self, order: int, size: int, *args: Array) -> Array:
        """Return the mean of value ** -order. Only a failure rate needs it, for the mean time to failure."""
        raise NotImplementedError

    def _to_y(self, x: Array, *args: Array) -> Array:
        return np.log(np.maximum(x - self._origin, 0))

    def _from_y(self, y: Array, *args: Array) -> Array:
        return self._origin + np.exp(y)

    def _slope(self, y: Array, *args: Array) -> Array:
        """Return dx / dy, which turns a density on the scale y into one on the scale x."""
        return np.exp(y)

    def _cdf(self, x: Array, *args: Array) -> Array:
        cdf = self._cdf_and_pdf(self._to_y(x, *args), np.full(x.size, TOLERANCE), *args)[0]
        return np.where(self._is_below_range(x, *args), 0, cdf)

    def _is_below_range(self, x: Array, *args: Array) -> Array:
        """Return a mask of the values below the lowest possible value. Like that value, they have y = -inf."""
        return x < self._from_y(np.full(x.size, -np.inf), *args)

    def _pdf(self, x: Array, *args: Array) -> Array:
        y = self._to_y(x, *args)
        return np.where(np.isfinite(y), self._density(y, *args) / self._slope(y, *args), 0)

    def _density(self, y: Array, *args: Array) -> Array:
        """Return the density on the scale y, with a finer tolerance than the cdf needs."""
        return self._cdf_and_pdf(y, np.full(y.size, TOLERANCE / 10), *args)[1]

    def _ppf(self, q: Array, *args: Array) -> Array:
        y = np.where(q > 0, np.inf, -np.inf)
        inside = self._needs_solving(q, y, *args)
        if inside.any():
            y[inside] = self._solve(q[inside], *(arg[inside] for arg in args))
        return self._from_y(y, *args)

    def _solve(self, q: Array, *args: Array) -> Array:
        """Return the points on the scale y at which the cdf reaches `q`."""
        # The tolerance shrinks with the tail, so that a far quantile keeps its relative precision.
        tail = np.minimum(q, 1 - q)
        tolerance = np.clip(20 * tail, 1e-5, 2) * TOLERANCE

        def evaluate(points: Array, unsolved: Array) -> Array:
            return self._cdf_and_pdf(points, tolerance[unsolved], *(arg[unsolved] for arg in args))

        return invert_cdf(evaluate, q, self._guess(q, *args))

    def _needs_solving(self, q: Array, y: Array, *args: Array) -> Array:
        """Return a mask of the quantiles that lie inside the range, and so have to be searched for.

        `y` holds plus or minus infinity, the result for each quantile that is not searched for. A subclass may
        correct `y` in place.
        """
        return (q > 0) & (q < 1)


class ReliabilityScale(Continuous):
    """A probability x = exp(-m) of no failure, on the scale y = -log(m), where m is the failures expected."""

    def _to_y(self, x: Array, *args: Array) -> Array:
        return -np.log(np.abs(np.log(np.clip(x, 0, 1))))

    def _from_y(self, y: Array, *args: Array) -> Array:
        return np.exp(-np.exp(-y))

    def _slope(self, y: Array, *args: Array) -> Array:
        return np.exp(-y - np.exp(-y))


class Certain(Distribution):
    """A value that is known."""

    _value: float

    def __init__(self, label: str, value: float) -> None:
        super().__init__(label)
        self._set(_value=value)

    def pdf(self, x: ArrayLike) -> Values:
        """Return the density: infinite at the known value, and 0 elsewhere."""
        return self._broadcast(lambda flat: np.where(flat == self._value, np.inf, 0), x)

    def _cdf(self, x: Array, *args: Array) -> Array:
        return (x >= self._value).astype(float)

    def _ppf(self, q: Array, *args: Array) -> Array:
        return np.full(q.size, self._value)

    def _moment(self, order: int, size: int, *args: Array) -> Array:
        return np.full(size, np.square(self._value) if order == 2 else self._value)


def _require_probabilities(q: ArrayLike) -> None:
    if not np.all((np.asarray(q) >= 0) & (np.asarray(q) <= 1)):
        raise ValueError(f"A probability must lie between 0 and 1 (0.9 means 90%), not {q!s}.")


def is_count(k: Array) -> Array:
    """Return a mask of the values that a count can take: the finite whole numbers from 0 up."""
    return (k >= 0) & (k == np.floor(k)) & np.isfinite(k)
