"""The values of the flags, as options of the reader and settings of an analysis."""

from __future__ import annotations

import argparse
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date, timedelta
from typing import Any

from ..core.base.errors import DataError
from ..core.bugs.filters import joined_omissions
from ..core.bugs.table import export_of
from ..core.decision.open_bugs import IN_ALL, MaxOpen, as_mapping
from ..core.exports.filtering import options_of
from ..core.failures.data import FailureData
from ..core.failures.words import rate_factor
from ..core.time.clock import as_duration
from ..core.wording.messages import Message, Option
from ..core.wording.text import folded
from ..io import parse_bound
from ..state.analysis import Analysis
from ..state.parsing import parse_number, parse_ship_dates, parse_time
from ..state.releases import ship_dates
from ..state.saved import is_saved_analysis
from ..state.settings import NEEDS
from ..state.window import Window
from .arguments import QUESTIONS

_READER_OPTIONS = (
    "kind",
    "column",
    "columns",
    "sheet",
    "start",
    "end",
    "unit",
    "where",
    "closed",
    "severities",
    "backlog",
    "dayfirst",
    "decimal",
    "encoding",
)
_DATED = ("ship", "since", "until", "tested_until", "ahead")
"""The flags that take a date, to which --dayfirst applies too."""
_REQUIRED_BY = {"required_mttf": "mttf", "required_reliability": "reliability", "at_most": "count"}
"""For each setting that states a requirement, the kind of that requirement."""


def merged_with_saved(data: FailureData, option: str, given: Mapping[str, Any]) -> dict[str, Any]:
    """Return the `given` value of the option `where`, `omit` or `columns`, merged with its saved value.

    A given entry replaces the saved entry of the same name. For `omit`, both sets of values are left out.
    """
    saved = options_of(data).get(option, {})
    if option == "omit":
        return joined_omissions(saved, given)
    roles = {} if data.bugs is None else export_of(data.bugs).roles
    # A role also replaces what was saved under the name of its column.
    named = {folded(name) for name in given} | {folded(roles.get(folded(name), name)) for name in given}
    return {**{name: kept for name, kept in saved.items() if folded(name) not in named}, **given}


def _values_of(arguments: argparse.Namespace, names: Sequence[str]) -> dict[str, Any]:
    """Return the values of the named flags, leaving out the flags that were not given."""
    return {name: getattr(arguments, name) for name in names if getattr(arguments, name) is not None}


def given_flags(arguments: argparse.Namespace, names: Sequence[str]) -> dict[str, Any]:
    """Return the values of the named flags that were given, with dates read as --dayfirst says."""
    given = _values_of(arguments, names)
    if arguments.dayfirst is not None:
        given |= {name: _dated(name, given[name], arguments.dayfirst) for name in _DATED if name in given}
    return given


def settings_from(arguments: argparse.Namespace, analysis: Analysis) -> dict[str, Any]:
    """Return the settings that the flags give, except the window's. The target is converted to the data's unit."""
    names = [
        "model",
        "robust",
        "tracker_url",
        *(flag.setting for flag in QUESTIONS.values() if flag.setting not in Window._fields),
    ]
    given = given_flags(arguments, names)
    if arguments.max_open:
        given["max_open"] = _open_limits(arguments.max_open, analysis.max_open)
    given |= shipped_setting(arguments, analysis) | open_where_setting(arguments)
    if arguments.per and "target" not in given:
        raise ValueError("--per is the unit of --target, so give that too.")
    if arguments.per:
        given["rate_per"] = f"{arguments.per}s"
        given["target"] /= as_duration(analysis.observed.unit, timedelta(**{given["rate_per"]: 1}))
    elif "target" in given:
        given["target"] /= rate_factor(analysis.observed, analysis.rate_per)
    if requirement := _requirement(given, analysis, is_checked=arguments.check):
        given["requirement"] = requirement
    return given


