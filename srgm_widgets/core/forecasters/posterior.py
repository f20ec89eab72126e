"""The posterior of one model."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..base.arrays import Seed
from ..base.immutable import FrozenDict
from ..base.progress import Progress, reporter
from ..bayes.grid import Mixture
from ..bayes.inference import infer, infer_robustly
from ..bayes.prior_checks import conflicts, cuts_that_matter
from ..bayes.sampler import Samples, sample
from ..failures.data import FailureData, require_data
from ..models import Model, ModelLike, get_model, label_of
from ..nhpp.likelihood import Likelihood
from ..numerics.logspace import quiet
from ..predict.answers.amounts import Alpha
from ..predict.answers.distribution import Certain, Continuous
from ..predict.answers.marginal import Marginal
from ..priors.choice import Priors, choose_priors
from ..priors.families import Prior
from ..wording.text import number
from .curves import CurvePredictions


class Posterior(CurvePredictions):
    """What one model, its priors and the data together imply. Made by `posterior`."""

    model: Model
    _priors: Priors

    @quiet
    def __init__(
        self,
        data: FailureData,
        model: ModelLike,
        given: Mapping[str, Any],
        robust: bool = False,
        *,
        check: bool = True,
    ) -> None:
        """Work out the posterior under the `given` priors. `check=False` skips the checks on those priors."""
        model = get_model(model)
        priors = choose_priors(model, require_data(data).end, given)
        likelihood = Likelihood(data, model)
        if robust:
            (grid,) = infer_robustly([(likelihood, priors)])
        else:
            grid = infer(likelihood, priors)
        self._set(data=data, model=model, robust=robust, _priors=priors)
        if check:
            self._set(_of_priors=(*cuts_that_matter(grid), *conflicts(grid, given)))
        self._answer_from(Mixture((grid,)))

    @property
    def priors(self) -> Priors:
        """The prior on each parameter, defaults included. A number is a known value."""
        return FrozenDict(self._priors)

    @quiet
    def param(self, name: str) -> Continuous | Certain:
        """Return the posterior of one parameter, such as "alpha"."""
        label = label_of(self.model, name)
        prior = self._priors[name]
        if not isinstance(prior, Prior):
            return Certain(label, prior)
        if name == "alpha":
            return Alpha(label, self._mixture)
        return Marginal(label, self._mixture.grids[0], name)

    def sample(
        self,
        draws: int = 2000,
        chains: int = 4,
        warmup: int = 500,
        rng: Seed = None,
        *,
        progress: Progress = False,
    ) -> Samples:
        """Draw from the posterior by Metropolis-Hastings within Gibbs.

        Parameters
        ----------
        draws : int
            How many to keep from each chain.
        chains : int
            How many chains to run.
        warmup : int
            The first draws of each chain, which tune the step sizes and are dropped.
        rng : int or numpy.random.Generator, optional
            A seed, for results that can be repeated.
        progress : bool or callable
            True for a line of text, or a function of the draws made and their total.
        """
        return sample(self._mixture.grids[0], draws, chains, warmup, rng, reporter(progress, "Draws"))

    def _require_finite(self) -> None:
        self.model._require_finite()

    def as_table(self) -> tuple[str, list[str], list[list[str]]]:
        rows = []
        for name, prior in self._priors.items():
            label = label_of(self.model, name)
            low, median, high = map(number, self.param(name).ppf([0.05, 0.5, 0.95]))
            if isinstance(prior, Prior):
                rows.append([label, str(prior), median, f"{low} to {high}"])
            else:
                rows.append([label, "known", median, ""])
        kind = "robust posterior" if self.robust else "posterior"
        title = f"{self.model.title} {kind}, from {self.data.headline}"
        return title, ["Parameter", "Prior", "Median", "90% interval"], rows
