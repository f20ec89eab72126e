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
"""The form of a prior that no entry of the menu can state."""

# With no data to go by, the sliders suit a test of this size.
_USUAL_FAULTS = 50.0
_USUAL_END = 100.0
_FEWEST_FAILURES = 5
"""Data with fewer are taken to have this many, so that alpha's sliders are not centred on 0."""


@dataclass(frozen=True)
class Forms:
    """The ways to state one parameter's prior, with sliders on the scale of the data."""

    parameter: Parameter
    end: float
    """The length of the test, which sets the scale of the default prior."""
    centre: float
    """A typical value of the parameter, around which its sliders range."""

    @classmethod
    def of(cls, analysis: Analysis, name: str) -> Forms:
        """Return the forms for a parameter of the analysis's leading model."""
        model, data = leading_model(analysis), visible_data(analysis)
        return cached(analysis, f"forms of {name}", (data, model), lambda: cls.for_data(model, name, data))

    @classmethod
    def for_data(cls, model: Model, name: str, data: FailureData) -> Forms:
        """Return forms centred on a median: the posterior's for alpha, the default prior's for other parameters."""
        parameter = parameter_of(model, name)
        if name != "alpha":
            return cls(parameter, data.end, _default_median(parameter, data.end))
        with suppress(NoEstimateError, DataError):
            median = Posterior(data, model, {}, check=False).param(name).median()
            return cls(parameter, data.end, float(median))
        # About alpha * G(end) failures are seen by the end, so alpha is about n / G(end).
        share_found = float(model.G(data.end, **typical_params(model, data.end)))
        return cls(parameter, data.end, max(data.n, _FEWEST_FAILURES) / share_found)

    @classmethod
    def around(cls, model: Model, name: str, prior: Prior | float | None) -> Forms:
        """Return forms without data: on the scale of the prior or, failing that, of a test of usual size."""
        parameter = parameter_of(model, name)
        typical = prior.ppf(0.5) if isinstance(prior, Prior) and prior.proper else prior
        if not isinstance(typical, float) or typical <= 0 or parameter.signed:
            centre = _USUAL_FAULTS if name == "alpha" else _default_median(parameter, _USUAL_END)
            return cls(parameter, _USUAL_END, centre)
        # A rate's default prior scales as 1 / end, so take the end for which this rate is typical.
        end = parameter.median / typical if parameter.rate else _USUAL_END
        return cls(parameter, end, typical)

    @property
    def offered(self) -> dict[str, str]:
        """The label of each form that suits the parameter. Gamma and 1/x suit only positive parameters."""
        unsuited = ("gamma", "reciprocal") if self.parameter.signed else ()
        return {form: label for form, label in FORMS.items() if form not in unsuited}

    def form_of(self, prior: Prior | float | None, preferred: str | None) -> str:
        """Return the form in which to show a prior. A gamma prior can be "gamma" or "range", as `preferred`."""
        if not isinstance(prior, Prior):
            return "default" if prior is None else "known"
        if isinstance(prior, Normal) and self.parameter.signed:
            return "range"
        if isinstance(prior, Gamma) and not self.parameter.signed:
            if preferred in ("gamma", "range"):
                return preferred
            # A shape with many digits was worked out from a range.
            return "gamma" if round_off(prior.shape, 6) == prior.shape else "range"
        return {Reciprocal(): "reciprocal", Flat(): "flat"}.get(prior, CUSTOM)  # type: ignore[call-overload]

    def sliders(self, form: str, prior: Prior | float | None) -> list[tuple[float, Range]]:
        """Return the value and the range of each slider of a form. The values keep as much of `prior` as they can."""
        low, high = self._belief(prior)
        if form in ("default", "range"):
            return [(low, self.range("At least")), (high, self.range("At most"))]
        if form == "gamma":
            if isinstance(prior, Gamma):
                shape, rate = prior.shape, prior.rate
            else:
                gamma = Gamma.from_range(low, high)
                shape, rate = round_off(gamma.shape, 3), round_off(gamma.rate, 3)
            # The mean is shape / rate, so these rates can put it at the centre for any shape on the slider.
            rates = round_off(0.05 / self.centre), round_off(500 / self.centre)
            return [(shape, Range("Shape (a)", 0.1, 500)), (rate, Range("Rate (b)", *rates))]
        if form == "known":
            middle = (low + high) / 2 if self.parameter.signed else (low * high) ** 0.5
            value = prior if isinstance(prior, float) else round_off(middle, 3)
            return [(value, self.range("Value"))]
        return []

    def prior(self, form: str, values: list[float]) -> Prior | float | None:
        """Return the prior that the values of a form's sliders mean. None is the default prior."""
        if form == "range":
            family = Normal if self.parameter.signed else Gamma
            return family.from_range(*values)
        if form == "gamma":
            return Gamma(*values)
        if form == "known":
            return values[0]
        return {"default": None, "reciprocal": Reciprocal(), "flat": Flat()}[form]

    def _belief(self, prior: Prior | float | None) -> tuple[float, float]:
        """Return the prior's 90% interval or, if it has none, a range to start from."""
        if isinstance(prior, Prior) and prior.proper:
            low, high = prior.interval(0.9)
            if not self.parameter.signed:
                low = max(low, high * 1e-30)  # A very vague gamma's lower limit can underflow to 0.
            return low, high
        if self.parameter is ALPHA:
            return round_off(self.centre / 2), round_off(self.centre * 2)
        low, high = default_prior(self.parameter, self.end).interval(0.9)
        return round_off(low), round_off(high)

    def range(self, label: str) -> Range:
        """Return the range of a slider for a value of the parameter."""
        if self.parameter.signed:
            low, high = default_prior(self.parameter, self.end).interval(0.999)
            return Range(label, round_off(low), round_off(high), "linear")
        factor = 100 if self.parameter.rate else 15  # A rate can be wrong by orders of magnitude.
        return Range(label, round_off(self.centre / factor), round_off(self.centre * factor))


def _default_median(parameter: Parameter, end: float) -> float:
    return float(default_prior(parameter, end).ppf(0.5))