def _requirement(given: Mapping[str, Any], analysis: Analysis, *, is_checked: bool) -> str | None:
    """Return the kind of requirement that the `given` settings state, if any."""
    kinds = [kind for name, kind in _REQUIRED_BY.items() if name in given]
    # On its own, --target only asks how long that rate will take.
    if "target" in given and ("ship" in given or is_checked):
        kinds.append("rate")
    if not kinds:
        return None
    if len(kinds) > 1:
        raise ValueError("Give one requirement: --target, --mttf, --reliability or --at-most.")
    has_mission = "mission" in given or analysis.is_explicit("mission")
    if "mission" in NEEDS[kinds[0]] and not has_mission:
        raise ValueError("Say with --mission how long a time in use the requirement is about.")
    return kinds[0]


def shipped_setting(arguments: argparse.Namespace, analysis: Analysis) -> dict[str, Any]:
    """Return the setting `shipped`: the analysis's ship dates, updated by --shipped. Without that flag, return {}."""
    if not arguments.shipped:
        return {}
    given: dict[str, date | str] = dict(parse_ship_dates("\n".join(arguments.shipped)))
    if arguments.dayfirst is not None:
        given = {version: _dated("shipped", str(day), arguments.dayfirst) for version, day in given.items()}
    return {"shipped": {**ship_dates(analysis), **given}}


def open_where_setting(arguments: argparse.Namespace) -> dict[str, Any]:
    """Return the setting `open_where`, which replaces any saved value. Without --open-where, return {}."""
    scope: dict[str, list[str]] = {}
    for column, value in arguments.open_where or ():
        if column.endswith("!"):
            raise ValueError(
                "--open-where names the bugs to count, as COLUMN=VALUE. It cannot leave any out."
            )
        scope.setdefault(column.strip(), []).append(value)
    return {"open_where": scope} if scope else {}


def _open_limits(given: Sequence[str], saved: MaxOpen) -> dict[str, float]:
    """Return the given limits, and the saved ones that they do not replace."""
    entries = []
    for text in given:
        # A single limit is not split, since its severity or its number may hold a comma.
        entries += text.split(",") if text.count("=") > 1 else [text]
    limits = {}
    for entry in entries:
        severity, _, most = entry.rpartition("=")
        limits[severity.strip() or IN_ALL] = parse_number(most)
    if len(limits) < len(entries):
        raise ValueError("Give --max-open one number for each severity, and at most one for all bugs.")
    named = set(map(folded, limits))
    return {name: most for name, most in as_mapping(saved).items() if folded(name) not in named} | limits


def _dated(flag: str, text: str, dayfirst: bool) -> date | str:
    """Return `text` as a date, with the day or the month first. A number or a duration is returned unchanged."""
    with suppress(DataError):
        moment = parse_bound(text, flag, "dmy" if dayfirst else "mdy")
        if isinstance(moment, date):
            return moment
    if isinstance(parse_time(text), date):
        raise ValueError(f"--{flag} {text} is not a date with the {'day' if dayfirst else 'month'} first.")
    return text


def reader_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """Return the options for `read` that the flags give.

    Raises ValueError if an option needs a data file and the command has none.
    """
    options = _values_of(arguments, _READER_OPTIONS)
    if arguments.file is None or is_saved_analysis(arguments.file):
        if any(getattr(arguments, name, None) for name in (*_DATED, "shipped")):
            options.pop("dayfirst", None)  # It applies to the dates in flags, so it needs no data file.
        # A saved analysis keeps its bugs, so a new filter, new meanings or a later end need no data file.
        possible = () if arguments.command == "lab" else ("where", "closed", "severities", "end")
        if stray := [name for name in options if name not in possible]:
            raise ValueError(Message(Option(stray[0]), " applies only to a data file."))
    if "columns" in options:
        options["columns"] = dict(options["columns"])
    if "where" in options:
        for column, value in options.pop("where"):
            # In COLUMN!=VALUE, the exclamation mark has stayed with the column.
            conditions = options.setdefault("omit" if column.endswith("!") else "where", {})
            conditions.setdefault(column.removesuffix("!").strip(), []).append(value)
    return options
