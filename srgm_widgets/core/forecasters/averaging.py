"""Several models at once, each weighted by how well it predicted the data."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ..base.errors import DataError, NoEstimateError
from ..base.immutable import FrozenDict
from ..bayes.grid import Mixture
from ..bayes.inference import infer, infer_robustly
from ..bayes.prior_checks import conflicts, cuts_that_matter
from ..concerns.concern import Concern
from ..failures.data import FailureData, require_data
from ..mle.goodness import POOR_FIT_PVALUE, goodness_of_fit
from ..mle.maximum import maximize_likelihood
from ..models import Model, ModelLike, get_models, parameter_labels
from ..nhpp.likelihood import Likelihood
from ..numerics.logspace import log_sum, quiet
from ..priors.choice import Priors, choose_priors
from ..priors.families import Prior, Reciprocal
from ..released.notes import concern_of_warning
from ..wording.text import percent
from .curves import CurvePredictions

_SIMULATED_TESTS = 2000
"""The number of simulations behind the p-value of a model's fit."""
_SEED = 0
"""Fixed, so that the same data always raise the same concerns."""


class AveragedPosterior(CurvePredictions):
    """The posterior over models and their parameters together. Made by `posterior`."""

    _weights: dict[str, float]
    _models: tuple[Model, ...]
    _excluded: dict[str, str]
    """For each model that cannot describe these data, by name, the reason why."""

    @quiet
    def __init__(
        self,
        data: FailureData,
        models: Iterable[ModelLike] | None,
        given: Mapping[str, Any],
        robust: bool = False,
    ) -> None:
        """Work out each model's posterior and weight. A model that cannot describe the data is left out."""
        chosen = get_models(models)
        given = {name: prior for name, prior in given.items() if prior is not None}
        priors = _comparable_priors(chosen, require_data(data).end, given)
        likelihoods, excluded = _usable_likelihoods(data, chosen)
        members = [(likelihood, priors[likelihood.model]) for likelihood in likelihoods]
        grids = infer_robustly(members) if robust else [infer(*member) for member in members]

        # The models start equal, so each one's weight is its share of the marginal likelihoods.
        log_evidence = np.array([grid.rule.log_total for grid in grids])
        weights = np.exp(log_evidence - log_sum(log_evidence)).tolist()
        used = tuple(likelihood.model for likelihood in likelihoods)
        weight_by_name = {model.name: weight for model, weight in zip(used, weights, strict=True)}

        # The priors are checked only under the model with the most weight.
        leader = grids[int(log_evidence.argmax())]
        concerns = [*cuts_that_matter(leader), *conflicts(leader, given)]
        if excluded:
            left_out = ", ".join(model.title for model in chosen if model.name in excluded)
            first_reason = next(iter(excluded.values()))
            concerns.append(Concern("models-left-out", f"The average leaves out {left_out}.", first_reason))

        self._set(data=data, robust=robust, _of_priors=tuple(concerns))
        self._answer_from(Mixture.weighted(grids, log_evidence))
        self._set(_models=used, _excluded=excluded, _weights=weight_by_name)

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_doubts" in state:  # Released pickles hold warnings in place of concerns.
            state = state | {"_of_priors": tuple(map(concern_of_warning, state["_doubts"]))}
        super().__setstate__(state)

    @quiet
    def _of_the_fit(self) -> tuple[Concern, ...]:
        """Return a concern if every model in the average fits the data poorly."""
        # Testing the fit takes time, so the models that are likeliest to pass go first.
        by_weight = sorted(self._mixture, key=lambda member: -member[0])
        if not all(_fits_poorly(grid.likelihood) for _, grid in by_weight):
            return ()
        finding = "None of these models fits the data, so these answers may be far off."
        return (Concern("poor-fit", finding, "Try the recommended forecast."),)

    @property
    def weights(self) -> Mapping[str, float]:
        """The posterior probability of each model, from equal prior probabilities."""
        return FrozenDict(self._weights)

    def param(self, name: str) -> Any:
        """Raise NoEstimateError: a parameter means something else in each model."""
        raise NoEstimateError(
            f"An average has no {name} of its own, since a parameter means something else in each model. "
            "Ask the posterior of one model."
        )

    def _require_finite(self) -> None:
        endless = [model for model in self._models if not model.finite]
        if not endless:
            return
        titles = ", ".join(model.title for model in endless)
        weight = sum(self._weights[model.name] for model in endless)
        raise NoEstimateError(
            "The number of faults remaining is unbounded in this average, since failures need never run "
            f"out under {titles} (together {percent(weight)} of the weight). Ask for the "
            "failures up to some time instead, or use only models with a finite number of faults."
        )

    def as_table(self) -> tuple[str, list[str], list[list[str]]]:
        ranked = sorted(self._models, key=lambda model: -self._weights[model.name])
        rows = [[model.title, percent(self._weights[model.name])] for model in ranked]
        kind = "Robust average" if self.robust else "Average"
        title = f"{kind} of {len(rows)} models, from {self.data.headline}"
        return title, ["Model", "Robust weight" if self.robust else "Probability"], rows


