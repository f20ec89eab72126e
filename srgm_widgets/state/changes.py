"""Check a proposed change to an analysis, and work out what else must change with it."""

from __future__ import annotations

import difflib
import os
from collections.abc import Hashable, Mapping
from typing import Any

from .. import datasets
from ..core.base.errors import DataError
from ..core.base.immutable import FrozenDict
from ..core.bugs.table import export_of
from ..core.decision.open_bugs import checked_limits
from ..core.exports.keys import vanished_keys
from ..core.exports.open_scope import checked_scope, in_scope
from ..core.failures.data import FailureData
from ..core.failures.effort import require_covariate
from ..core.forecasters.choice import Specification, specify
from ..core.priors.choice import choose_priors
from ..core.releases.ship_dates import export_with_versions, require_known
from .adaptation import Adapted, adapted_to_clock, adapted_to_data
from .same_log import same_log
from .scale import scale_of
from .settings import NEEDS, SETTINGS
from .snapshot import Snapshot
from .window import Window

_WINDOW = {*Window._fields, "reveal"}
_NO_DATA = (
    "An analysis cannot be without data. To link it to an empty DataPicker, name the analysis first: "
    'link((analysis, "data"), (picker, "value")).'
)


def changed(
    before: Snapshot, changes: Mapping[str, Any], remembered: Mapping[Hashable, Any]
) -> tuple[Snapshot, list[str]]:
    """Return the state after the changes, and notices of what else they did.

    `remembered` holds the priors given so far, under the keys of `meanings`. Raises ValueError if any change is
    impossible.
    """
    if unknown := changes.keys() - SETTINGS.keys():
        raise ValueError(no_such_setting(min(unknown)))
    change = _Change(before, changes)
    # Each step rests on those before it. The data and the window set the clock that the other values are on.
    change.take_data()
    change.take_window()
    change.take_values()
    change.check_against_the_data()
    change.take_model(remembered)
    return change.result(), change.notices


class _Change:
    """A change of settings while it is being worked out. The analysis is not touched."""

    observed: FailureData
    """The data in the new window."""
    with_future: FailureData
    """The observed data, followed by any later data that a rewind hides."""

    def __init__(self, before: Snapshot, asked: Mapping[str, Any]) -> None:
        self.old_settings = before.settings
        self.asked = asked
        self.state = before
        """The parts of the state other than the settings, such as the waivers. `result` adds the new settings."""
        self.settings = dict(before.settings)
        self.still_explicit = set(before.explicit - asked.keys())
        """The settings that the user gave earlier, and does not give again now."""
        self.notices: list[str] = []

    @property
    def has_new_data(self) -> bool:
        return self.settings["data"] is not self.old_settings["data"]

    def take_data(self) -> None:
        """Take any new data, and clear whatever applied only to the old data."""
        if "data" not in self.asked:
            return
        if self.asked["data"] is None:
            raise DataError(_NO_DATA)
        data = as_data(self.asked["data"])
        if data is self.settings["data"]:
            return
        before, self.state = self.state, _carried_over(self.state, data)
        if before.history and not self.state.history:
            self.notices.append("These are other data, so the record of earlier updates was cleared.")
        if before.waivers and not self.state.waivers:
            self.notices.append("These are other data, so the waivers were cleared.")
        self._follow(adapted_to_data(self.settings, data))
        self.settings["data"] = data

    def take_window(self) -> None:
        """Take any new window or clock, and adapt the settings that are on that clock."""
        data = self.settings["data"]
        for name in self.asked.keys() & _WINDOW:
            self._take(name, data)
        window = Window.of(self.settings)
        self.observed, self.with_future = window.observed(data), window.with_future(data)
        clock_moved = any(self.settings[name] != self.old_settings[name] for name in ("since", "clock"))
        if self.has_new_data or clock_moved:
            self._follow(adapted_to_clock(self.old_settings, self.settings, self.still_explicit))
        if not self.settings["reveal"] and self.asked.keys() & {"data", *_WINDOW}:
            self._suggest_without_the_future()

    def _suggest_without_the_future(self) -> None:
        """Make the suggestions from the observed data alone, since the whole test would give its outcome away."""
        scale = scale_of(self.observed)
        for name, setting in SETTINGS.items():
            if setting.suggest and name not in self.still_explicit:
                self.settings[name] = setting.suggest(scale)

    def take_values(self) -> None:
        """Take the remaining settings, except the model and the priors. Dates and durations are put on the clock."""
        for name in self.asked.keys() - {"data", "model", "priors", *_WINDOW}:
            # Only the further test time counts from the end of a rewound test.
            self._take(name, self.observed if name == "ahead" else self.with_future)

    def check_against_the_data(self) -> None:
        """Check that the severities, columns, releases and covariates that the settings name are in the data."""
        settings, data = self.settings, self.settings["data"]
        if "max_open" in self.asked:
            limits = checked_limits(settings["max_open"], data, self._in_force("max_open"))
            settings["max_open"] = SETTINGS["max_open"].checked(limits)
        if "open_where" in self.asked:
            settings["open_where"] = checked_scope(settings["open_where"], data, self._in_force("open_where"))
        if self.asked.get("shipped") and settings["shipped"]:
            known = self._in_force("shipped") or {}
            added = {release: day for release, day in settings["shipped"].items() if release not in known}
            if added:
                require_known(export_with_versions(data), added)
        for name in (*(settings["covariates"] or ()), *settings["plan"]):
            require_covariate(data.covariates, name)

    def _in_force(self, name: str) -> Any:
        """Return the setting's value before the change, or None if there are new data.

        The severities, releases or values that it names were checked when it was set, and need no new check.
        """
        return None if self.has_new_data else self.old_settings[name]

    def take_model(self, remembered: Mapping[Hashable, Any]) -> None:
        """Take the model and the priors. A new model inherits the priors of parameters with the same meaning."""
        spec = specify(self.asked.get("model", self.settings["model"]))
        self.settings["model"] = spec.name
        if "priors" in self.asked:
            self.settings["priors"] = _checked_priors(spec, self.observed, self.asked["priors"])
        elif spec.name != self.old_settings["model"]:
            priors = {name: remembered.get(meaning) for name, meaning in meanings(spec).items()}
            self.settings["priors"] = FrozenDict(
                {name: prior for name, prior in priors.items() if prior is not None}
            )

    def result(self) -> Snapshot:
        """Return the new state. A setting that is None does not count as given by the user."""
        given = (self.still_explicit | self.asked.keys()) - {"data", "priors"}
        explicit = frozenset(name for name in given if self.settings[name] is not None)
        return self.state._replace(settings=self.settings, explicit=explicit)

    def _take(self, name: str, clock: FailureData) -> None:
        """Take the value that was asked for, with any date or duration put on the clock of these data."""
        setting = SETTINGS[name]
        self.settings[name] = setting.checked(setting.on_clock(self.asked[name], clock))

    def _follow(self, adapted: Adapted) -> None:
        """Apply the changes that follow from new data or a new clock, and keep their notices."""
        self.settings |= adapted.settings
        self.still_explicit -= adapted.lost
        self.notices += adapted.notices


