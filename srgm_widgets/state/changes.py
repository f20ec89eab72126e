"""Check a proposed change to an analysis, and work out what else must change with it."""

from __future__ import annotations

import difflib
import os
from collections.abc import Hashable, Mapping
from typing import Any

from .. import datasets
from ..core.data import FailureData, labels_of
from ..core.forecasters.averaging import AVERAGE
from ..core.forecasters.choice import ModelChoice
from ..core.forecasters.recommended import NO_PRIORS, RECOMMENDED
from ..core.immutable import FrozenDict
from ..core.models import Model, get_model, get_models
from ..core.prior_choice import choose_priors
from .scale import scale_of
from .settings import SETTINGS


def checked(
    changes: Mapping[str, Any], state: Mapping[str, Any], remembered: Mapping[Hashable, Any]
) -> dict[str, Any]:
    """All the new values, in their standard forms. Raises ValueError if any is impossible.

    `remembered` holds the priors given so far, by their meanings.
    """
    if unknown := changes.keys() - SETTINGS.keys():
        raise ValueError(no_such_setting(min(unknown)))
    new = {name: SETTINGS[name].checked(value) for name, value in changes.items()}
    if "data" in new:
        new["data"] = data = as_data(new["data"])
        if data is not state["data"]:
            new = {"until": None} | ({} if same_failures(data, state["data"]) else _suggestions(data)) | new
    data = new.get("data", state["data"])
    if new.get("until") is not None:
        data.until(new["until"])
    if "model" in new:
        new["model"] = model_name(new["model"])
    model = new.get("model", state["model"])
    if "priors" in new:
        new["priors"] = _checked_priors(model, data, new["priors"])
    elif model != state["model"]:
        new["priors"] = FrozenDict(
            {
                name: remembered[key]
                for name, key in meanings(model).items()
                if remembered.get(key) is not None
            }
        )
    return new


def near_miss(name: str) -> str | None:
    """The setting that `name` is probably a slip for."""
    return next(iter(difflib.get_close_matches(name.lower(), SETTINGS, n=1, cutoff=0.75)), None)


def no_such_setting(name: str) -> str:
    meant = near_miss(name)
    return f"An analysis has no setting {name!r}." + (f" Did you mean {meant!r}?" if meant else "")


def meanings(model: str | tuple[str, ...]) -> dict[str, Hashable]:
    """What each parameter stands for. A prior follows its meaning from model to model, and not its name."""
    if (found := single_model(model)) is None:
        return {}
    return {"alpha": "faults" if found.finite else model} | {p.name: p for p in found.parameters}


def same_failures(new: FailureData, old: FailureData | None) -> bool:
    """Whether only the end of observation or a label differs."""
    if old is None or not new.n or (old.kind, old.n) != (new.kind, new.n):
        return False
    shorter, longer = sorted([old, new], key=lambda data: data.end)
    return shorter.with_end(longer.end).with_labels(**labels_of(longer)) == longer


def as_data(source: Any) -> FailureData:
    if isinstance(source, FailureData):
        return source
    if isinstance(source, str) and source in datasets.names() and not os.path.exists(source):
        return datasets.load(source)
    from ..io import read

    return read(source)


def is_average(model: str | tuple[str, ...]) -> bool:
    return model == AVERAGE or isinstance(model, tuple)


def single_model(model: str | tuple[str, ...]) -> Model | None:
    """The model that the setting names, if it names just one."""
    return get_model(model) if isinstance(model, str) and model not in (AVERAGE, RECOMMENDED) else None


def model_name(model: ModelChoice) -> str | tuple[str, ...]:
    if model is None or model == AVERAGE:
        return AVERAGE
    if model == RECOMMENDED:
        return RECOMMENDED
    if isinstance(model, list | tuple):
        return tuple(member.name for member in get_models(model))
    return get_model(model).name  # type: ignore[arg-type]


def _suggestions(data: FailureData) -> dict[str, Any]:
    scale = scale_of(data)
    return {name: setting.suggest(scale) for name, setting in SETTINGS.items() if setting.suggest}


def _checked_priors(model: str | tuple[str, ...], data: FailureData, priors: Any) -> FrozenDict:
    if not isinstance(priors, Mapping | None):
        raise ValueError(f"The priors are a mapping from parameter to prior, not {priors!r}.")
    given = {name: prior for name, prior in (priors or {}).items() if prior is not None}
    if not given:
        return FrozenDict()
    if model == RECOMMENDED:
        raise ValueError(NO_PRIORS)
    if (found := single_model(model)) is None:
        raise ValueError("An average uses each model's default priors. Choose one model to set its priors.")
    chosen = choose_priors(found, data.end, given)
    return FrozenDict({name: chosen[name] for name in given})
