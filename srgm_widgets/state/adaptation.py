"""What becomes of the settings when the data, the window or the clock change."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from datetime import date
from typing import Any, NamedTuple

from ..core.base.errors import DataError
from ..core.base.immutable import FrozenDict
from ..core.bugs.fields import unknown_among
from ..core.bugs.table import export_of
from ..core.decision.open_bugs import MaxOpen, checked_limits, severities
from ..core.exports.continuity import share_a_clock
from ..core.exports.open_scope import has_scope_columns
from ..core.failures.data import FailureData
from ..core.time.clock import SECONDS_IN
from ..core.wording.text import number
from .same_log import same_failures, same_log
from .scale import round_off, scale_of
from .settings import SETTINGS
from .traits import Number
from .window import Window

_EXACT_DIGITS = 12
"""Enough digits to keep what the user typed, and few enough to drop the rounding error of a conversion."""

_WINDOW_NOTICES = {
    "until": "The test is no longer rewound.",
    "since": "The window now starts with the data.",
    "clock": "{} is no longer the clock, as these data do not allow it.",
    "tested_until": "That testing went on as usual is no longer taken for granted.",
}
"""What the user is told when a part of the window does not suit new data."""


class Adapted(NamedTuple):
    """The changes that follow from another change."""

    settings: dict[str, Any]
    """The new values of the settings that change."""
    lost: set[str]
    """The settings that the user had given, and that had to be reset."""
    notices: list[str]
    """Sentences that tell the user what was cleared or converted."""


def adapted_to_data(settings: Mapping[str, Any], new: FailureData) -> Adapted:
    """Return what becomes of the settings that name a part of the data: the window, limits, releases and covariates."""
    old = settings["data"]
    adapted = Adapted({}, set(), [])
    if old is None:
        return adapted
    _adapt_window(adapted, settings, new)
    _adapt_to_tracker(adapted, settings, new)
    _adapt_covariates(adapted, settings, new)
    is_other_file_of_log = old.start and old.start == new.start and old.name != new.name
    if is_other_file_of_log and _on_new_clock(old.end, old, new) > new.end:
        adapted.notices.append("These data end before the ones that they replace. Undo brings those back.")
    return adapted


def _adapt_window(adapted: Adapted, settings: Mapping[str, Any], new: FailureData) -> None:
    """Keep each part of the window that suits the new data. Its times are kept only for the same log."""
    old, window = settings["data"], Window()
    for name, notice in _WINDOW_NOTICES.items():
        value = settings[name]
        if value is None:
            continue
        is_time = name != "clock"
        part: dict[str, Any] = {name: _on_new_clock(value, old, new) if is_time else value}
        trial = window._replace(**part)
        may_be_kept = not is_time or same_log(old, new)
        if may_be_kept and _suits(trial, new):
            window = trial
        else:
            adapted.notices.append(notice.format(value))
    adapted.settings.update(window._asdict())


def _adapt_to_tracker(adapted: Adapted, settings: Mapping[str, Any], new: FailureData) -> None:
    """Clear the limits, their scope, the tracker's address and the ship dates, if they do not suit the new data."""
    old = settings["data"]

    def clear(name: str, notice: str) -> None:
        adapted.settings[name] = SETTINGS[name].default_value
        adapted.notices.append(notice)

    if not keeps_limits(settings["max_open"], old, new):
        clear("max_open", "These data cannot be held to your limits on open bugs, so those were cleared.")
    scope = settings["open_where"]
    if scope and not (same_log(old, new) and has_scope_columns(scope, new)):
        clear(
            "open_where", "Your choice of what the limits count does not suit these data, so it was cleared."
        )
    if settings["tracker_url"] and not same_log(old, new):
        clear("tracker_url", "These are other data, so the tracker's address was cleared.")
    if settings["shipped"] and not same_log(old, new):
        clear("shipped", "These are other data, so the ship dates of earlier releases were cleared.")


def _adapt_covariates(adapted: Adapted, settings: Mapping[str, Any], new: FailureData) -> None:
    """Drop the covariates that the new data lack from the user's choice and plan."""
    chosen, plan = settings["covariates"] or (), settings["plan"]
    in_use = dict.fromkeys([*chosen, *plan])
    missing = [name for name in in_use if name not in new.covariates]
    if not missing:
        return
    adapted.settings["covariates"] = tuple(name for name in chosen if name not in missing) or None
    adapted.settings["plan"] = FrozenDict({name: plan[name] for name in plan if name not in missing})
    adapted.notices.append(
        f"These data lack {', '.join(missing)}, so the effort forecast no longer uses that."
    )


def keeps_limits(max_open: MaxOpen, old: FailureData, new: FailureData) -> bool:
    """Return whether the limits on open bugs can be applied to the new data.

    A later export of a log may happen to lack a severity, and the limit on that severity then stays. But if the export
    also has a new severity, the missing one may have been renamed, and a limit on the old name would always be met.
    """
    has_same_column = _severity_column(old) == _severity_column(new)
    has_new_severity = bool(unknown_among(severities(new), severities(old)))
    may_lack_severities = has_same_column and not has_new_severity and same_log(old, new)
    try:
        checked_limits(max_open, new, max_open if may_lack_severities else None)
    except DataError:
        return False
    return True


