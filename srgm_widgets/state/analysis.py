"""The one state that the panels share, with its results computed when first asked for."""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import traitlets

from .. import datasets
from ..core.data import FailureData, headline
from ..core.forecasters.averaging import AveragedPosterior
from ..core.forecasters.choice import ModelChoice, forecaster_for
from ..core.forecasters.posterior import Posterior
from ..core.forecasters.recommended import RECOMMENDED, Forecast
from ..core.mle.fitting import Fit, fit
from ..core.models import Model, get_model, get_models, model_names
from ..core.predict.release import Release
from ..core.progress import Progress
from ..core.text import Tabular
from ..core.validation.backtest import Backtest, backtest
from ..core.validation.comparison import Comparison, compare
from .cache import Cache, Identity
from .changes import checked, is_average, meanings, near_miss, no_such_setting, single_model
from .scale import Scale, scale_of
from .settings import SETTINGS, Settings
from .traits import Cost

if TYPE_CHECKING:
    from ..report import Section

T = TypeVar("T")
FilePath = str | os.PathLike[str]

_PINNED = {"model", "priors", "robust"}


class Analysis(Tabular, Settings):
    """Data, a model, priors and the settings of the questions.

    Assign to any setting, or `update` several at once, and every panel that shares the analysis follows.
    An impossible value raises ValueError and changes nothing.

    Parameters
    ----------
    data : failure data, or anything that `read` takes, optional
        Left out, it is the bundled `xie`.
    model : str or list of str
        "recommended", a model's name, "average", or several names to average over.
    **state
        Any of the settings below.

    Attributes
    ----------
    {settings}

    Examples
    --------
    >>> analysis = srgm.Analysis("xie", priors={"beta": 0.003962}, target=0.004)
    >>> round(analysis.posterior.time_to_target(analysis.target).ppf(0.9))
    186
    """

    revision = traitlets.Int(0, help="Rises once after each change, however many settings it touched.")

    def __init__(self, data: Any = None, model: ModelChoice = "goel-okumoto", **state: Any) -> None:
        super().__init__()
        self._cache = Cache()
        self._remembered_priors: dict[Hashable, Any] = {}
        self._pinned: Analysis | None = None
        self.update(
            **{"data": datasets.load("xie") if data is None else data, "model": model, "priors": {}} | state
        )

    def update(self, **changes: Any) -> None:
        """Make several changes as one: all of them or, if one is impossible, none.

        Parameters
        ----------
        **changes
            New values for any of the settings.
        """
        changes = checked(changes, state_of(self), self._remembered_priors)
        changed = {name: new for name, new in changes.items() if not _same(getattr(self, name), new)}
        if self._pinned is not None:
            self._pinned.update(**{name: new for name, new in changes.items() if name not in _PINNED})
        # Observers hear of nothing until the whole state is consistent.
        with self.hold_trait_notifications():
            for name, value in changed.items():
                super().__setattr__(name, value)
            if "priors" in changes:
                self._remembered_priors |= {
                    key: self.priors.get(name) for name, key in meanings(self.model).items()
                }
            self.revision += bool(changed)

    def set_prior(self, name: str, prior: Any) -> None:
        """Change one parameter's prior.

        Parameters
        ----------
        name : str
            The parameter, such as "alpha".
        prior : prior, float or None
            As for `posterior`. None restores the default.
        """
        self.priors = {**self.priors, name: prior}

    def pin(self) -> None:
        """Keep the present model and priors, so that their answers show beside those that come next."""
        self._pinned = Analysis(**state_of(self))
        self.revision += 1

    def unpin(self) -> None:
        """Drop the pinned model and priors."""
        self._pinned = None
        self.revision += 1

    @property
    def pinned(self) -> Analysis | None:
        """The same data and settings under the pinned model and priors."""
        return self._pinned

    @property
    def observed(self) -> FailureData:
        """The data as far as the test is rewound. All results come from these."""
        if (until := self.until) is None:
            return self.data
        return cached(self, "observed", (Identity(self.data), until), lambda: self.data.until(until))

    @property
    def averaged(self) -> bool:
        """Whether `model` names an average of several models."""
        return is_average(self.model)

    @property
    def posterior(self) -> Posterior | AveragedPosterior | Forecast:
        """What answers the questions. Its doubts are in its `warnings`, and are not issued."""
        return cached(
            self,
            "posterior",
            forecaster_key(self),
            lambda: forecaster_for(self.observed, self.model, self.priors, self.robust),
        )

    @property
    def fit(self) -> Fit:
        """The maximum-likelihood fit of the model or, if no single one is chosen, of the most probable."""
        model = leading_model(self)
        return cached(self, "fit", (Identity(self.observed), model), lambda: fit(self.observed, model))

    @property
    def release(self) -> Release:
        """The release decision under the present costs and requirement."""
        needed = {
            "none": {},
            "rate": {"rate": self.target},
            "reliability": {"reliability": self.required_reliability, "mission": self.mission},
        }[self.requirement]
        options = costs_in_force(self) | needed | {"life": self.life, "probability": self.probability}
        key = (forecaster_key(self), *options.items())
        return cached(self, "release", key, lambda: self.posterior.release(**options))

    def compare(self, progress: Progress = False) -> Comparison:
        """Every model, the user's own included, on the observed data."""
        key = (Identity(self.observed), *get_models(model_names()))
        return cached(
            self, "comparison", key, lambda: compare(self.observed, model_names(), progress=progress)
        )

    def backtest(self, progress: Progress = False) -> Backtest:
        """The test replayed under the present model and priors. `progress` is as for `backtest`."""
        options: dict[str, Any] = {"robust": self.robust, "confidence": self.probability, **self.priors}
        return cached(
            self,
            "backtest",
            (forecaster_key(self), self.probability),
            lambda: backtest(self.observed, self.model, progress=progress, **options),
        )

    def section(self, name: str) -> Section:
        """What a panel shows: its sentence, with charts for matplotlib, a DataFrame and HTML.

        Parameters
        ----------
        name : str
            Such as "forecast", "fit" or "release". An unknown name gets the whole list.
        """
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
        """Open the .srgm file at `path`. Raises DataError, with the reason, if it cannot be opened."""
        from .saved import load

        return load(path)

    def __setattr__(self, name: str, value: Any) -> None:
        if name in SETTINGS:
            self.update(**{name: value})
        elif name.startswith("_") or hasattr(type(self), name) or not near_miss(name):
            super().__setattr__(name, value)
        else:
            raise AttributeError(no_such_setting(name))

    def __reduce__(self) -> tuple[Any, ...]:
        return restore, (state_of(self), self._pinned)

    def _table(self) -> tuple[str, list[str], list[list[str]]]:
        rows = [["Model", str(self.model) + ", robust" * (self.robust and self.model != RECOMMENDED)]]
        rows += [[f"Prior on {name}", str(prior)] for name, prior in self.priors.items()]
        return f"Analysis of {headline(self.observed)}", [], rows


