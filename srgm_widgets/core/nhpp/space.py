"""Coordinates for the parameters that are free of bounds and of the time unit."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..base.arrays import Array
from ..models import Model, Parameter
from ..numerics.logspace import log1mexp, softplus
from .likelihood import Params


@dataclass(frozen=True)
class Axis:
    """One parameter, on two scales.

    Its *position* is the log of its unit-free value (the arcsinh, if it may be negative). Its *squeezed*
    position draws in the far tails and stretches any bounds to infinity, which suits quadrature.
    """

    parameter: Parameter
    end: float
    """The length of the test."""
    low: float = -np.inf
    high: float = np.inf
    """Bounds on the position."""

    @cached_property
    def unit(self) -> float:
        """The value that counts as 1. For a rate, that is once in the length of the test."""
        return 1 / self.end if self.parameter.rate else 1.0

    @cached_property
    def limit(self) -> float:
        """The position beyond which a model has reached its limiting form, and is not evaluated."""
        if self.parameter.signed:
            # sinh is about 600,000 at 14, and 100 at 5.3.
            return 14.0 if self.parameter.rate else 5.3
        # exp is about 1e100 at 230, which leaves room to multiply it without overflow.
        return 230.0 if self.parameter.rate else 100.0

    @property
    def _unbounded(self) -> bool:
        return self.low == -np.inf and self.high == np.inf

    def value(self, position: Array) -> Array:
        """Return the parameter's value at a position."""
        position = np.minimum(np.maximum(position, -self.limit), self.limit)
        return (np.sinh(position) if self.parameter.signed else np.exp(position)) * self.unit

    def position(self, value: Array | float) -> Array:
        """Return the position of a value of the parameter."""
        free = np.divide(value, self.unit)
        return np.arcsinh(free) if self.parameter.signed else np.log(np.maximum(free, 0))

    def log_slope(self, position: Array) -> Array:
        """Return log(d value / d position), which turns a density of the value into one of the position."""
        # The derivative of sinh is cosh, whose logarithm is written so that it cannot overflow.
        stretch = np.logaddexp(position, -position) - np.log(2) if self.parameter.signed else position
        return stretch + np.log(self.unit)

    def between(self, low: float, high: float) -> Axis:
        """Return the axis with bounds at these values of the parameter."""
        return Axis(self.parameter, self.end, float(self.position(low)), float(self.position(high)))

    def unsqueeze(self, squeezed: Array) -> Array:
        """Return the position at a squeezed position.

        sinh spreads the tails out again, and two softplus terms bend the result to lie within any bounds.
        """
        free = 2 * np.sinh(squeezed / 2)
        if self._unbounded:
            return free
        bounded = free + softplus(self.low - free) - softplus(free - self.high)
        return np.minimum(np.maximum(bounded, self.low), self.high)

    def log_stretch(self, squeezed: Array) -> Array:
        """Return log(d position / d squeezed)."""
        stretch = np.log(np.cosh(squeezed / 2))
        if self._unbounded:
            return stretch
        free = 2 * np.sinh(squeezed / 2)
        narrowing = np.log(-np.expm1(self.low - self.high))
        return stretch - softplus(self.low - free) - softplus(free - self.high) + narrowing

    def squeeze(self, position: Array) -> Array:
        """Return the squeezed position of a position. It is infinite at a bound and beyond."""
        inside = position + log1mexp(position - self.low) - log1mexp(self.high - position)
        free = np.where(position <= self.low, -np.inf, np.where(position >= self.high, np.inf, inside))
        return 2 * np.arcsinh(free / 2)


@dataclass(frozen=True)
class Space:
    """The parameters of G: an axis for each free one, and the values of the rest."""

    axes: tuple[Axis, ...]
    known: Mapping[str, float] = field(default_factory=dict)

    @classmethod
    def of(cls, model: Model, end: float, known: Mapping[str, float] | None = None) -> Space:
        """Return the space of a model's parameters for a test of length `end`, with the `known` ones held fixed."""
        known = {name: value for name, value in (known or {}).items() if name != "alpha"}
        return cls(tuple(Axis(p, end) for p in model.parameters if p.name not in known), known)

    @property
    def names(self) -> list[str]:
        return [axis.parameter.name for axis in self.axes]

    @property
    def limits(self) -> Array:
        return np.array([axis.limit for axis in self.axes])

    def params(self, *positions: Array) -> Params:
        """Return all the parameters of G by name, given a position on each axis."""
        free = {axis.parameter.name: axis.value(at) for axis, at in zip(self.axes, positions, strict=True)}
        return free | {name: np.float64(value) for name, value in self.known.items()}

    def unsqueeze(self, *squeezed: Array) -> list[Array]:
        """Return the position on each axis, given a squeezed position on each."""
        return [axis.unsqueeze(at) for axis, at in zip(self.axes, squeezed, strict=True)]
