"""The one state that the panels share, with its results computed when first asked for."""

from __future__ import annotations

import inspect
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .. import datasets
from ..core.base.immutable import FrozenDict
from ..core.base.progress import Progress
from ..core.bugs.fields import key_of
from ..core.bugs.filters import cell_text
from ..core.bugs.table import export_of
from ..core.decision.demonstration import Demonstration
from ..core.decision.verdict import Verdict
from ..core.decision.waivers import Waiver, new_waiver
from ..core.exports.continuity import from_start_of, require_whole_log, share_a_clock
from ..core.failures.data import FailureData, with_bugs
from ..core.forecasters.averaging import AveragedPosterior
from ..core.forecasters.choice import Average, ModelChoice
from ..core.forecasters.posterior import Posterior
from ..core.forecasters.recommended import Forecast
from ..core.mle.fitting import Fit, fit
from ..core.models import get_models, model_names
from ..core.predict.release import Release
from ..core.validation.backtest import Backtest, backtest
from ..core.validation.comparison import Comparison, compare
from ..core.wording.text import Tabular, listed, quoted
from .cache import Identity
from .changes import changed, first_values, probably_explicit
from .checks import known_concerns, verdict_concerns
from .checks.acceptance import accept
from .costs import release_under
from .derived import forecaster_key, leading_model
from .settings import SETTINGS
from .snapshot import FORECASTER, Snapshot
from .store import Store, cached, rewound_data, snapshot, spec_of, state_of, window_of
from .terms import judgement, open_bugs, requirement_from

if TYPE_CHECKING:
    from ..report import Section

FilePath = str | os.PathLike[str]


class _DefaultModel:
    """The default of `model`. It marks the model as not chosen by the user, so the Data page may replace it."""

    name = "goel-okumoto"

    def __repr__(self) -> str:
        return repr(self.name)


_FIRST_MODEL: Any = _DefaultModel()
_KEPT_BY_RESET = ("data", "model", "shipped", "tracker_url", "project", "author", "notes")