def _comparable_priors(models: Iterable[Model], end: float, given: Mapping[str, Any]) -> dict[Model, Priors]:
    """Return each model's priors, or raise ValueError if the models could not be weighed under them.

    A given prior goes to every model that has its parameter.
    """
    priors: dict[Model, Priors] = {}
    for model in models:
        own = {name: prior for name, prior in given.items() if name in parameter_labels(model)}
        priors[model] = choose_priors(model, end, own)
    for name in given:
        _require_comparable(name, priors.values())

    # The 1/alpha prior is improper, but it is the same for all models whatever the scale of G. Under it,
    # the models are compared on when the failures came, given how many there were.
    alpha_is_default = given.get("alpha", Reciprocal()) == Reciprocal()
    endless = [model.title for model in priors if not model.finite]
    if endless and len(priors) > 1 and not alpha_is_default:
        raise ValueError(
            f"One prior on alpha cannot serve these models: alpha is not a number of faults under "
            f"{', '.join(endless)}. Choose one model, or list only models with a finite number of faults."
        )
    return priors


def _require_comparable(name: str, priors_of_models: Iterable[Priors]) -> None:
    """Raise ValueError if no model has the parameter `name`, or if its prior would make the weights arbitrary."""
    matching = [priors[name] for priors in priors_of_models if name in priors]
    if not matching:
        raise ValueError(f"None of these models has a parameter {name!r}.")
    prior = matching[0]
    # An improper prior has an arbitrary constant factor. For alpha, which all models share, it cancels.
    if name != "alpha" and isinstance(prior, Prior) and not prior.proper:
        raise ValueError(f"Models cannot be weighed under an improper prior on {name}; give it both bounds.")


def _fits_poorly(likelihood: Likelihood) -> bool:
    """Return whether the model's best fit fails the test of fit. A model that cannot be tested passes.

    Where the likelihood has no maximum, the curve that it tends to is tested.
    """
    if not likelihood.n:
        return False
    try:
        test = goodness_of_fit(maximize_likelihood(likelihood), _SIMULATED_TESTS, _SEED)
        return test.pvalue < POOR_FIT_PVALUE
    except NoEstimateError:
        return False


def _usable_likelihoods(
    data: FailureData, models: Iterable[Model]
) -> tuple[list[Likelihood], dict[str, str]]:
    """Return the likelihoods of the models that suit these data, and why each other model does not, by name."""
    likelihoods, excluded = [], {}
    for model in models:
        try:
            likelihoods.append(Likelihood(data, model))
        except DataError as error:
            excluded[model.name] = str(error)
    if not likelihoods:
        raise DataError(next(iter(excluded.values())))
    return likelihoods, excluded