Analysis.__doc__ = (Analysis.__doc__ or "").replace(
    "{settings}", "\n    ".join(f"{name}\n        {setting.help}" for name, setting in SETTINGS.items())
)

# The functions below are what the other layers need of an analysis, beyond its public members.


def cached(analysis: Analysis, name: str, key: Hashable, compute: Callable[[], T]) -> T:
    """What `compute` gives, reused for as long as `key` stays the same."""
    return analysis._cache.get(name, key, compute)


def forecaster_key(analysis: Analysis) -> Hashable:
    """It changes just when `analysis.posterior` does."""
    model = single_model(analysis.model) or analysis.model
    return Identity(analysis.observed), model, analysis.robust, *analysis.priors.items()


def leading_model(analysis: Analysis) -> Model:
    """The chosen model or, if no single one is chosen, the most probable."""
    if model := single_model(analysis.model):
        return model
    post, data = analysis.posterior, analysis.observed
    if not isinstance(post, AveragedPosterior):
        post = cached(analysis, "average", Identity(data), lambda: AveragedPosterior(data, None, {}))
    return get_model(max(post.weights, key=post.weights.__getitem__))


def data_scale(analysis: Analysis) -> Scale:
    return cached(analysis, "scale", Identity(analysis.data), lambda: scale_of(analysis.data))


def costs_in_force(analysis: Analysis) -> dict[str, float]:
    """The user's costs, with an example for each that was not given."""
    return {
        name: setting.typical(data_scale(analysis)) if (cost := getattr(analysis, name)) is None else cost
        for name, setting in SETTINGS.items()
        if isinstance(setting, Cost)
    }


def state_of(analysis: Analysis) -> dict[str, Any]:
    return {name: getattr(analysis, name) for name in SETTINGS}


def adopt(analysis: Analysis, other: Analysis) -> None:
    """Take on the whole state of `other`, so that the panels of `analysis` show it."""
    with analysis.hold_trait_notifications():
        analysis._pinned = None
        analysis.update(**state_of(other))
        analysis._pinned = other._pinned
        analysis.revision += 1


def restore(state: dict[str, Any], pinned: Analysis | None) -> Analysis:
    analysis = Analysis(**state)
    analysis._pinned = pinned
    return analysis


def _same(old: Any, new: Any) -> bool:
    return old is new if isinstance(new, FailureData) else old == new
