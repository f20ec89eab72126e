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

# The nodes and weights of the tanh-sinh rule on (0, 1), which copes with an intensity that is infinite at 0.
_STEPS = np.arange(-20, 16) / 5
_NODES = 1 / (1 + np.exp(-np.pi * np.sinh(_STEPS)))
_WEIGHTS = np.pi / 5 * np.cosh(_STEPS) * _NODES * (1 - _NODES)

_LATEST = 1e100
"""The time that stands for infinity in a user's formula, where inf * 0 would give NaN."""
_LEAST_RISE = 1e-290
"""A rise in log G below this is about to underflow, and has too few digits left to use."""

REGISTRY: dict[str, Model] = {}
"""Every model that has been defined, by name."""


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
        The median and sigma of its default log-normal prior. For a rate, they describe rate × test length.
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
    """Whether the likelihood needs only the mean failure time, because log g(t) is linear in t (apart from terms
    that are free of the parameters)."""

    def __init_subclass__(cls) -> None:
        """Check a new model and register it. A subclass with no `name` of its own is only a base for others."""
        if "name" not in vars(cls):
            return
        namesake = REGISTRY.get(cls.name)
        if namesake is not None and _is_built_in(type(namesake)):
            raise ValueError(f"{cls.name!r} is a built-in model; give yours another name.")
        if len(cls.parameters) > 2 or any(parameter.name == "alpha" for parameter in cls.parameters):
            raise ValueError("A model may have up to two parameters besides alpha, which is not listed.")
        for plain, logarithm in (("G", "log_G"), ("g", "log_g")):
            defines_neither = all(getattr(cls, name) is getattr(Model, name) for name in (plain, logarithm))
            if defines_neither:
                raise TypeError(f"The model {cls.name!r} must define {plain} or {logarithm}.")
        cls.title = vars(cls).get("title", cls.name)
        model = cls()
        if not _is_built_in(cls):
            model._check_formulas()
        REGISTRY[cls.name] = model

    @quiet
    def G(self, t: Any, *args: Any, **params: Any) -> Array:
        """Return the mean value at time `t`, divided by alpha. It is 0 at time 0."""
        return np.exp(self.log_G(np.asarray(t, dtype=float), *args, **params))

    @quiet
    def g(self, t: Any, *args: Any, **params: Any) -> Array:
        """Return the derivative of G: the intensity at time `t`, divided by alpha."""
        return np.exp(self.log_g(np.asarray(t, dtype=float), *args, **params))

    def log_G(self, t: Any, *args: Any, **params: Any) -> Array:
        """Return the logarithm of G. Define it in place of G to keep more digits."""
        values = np.array(self.G(np.minimum(t, _LATEST), *args, **params), dtype=float)
        tiny = values < 1e-5
        if tiny.any():
            # A plain formula such as 1 - exp(-x) loses its digits here, but the integral of g does not.
            def where_tiny(array: Any) -> Array:
                return np.broadcast_to(array, tiny.shape)[tiny][:, None]

            times = where_tiny(t)
            tiny_params = {name: where_tiny(value) for name, value in params.items()}
            integrals = (self.g(times * _NODES, *map(where_tiny, args), **tiny_params) * times) @ _WEIGHTS
            # A difference beyond the formula's rounding error means that the quadrature is the one at fault.
            agrees = np.abs(integrals - values[tiny]) < 1e-14
            values[tiny] = np.where(agrees, integrals, values[tiny])
        return np.log(values)

    def log_g(self, t: Any, *args: Any, **params: Any) -> Array:
        """Return the logarithm of g. Define it in place of g to keep more digits."""
        return np.log(self.g(np.minimum(t, _LATEST), *args, **params))

    def peak(self, *args: Any, **params: Any) -> Array:
        """Return the time after which the intensity never rises again; infinite if it rises for ever.

        This default finds the time by a search. In place of infinity, it returns the end of the search: exp(20)
        times the model's time scale.
        """
        rates = [params[parameter.name] for parameter in self.parameters if parameter.rate]
        log_time_scale = -np.log(np.abs(rates[0])) if rates else 0.0

        def falling(log_time: Array) -> Array:
            earlier, later = (self.log_g(np.exp(log_time + lag), *args, **params) for lag in (-1e-4, 1e-4))
            # An intensity that has underflowed is past its peak, unless nothing has happened yet.
            started = self.log_G(np.exp(log_time), *args, **params) > -30
            return np.where(later > -np.inf, later <= earlier, started)

        # 26 halvings of this range give the time to about six digits.
        return np.exp(bisect(falling, log_time_scale - 20, log_time_scale + 20, steps=26))

    @cached_property
    @quiet
    def finite(self) -> bool:
        """Whether the failures run out, whatever the parameters."""
        # Failures run out if G is the same at two times that are both very late, and far apart.
        late = self.log_G(np.array([1e40, 1e80]), **typical_params(self, 1.0))
        return bool(abs(late[1] - late[0]) < 1e-6)

    @property
    def alpha_label(self) -> str:
        """What tables and charts call alpha."""
        return "Total faults (α)" if self.finite else "Scale (α)"

    def _require_finite(self) -> None:
        """Raise NoEstimateError unless the model has a finite number of faults."""
        if not self.finite:
            raise NoEstimateError(
                f"The number of faults remaining is unbounded under the {self.title} model, in which "
                "failures need never run out. Ask for the failures up to some time instead, or use a model "
                "with a finite number of faults, such as Goel-Okumoto."
            )

    @quiet
    def _check_formulas(self) -> None:
        """Check that a user's G starts at 0 and has the slope g. A slip would give wrong answers with no warning."""
        times = np.array([0.05, 0.3, 0.9])
        params = {name: np.float64(value) for name, value in typical_params(self, 1.0).items()}
        slopes = (self.G(times + 1e-6, **params) - self.G(times - 1e-6, **params)) / 2e-6
        g_is_slope = np.allclose(slopes, self.g(times, **params), rtol=1e-4, atol=1e-9)
        if not (g_is_slope and slopes.max() > 0):
            raise ValueError(f"In the model {self.name!r}, g is not the derivative of a rising G.")
        if abs(self.G(times * 0, **params)[0]) > 1e-9:
            raise ValueError(f"In the model {self.name!r}, G must be 0 at time 0.")

    def _log_mass(self, start: Any, stop: Any, params: dict[str, Any]) -> Array:
        """Return log(G(stop) - G(start)): the log of the expected failures between the two times, less log alpha."""
        return self._log_rise(start, stop, self.log_G(start, **params), self.log_G(stop, **params), params)

    def _log_masses(self, edges: Array, starts: Array, stops: Array, params: dict[str, Any]) -> Array:
        """Return `_log_mass` for many intervals. `starts` and `stops` index `edges`, so neighbours share the work."""
        log_G = self.log_G(edges, **params)
        return self._log_rise(
            edges[starts], edges[stops], log_G.take(starts, -1), log_G.take(stops, -1), params
        )

    def _log_rise(self, start: Any, stop: Any, lower: Array, upper: Array, params: dict[str, Any]) -> Array:
        """Return log(G(stop) - G(start)), given `lower` = log G(start) and `upper` = log G(stop)."""
        rise = upper - lower
        log_mass = upper + np.log(-np.expm1(-rise))
        if (rise > _LEAST_RISE).all():
            return log_mass
        log_mass = np.where(rise > 0, log_mass, -np.inf)
        levelled_off = (rise < _LEAST_RISE) & (stop > start)
        if not levelled_off.any():
            return log_mass
        # Where G has stopped changing in floating point, take g to fall exponentially at its rate of decay at `start`.
        # Its integral is then g(start) (1 - exp(-decay (stop - start))) / decay.
        log_g_start = self.log_g(start, **params)
        decay = (log_g_start - self.log_g(start * (1 + 1e-6), **params)) / (start * 1e-6)
        log_tail = log_g_start - np.log(decay) + log1mexp(decay * (stop - start))
        return np.where(levelled_off & np.isfinite(log_tail), log_tail, log_mass)

    def _time_of(self, log_G: Array, params: dict[str, Any]) -> Array:
        """Return the time at which log G reaches the given value; infinite if it never does."""
        # The search covers nearly all that a float can hold. Ending at its top means that G never got there.
        log_time = bisect(lambda trial: self.log_G(np.exp(trial), **params) >= log_G, -600.0, 600.0)
        return np.where(log_time > 599, np.inf, np.exp(log_time))

    def __eq__(self, other: object) -> bool:
        return type(self) is type(other)

    def __hash__(self) -> int:
        return hash(type(self))

    def __repr__(self) -> str:
        return f"{self.title} model: {self.formula}"


def _is_built_in(model_class: type[Model]) -> bool:
    return model_class.__module__.startswith(__package__ or "")


def parameter_of(model: Model, name: str) -> Parameter:
    """Return the model's parameter of this name, which may be alpha."""
    parameters = {parameter.name: parameter for parameter in (ALPHA, *model.parameters)}
    if name not in parameters:
        raise ValueError(
            f"The {model.title} model has no parameter {name!r}; it has {', '.join(parameters)}."
        )
    return parameters[name]


def label_of(model: Model, name: str) -> str:
    """Return what tables and charts call a parameter."""
    return model.alpha_label if name == "alpha" else str(parameter_of(model, name))


def parameter_labels(model: Model) -> dict[str, str]:
    """Return the label of each parameter by name, alpha first."""
    return {parameter.name: label_of(model, parameter.name) for parameter in (ALPHA, *model.parameters)}


def typical_params(model: Model, end: float) -> dict[str, float]:
    """Return ordinary values of G's parameters for a test of length `end`.

    Each is a tenth above its prior's median, to keep off special cases such as shape = 1.
    """
    return {p.name: 1.1 * p.median / (end if p.rate else 1) for p in model.parameters}
