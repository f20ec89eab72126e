"""The scipy.stats vocabulary that every Bayesian answer speaks."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, Self, overload

import numpy as np
from numpy.typing import ArrayLike

from ...base.arrays import Array, Seed, Values, as_floats, tail_probabilities, unwrap
from ...base.immutable import Immutable
from ...numerics.logspace import quiet
from ...numerics.roots import invert_cdf
from ...wording.text import Tabular, number

TOLERANCE = 5e-7
"""The roughness allowed in a probability's integrand. The error itself is far smaller."""


class Distribution(Immutable, Tabular, ABC):
    """An uncertain quantity, or an array of them if the question was asked of an array.

    Its methods are those of a frozen scipy.stats distribution.
    """

    label: str
    _args: tuple[Array, ...]
    _origin = 0.0
    _number: Callable[[Any], ArrayLike] = staticmethod(np.asarray)
    """For an answer that is a time, it puts a date or a duration on the test clock."""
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
        """For a row of answers, what they were asked about: its name, and its value for each answer."""
        if self._asked_of and np.shape(self._asked_of[1]) == self.shape:
            name, values = self._asked_of
            return name, np.asarray(values, dtype=float)
        return "Place in the array", np.arange(np.prod(self.shape[:1]), dtype=float)

    @quiet
    def sketch(self, probabilities: Sequence[float]) -> Array:
        """Return quantiles quickly, and only as precisely as a chart can show them.

        There is one row for each probability, and one column for each element of the answer.
        """
        return self._sketch(np.asarray(probabilities))

    def cdf(self, x: ArrayLike) -> Values:
        """The probability of a value of at most `x`."""
        return self._broadcast(lambda *flat: np.clip(self._cdf(*flat), 0, 1), x)

    def sf(self, x: ArrayLike) -> Values:
        """The probability of a value above `x`."""
        return 1 - self.cdf(x)

    @overload
    def ppf(self, q: Sequence[float]) -> Array: ...
    @overload
    def ppf(self, q: ArrayLike) -> Values: ...
    def ppf(self, q: ArrayLike) -> Values:
        """The value that is not exceeded with probability `q`."""
        if not np.all((np.asarray(q) >= 0) & (np.asarray(q) <= 1)):
            raise ValueError(f"A probability must lie between 0 and 1 (0.9 means 90%), not {q!s}.")
        return self._broadcast(self._ppf, q)

    def isf(self, q: ArrayLike) -> Values:
        """The value that is exceeded with probability `q`."""
        return self.ppf(1 - np.asarray(q))

    def median(self) -> Values:
        """The value that is exceeded with probability one half."""
        return self.ppf(0.5)

    def mean(self) -> Values:
        """The expected value. A heavy tail can make it infinite; the median is then the better summary."""
        return self._origin + self._moments(1)

    @quiet
    def var(self) -> Values:
        """The variance. It is infinite wherever the mean is, and for some lighter tails too."""
        first, second = self._moments(1), self._moments(2)
        return unwrap(np.where(np.isinf(first), np.inf, np.maximum(second - np.square(first), 0)))

    def std(self) -> Values:
        """The standard deviation."""
        return self.var() ** 0.5

    def interval(self, confidence: ArrayLike = 0.9) -> tuple[Values, Values]:
        """The central interval that holds the value with the given probability."""
        tails = np.broadcast_arrays(*tail_probabilities(confidence), np.empty(self.shape))[:2]
        lower, upper = np.asarray(self.ppf(np.stack(tails)))
        return unwrap(lower), unwrap(upper)

    @quiet
    def rvs(self, size: int | tuple[int, ...] | None = None, random_state: Seed = None) -> Values:
        """Independent random draws.

        Parameters
        ----------
        size : int or tuple of int, optional
            The shape of the result.
        random_state : int or numpy.random.Generator, optional
            A seed, for draws that can be repeated.
        """
        shape = self.shape if size is None else np.broadcast_shapes(size, self.shape)
        args = [np.broadcast_to(arg, shape).ravel() for arg in self._args]
        return unwrap(
            self._rvs(np.random.default_rng(random_state), int(np.prod(shape)), *args).reshape(shape)
        )

    # These take flat arrays of one length: their own argument, then the question's.

    @abstractmethod
    def _cdf(self, x: Array, *args: Array) -> Array: ...

    @abstractmethod
    def _ppf(self, q: Array, *args: Array) -> Array: ...

    @abstractmethod
    def _moment(self, order: int, size: int, *args: Array) -> Array:
        """The mean of (value - origin) ** order, for an order of 1 or 2."""

    def _reading(self, number: Callable[[Any], ArrayLike]) -> Self:
        self._set(_number=number)
        return self

    def _over(self, name: str, values: ArrayLike) -> Self:
        self._set(_asked_of=(name, values))
        return self

    def _moments(self, order: int) -> Values:
        return self._broadcast(lambda zeros, *args: self._moment(order, zeros.size, *args), 0.0)

    def _sketch(self, probabilities: Array) -> Array:
        return np.asarray(self.ppf(probabilities.reshape(-1, *[1] * len(self.shape)))).reshape(
            probabilities.size, -1
        )

    def _rvs(self, rng: np.random.Generator, size: int, *args: Array) -> Array:
        return self._ppf(rng.random(size), *args)

    @quiet
    def _broadcast(self, method: Callable[..., Array], x: ArrayLike) -> Values:
        x, *args = np.broadcast_arrays(as_floats(self._number(x), "The value asked about"), *self._args)
        if np.isnan(x).any():
            raise ValueError("The value asked about is not a number.")
        values = method(x.ravel(), *(arg.ravel() for arg in args)) if x.size else x
        return unwrap(values.reshape(x.shape))

    def as_table(self) -> tuple[str, list[str], list[list[str]]]:
        if self.shape:
            return f"{self.label} (an array of shape {self.shape})", [], []
        low, median, high = map(number, self.ppf([0.05, 0.5, 0.95]))
        return self.label, [], [["Median", median], ["90% interval", f"{low} to {high}"]]


