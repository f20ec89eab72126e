"""The one state that the panels share, with its results computed when first asked for."""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import traitlets

from .. import datasets
from ..core.data import FailureData
from ..core.errors import DataError, NoEstimateError
from ..core.forecasters.averaging import AveragedPosterior
from ..core.forecasters.choice import ModelChoice, posterior_in_silence
from ..core.forecasters.posterior import Posterior
from ..core.mle.fitting import Fit, fit
from ..core.models import Model, get_model, get_models, model_names
from ..core.predict.release import Release
from ..core.progress import Progress
from ..core.text import Tabular
from ..core.validation.backtest import Backtest, backtest
from ..core.validation.comparison import Comparison, compare
from . import settings
from .changes import checked, is_average, meanings
from .settings import round_off

if TYPE_CHECKING:
    from ..report import Section

T = TypeVar("T")
FilePath = str | os.PathLike[str]

_BELIEFS = {"model", "priors", "robust"}


def _state(help: str) -> Any:
    return traitlets.Any(help=help).tag(state=True)


class Analysis(Tabular, traitlets.HasTraits):
    """Data, a model, priors and the settings of the questions.

    Assign to any of them, or `update` several at once, and every panel that shares the analysis follows.
    An impossible value raises ValueError and changes nothing.
    """

    data = _state("All the failure data. New data bring new suggestions for the settings that have a unit.")
    until = _state("The time to which the test is rewound, or None.")
    model = _state('A model\'s name, "average", or a tuple of names to average over.')
    priors = _state(
        "The priors that were given, by parameter. They follow to models where they mean the same."
    )
    robust = _state("Whether to allow for clustered failures and a drifting rate.")
    question = _state("The question that PredictionPanel shows.")
    ahead = _state("The further test time that the questions are about.")
    at_most = _state("The number of further failures whose probability is asked.")
    target = _state("The target failure rate.")
    probability = _state("How sure the Bayesian answers are to be.")
    mission = _state("The time that must pass without a failure, for reliability.")
    confidence = _state("The level of the maximum-likelihood intervals.")
    second_ratio = _state("The second system's alpha over the first's.")
    second_until = _state("How long the second system is tested.")
    second_at_most = _state("The number of its failures whose probability is asked.")
    second_number = _state("Which of its failures is asked about.")
    second_total = _state("How many failures it is known to have in that time.")
    test_cost = _state("The cost of one unit of test time, or None for an example.")
    fix_cost = _state("The cost of a fix in test, or None for an example.")
    field_cost = _state("The cost of a failure in the field, or None for an example.")
    life = _state("How long the software is in use after release.")
    requirement = _state('What release requires: "none", "rate" (the target) or "reliability".')
    required_reliability = _state("The reliability over the mission that release requires.")
    revision = traitlets.Int(0, help="Rises once after each change, however many settings it touched.")

    def __init__(self, data: Any = None, model: ModelChoice = "goel-okumoto", **state: Any) -> None:
        """`data` is failure data or anything that `read` takes. Left out, it is the bundled `xie`."""
        super().__init__()
        self._results: dict[str, tuple[Hashable, Any]] = {}
        self._beliefs: dict[Hashable, Any] = {}
        self._pinned: Analysis | None = None
        initial: dict[str, Any] = {
            "data": datasets.load("xie") if data is None else data,
            "model": model,
            "priors": {},
        }
        self.update(**initial | settings.INITIAL | state)

    def update(self, **changes: Any) -> None:
        """Make several changes as one: all of them or, if one is impossible, none."""
        changes = checked(changes, self.trait_values(state=True), self._beliefs)
        changed = {name: new for name, new in changes.items() if not _same(getattr(self, name), new)}
        if self._pinned is not None:
            self._pinned.update(**{name: new for name, new in changes.items() if name not in _BELIEFS})
        # Observers hear of nothing until the whole state is consistent.
        with self.hold_trait_notifications():
            for name, value in changed.items():
                super().__setattr__(name, value)
            if "priors" in changes:
                self._beliefs |= {key: self.priors.get(name) for name, key in meanings(self.model).items()}
            self.revision += bool(changed)

    def set_prior(self, name: str, prior: Any) -> None:
        """Change one parameter's prior. None restores the default."""
        self.priors = {**self.priors, name: prior}

    def pin(self) -> None:
        """Keep the present model and priors, so that their answers show beside those that come next."""
        self._pinned = Analysis(**self._snapshot())
        self.revision += 1

    def unpin(self) -> None:
        self._pinned = None
        self.revision += 1

    @property
    def pinned(self) -> Analysis | None:
        """The same data and settings under the pinned model and priors."""
        return self._pinned

    @property
    def observed(self) -> FailureData:
        """The data as far as the test is rewound. All results come from these."""
        if self.until is None:
            return self.data
        return self._result(
            "observed", (_Identity(self.data), self.until), lambda: self.data.until(self.until)
        )

    @property
    def averaged(self) -> bool:
        return is_average(self.model)

    @property
    def posterior(self) -> Posterior | AveragedPosterior:
        """Its doubts are in its `warnings`, and are not issued."""
        return self._result(
            "posterior",
            self._beliefs_key,
            lambda: posterior_in_silence(self.observed, self.model, self.priors, self.robust),
        )

    @property
    def fit(self) -> Fit:
        """The maximum-likelihood fit of the model or, in an average, of the most probable one."""
        model = self._leading_model
        return self._result("fit", (_Identity(self.observed), model), lambda: fit(self.observed, model))

    @property
    def release(self) -> Release:
        needed = {
            "none": {},
            "rate": {"rate": self.target},
            "reliability": {"reliability": self.required_reliability, "mission": self.mission},
        }[self.requirement]
        options = self._costs | needed | {"life": self.life, "probability": self.probability}
        key = (self._beliefs_key, *options.items())
        return self._result("release", key, lambda: self.posterior.release(**options))

    def compare(self, progress: Progress = False) -> Comparison:
        """Every model, the user's own included, on the observed data."""
        key = (_Identity(self.observed), *get_models(model_names()))
        return self._result(
            "comparison", key, lambda: compare(self.observed, model_names(), progress=progress)
        )

    def backtest(self, progress: Progress = False) -> Backtest:
        options = {"robust": self.robust, "confidence": self.probability, **self.priors}
        return self._result(
            "backtest",
            (self._beliefs_key, self.probability),
            lambda: backtest(self.observed, self.model, progress=progress, **options),
        )

    def section(self, name: str) -> Section:
        """What a panel shows: its sentence, with charts for matplotlib, a DataFrame and HTML."""
        from ..report import section

        return section(self, name)

    def report(self, path: FilePath | None = None) -> Path | str:
        """Write a self-contained HTML report and return its path; with no path, return the HTML."""
        from ..report import write_report

        return write_report(self, path)

    def as_python(self) -> str:
        """A few lines that reproduce the predictions."""
        from ..views.script import script

        return script(self)

    def save(self, path: FilePath) -> Path:
        """Write the data, model, priors and settings to a .srgm file."""
        from .saved import save

        return save(self, path)

    @classmethod
    def load(cls, path: FilePath) -> Analysis:
        from .saved import load

        return load(path)

    def __setattr__(self, name: str, value: Any) -> None:
        if self.has_trait(name) and self.trait_metadata(name, "state"):
            self.update(**{name: value})
        else:
            super().__setattr__(name, value)

    def __reduce__(self) -> tuple[Any, ...]:
        return restore, (self._snapshot(), self._pinned)

    def _adopt(self, other: Analysis) -> None:
        with self.hold_trait_notifications():
            self._pinned = None
            self.update(**other._snapshot())
            self._pinned = other._pinned
            self.revision += 1

    def _snapshot(self) -> dict[str, Any]:
        return self.trait_values(state=True)

    @property
    def _beliefs_key(self) -> Hashable:
        model = self.model if self.averaged else get_model(self.model)
        return _Identity(self.observed), model, self.robust, *self.priors.items()

    @property
    def _leading_model(self) -> Model:
        if not self.averaged:
            return get_model(self.model)
        post = self.posterior
        assert isinstance(post, AveragedPosterior)
        return get_model(max(post.weights, key=post.weights.__getitem__))

    @property
    def _suggestions(self) -> dict[str, Any]:
        return self._result("suggestions", _Identity(self.data), lambda: settings.suggestions(self.data))

    @property
    def _costs(self) -> dict[str, float]:
        """The costs in force: the user's, or examples under which some more testing usually pays."""
        examples = {
            "test_cost": round_off(250 * self._suggestions["target"]),
            "fix_cost": 100,
            "field_cost": 1000,
        }
        return examples | {name: cost for name in examples if (cost := getattr(self, name)) is not None}

    def _result(self, name: str, key: Hashable, compute: Callable[[], T]) -> T:
        """The latest result of each kind is kept, or the reason why there is none."""
        kept = self._results.get(name)
        if kept is None or kept[0] != key:
            try:
                kept = self._results[name] = key, compute()
            except (NoEstimateError, DataError) as error:
                kept = self._results[name] = key, error
        if isinstance(kept[1], Exception):
            raise type(kept[1])(*kept[1].args)
        return kept[1]

    def _table(self) -> tuple[str, list[str], list[list[str]]]:
        rows = [["Model", str(self.model) + ", robust" * self.robust]]
        rows += [[f"Prior on {name}", str(prior)] for name, prior in self.priors.items()]
        return f"Analysis of {self.observed._headline()}", [], rows


class _Identity:
    """A key that compares by identity: data that differ only in their name must not share results."""

    def __init__(self, value: object) -> None:
        self.value = value

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Identity) and self.value is other.value

    def __hash__(self) -> int:
        return id(self.value)


def restore(state: dict[str, Any], pinned: Analysis | None) -> Analysis:
    analysis = Analysis(**state)
    analysis._pinned = pinned
    return analysis


def _same(old: Any, new: Any) -> bool:
    return old is new if isinstance(new, FailureData) else old == new
