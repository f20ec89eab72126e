"""What becomes of the settings when the data change."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from ..core.clock import SECONDS_IN
from ..core.continuity import keeps_the_past
from ..core.data import FailureData, labels_of
from ..core.text import number
from .scale import round_off, scale_of
from .settings import SETTINGS
from .traits import Number


class Carried(NamedTuple):
    settings: dict[str, Any]
    """Those that change."""
    lost: set[str]
    """Those of the user's that had to go."""
    notices: list[str]


def carried(settings: Mapping[str, Any], typed: Collection[str], new: FailureData) -> Carried:
    """What the user gave is kept, in the new unit if there is one. Suggestions are made afresh."""
    old, result, converted, reset = settings["data"], Carried({}, set(), []), [], []
    relabelled = old is not None and _same_failures(new, old)
    scale, factor = (
        None if relabelled else scale_of(new),
        1.0 if relabelled or old is None else _factor(old, new),
    )
    for name, setting in SETTINGS.items():
        value = settings[name]
        if name in typed and isinstance(setting, Number) and setting.time_power and name != "until":
            if (new.start is None) if isinstance(value, date) else (factor is None):
                result.lost.add(name)
                reset.append(f"{_named(setting)} ({value if isinstance(value, date) else number(value, 6)})")
            elif factor and factor != 1 and not isinstance(value, date):
                result.settings[name] = round_off(value * factor**setting.time_power, 12)
                converted.append(_named(setting))
        if name in result.lost or (name not in typed and scale and setting.suggest):
            result.settings[name] = setting.suggest(scale or scale_of(new)) if setting.suggest else None
    if old is not None:
        _carry_times(settings, old, new, result)
    if converted:
        result.notices.append(f"Converted from {old.unit} to {new.unit}: {', '.join(converted)}.")
    if reset:
        result.notices.append(
            f"These data have another clock, so these values were reset: {', '.join(reset)}."
        )
    return result


def _carry_times(settings: Mapping[str, Any], old: FailureData, new: FailureData, result: Carried) -> None:
    """A filter may move the start of the clock, and a time on it must then keep its date."""

    def moved(time: float) -> float:
        when = old.date_at(time)
        return (
            new.time_at(when)
            if when and new.start and (new.start, new.unit) != (old.start, old.unit)
            else time
        )

    if isinstance(ship := settings["ship"], float) and same_log(old, new) and old.start and moved(ship) > 0:
        result.settings["ship"] = moved(ship)
    if (until := settings["until"]) is not None:
        kept = same_log(old, new) and _holds(new, moved(until))
        result.settings["until"] = moved(until) if kept else None
        if not kept:
            result.notices.append("The test is no longer rewound.")
    if old.start and old.start == new.start and old.name != new.name and moved(old.end) > new.end:
        result.notices.append("These data end before the ones that they replace. Undo brings those back.")


def same_log(old: FailureData, new: FailureData) -> bool:
    """Whether both are readings of one project's log, perhaps with other filters or from another week."""
    if (old.start is None) != (new.start is None):
        return False
    return old.name == new.name or (old.start is not None and old.start == new.start)


def continues(old: FailureData, new: FailureData) -> bool:
    """Whether `new` is a later export of the same log, on the same clock."""
    if not (
        old.reading and new.reading and new.end > old.end and (old.unit, old.start) == (new.unit, new.start)
    ):
        return False
    if old.start:
        return old.reading.column == new.reading.column and keeps_the_past(old, new)
    return new.kind == old.kind and all(
        np.array_equal(a, b[: a.size]) for a, b in zip(old.cumulative(), new.cumulative(), strict=True)
    )


def _same_failures(new: FailureData, old: FailureData) -> bool:
    """Whether only the end of observation or a label differs."""
    if not new.n or (old.kind, old.n) != (new.kind, new.n):
        return False
    shorter, longer = sorted([old, new], key=lambda data: data.end)
    return shorter.with_end(longer.end).with_labels(**labels_of(longer)) == longer


def _factor(old: FailureData, new: FailureData) -> float | None:
    """New units in one old unit; None if that is not known."""
    if old.unit == new.unit:
        return 1.0
    return (
        SECONDS_IN[old.unit] / SECONDS_IN[new.unit]
        if old.unit in SECONDS_IN and new.unit in SECONDS_IN
        else None
    )


def _holds(data: FailureData, time: float) -> bool:
    return 0 < time < data.end and (data.kind == "times" or data.cumulative()[0][0] <= time)


def _named(setting: Number[Any]) -> str:
    return setting.what[0].lower() + setting.what[1:]
