"""What becomes of the settings when the data, the window or the clock change."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from ..core.base.errors import DataError
from ..core.base.immutable import FrozenDict
from ..core.bugs.fields import unknown_among
from ..core.bugs.table import export_of
from ..core.decision.open_bugs import MaxOpen, checked_limits, severities
from ..core.exports.continuity import from_start_of, keeps_the_past, same_record, share_a_clock
from ..core.exports.keys import overlap
from ..core.exports.open_scope import has_scope_columns
from ..core.failures.data import FailureData, labels_of
from ..core.time.clock import SECONDS_IN
from ..core.wording.text import number
from .scale import round_off, scale_of
from .settings import SETTINGS
from .traits import Number
from .window import Window


class Adapted(NamedTuple):
    settings: dict[str, Any]
    """Those that change."""
    lost: set[str]
    """Those of the user's that had to go."""
    notices: list[str]


def adapted_window(settings: Mapping[str, Any], new: FailureData) -> tuple[dict[str, Any], list[str]]:
    """The window, limits and covariates, as far as they suit the new data, and notices of the rest."""
    old, window, notices = settings["data"], Window(), []
    if old is None:
        return {}, []
    gone = {
        "until": "The test is no longer rewound.",
        "since": "The window now starts with the data.",
        "clock": f"{settings['clock']} is no longer the clock, as these data do not allow it.",
        "tested_until": "That testing went on as usual is no longer taken for granted.",
    }
    for name, notice in gone.items():
        if (value := settings[name]) is None:
            continue
        trial = window._replace(**{name: value if name == "clock" else _moved(value, old, new)})  # type: ignore[arg-type]
        if (name == "clock" or same_log(old, new)) and _suits(trial, new):
            window = trial
        else:
            notices.append(notice)
    follows: dict[str, Any] = window._asdict()
    if not keeps_limits(settings["max_open"], old, new):
        follows["max_open"] = None
        notices.append("These data cannot be held to your limits on open bugs, so those were cleared.")
    if settings["open_where"] and not (same_log(old, new) and has_scope_columns(settings["open_where"], new)):
        follows["open_where"] = None
        notices.append("Your choice of what the limits count does not suit these data, so it was cleared.")
    if settings["tracker_url"] and not same_log(old, new):
        follows["tracker_url"] = ""
        notices.append("These are other data, so the tracker's address was cleared.")
    if settings["shipped"] and not same_log(old, new):
        follows["shipped"] = None
        notices.append("These are other data, so the ship dates of earlier releases were cleared.")
    chosen, plan = settings["covariates"] or (), settings["plan"]
    if missing := [name for name in dict.fromkeys([*chosen, *plan]) if name not in new.covariates]:
        follows["covariates"] = tuple(name for name in chosen if name not in missing) or None
        follows["plan"] = FrozenDict({name: plan[name] for name in plan if name not in missing})
        notices.append(f"These data lack {', '.join(missing)}, so the effort forecast no longer uses that.")
    if old.start and old.start == new.start and old.name != new.name and _moved(old.end, old, new) > new.end:
        notices.append("These data end before the ones that they replace. Undo brings those back.")
    return follows, notices


def keeps_limits(max_open: MaxOpen, old: FailureData, new: FailureData) -> bool:
    """A severity may be missing from one export of a log. If it was renamed, its limit would always be met."""
    was, now = (data.bugs is not None and export_of(data.bugs).roles.get("severity") for data in (old, new))
    is_renamed = bool(unknown_among(severities(new), severities(old)))
    try:
        checked_limits(
            max_open, new, max_open if was == now and not is_renamed and same_log(old, new) else None
        )
    except DataError:
        return False
    return True