def _severity_column(data: FailureData) -> str | None:
    return None if data.bugs is None else export_of(data.bugs).roles.get("severity")


def adapted_to_clock(
    before: Mapping[str, Any], after: Mapping[str, Any], explicit: Collection[str]
) -> Adapted:
    """Return what becomes of the times, rates and suggestions under other data, another window or another clock.

    What the user gave is kept, in the new unit if there is one. Suggestions are made afresh.
    """
    old = None if before["data"] is None else Window.of(before).with_future(before["data"])
    new = Window.of(after).with_future(after["data"])
    same_clock = before["clock"] == after["clock"]
    # A corrected label, such as "days" for "hours", changes no number.
    only_relabelled = old is not None and same_clock and same_failures(old, new)
    factor: float | None
    if old is None or only_relabelled:
        factor = 1.0
    elif same_clock:
        factor = _unit_factor(old, new)
    else:
        factor = None

    adapted = Adapted({}, set(), [])
    converted, reset = _convert_times(adapted, before, explicit, factor, has_calendar=new.start is not None)
    for name, setting in SETTINGS.items():
        needs_suggestion = name not in explicit and setting.suggest is not None and not only_relabelled
        if name in adapted.lost or needs_suggestion:
            adapted.settings[name] = (
                setting.suggest(scale_of(new)) if setting.suggest else setting.default_value
            )
    if old is not None and same_clock and isinstance(before["ship"], float):
        _move_ship_time(adapted, before, after, old, new)

    if old is not None and converted:
        adapted.notices.append(f"Converted from {old.unit} to {new.unit}: {', '.join(converted)}.")
    if reset:
        adapted.notices.append(
            f"These data have another clock, so these values were reset: {', '.join(reset)}."
        )
    if before["priors"] and not same_clock:
        adapted.notices.append("Your priors stay in force. Check that they suit this clock.")
    return adapted


def _convert_times(
    adapted: Adapted,
    before: Mapping[str, Any],
    explicit: Collection[str],
    factor: float | None,
    *,
    has_calendar: bool,
) -> tuple[list[str], list[str]]:
    """Put the user's times and rates in the new unit, and mark as lost those that cannot be.

    `factor` is the number of new units in one old unit, or None if unknown. Returns two lists for the notices: the
    settings that were converted, and those that were lost.
    """
    converted, lost = [], []
    for name, setting in SETTINGS.items():
        # The window is on the data's own clock, and has been adapted already.
        if name not in explicit or name in Window._fields:
            continue
        if not isinstance(setting, Number) or not setting.time_power:
            continue
        value = before[name]
        if isinstance(value, date):
            if not has_calendar:
                adapted.lost.add(name)
                lost.append(f"{_in_a_sentence(setting)} ({value})")
        elif factor is None:
            adapted.lost.add(name)
            lost.append(f"{_in_a_sentence(setting)} ({number(value, 6)})")
        elif factor != 1:
            adapted.settings[name] = round_off(value * factor**setting.time_power, _EXACT_DIGITS)
            converted.append(_in_a_sentence(setting))
    return converted, lost


def _move_ship_time(
    adapted: Adapted, before: Mapping[str, Any], after: Mapping[str, Any], old: FailureData, new: FailureData
) -> None:
    """Adjust a ship time that is a number, so that it means the same moment after the clock's time 0 has moved.

    `old` and `new` are the data on the clock before and after the change.
    """
    ship = before["ship"]
    only_the_window_moved = before["data"] is after["data"]
    if only_the_window_moved:
        # Both windows end at the same moment, so the difference of their ends is the shift of time 0.
        if ship + new.end > old.end:
            adapted.settings["ship"] = round_off(ship + new.end - old.end, _EXACT_DIGITS)
        else:
            adapted.settings["ship"] = None
            adapted.notices.append("The ship time was before this window, so it was cleared.")
    elif same_log(before["data"], after["data"]) and old.start:
        moved = _on_new_clock(ship, old, new)
        if moved > 0:
            adapted.settings["ship"] = moved


def _on_new_clock(time: float, old: FailureData, new: FailureData) -> float:
    """Return the time on the new data's clock that has the same date. A filter may move the start of the clock."""
    when = old.date_at(time)
    if when and new.start and not share_a_clock(old, new):
        return new.time_at(when)
    return time


def _unit_factor(old: FailureData, new: FailureData) -> float | None:
    """Return the number of new units in one old unit, or None if that is not known."""
    if old.unit == new.unit:
        return 1.0
    if old.unit in SECONDS_IN and new.unit in SECONDS_IN:
        return SECONDS_IN[old.unit] / SECONDS_IN[new.unit]
    return None


def _suits(window: Window, data: FailureData) -> bool:
    """Return whether the window can be applied to the data. A rewind to their very end does not count."""
    try:
        window.observed(data)
    except DataError:
        return False
    return window.until != data.end


def _in_a_sentence(setting: Number[Any]) -> str:
    """Return the setting's name without its capital, such as "the target rate"."""
    return setting.what[0].lower() + setting.what[1:]
