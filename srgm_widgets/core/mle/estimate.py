"""A maximum-likelihood estimate, with its confidence intervals."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..base.arrays import Array, Seed, Values, tail_probabilities, unwrap
from ..base.errors import NoEstimateError, ReliabilityWarning
from ..base.immutable import Immutable
from ..numerics.logspace import quiet
from ..wording.text import Tabular, number
from .uncertainty import Uncertainty

METHODS = ("profile", "wald", "log-wald", "bootstrap")


class Estimate(Immutable, Tabular):
    """A function of the parameters, or an array of them if the question was asked of an array."""

    label: str
    shape: tuple[int, ...]
    _uncertainty: Uncertainty
    _function: Callable[..., Array]
    _args: list[Array]
    _survival: bool
    _reciprocal: bool
    _no_interval: str

    def __init__(
        self,
        label: str,
        uncertainty: Uncertainty,
        function: Callable[..., Array],
        args: Sequence[ArrayLike],
        *,
        survival: bool = False,
        reciprocal: bool = False,
        no_interval: str = "",
    ) -> None:
        """Describe the quantity to estimate. Nothing is computed until it is asked for.

        `function(points, *args)` gets `args` broadcast together and flattened, and returns an array with the axes
        (element of `args`, point). Its result is called the inner value. The estimate is exp(-inner) with
        `survival`, 1 / inner with `reciprocal`, and otherwise the inner value itself. Intervals are found for the
        inner value and then transformed. If there can be no interval, `no_interval` gives the reason.
        """
        arrays = [np.array(arg, dtype=float) for arg in np.broadcast_arrays(*args)]
        self._set(label=label, shape=arrays[0].shape if arrays else (), _args=[a.ravel() for a in arrays])
        self._set(_uncertainty=uncertainty, _function=function, _survival=survival, _reciprocal=reciprocal)
        self._set(_no_interval=no_interval)

    @property
    @quiet
    def value(self) -> Values:
        """The maximum-likelihood estimate."""
        return self._shaped(self._outer(self._inner))

    @property
    @quiet
    def se(self) -> Values:
        """The standard error, from the observed information and the delta method."""
        if self._reciprocal:
            return self._shaped(self._inner_se / self._inner**2)
        if self._survival:
            return self._shaped(self._inner_se * np.exp(-self._inner))
        return self._shaped(self._inner_se)

    def interval(
        self, confidence: float = 0.95, method: str = "profile", *, replicates: int = 1000, rng: Seed = 0
    ) -> tuple[Values, Values]:
        """Return a confidence interval, as its lower and upper limit.

        Parameters
        ----------
        confidence : float
            Its level; 0.95 means 95%.
        method : {"profile", "wald", "log-wald", "bootstrap"}
            "profile" follows the likelihood, and a side that the data do not bound is infinite. "wald" is
            symmetric, and may reach impossible values. "log-wald" is symmetric in the logarithm (for a
            reliability, in the logarithm of the expected failures). "bootstrap" refits simulated tests.
        replicates : int
            How many tests the bootstrap simulates.
        rng : int or numpy.random.Generator
            The bootstrap's seed.
        """
        if method not in METHODS:
            raise ValueError(f"The method must be one of {', '.join(METHODS)}, not {method!r}.")
        limits, without_estimate = confidence_limits(self, confidence, method, replicates, rng)
        if without_estimate > replicates / 100:  # Fewer than 1% are not worth a warning.
            message = (
                f"{without_estimate} of the {replicates} simulated tests had no estimate. They count at the "
                "limit that their likelihood tends to, which may be infinite."
            )
            warnings.warn(ReliabilityWarning(message), stacklevel=2)
        return limits

    @property
    def _inner(self) -> Array:
        """The inner value at the maximum, for each element."""
        return self._inner_at(self._uncertainty.optimum.point[:, None])[:, 0]

    @property
    def _inner_se(self) -> Array:
        """The standard error of the inner value, for each element."""
        return np.sqrt((self._required_uncertainty().deviations(self._inner_at) ** 2).sum(axis=1))

    def _required_uncertainty(self) -> Uncertainty:
        """Return the fit's uncertainty, or raise NoEstimateError if this estimate has no interval."""
        if self._no_interval:
            raise NoEstimateError(self._no_interval)
        return self._uncertainty

    def _outer(self, inner: Array) -> Array:
        """Return the estimated quantity that corresponds to an inner value."""
        if self._survival:
            return np.exp(-inner)
        if self._reciprocal:
            return 1 / inner
        return inner

    def _inner_at(self, points: Array) -> Array:
        """Return the inner value, with the axes (element, point)."""
        return np.atleast_2d(self._function(points, *self._args))

    def _element(self, index: int) -> Callable[[Array], Array]:
        """Return the function that gives the inner value of element number `index` at each point."""
        return lambda points: self._function(points, *(arg[[index]] for arg in self._args)).ravel()

    def _shaped(self, values: Array) -> Values:
        """Return flat values in the shape of the question; as a float if the question was a single number."""
        return unwrap(values.reshape(self.shape))

    def __float__(self) -> float:
        return float(self.value)

    def as_table(self) -> tuple[str, list[str], list[list[str]]]:
        if self.shape:
            return f"{self.label} (an array of shape {self.shape})", [], []
        try:
            low, high = map(number, self.interval(0.95))
        except NoEstimateError:
            return self.label, [], [["Estimate", number(self.value)]]
        return (
            self.label,
            [],
            [["Estimate", number(self.value)], ["95% profile interval", f"{low} to {high}"]],
        )


@quiet
def confidence_limits(
    estimate: Estimate, confidence: float, method: str, replicates: int = 1000, rng: Seed = 0
) -> tuple[tuple[Values, Values], int]:
    """Return the confidence interval, and how many bootstrap replicates had no estimate. It never warns."""
    tails = np.array(tail_probabilities(float(confidence)))
    z = special.ndtri(tails)[:, None]  # The normal quantiles of the lower and the upper limit.
    if method == "wald":
        lower, upper = np.ravel(estimate.value) + z * np.ravel(estimate.se)
        return (estimate._shaped(lower), estimate._shaped(upper)), 0

    # The other methods give limits of the inner value, with the axes (side, element).
    without_estimate = 0
    if method == "log-wald":
        if (estimate._inner < 0).any():
            raise ValueError("A log-Wald interval needs a positive estimate; use another method.")
        se_of_log = np.nan_to_num(estimate._inner_se / estimate._inner)
        limits = estimate._inner * np.exp(z * se_of_log)
    elif method == "profile":
        fall = float(z[1, 0] ** 2 / 2)  # Half the quantile of chi-square with one degree of freedom.
        region = estimate._required_uncertainty().region(fall)
        limits = np.transpose([region.extremes(estimate._element(i)) for i in range(estimate._inner.size)])
    else:
        uncertainty = estimate._required_uncertainty()
        values, without_estimate = uncertainty.bootstrap(estimate._inner_at, replicates, rng)
        limits = np.quantile(values, tails, axis=1, method="inverted_cdf")
    if estimate._survival or estimate._reciprocal:
        limits = limits[::-1]  # Both transforms fall as the inner value rises.
    lower, upper = estimate._outer(limits)
    return (estimate._shaped(lower), estimate._shaped(upper)), without_estimate
