"""How the settings change: all at once or not at all, with a way back."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any, Self, TypeVar

import traitlets

from ..core.base.errors import SettingsWarning
from ..core.decision.waivers import Waiver
from ..core.failures.data import FailureData
from ..core.forecasters.choice import Specification, specify
from ..core.time.today import today
from .cache import Cache
from .changes import changed, meanings, near_miss, no_such_setting
from .home import Home
from .observers import TellsEveryObserver, telling_every_observer
from .settings import SETTINGS, Settings
from .snapshot import FORECASTER, Acceptance, Checkpoint, Snapshot
from .undo import UndoStack
from .window import Window

T = TypeVar("T")
REFUSALS = (ValueError, traitlets.TraitError)
_collected: ContextVar[list[str] | None] = ContextVar("collected", default=None)
"""Inside `collecting_notices`, the list that gathers them."""
_ways_back: ContextVar[dict[Store, tuple[Snapshot, UndoStack]] | None] = ContextVar("ways back", default=None)
"""Inside `all_or_nothing`, the state and the undo steps that each changed analysis had before."""


class Store(Settings, TellsEveryObserver):
    """The state of an `Analysis`, without its results."""

    revision = traitlets.Int(0, help="Rises once after each change, however many settings it touched.")

    def update(self, **changes: Any) -> None:
        """Make several changes as one: all of them or, if one is impossible, none.

        Parameters
        ----------
        **changes
            New values for any of the settings.
        """
        self._commit(*changed(snapshot(self), changes, self._remembered_priors))

    def undo(self) -> None:
        """Take back the last change, if there is one."""
        if self._undo.past:
            self._apply(self._undo.back(snapshot(self)))

    def redo(self) -> None:
        """Make again the change that `undo` took back, if there is one."""
        if self._undo.future:
            self._apply(self._undo.forward(snapshot(self)))

    @property
    def can_undo(self) -> bool:
        """Whether there is a change for `undo` to take back."""
        return bool(self._undo.past)

    @property
    def can_redo(self) -> bool:
        """Whether there is a change for `redo` to make again."""
        return bool(self._undo.future)

    def forget_undo(self) -> None:
        """Forget the changes so far, so that none can be undone or redone. An editor does so on opening a file."""
        self._undo = UndoStack()

    def is_explicit(self, name: str) -> bool:
        """Return whether the user gave the setting `name`. If not, it is a default or was suggested by the data."""
        return name in self._explicit

    @property
    def updates(self) -> tuple[Checkpoint, ...]:
        """One record for each `refresh`, oldest first, with the entries that a saved file has under `history`."""
        return self._history

    def __setattr__(self, name: str, value: Any) -> None:
        if name in SETTINGS:
            self.update(**{name: value})
            return
        is_new_public_name = not name.startswith("_") and not hasattr(type(self), name)
        if is_new_public_name and near_miss(name):
            # A misspelt setting would otherwise become an attribute, and change nothing.
            raise AttributeError(no_such_setting(name))
        super().__setattr__(name, value)

    @classmethod
    def _blank(cls) -> Self:
        """Return an instance with no settings yet, to which a snapshot can be applied."""
        blank = cls.__new__(cls)
        blank._begin()
        return blank

    def _begin(self) -> None:
        """Set up what an analysis holds beside its settings."""
        super().__init__()
        self._cache, self._undo = Cache(), UndoStack()
        # The priors given so far, by their meanings, for a later change of model.
        self._remembered_priors: dict[Hashable, Any] = {}
        # A second analysis, with the same settings under the pinned model and priors.
        self._pinned: Self | None = None
        # These are the fields of a `Snapshot`, which describes each.
        self._explicit: frozenset[str] = frozenset()
        self._history: tuple[Checkpoint, ...] = ()
        self._accepted: tuple[Acceptance, ...] = ()
        self._vanished: tuple[str, ...] = ()
        self._waivers: tuple[Waiver, ...] = ()
        self._home = Home()

    def _commit(self, after: Snapshot, notices: Sequence[str] = ()) -> None:
        """Make `after` the state, as one step of undo, and pass on the notices."""
        before = snapshot(self)
        names = [name for name in SETTINGS if not is_same(before.settings[name], after.settings[name])]
        records_differ = before._replace(settings={}) != after._replace(settings={})
        if names or records_differ:
            if (ways_back := _ways_back.get()) is not None:
                ways_back.setdefault(self, (before, self._undo.copy()))
            self._undo.record(before, names)
            self._apply(after)
        if (collected := _collected.get()) is not None:
            collected += notices
        elif notices:
            warnings.warn(SettingsWarning(" ".join(notices)), stacklevel=3)

    def _apply(self, state: Snapshot) -> None:
        """Make `state` the state, and tell the observers. It leaves no step of undo."""
        with telling_every_observer():
            try:
                self._take_on(state)
            except KeyboardInterrupt:
                self._take_on(state)  # Half a change would leave old answers beside new inputs.
                raise

    def _take_on(self, state: Snapshot) -> None:
        """Assign every part of the state, and raise `revision` once."""
        # Observers hear of nothing until the whole state is consistent.
        with self.hold_trait_notifications():
            for name, value in state.settings.items():
                if not is_same(getattr(self, name), value):
                    super().__setattr__(name, value)
            self._explicit = state.explicit
            self._history = state.history
            self._accepted = state.accepted
            self._vanished = state.vanished
            self._waivers = state.waivers
            self._home = state.home or self._home
            self._remembered_priors |= {
                key: self.priors.get(name) for name, key in meanings(spec_of(self)).items()
            }
            if state.pinned is None:
                self._pinned = None
            else:
                pinned: Any = self._pinned or self._blank()
                self._pinned = pinned
                pinned._apply(Snapshot({**state.settings, **state.pinned}, state.explicit))
            self.revision += 1


@contextmanager
def collecting_notices() -> Iterator[list[str]]:
    """Gather the notices of what new data did to the settings, for a panel to show in place of a warning."""
    notices: list[str] = []
    token = _collected.set(notices)
    try:
        yield notices
    finally:
        _collected.reset(token)


@contextmanager
def all_or_nothing() -> Iterator[None]:
    """Put every analysis that the block changed back as it was, if the block is refused.

    Assigning the old value is not enough: a change of `data` clears the ship date, and changing back leaves it cleared.
    """
    outer = _ways_back.get()
    ways_back: dict[Store, tuple[Snapshot, UndoStack]] = {}
    token = _ways_back.set(ways_back)
    try:
        yield
    except REFUSALS:
        for analysis, (before, undo) in reversed([*ways_back.items()]):
            analysis._undo = undo
            with suppress(*REFUSALS):  # An observer may refuse the old state too.
                analysis._apply(before)
        raise
    finally:
        _ways_back.reset(token)
    if outer is not None:  # An enclosing block may still be refused.
        for analysis, way_back in ways_back.items():
            outer.setdefault(analysis, way_back)


def state_of(analysis: Store) -> dict[str, Any]:
    """Return the values of all the settings."""
    return {name: getattr(analysis, name) for name in SETTINGS}


def snapshot(analysis: Store) -> Snapshot:
    """Return all that the analysis holds, as one immutable value."""
    pinned = {name: getattr(analysis._pinned, name) for name in FORECASTER} if analysis._pinned else None
    return Snapshot(
        settings=state_of(analysis),
        explicit=analysis._explicit,
        pinned=pinned,
        history=analysis._history,
        accepted=analysis._accepted,
        vanished=analysis._vanished,
        waivers=analysis._waivers,
        home=analysis._home,
    )


def spec_of(analysis: Store) -> Specification:
    """Return the model, its priors and the robust option as one value."""
    return specify(analysis.model, analysis.priors, analysis.robust)


def adopt(analysis: Store, other: Store, *, keep_home: bool = False) -> None:
    """Take on the whole state of `other`, so that the panels of `analysis` show it."""
    home = analysis._home if keep_home else other._home
    analysis._commit(snapshot(other)._replace(home=home))


def home_of(analysis: Store) -> Home:
    """Return the file that the analysis was opened from, or last saved to."""
    return analysis._home


def is_same(one: Any, other: Any) -> bool:
    """Return whether a setting's value is unchanged.

    Data are compared by identity, since two exports with equal counts may have other open bugs.
    """
    if isinstance(one, FailureData) or isinstance(other, FailureData):
        return one is other
    try:
        return bool(one == other)
    except ValueError:  # An array.
        return False


def cached(analysis: Store, name: str, key: Hashable, compute: Callable[[], T]) -> T:
    """Return what `compute` gives, reused under its `name` for as long as `key` stays the same."""
    return analysis._cache.get(name, key, compute)


def present_state(analysis: Store) -> Hashable:
    """Return a key for results that depend on every setting.

    It includes today's date, since some results depend on the age of the data.
    """
    return analysis.revision, today()


def rewound_data(analysis: Store) -> FailureData:
    """Return the data as far as the test is rewound, from their very start and on their own clock."""
    return analysis.data if analysis.until is None else analysis.data.until(analysis.until)


def window_of(analysis: Store) -> Window:
    return Window(analysis.since, analysis.until, analysis.clock, analysis.tested_until)