def adapted_settings(
    before: Mapping[str, Any], after: Mapping[str, Any], explicit: Collection[str]
) -> Adapted:
    """For other data, another window or another clock.

    What the user gave is kept, in the new unit if there is one. Suggestions are made afresh.
    """
    old, new = (s["data"] and Window.of(s).with_future(s["data"]) for s in (before, after))
    result, converted, reset = Adapted({}, set(), []), [], []
    same_clock = before["clock"] == after["clock"]
    relabelled = old is not None and same_clock and _same_failures(new, old)
    scale = None if relabelled else scale_of(new)
    factor = 1.0 if relabelled or old is None else _factor(old, new) if same_clock else None
    for name, setting in SETTINGS.items():
        value = before[name]
        if (
            name in explicit
            and isinstance(setting, Number)
            and setting.time_power
            and name not in Window._fields
        ):
            if (new.start is None) if isinstance(value, date) else (factor is None):
                result.lost.add(name)
                reset.append(f"{_named(setting)} ({value if isinstance(value, date) else number(value, 6)})")
            elif factor and factor != 1 and not isinstance(value, date):
                result.settings[name] = round_off(value * factor**setting.time_power, 12)
                converted.append(_named(setting))
        if name in result.lost or (name not in explicit and scale and setting.suggest):
            result.settings[name] = (
                setting.suggest(scale or scale_of(new)) if setting.suggest else setting.default_value
            )
    if isinstance(ship := before["ship"], float) and same_clock:
        # The start of the clock may have moved, and the ship time must then keep its moment.
        if before["data"] is after["data"]:
            result.settings["ship"] = (
                round_off(ship + new.end - old.end, 12) if ship + new.end > old.end else None
            )
            result.notices.extend(
                ["The ship time was before this window, so it was cleared."] * (not result.settings["ship"])
            )
        elif same_log(before["data"], after["data"]) and old.start and _moved(ship, old, new) > 0:
            result.settings["ship"] = _moved(ship, old, new)
    if converted:
        result.notices.append(f"Converted from {old.unit} to {new.unit}: {', '.join(converted)}.")
    if reset:
        result.notices.append(
            f"These data have another clock, so these values were reset: {', '.join(reset)}."
        )
    if before["priors"] and not same_clock:
        result.notices.append("Your priors stay in force. Check that they suit this clock.")
    return result


def _moved(time: float, old: FailureData, new: FailureData) -> float:
    """A filter may move the start of the clock, and a time on it must then keep its date."""
    when = old.date_at(time)
    return new.time_at(when) if when and new.start and not share_a_clock(old, new) else time


def same_log(old: FailureData, new: FailureData) -> bool:
    """Whether both are readings of one project's log, perhaps with other filters or from another week."""
    if (old.start is None) != (new.start is None) or overlap(old, new).is_small:
        return False
    return old.name == new.name or (old.start is not None and old.start == new.start) or continues(old, new)


def continues(old: FailureData, new: FailureData) -> bool:
    """Whether `new` is a later export of the same log, on the same clock or with its start moved back."""
    if new.reading and "start" in (new.reading.options or {}):
        new = from_start_of(old, new)
    if not (old.reading and new.reading and share_a_clock(old, new)):
        return False
    # A newer export may have fixes, and no new report.
    if not (new.end > old.end or (new.end == old.end and _has_later_news(old, new))):
        return False
    if old.start:
        is_alike = old.reading.column == new.reading.column and not overlap(old, new).is_small
        return is_alike and keeps_the_past(old, new)
    return new.kind == old.kind and all(
        np.array_equal(a, b[: a.size]) for a, b in zip(old.cumulative(), new.cumulative(), strict=True)
    )


def _has_later_news(old: FailureData, new: FailureData) -> bool:
    """Whether both are exports under one filter, and the new one differs without lacking the old one's last fix."""
    if old.bugs is None or new.bugs is None:
        return False
    before, after = export_of(old.bugs), export_of(new.bugs)
    if (before.where, before.omit) != (after.where, after.omit):
        return False
    last_then, last_now = (
        np.fmax.reduce(np.append(export.created, export.fix_dates)) for export in (before, after)
    )
    return bool(last_now >= last_then) and not same_record(old, new)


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


def _suits(window: Window, data: FailureData) -> bool:
    try:
        window.observed(data)
    except DataError:
        return False
    return window.until != data.end


def _named(setting: Number[Any]) -> str:
    return setting.what[0].lower() + setting.what[1:]
