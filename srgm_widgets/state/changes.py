"""Check a proposed change to an analysis, and work out what else must change with it."""

from __future__ import annotations

import os
from collections.abc import Hashable, Mapping
from typing import Any

from .. import datasets
from ..core.data import FailureData
from ..core.forecasters.averaging import AVERAGE
from ..core.forecasters.choice import ModelChoice
from ..core.immutable import FrozenDict
from ..core.models import get_model, get_models
from ..core.prior_choice import choose_priors
from . import settings


def checked(
    changes: Mapping[str, Any], state: Mapping[str, Any], beliefs: Mapping[Hashable, Any]
) -> dict[str, Any]:
    """All the new values, in their standard forms. Raises ValueError if any is impossible.

    `beliefs` holds the priors given so far, by their meanings.
    """
    if unknown := changes.keys() - state.keys():
        raise ValueError(f"An analysis has no setting {min(unknown)!r}.")
    new = {
        name: settings.CHECKS[name](value) if name in settings.CHECKS else value
        for name, value in changes.items()
    }
    if "data" in new:
        new["data"] = data = as_data(new["data"])
        if data is not state["data"]:
            new = (
                {"until": None}
                | ({} if same_failures(data, state["data"]) else settings.suggestions(data))
                | new
            )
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
            {name: beliefs[key] for name, key in meanings(model).items() if beliefs.get(key) is not None}
        )
    return new


def meanings(model: str | tuple[str, ...]) -> dict[str, Hashable]:
    """What each parameter stands for. A prior follows its meaning from model to model, and not its name."""
    if not isinstance(model, str) or is_average(model):
        return {}
    found = get_model(model)
    return {"alpha": "faults" if found.finite else model} | {p.name: p for p in found.parameters}


def same_failures(new: FailureData, old: FailureData | None) -> bool:
    """Whether only the end of observation or a label differs."""
    if old is None or not new.n or (old.kind, old.n) != (new.kind, new.n):
        return False
    shorter, longer = sorted([old, new], key=lambda data: data.end)
    return shorter.with_end(longer.end).with_labels(**longer._labels()) == longer


def as_data(source: Any) -> FailureData:
    if isinstance(source, FailureData):
        return source
    if isinstance(source, str) and source in datasets.names() and not os.path.exists(source):
        return datasets.load(source)
    from ..io import read

    return read(source)


def is_average(model: str | tuple[str, ...]) -> bool:
    return model == AVERAGE or isinstance(model, tuple)


def model_name(model: ModelChoice) -> str | tuple[str, ...]:
    if model is None or model == AVERAGE:
        return AVERAGE
    if isinstance(model, list | tuple):
        return tuple(member.name for member in get_models(model))
    return get_model(model).name  # type: ignore[arg-type]


def _checked_priors(model: str | tuple[str, ...], data: FailureData, priors: Any) -> FrozenDict:
    if not isinstance(priors, Mapping | None):
        raise ValueError(f"The priors are a mapping from parameter to prior, not {priors!r}.")
    given = {name: prior for name, prior in (priors or {}).items() if prior is not None}
    if not given:
        return FrozenDict()
    if not isinstance(model, str) or is_average(model):
        raise ValueError("An average uses each model's default priors. Choose one model to set its priors.")
    chosen = choose_priors(get_model(model), data.end, given)
    return FrozenDict({name: chosen[name] for name in given})
