"""The families of priors that a user can choose from."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from html import escape
from numbers import Real
from typing import Any, ClassVar, cast, overload

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..base.arrays import Array, Values, tail_probabilities, unwrap
from ..numerics import gamma
from ..numerics.logspace import quiet
from ..numerics.roots import invert_cdf
from ..wording.text import number


class Prior(ABC):
    """What is believed about a parameter before the data are seen."""

    @property
    def proper(self) -> bool:
        """Whether it integrates to 1. Only a proper prior has quantiles."""
        return True

    @quiet
    def pdf(self, x: ArrayLike) -> Values:
        """Return the density; up to a constant, if the prior is improper."""
        x = np.asarray(x, dtype=float)
        low, high = self._support
        is_inside = (x >= low) & (x <= high) & (x != 0)
        return unwrap(np.where(is_inside, np.exp(self._log_pdf(x, np.log(x))), 0))

    @overload
    def ppf(self, probability: float) -> float: ...
    @overload
    def ppf(self, probability: ArrayLike) -> Values: ...
    @quiet
    def ppf(self, probability: ArrayLike) -> Values:
        """Return the value that is not exceeded with the given probability."""
        if not self.proper:
            raise ValueError(f"{self} is improper, so it has no quantiles. Give it both bounds.")
        return unwrap(self._ppf(np.asarray(probability, dtype=float)))

    def interval(self, confidence: float = 0.9) -> tuple[float, float]:
        """Return the central interval that holds the value with probability `confidence`."""
        lower, upper = tail_probabilities(confidence)
        return cast(tuple[float, float], (self.ppf(lower), self.ppf(upper)))

    @property
    def _support(self) -> tuple[float, float]:
        """The lowest and the highest value that it allows."""
        return 0.0, math.inf

    @abstractmethod
    def _log_pdf(self, x: Array, log_x: Array) -> Array:
        """Return the log density inside the support. `log_x` stays exact where `x` itself would underflow."""

    @abstractmethod
    def _ppf(self, probability: Array) -> Array:
        """Return the quantiles of a proper prior."""

    def _repr_html_(self) -> str:
        if not self.proper:
            return f"<p><b>{escape(str(self))}</b>: an improper prior</p>"
        low, high = map(number, self.interval(0.9))
        return f"<p><b>{escape(str(self))}</b>: 90% sure that the value lies between {low} and {high}</p>"


@dataclass(frozen=True)
class Gamma(Prior):
    """The gamma distribution with mean `shape / rate`.

    Parameters
    ----------
    shape, rate : float
        Both above 0. `from_range` works them out from a range.

    Examples
    --------
    >>> srgm.Gamma(30, 0.5).mean()
    60.0
    """

    shape: float
    rate: float

    def __post_init__(self) -> None:
        _require_positive(self, "shape", "rate")

    @classmethod
    @quiet
    def from_range(cls, low: float, high: float, probability: float = 0.9) -> Gamma:
        """Return the prior that is `probability` sure of a value between `low` and `high`, with equal tails.

        Parameters
        ----------
        low, high : float
            The ends of the range.
        probability : float
            How sure you are that the value lies in it.

        Examples
        --------
        >>> [round(limit) for limit in srgm.Gamma.from_range(25, 60).interval(0.9)]
        [25, 60]
        """
        if not 0 < low < high < math.inf:
            raise ValueError(
                f"The range {number(low)} to {number(high)} is impossible: its lower end must be above 0 "
                "and below its upper end. A value that is certain is a known value."
            )
        tails = np.array(tail_probabilities(probability))
        shape = _gamma_shape(math.log(high) - math.log(low), tails)
        return cls(shape, float(special.gammaincinv(shape, tails[1])) / high)

    def mean(self) -> float:
        """Return the expected value, shape / rate."""
        return self.shape / self.rate

    def _log_pdf(self, x: Array, log_x: Array) -> Array:
        # The density of log x, divided by x.
        return gamma.log_density(self.shape, log_x + math.log(self.rate)) - log_x

    def _ppf(self, probability: Array) -> Array:
        return special.gammaincinv(self.shape, probability) / self.rate

    def __str__(self) -> str:
        return f"Gamma(shape {number(self.shape)}, rate {number(self.rate)})"


@dataclass(frozen=True)
class LogNormal(Prior):
    """A prior under which the logarithm of the value is normal.

    Parameters
    ----------
    median : float
        The value that is as likely too high as too low.
    sigma : float
        The standard deviation of the logarithm.

    Examples
    --------
    >>> srgm.LogNormal(0.004, 1).ppf(0.5)
    0.004
    """

    median: float
    sigma: float

    def __post_init__(self) -> None:
        _require_positive(self, "median", "sigma")

    def _log_pdf(self, x: Array, log_x: Array) -> Array:
        return _normal_log_density(log_x - math.log(self.median), self.sigma) - log_x

    def _ppf(self, probability: Array) -> Array:
        return self.median * np.exp(self.sigma * special.ndtri(probability))

    def __str__(self) -> str:
        return f"Log-normal(median {number(self.median)}, sigma {number(self.sigma)})"


@dataclass(frozen=True)
class Normal(Prior):
    """The normal prior, for the few parameters that may be negative.

    Parameters
    ----------
    mean, sigma : float
        Its mean and standard deviation.

    Examples
    --------
    >>> srgm.Normal(2, 1).ppf(0.5)
    2.0
    """

    mean: float
    sigma: float

    def __post_init__(self) -> None:
        _require_positive(self, "sigma")
        if not math.isfinite(self.mean):
            raise ValueError(f"The mean of a Normal prior must be finite, not {self.mean}.")

    @classmethod
    def from_range(cls, low: float, high: float, probability: float = 0.9) -> Normal:
        """Return the prior that is `probability` sure of a value between `low` and `high`.

        Parameters
        ----------
        low, high : float
            The ends of the range.
        probability : float
            How sure you are that the value lies in it.
        """
        if not low < high:
            raise ValueError(
                f"The lower end of a range must be below its upper end, unlike {number(low)} to {number(high)}."
            )
        _, upper_tail = tail_probabilities(probability)
        deviations_to_high = float(special.ndtri(upper_tail))
        return cls((low + high) / 2, (high - low) / 2 / deviations_to_high)

    @property
    def _support(self) -> tuple[float, float]:
        return -math.inf, math.inf

    def _log_pdf(self, x: Array, log_x: Array) -> Array:
        return _normal_log_density(x - self.mean, self.sigma)

    def _ppf(self, probability: Array) -> Array:
        return self.mean + self.sigma * special.ndtri(probability)

    def __str__(self) -> str:
        return f"Normal(mean {number(self.mean)}, sigma {number(self.sigma)})"


@dataclass(frozen=True)
class Vague(Prior):
    """The base of `Reciprocal` and `Flat`: a density proportional to x ** (_power - 1) between optional bounds."""

    low: float | None = None
    high: float | None = None
    _power: ClassVar[int]

    def __post_init__(self) -> None:
        low, high = self._support
        # Bounds are stored as floats, and an infinite one as None, so that equal priors compare equal.
        object.__setattr__(self, "low", None if self.low is None else low)
        object.__setattr__(self, "high", None if high == math.inf else high)
        is_in_order = -math.inf < low < high
        is_negative_reciprocal = self._power == 0 and low < 0
        if not is_in_order or is_negative_reciprocal:
            raise ValueError(
                f"The bounds of a {type(self).__name__} prior must be in order: not {low}, {high}."
            )

    @property
    def _support(self) -> tuple[float, float]:
        return float(self.low or 0), math.inf if self.high is None else float(self.high)

    @property
    def proper(self) -> bool:
        """Whether its bounds make it integrate to 1."""
        low, high = self._support
        # The integral of 1/x is infinite at 0 too.
        return math.isfinite(high - low) and (low > 0 or self._power > 0)

    def __str__(self) -> str:
        low, high = self._support
        name = "Flat" if self._power else "Reciprocal (1/x)"
        if low == 0 and high == math.inf:
            return name
        return f"{name} from {number(low)} to {number(high)}"


class Reciprocal(Vague):
    """The density 1/x, under which every order of magnitude is equally likely.

    Parameters
    ----------
    low, high : float, optional
        Its bounds. It is proper only with both.

    Examples
    --------
    >>> srgm.Reciprocal(1, 100).ppf(0.5)
    10.0
    """

    _power = 0

    def _log_pdf(self, x: Array, log_x: Array) -> Array:
        if not self.proper:
            return -log_x
        low, high = self._support
        return -log_x - math.log(math.log(high / low))

    def _ppf(self, probability: Array) -> Array:
        low, high = self._support
        return low * (high / low) ** probability


class Flat(Vague):
    """The constant density.

    Parameters
    ----------
    low, high : float, optional
        Its bounds. It is proper only with an upper one.

    Examples
    --------
    >>> srgm.Flat(0, 100).ppf(0.25)
    25.0
    """

    _power = 1

    def _log_pdf(self, x: Array, log_x: Array) -> Array:
        low, high = self._support
        return np.full(np.shape(x), -math.log(high - low) if self.proper else 0.0)

    def _ppf(self, probability: Array) -> Array:
        low, high = self._support
        return low + (high - low) * probability


@dataclass(frozen=True, repr=False)
class FromScipy(Prior):
    """A frozen continuous distribution of scipy.stats."""

    distribution: Any

    @property
    def _support(self) -> tuple[float, float]:
        low, high = self.distribution.support()
        return float(low), float(high)

    def _log_pdf(self, x: Array, log_x: Array) -> Array:
        return self.distribution.logpdf(x)

    def _ppf(self, probability: Array) -> Array:
        return self.distribution.ppf(probability)

    def recipe(self) -> tuple[str, list[float], dict[str, float]]:
        """Return the distribution's name in scipy.stats, arguments and keywords, from which it can be made again."""
        frozen = self.distribution
        if type(frozen.dist) is not type(_scipy_family(frozen.dist.name)):
            raise ValueError(f"The prior {self} is not one of scipy's own, so it cannot be written down.")
        keywords = {key: float(value) for key, value in frozen.kwds.items()}
        return frozen.dist.name, list(map(float, frozen.args)), keywords

    @classmethod
    def from_recipe(cls, name: str, args: list[float], keywords: dict[str, float]) -> FromScipy:
        """Return the prior that `recipe` wrote down."""
        family = _scipy_family(name)
        if family is None:
            raise ValueError(f"scipy.stats has no continuous distribution {name!r}.")
        return cls(family(*map(float, args), **{key: float(value) for key, value in keywords.items()}))

    def __repr__(self) -> str:
        frozen = self.distribution
        arguments = [*map(number, frozen.args), *(f"{key}={number(v)}" for key, v in frozen.kwds.items())]
        return f"scipy.stats.{frozen.dist.name}({', '.join(arguments)})"


