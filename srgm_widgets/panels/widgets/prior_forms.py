"""The ways to state a prior on screen: which sliders each has, and the prior that their values mean."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass

from ...core.base.errors import DataError, NoEstimateError
from ...core.failures.data import FailureData
from ...core.forecasters.posterior import Posterior
from ...core.models import ALPHA, Model, Parameter, parameter_of, typical_params
from ...core.priors.choice import default_prior
from ...core.priors.families import Flat, Gamma, Normal, Prior, Reciprocal
from ...state.analysis import Analysis
from ...state.derived import leading_model, visible_data
from ...state.scale import round_off
from ...state.store import cached
from ...state.traits import Range

FORMS = {
    "default": "Default (weak)",
    "range": "I am 90% sure it lies between…",
    "gamma": "Gamma, by shape and rate",
    "known": "Known value",
    "reciprocal": "Non-informative: 1/x",
    "flat": "Non-informative: flat",
}
CUSTOM = "custom"
_USUAL_FAULTS, _USUAL_END = 50.0, 100.0


@dataclass(frozen=True)
class Forms:
    """The forms for one parameter, on the scale of the data."""

    parameter: Parameter
    end: float
    centre: float

    @classmethod
    def of(cls, analysis: Analysis, name: str) -> Forms:
        model, data = leading_model(analysis), visible_data(analysis)
        return cached(analysis, f"forms of {name}", (data, model), lambda: cls.for_data(model, name, data))

    @classmethod
    def for_data(cls, model: Model, name: str, data: FailureData) -> Forms:
        parameter = parameter_of(model, name)
        if name != "alpha":
            return cls(parameter, data.end, float(default_prior(parameter, data.end).ppf(0.5)))
        with suppress(NoEstimateError, DataError):
            return cls(
                parameter, data.end, float(Posterior(data, model, {}, check=False).param(name).median())
            )
        found = float(model.G(data.end, **typical_params(model, data.end)))
        return cls(parameter, data.end, max(data.n, 5) / found)

    @classmethod
    def around(cls, model: Model, name: str, prior: Prior | float | None) -> Forms:
        """Without data, the scale is that of the prior or, failing that, of a test of usual size."""
        parameter = parameter_of(model, name)
        typical = prior.ppf(0.5) if isinstance(prior, Prior) and prior.proper else prior
        if not isinstance(typical, float) or typical <= 0 or parameter.signed:
            typical = (
                _USUAL_FAULTS if name == "alpha" else float(default_prior(parameter, _USUAL_END).ppf(0.5))
            )
            return cls(parameter, _USUAL_END, typical)
        return cls(parameter, parameter.median / typical if parameter.rate else _USUAL_END, typical)

    @property
    def offered(self) -> dict[str, str]:
        unsuited = ("gamma", "reciprocal") if self.parameter.signed else ()
        return {form: label for form, label in FORMS.items() if form not in unsuited}

    def form_of(self, prior: Prior | float | None, preferred: str | None) -> str:
        if not isinstance(prior, Prior):
            return "default" if prior is None else "known"
        if isinstance(prior, Normal if self.parameter.signed else Gamma):
            # A shape with many digits was worked out from a range.
            typed = isinstance(prior, Gamma) and (
                round_off(prior.shape, 6) == prior.shape or preferred == "gamma"
            )
            return "gamma" if typed and preferred != "range" else "range"
        return {Reciprocal(): "reciprocal", Flat(): "flat"}.get(prior, CUSTOM)  # type: ignore[call-overload]

    def sliders(self, form: str, prior: Prior | float | None) -> list[tuple[float, Range]]:
        """Values that keep as much of `prior` as the form can, and their ranges."""
        low, high = self._belief(prior)
        if form in ("default", "range"):
            return [(low, self.range("At least")), (high, self.range("At most"))]
        if form == "gamma":
            gamma = prior if isinstance(prior, Gamma) else Gamma.from_range(low, high)
            shape, rate = (v if gamma is prior else round_off(v, 3) for v in (gamma.shape, gamma.rate))
            rates = round_off(0.05 / self.centre), round_off(500 / self.centre)
            return [(shape, Range("Shape (a)", 0.1, 500)), (rate, Range("Rate (b)", *rates))]
        if form == "known":
            middle = (low + high) / 2 if self.parameter.signed else (low * high) ** 0.5
            return [(prior if isinstance(prior, float) else round_off(middle, 3), self.range("Value"))]
        return []

    def prior(self, form: str, values: list[float]) -> Prior | float | None:
        if form == "range":
            return (Normal if self.parameter.signed else Gamma).from_range(*values)
        if form == "gamma":
            return Gamma(*values)
        if form == "known":
            return values[0]
        return {"default": None, "reciprocal": Reciprocal(), "flat": Flat()}[form]

    def _belief(self, prior: Prior | float | None) -> tuple[float, float]:
        if isinstance(prior, Prior) and prior.proper:
            low, high = prior.interval(0.9)
            return low if self.parameter.signed else max(low, high * 1e-30), high
        if self.parameter is ALPHA:
            return round_off(self.centre / 2), round_off(self.centre * 2)
        low, high = default_prior(self.parameter, self.end).interval(0.9)
        return round_off(low), round_off(high)

    def range(self, label: str) -> Range:
        if self.parameter.signed:
            low, high = default_prior(self.parameter, self.end).interval(0.999)
            return Range(label, round_off(low), round_off(high), "linear")
        factor = 100 if self.parameter.rate else 15
        return Range(label, round_off(self.centre / factor), round_off(self.centre * factor))
