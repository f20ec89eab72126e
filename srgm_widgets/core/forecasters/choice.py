"""The choice of forecaster: what each kind can do, and the entry point to the Bayesian analysis."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, TypeAlias, overload

from ..base.immutable import FrozenDict
from ..concerns.concern import issue_warnings
from ..failures.data import FailureData
from ..models import BUILT_IN, Model, ModelLike, get_model, get_models
from .averaging import AveragedPosterior
from .posterior import Posterior
from .recommended import Forecast

ModelChoice: TypeAlias = ModelLike | Sequence[ModelLike] | None
RECOMMENDED, AVERAGE = "recommended", "average"


@dataclass(frozen=True)
class Specification(ABC):
    """A way to forecast, not yet applied to data. Callers ask what it can do, rather than test its name."""

    name: str | tuple[str, ...]
    """Its name, as the `model` setting spells it."""
    models: tuple[Model, ...] = ()
    """The curves that it follows."""
    priors: Mapping[str, Any] = field(default_factory=dict, hash=False)
    robust: bool = False
    """Whether it allows for clustered failures. False if that was asked for but cannot be done."""

    can_be_robust: ClassVar[bool] = True
    drifts: ClassVar[bool] = False
    """Whether the rate may drift away from any curve. If not, the advice on a poor fit is the recommended forecast."""
    grounds: ClassVar[str] = "the model and its priors"
    """What its answers rest on where the data say little."""

    @property
    def no_priors(self) -> str:
        """The message that explains why priors cannot be set. It does not apply to a `single` model."""
        return f"{self.phrase.capitalize()} takes no priors. Choose one model to set its priors."

    @property
    def single(self) -> Model | None:
        """The model, if the answers come from just one."""
        return None

    @property
    @abstractmethod
    def phrase(self) -> str:
        """Its name within a sentence."""

    @abstractmethod
    def forecaster(self, data: FailureData) -> Posterior | AveragedPosterior | Forecast:
        """Return the forecaster for these data, without issuing its `warnings`."""


class OneModel(Specification):
    """The posterior of one model."""

    @property
    def single(self) -> Model:
        return self.models[0]

    @property
    def phrase(self) -> str:
        return f"the robust {self.single.title} model" if self.robust else f"the {self.single.title} model"

    def forecaster(self, data: FailureData) -> Posterior:
        return Posterior(data, self.single, self.priors, self.robust)


class Average(Specification):
    """The average of several models' posteriors."""

    no_priors = "An average uses each model's default priors. Choose one model to set its priors."

    @property
    def phrase(self) -> str:
        kind = "robust average" if self.robust else "average"
        return f"the {kind} of {len(self.models)} models"

    def forecaster(self, data: FailureData) -> AveragedPosterior:
        return AveragedPosterior(data, self.models, self.priors, self.robust)


class Recommended(Specification):
    """The recommended forecast, whose rate may drift."""

    can_be_robust = False
    drifts = True
    grounds = "the assumption that testing pays"
    phrase = "the recommended forecast"

    def forecaster(self, data: FailureData) -> Forecast:
        if any(prior is not None for prior in self.priors.values()):
            raise ValueError(self.no_priors)
        return Forecast(data)


def specify(
    model: ModelChoice, priors: Mapping[str, Any] = FrozenDict(), robust: bool = False
) -> Specification:
    """Return the specification that a `model` argument stands for. Nothing else interprets that argument."""
    if model == RECOMMENDED:
        return Recommended(RECOMMENDED, (), priors)
    if model is None or model == AVERAGE:
        return Average(AVERAGE, tuple(get_models(BUILT_IN)), priors, robust)
    if isinstance(model, Sequence) and not isinstance(model, str):
        members = tuple(get_models(model))
        return Average(tuple(member.name for member in members), members, priors, robust)
    single = get_model(model)
    return OneModel(single.name, (single,), priors, robust)


@overload
def posterior(data: FailureData, model: ModelLike, *, robust: bool = False, **priors: Any) -> Posterior: ...
@overload
def posterior(
    data: FailureData, model: Sequence[ModelLike] | None = None, *, robust: bool = False, **priors: Any
) -> AveragedPosterior: ...
def posterior(
    data: FailureData, model: ModelChoice = None, *, robust: bool = False, **priors: Any
) -> Posterior | AveragedPosterior:
    """Return the Bayesian posterior of one model, or averaged over several.

    Parameters
    ----------
    data : FailureTimes or FailureCounts
        The failures seen so far.
    model : str, Model or list of them, optional
        One model, or those to average over; by default, all that are built in.
    robust : bool
        Allow for failures that cluster, as far as the data show them.
    **priors
        Each keyword names a parameter and gives its prior: `Gamma`, `Reciprocal`, `Flat`, a number
        for a known value or, except for alpha, `LogNormal` or a frozen scipy.stats distribution. A
        parameter left out gets a weak default that does not depend on the time unit.

    Returns
    -------
    Posterior or AveragedPosterior
        Ask it for `failures`, `intensity`, `time_to_target`, `release` and more.

    Examples
    --------
    >>> data = srgm.datasets.load("xie")
    >>> post = srgm.posterior(data, "goel-okumoto", beta=0.003962)
    >>> round(post.failures(1034.15).cdf(2), 3)
    0.882
    """
    spec = specify(model, priors, robust)
    if not isinstance(spec, OneModel | Average):
        raise ValueError("The recommended forecast is not a model's posterior: use srgm.forecast(data).")
    result = spec.forecaster(data)
    issue_warnings(result.warnings)
    return result