class Analysis(Tabular, Store):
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

    def __init__(self, data: Any = None, model: ModelChoice = _FIRST_MODEL, **state: Any) -> None:
        self._begin()
        is_chosen = model is not _FIRST_MODEL
        start: dict[str, Any] = {
            "data": datasets.load("xie") if data is None else data,
            "model": model if is_chosen else _DefaultModel.name,
            "priors": {},
        }
        first, _ = changed(snapshot(self), start | state, {})
        self._apply(first if is_chosen else first._replace(explicit=first.explicit - {"model"}))

    def refresh(self, source: Any, **options: Any) -> None:
        """Read a newer export with the same options and filters, and keep the verdict that it replaces.

        `section("updates")` then shows what has changed. An export that holds nothing new changes nothing.

        Parameters
        ----------
        source : anything that `read` takes
            The newer export. It must hold the whole log, and not just the new rows.
        **options
            Options of `read`, such as this export's `end`.

        Raises
        ------
        DataError
            If a column is missing, or the export is older than the data in use, or lacks much of them.
            Nothing is changed.
        """
        from ..io import read_like
        from .checkpoints import advance

        if not isinstance(source, FailureData):
            source = read_like(self.data, source, **options)
        else:
            later = from_start_of(self.data, source)
            if share_a_clock(self.data, later):
                require_whole_log(self.data, later)
        advance(self, source)

    def reset(self) -> None:
        """Return the priors, window, questions, requirement, limits and costs to their first values.

        Accepted concerns are raised again, except for those about the reading of the file. The data, the model, the
        ship dates of earlier releases, the waivers, the tracker's address, the report's headings and the record of
        updates stay. `undo` takes it back.
        """
        settings = first_values(self.data) | {name: getattr(self, name) for name in _KEPT_BY_RESET}
        explicit = self._explicit.intersection(_KEPT_BY_RESET)
        settings["priors"] = FrozenDict()
        self._commit(snapshot(self)._replace(settings=settings, explicit=explicit, pinned=None, accepted=()))
        self._remembered_priors.clear()

    def accept(self, code: str) -> None:
        """Settle an amber concern, so that it no longer keeps a yes from being green.

        The acceptance is saved, and the report shows it. The concern is raised again when its facts change, as
        with other bugs or newer data. A confirmed reading of the file outlasts updates.

        Parameters
        ----------
        code : str
            The code of one of `verdict.concerns`, such as "stale-export".

        Raises
        ------
        ValueError
            If no amber concern has that code. The message lists the codes that can be accepted.
        """
        accept(self, code, known_concerns(self))

    def waive(self, key: str, reason: str, by: str) -> None:
        """Agree to ship with an open bug. It stays in the data, and the limits no longer count it.

        The waiver is dated today, saved, kept by updates and listed in the report. It lapses if the bug becomes
        more severe, or the analysis moves to another release. A second waiver of a bug replaces the first.

        Parameters
        ----------
        key : str
            The bug's key in the export, such as "PAY-17".
        reason : str
            Why it may ship.
        by : str
            Who says so.

        Raises
        ------
        ValueError
            If no open bug has that key, or the reason or the name is empty.
        """
        bugs = open_bugs(self)
        waiver = new_waiver(bugs.export if bugs else None, self.open_where, key, reason, by)
        self._commit(snapshot(self)._replace(waivers=(*self._waivers_but(waiver.key), waiver)))

    def unwaive(self, key: str) -> None:
        """Take a waiver back.

        Parameters
        ----------
        key : str
            One of the keys of `waivers`.

        Raises
        ------
        ValueError
            If that bug is not waived.
        """
        others = self._waivers_but(cell_text(key))
        if others == self._waivers:
            waived = listed([*self.waivers]) or "none"
            raise ValueError(f"There is no waiver for {quoted(key)}. The waived bugs are: {waived}.")
        self._commit(snapshot(self)._replace(waivers=others))

    def _waivers_but(self, key: str) -> tuple[Waiver, ...]:
        return tuple(waiver for waiver in self._waivers if key_of(waiver.key) != key_of(key))

    @property
    def waivers(self) -> Mapping[str, Waiver]:
        """The waivers by the keys of their bugs. Each has its `reason`, who it is `by`, and its `day`."""
        return FrozenDict({waiver.key: waiver for waiver in self._waivers})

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
        self._commit(snapshot(self)._replace(pinned={name: getattr(self, name) for name in FORECASTER}))

    def unpin(self) -> None:
        """Drop the pinned model and priors."""
        self._commit(snapshot(self)._replace(pinned=None))

    @property
    def pinned(self) -> Analysis | None:
        """The same data and settings under the pinned model and priors."""
        return self._pinned

    @property
    def observed(self) -> FailureData:
        """The data from `since` to `until`, on the chosen `clock`. All results come from these."""
        window = window_of(self)
        return cached(self, "observed", (Identity(self.data), window), lambda: window.observed(self.data))

    @property
    def averaged(self) -> bool:
        """Whether `model` names an average of several models."""
        return isinstance(spec_of(self), Average)

    @property
    def posterior(self) -> Posterior | AveragedPosterior | Forecast:
        """The posterior or forecast that answers the questions. It keeps its `warnings`, and does not issue them."""
        return cached(
            self, "posterior", forecaster_key(self), lambda: spec_of(self).forecaster(self.observed)
        )

    @property
    def fit(self) -> Fit:
        """The maximum-likelihood fit of the model or, if no single one is chosen, of the most probable."""
        model = leading_model(self)
        return cached(self, "fit", (Identity(self.observed), model), lambda: fit(self.observed, model))

    @property
    def release(self) -> Release:
        """The release decision under the present costs and requirement."""
        # Unlike a verdict, this decision uses suggested values too, so every setting with a value counts as given.
        with_values = [name for name in SETTINGS if getattr(self, name) is not None]
        return release_under(self, requirement_from(self, with_values))

    @property
    def verdict(self) -> Verdict:
        """Whether the `requirement` and the limits of `max_open` are met on the `ship` date.

        Raises NoEstimateError until one of them is given. A suggested target does not count.
        """
        return Verdict(judgement(self), verdict_concerns(self))

    @property
    def demonstration(self) -> Demonstration:
        """The demonstration chart for the `objective`. It keeps its `warnings`, and does not issue them."""
        terms = self.objective, self.ratio, self.supplier_risk, self.consumer_risk
        key = Identity(self.observed), terms
        return cached(self, "demonstration", key, lambda: Demonstration(self.observed, *terms))

    def handout(self) -> Analysis:
        """Return a copy to give to students, whose data end where the test is rewound to, with no trace of the rest."""
        # The reading and the record of updates would give away what came later.
        known = rewound_data(self).with_labels(reading=None)
        if known.bugs is not None:
            known = with_bugs(known, export_of(known.bugs).essentials(also=self.open_where or ()))
        start = snapshot(self)._replace(history=(), accepted=(), vanished=(), waivers=())
        state, _ = changed(start, {"data": known, "until": None}, {})
        return from_snapshot(state)

    def compare(self, progress: Progress = False) -> Comparison:
        """Compare every model, the user's own included, on the observed data."""
        key = (Identity(self.observed), *get_models(model_names()))
        return cached(
            self, "comparison", key, lambda: compare(self.observed, model_names(), progress=progress)
        )

    def backtest(self, progress: Progress = False) -> Backtest:
        """Replay the test under the present model and priors. `progress` is as for `backtest`."""
        options: dict[str, Any] = {"robust": self.robust, "confidence": self.probability, **self.priors}
        return cached(
            self,
            "backtest",
            (forecaster_key(self), self.probability),
            lambda: backtest(self.observed, self.model, progress=progress, **options),
        )

    def section(self, name: str) -> Section:
        """Return what a panel shows: its sentence, with charts for matplotlib, a DataFrame and HTML.

        Parameters
        ----------
        name : str
            Such as "forecast", "fit" or "release". An unknown name gets the whole list.
        """
        from ..report import section

        return section(self, name)

    def report(self, path: FilePath | None = None, sections: Sequence[str] | str | None = None) -> Path | str:
        """Write the report, and return its path; with no path, return the HTML.

        Parameters
        ----------
        path : str or path, optional
            A name that ends in .html, .docx or .md.
        sections : list of str, or "all", optional
            The names of the sections to give, as for `section`. "all" is the full report, with its evidence.
            That is the default, except that a tracker's export gets a manager's report of two pages.
        """
        from ..report import write_report

        return write_report(self, path, sections)

    def as_python(self) -> str:
        """Return a few lines of Python that reproduce the predictions."""
        from ..views.script import script

        return script(self)

    def save(self, path: FilePath) -> Path:
        """Write the data, model, priors and settings to a .srgm file. A file of that name is replaced."""
        from .saved import save

        return save(self, path)

    @classmethod
    def load(cls, path: FilePath) -> Analysis:
        """Open the .srgm file at `path`. Raises DataError, with the reason, if it cannot be opened."""
        from .saved import load

        return load(path)

    def __reduce__(self) -> tuple[Any, ...]:
        return from_snapshot, (snapshot(self)._replace(home=None),)

    def as_table(self) -> tuple[str, list[str], list[list[str]]]:
        model = f"{self.model}, robust" if spec_of(self).robust else str(self.model)
        rows = [["Model", model]]
        rows += [[f"Prior on {name}", str(prior)] for name, prior in self.priors.items()]
        return f"Analysis of {self.observed.headline}", [], rows


# Fill in the list of settings. Python 3.13 strips a docstring's indentation, and cleandoc does so for older versions.
Analysis.__doc__ = inspect.cleandoc(Analysis.__doc__ or "").replace(
    "{settings}", "\n".join(f"{name}\n    {setting.help}" for name, setting in SETTINGS.items())
)


def from_snapshot(state: Snapshot) -> Analysis:
    """Return an analysis with this state. Pickles name this function.

    A setting that the snapshot lacks, as in an older pickle, takes its first value.
    """
    analysis, missing = Analysis._blank(), SETTINGS.keys() - state.settings.keys()
    first = first_values(state.settings["data"]) if missing else {}
    analysis._apply(state._replace(settings=first | dict(state.settings), home=None))
    return analysis


def restore(settings: dict[str, Any], pinned: Analysis | None) -> Analysis:
    """Return the analysis in a pickle of release 0.1.0, which names this function."""
    analysis, explicit = Analysis(**settings), probably_explicit(settings, settings["data"])
    kept = {name: getattr(pinned, name) for name in FORECASTER} if pinned else None
    return from_snapshot(Snapshot(state_of(analysis), explicit, kept))