def _carried_over(before: Snapshot, data: FailureData) -> Snapshot:
    """Return the state with its record of updates, acceptances, waivers and vanished bugs adapted to new data.

    All are cleared if the data are another log. Otherwise they stay, and the vanished bugs are worked out again.
    """
    old = before.settings["data"]
    if old is None or not same_log(old, data):
        return before._replace(history=(), accepted=(), vanished=(), waivers=())
    missing = before.vanished
    if data.end > old.end:  # Vanished bugs that the user has accepted are forgotten at the next export.
        acceptances = [entry for entry in before.accepted if entry.code == "vanished-bugs"]
        accepted_keys = {key for entry in acceptances for key in entry.facts}
        missing = tuple(key for key in missing if key not in accepted_keys)
    counted = None
    if old.bugs is not None:
        counted = in_scope(export_of(old.bugs), before.settings["open_where"]).counted
    return before._replace(vanished=vanished_keys(old, data, missing, counted))


def first_values(data: FailureData) -> dict[str, Any]:
    """Return each setting's value before the user gives one: a suggestion from the data, or else its default."""
    scale = scale_of(data)
    return {
        name: setting.suggest(scale) if setting.suggest else setting.default_value
        for name, setting in SETTINGS.items()
    }


def probably_explicit(settings: Mapping[str, Any], data: FailureData) -> frozenset[str]:
    """Guess which settings the user gave, for state from release 0.1.0, which did not record it.

    They are the model, the values that the requirement needs, and whatever differs from its first value.
    """
    first = first_values(data)
    given = {name for name, value in settings.items() if value != first.get(name)} - {"data", "priors"}
    return frozenset({"model", *NEEDS[settings["requirement"]], *given})


def near_miss(name: str) -> str | None:
    """Return the setting of which `name` is probably a misspelling, if there is one."""
    # Stricter than difflib's default, since a match is refused and the name may be a user's own attribute.
    matches = difflib.get_close_matches(name.lower(), SETTINGS, n=1, cutoff=0.75)
    return matches[0] if matches else None


def no_such_setting(name: str) -> str:
    """Return the message for an unknown setting, with the one that was probably meant."""
    meant = near_miss(name)
    return f"An analysis has no setting {name!r}." + (f" Did you mean {meant!r}?" if meant else "")


def meanings(spec: Specification) -> dict[str, Hashable]:
    """Return a key for what each parameter of a single model stands for.

    A prior follows its meaning from model to model, and not its name.
    """
    if (model := spec.single) is None:
        return {}
    # Alpha is the total number of faults in every finite model. In each other model it means something different.
    alpha = "faults" if model.finite else model.name
    return {"alpha": alpha} | {parameter.name: parameter for parameter in model.parameters}


def as_data(source: Any) -> FailureData:
    """Return failure data for data, the name of a bundled set, or anything that `read` takes."""
    if isinstance(source, FailureData):
        return source
    if isinstance(source, str) and source in datasets.names() and not os.path.exists(source):
        return datasets.load(source)
    from ..io import read

    return read(source)


def _checked_priors(spec: Specification, data: FailureData, priors: Any) -> FrozenDict:
    """Return the given priors in their standard form. Raises ValueError if the model cannot take them."""
    if not isinstance(priors, Mapping | None):
        raise ValueError(f"The priors are a mapping from parameter to prior, not {priors!r}.")
    given = {name: prior for name, prior in (priors or {}).items() if prior is not None}
    if not given:
        return FrozenDict()
    if (model := spec.single) is None:
        raise ValueError(spec.no_priors)
    chosen = choose_priors(model, data.end, given)
    return FrozenDict({name: chosen[name] for name in given})