def _gamma_shape(log_ratio: float, tails: Array) -> float:
    """Return the shape at which a gamma's quantiles at the two `tails` are a factor exp(log_ratio) apart.

    That factor does not depend on the rate, and falls as the shape grows.
    """

    def narrowness(log_shape: Array, _: Array) -> Array:
        # The solver inverts a cdf, so this function imitates one: it rises with the shape, and is 0.5 at the solution.
        # The second row is the density, which is left at 0 as it is not known.
        lower, upper = special.gammaincinv(np.exp(log_shape), tails)
        excess_width = np.log(np.log(upper / lower) / log_ratio)
        return np.array([[special.ndtr(-excess_width)], [0.0]])

    log_shape = invert_cdf(narrowness, np.array([0.5]), guess=np.array([1.0]), reach=60)[0]
    return float(np.exp(log_shape))


def _scipy_family(name: str) -> Any:
    """Return the continuous distribution of this name in scipy.stats, or None."""
    from scipy import stats

    family = vars(stats).get(name)
    return family if isinstance(family, stats.rv_continuous) else None


def _normal_log_density(offset: Array, sigma: float) -> Array:
    """Return the log density of a normal distribution at `offset` from its mean."""
    return -((offset / sigma) ** 2) / 2 - math.log(sigma * math.sqrt(2 * math.pi))


def _require_positive(prior: Prior, *fields: str) -> None:
    """Raise ValueError unless each of the prior's `fields` is a positive number, and store them as floats."""
    for name in fields:
        value = getattr(prior, name)
        if not isinstance(value, Real) or not 0 < float(value) < math.inf:
            raise ValueError(
                f"The {name} of a {type(prior).__name__} prior must be a positive number, not {value!r}. "
                "For a non-informative prior, use Reciprocal() or Flat()."
            )
        object.__setattr__(prior, name, float(value))