class Discrete(Distribution):
    """A number of failures."""

    def pmf(self, k: ArrayLike) -> Values:
        """The probability of exactly `k` failures."""
        return self._broadcast(self._pmf, k)

    @abstractmethod
    def _pmf(self, k: Array, *args: Array) -> Array: ...


class Continuous(Distribution):
    """Worked out on a scale y that rises with the value and covers the whole line."""

    def pdf(self, x: ArrayLike) -> Values:
        """The density. It leaves out any probability that sits on a single value."""
        return self._broadcast(self._pdf, x)

    @quiet
    def sketch_curves(self, x: ArrayLike) -> tuple[Array, Array]:
        """Return the cdf and the density at points inside the range, only as precisely as a chart can show them."""
        x, *args = np.broadcast_arrays(np.asarray(x, dtype=float), *self._args)
        y = self._to_y(x, *args)
        cdf, density = self._cdf_and_pdf(y, np.full(y.size, 1e-3), *args)
        return cdf, density / self._slope(y, *args)

    @abstractmethod
    def _cdf_and_pdf(self, y: Array, tolerance: Array, *args: Array) -> Array:
        """Both on the scale y, which may be infinite."""

    def _guess(self, q: Array, *args: Array) -> Array:
        """Roughly the quantile, on the scale y."""
        return np.zeros(q.size)

    def _inverse_moment(self, order: int, size: int, *args: Array) -> Array:
        """The mean of value ** -order. Only a failure rate needs it."""
        raise NotImplementedError

    def _to_y(self, x: Array, *args: Array) -> Array:
        return np.log(np.maximum(x - self._origin, 0))

    def _from_y(self, y: Array, *args: Array) -> Array:
        return self._origin + np.exp(y)

    def _slope(self, y: Array, *args: Array) -> Array:
        """dx / dy."""
        return np.exp(y)

    def _cdf(self, x: Array, *args: Array) -> Array:
        inside = self._cdf_and_pdf(self._to_y(x, *args), np.full(x.size, TOLERANCE), *args)[0]
        return np.where(x < self._from_y(np.full(x.size, -np.inf), *args), 0, inside)

    def _pdf(self, x: Array, *args: Array) -> Array:
        y = self._to_y(x, *args)
        return np.where(np.isfinite(y), self._density(y, *args) / self._slope(y, *args), 0)

    def _density(self, y: Array, *args: Array) -> Array:
        return self._cdf_and_pdf(y, np.full(y.size, TOLERANCE / 10), *args)[1]

    def _ppf(self, q: Array, *args: Array) -> Array:
        y = np.where(q > 0, np.inf, -np.inf)
        if (open_ := self._needs_solving(q, y, *args)).any():
            q_open, open_args = q[open_], [arg[open_] for arg in args]
            tolerance = np.clip(20 * np.minimum(q_open, 1 - q_open), 1e-5, 2) * TOLERANCE

            def evaluate(points: Array, which: Array) -> Array:
                return self._cdf_and_pdf(points, tolerance[which], *(arg[which] for arg in open_args))

            y[open_] = invert_cdf(evaluate, q_open, self._guess(q_open, *open_args))
        return self._from_y(y, *args)

    def _needs_solving(self, q: Array, y: Array, *args: Array) -> Array:
        """Which quantiles lie inside the range. It may set the others in `y`."""
        return (q > 0) & (q < 1)


class ReliabilityScale(Continuous):
    """For a value exp(-m), the scale y is -log(m)."""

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
        """Infinite at the known value, and 0 elsewhere."""
        return self._broadcast(lambda flat: np.where(flat == self._value, np.inf, 0), x)

    def _cdf(self, x: Array, *args: Array) -> Array:
        return (x >= self._value).astype(float)

    def _ppf(self, q: Array, *args: Array) -> Array:
        return np.full(q.size, self._value)

    def _moment(self, order: int, size: int, *args: Array) -> Array:
        return np.full(size, np.square(self._value) if order == 2 else self._value)
