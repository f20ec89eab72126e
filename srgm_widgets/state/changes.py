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
from .adaptation import adapted_settings, adapted_window, same_log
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
    """The state after the changes, and notices of what else they did. Raises ValueError if any is impossible.

    `remembered` holds the priors given so far, by their meanings.
    """
    if unknown := changes.keys() - SETTINGS.keys():
        raise ValueError(no_such_setting(min(unknown)))
    settings, explicit, record = dict(before.settings), set(before.explicit - changes.keys()), before
    notices: list[str] = []
    if "data" in changes and changes["data"] is None:
        raise DataError(_NO_DATA)
    if "data" in changes and (data := as_data(changes["data"])) is not settings["data"]:
        record = _carried_over(before, data)
        if before.history and not record.history:
            notices.append("These are other data, so the record of earlier updates was cleared.")
        if before.waivers and not record.waivers:
            notices.append("These are other data, so the waivers were cleared.")
        follows, told = adapted_window(settings, data)
        settings |= follows | {"data": data}
        notices += told
    data = settings["data"]

    def take(name: str, clock: FailureData) -> None:
        settings[name] = SETTINGS[name].checked(SETTINGS[name].on_clock(changes[name], clock))

    # The window sets the clock that the other settings are on, so it comes first.
    for name in changes.keys() & _WINDOW:
        take(name, data)
    window = Window.of(settings)
    observed, whole = window.observed(data), window.with_future(data)
    if data is not before.settings["data"] or any(
        settings[name] != before.settings[name] for name in ("since", "clock")
    ):
        follows, lost, told = adapted_settings(before.settings, settings, explicit)
        settings |= follows
        explicit -= lost
        notices += told
    if not settings["reveal"] and changes.keys() & {"data", *_WINDOW}:
        # Suggestions from the whole test would give its outcome away. They stay as they are when it is revealed.
        scale = scale_of(observed)
        settings |= {
            name: s.suggest(scale) for name, s in SETTINGS.items() if s.suggest and name not in explicit
        }
    for name in changes.keys() - {"data", "model", "priors", *_WINDOW}:
        take(name, observed if name == "ahead" else whole)
    if "max_open" in changes:
        in_force = before.settings["max_open"] if data is before.settings["data"] else None
        settings["max_open"] = SETTINGS["max_open"].checked(
            checked_limits(settings["max_open"], data, in_force)
        )
    if "open_where" in changes:
        in_force = before.settings["open_where"] if data is before.settings["data"] else None
        settings["open_where"] = checked_scope(settings["open_where"], data, in_force)
    if changes.get("shipped") and settings["shipped"]:
        # A release that was known when its date was given need not occur in every export.
        in_force = (before.settings["shipped"] if data is before.settings["data"] else None) or {}
        if new := {name: day for name, day in settings["shipped"].items() if name not in in_force}:
            require_known(export_with_versions(data), new)
    for name in (*(settings["covariates"] or ()), *settings["plan"]):
        require_covariate(data.covariates, name)
    spec = specify(changes.get("model", settings["model"]))
    settings["model"] = spec.name
    if "priors" in changes:
        settings["priors"] = _checked_priors(spec, observed, changes["priors"])
    elif spec.name != before.settings["model"]:
        kept = {name: remembered.get(key) for name, key in meanings(spec).items()}
        settings["priors"] = FrozenDict({name: prior for name, prior in kept.items() if prior is not None})
    explicit = {name for name in explicit | changes.keys() if settings[name] is not None} - {"data", "priors"}
    return record._replace(settings=settings, explicit=frozenset(explicit)), notices


def _carried_over(before: Snapshot, data: FailureData) -> Snapshot:
    """Return the state with its updates, acceptances, waivers and vanished bugs as they stand for new data."""
    old = before.settings["data"]
    if old is None or not same_log(old, data):
        return before._replace(history=(), accepted=(), vanished=(), waivers=())
    missing = before.vanished
    if data.end > old.end:  # An accepted loss is shown until the next export, and then forgotten.
        known = {key for entry in before.accepted if entry.code == "vanished-bugs" for key in entry.facts}
        missing = tuple(key for key in missing if key not in known)
    counted = (
        None if old.bugs is None else in_scope(export_of(old.bugs), before.settings["open_where"]).counted
    )
    return before._replace(vanished=vanished_keys(old, data, missing, counted))


def first_values(data: FailureData) -> dict[str, Any]:
    scale = scale_of(data)
    return {name: s.suggest(scale) if s.suggest else s.default_value for name, s in SETTINGS.items()}


def probably_explicit(settings: Mapping[str, Any], data: FailureData) -> frozenset[str]:
    """For state from release 0.1.0: the model, whatever the requirement rests on, and whatever is not a first value."""
    first = first_values(data)
    given = {name for name, value in settings.items() if value != first.get(name)} - {"data", "priors"}
    return frozenset({"model", *NEEDS[settings["requirement"]], *given})


def near_miss(name: str) -> str | None:
    """The setting that `name` is probably a slip for."""
    return next(iter(difflib.get_close_matches(name.lower(), SETTINGS, n=1, cutoff=0.75)), None)


def no_such_setting(name: str) -> str:
    meant = near_miss(name)
    return f"An analysis has no setting {name!r}." + (f" Did you mean {meant!r}?" if meant else "")


def meanings(spec: Specification) -> dict[str, Hashable]:
    """What each parameter stands for. A prior follows its meaning from model to model, and not its name."""
    if (found := spec.single) is None:
        return {}
    return {"alpha": "faults" if found.finite else found.name} | {p.name: p for p in found.parameters}


def as_data(source: Any) -> FailureData:
    if isinstance(source, FailureData):
        return source
    if isinstance(source, str) and source in datasets.names() and not os.path.exists(source):
        return datasets.load(source)
    from ..io import read

    return read(source)


def _checked_priors(spec: Specification, data: FailureData, priors: Any) -> FrozenDict:
    if not isinstance(priors, Mapping | None):
        raise ValueError(f"The priors are a mapping from parameter to prior, not {priors!r}.")
    given = {name: prior for name, prior in (priors or {}).items() if prior is not None}
    if not given:
        return FrozenDict()
    if (found := spec.single) is None:
        raise ValueError(spec.no_priors)
    chosen = choose_priors(found, data.end, given)
    return FrozenDict({name: chosen[name] for name in given})
