"""What a model must supply, and what follows from it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from ..base.arrays import Array
from ..base.errors import NoEstimateError
from ..numerics.logspace import log1mexp, quiet
from ..numerics.roots import bisect

# The tanh-sinh rule on (0, 1), which copes with an intensity that is infinite at 0.
_STEPS = np.arange(-20, 16) / 5
_FRACTIONS = 1 / (1 + np.exp(-np.pi * np.sinh(_STEPS)))
_SHARES = np.pi / 5 * np.cosh(_STEPS) * _FRACTIONS * (1 - _FRACTIONS)

REGISTRY: dict[str, Model] = {}


@dataclass(frozen=True)
class Parameter:
    """A parameter of G, for a model of your own.

    Parameters
    ----------
    name : str
        The name of G's argument.
    label : str
        What tables and charts call it; by default, its name.
    rate : bool
        Whether it is measured per unit of time. Any other parameter has no unit.
    median, sigma : float
        Its default prior is log-normal with these; for a rate, the prior of rate times test length.
    signed : bool
        Whether it may be negative. Its default prior is then normal.
    """

    name: str
    label: str = ""
    rate: bool = False
    median: float = 1.0
    sigma: float = 1.5
    signed: bool = False

    def __str__(self) -> str:
        return self.label or self.name


ALPHA = Parameter("alpha")
BETA = Parameter("beta", "Detection rate (β)", rate=True, median=2.0)
SHAPE = Parameter("shape", "Shape", sigma=0.75)


class Model:
    """A Poisson process with mean value `alpha * G(t)` and intensity `alpha * g(t)`.

    A subclass sets `name` and up to two `parameters`, and defines `G` and `g`, or their logarithms.
    Each takes the time and then the parameters, as numpy arrays that broadcast. Defining the
    class makes its name known to every function and panel.
    """

    name: ClassVar[str]
    title: ClassVar[str]
    formula: ClassVar[str] = "m(t) = α G(t)"
    parameters: ClassVar[tuple[Parameter, ...]] = (BETA,)
    _mean_time_suffices: ClassVar[bool] = False
    """True if log g(t) is linear in t, apart from terms that are free of the parameters."""

    def __init_subclass__(cls) -> None:
        if "name" not in vars(cls):
            return
        taken = REGISTRY.get(cls.name)
        if taken is not None and type(taken).__module__.startswith(__package__ or ""):
            raise ValueError(f"{cls.name!r} is a built-in model; give yours another name.")
        if len(cls.parameters) > 2 or any(parameter.name == "alpha" for parameter in cls.parameters):
            raise ValueError("A model may have up to two parameters besides alpha, which is not listed.")
        for plain, logarithm in (("G", "log_G"), ("g", "log_g")):
            if all(getattr(cls, method) is getattr(Model, method) for method in (plain, logarithm)):
                raise TypeError(f"The model {cls.name!r} must define {plain} or {logarithm}.")
        cls.title = vars(cls).get("title", cls.name)
        model = cls()
        if not cls.__module__.startswith(__package__ or ""):
            model._check_formulas()
        REGISTRY[cls.name] = model

    @quiet
    def G(self, t: Any, *args: Any, **params: Any) -> Array:
        """The mean value at time `t`, divided by alpha. It is 0 at time 0."""
        return np.exp(self.log_G(np.asarray(t, dtype=float), *args, **params))

    @quiet
    def g(self, t: Any, *args: Any, **params: Any) -> Array:
        """The derivative of G: the intensity at time `t`, divided by alpha."""
        return np.exp(self.log_g(np.asarray(t, dtype=float), *args, **params))

    def log_G(self, t: Any, *args: Any, **params: Any) -> Array:
        """The logarithm of G. Define it in place of G to keep more digits."""
        values = np.array(self.G(np.minimum(t, 1e100), *args, **params), dtype=float)
        if (tiny := values < 1e-5).any():
            # A plain formula such as 1 - exp(-x) loses its digits here, but the integral of g does not.
            def there(array: Any) -> Array:
                return np.broadcast_to(array, tiny.shape)[tiny][:, None]

            inner = {name: there(value) for name, value in params.items()}
            areas = (self.g(there(t) * _FRACTIONS, *map(there, args), **inner) * there(t)) @ _SHARES
            values[tiny] = np.where(np.abs(areas - values[tiny]) < 1e-14, areas, values[tiny])
        return np.log(values)

    def log_g(self, t: Any, *args: Any, **params: Any) -> Array:
        """The logarithm of g. Define it in place of g to keep more digits."""
        return np.log(self.g(np.minimum(t, 1e100), *args, **params))

    def peak(self, *args: Any, **params: Any) -> Array:
        """The time after which the intensity never rises again; infinite if it rises for ever."""
        rates = [params[parameter.name] for parameter in self.parameters if parameter.rate]
        origin = -np.log(np.abs(rates[0])) if rates else 0.0

        def falling(log_time: Array) -> Array:
            earlier, later = (self.log_g(np.exp(log_time + lag), *args, **params) for lag in (-1e-4, 1e-4))
            # An intensity that has underflowed is past its peak, unless nothing has happened yet.
            started = self.log_G(np.exp(log_time), *args, **params) > -30
            return np.where(later > -np.inf, later <= earlier, started)

        return np.exp(bisect(falling, origin - 20, origin + 20, steps=26))

    @cached_property
    @quiet
    def finite(self) -> bool:
        """Whether the failures run out, whatever the parameters."""
        late = self.log_G(np.array([1e40, 1e80]), **typical_params(self, 1.0))
        return bool(abs(late[1] - late[0]) < 1e-6)

    @property
    def alpha_label(self) -> str:
        """What tables and charts call alpha."""
        return "Total faults (α)" if self.finite else "Scale (α)"

    def _require_finite(self) -> None:
        if not self.finite:
            raise NoEstimateError(
                f"The number of faults remaining is unbounded under the {self.title} model, in which "
                "failures need never run out. Ask for the failures up to some time instead, or use a model "
                "with a finite number of faults, such as Goel-Okumoto."
            )

    @quiet
    def _check_formulas(self) -> None:
        """A slip in G or g would otherwise give wrong answers with no sign of trouble."""
        times, params = (
            np.array([0.05, 0.3, 0.9]),
            {k: np.float64(v) for k, v in typical_params(self, 1.0).items()},
        )
        slopes = (self.G(times + 1e-6, **params) - self.G(times - 1e-6, **params)) / 2e-6
        if not (np.allclose(slopes, self.g(times, **params), rtol=1e-4, atol=1e-9) and slopes.max() > 0):
            raise ValueError(f"In the model {self.name!r}, g is not the derivative of a rising G.")
        if abs(self.G(times * 0, **params)[0]) > 1e-9:
            raise ValueError(f"In the model {self.name!r}, G must be 0 at time 0.")

    def _log_mass(self, start: Any, stop: Any, params: dict[str, Any]) -> Array:
        """log(G(stop) - G(start))."""
        return self._log_rise(start, stop, self.log_G(start, **params), self.log_G(stop, **params), params)

    def _log_masses(self, edges: Array, starts: Array, stops: Array, params: dict[str, Any]) -> Array:
        """The same for many intervals, given by their places in `edges`, so that neighbours share the work."""
        log_G = self.log_G(edges, **params)
        return self._log_rise(
            edges[starts], edges[stops], log_G.take(starts, -1), log_G.take(stops, -1), params
        )

    def _log_rise(self, start: Any, stop: Any, lower: Array, upper: Array, params: dict[str, Any]) -> Array:
        gap = upper - lower
        mass = upper + np.log(-np.expm1(-gap))
        if (gap > 1e-290).all():
            return mass
        mass = np.where(gap > 0, mass, -np.inf)
        if not (spent := (gap < 1e-290) & (stop > start)).any():
            return mass
        # So far out that G no longer changes: take the intensity to fall exponentially.
        first = self.log_g(start, **params)
        decay = (first - self.log_g(start * (1 + 1e-6), **params)) / (start * 1e-6)
        tail = first - np.log(decay) + log1mexp(decay * (stop - start))
        return np.where(spent & np.isfinite(tail), tail, mass)

    def _time_of(self, log_G: Array, params: dict[str, Any]) -> Array:
        """The time at which log G reaches the given value; infinite if it never does."""
        log_time = bisect(lambda trial: self.log_G(np.exp(trial), **params) >= log_G, -600.0, 600.0)
        return np.where(log_time > 599, np.inf, np.exp(log_time))

    def __eq__(self, other: object) -> bool:
        return type(self) is type(other)

    def __hash__(self) -> int:
        return hash(type(self))

    def __repr__(self) -> str:
        return f"{self.title} model: {self.formula}"


def parameter_of(model: Model, name: str) -> Parameter:
    """One of the model's parameters, alpha included."""
    parameters = {parameter.name: parameter for parameter in (ALPHA, *model.parameters)}
    if name not in parameters:
        raise ValueError(
            f"The {model.title} model has no parameter {name!r}; it has {', '.join(parameters)}."
        )
    return parameters[name]


def label_of(model: Model, name: str) -> str:
    return model.alpha_label if name == "alpha" else str(parameter_of(model, name))


def parameter_labels(model: Model) -> dict[str, str]:
    return {parameter.name: label_of(model, parameter.name) for parameter in (ALPHA, *model.parameters)}


def typical_params(model: Model, end: float) -> dict[str, float]:
    """Ordinary values for a test of length `end`, kept off special cases such as shape = 1."""
    return {p.name: 1.1 * p.median / (end if p.rate else 1) for p in model.parameters}
