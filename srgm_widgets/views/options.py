"""Reword the reading options that a message names, as the controls of a page or as the flags of `srgm`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..core.bugs.filters import conditions_in_words, plain_filter
from ..core.wording.messages import Option, spelled
from ..io import KINDS

CONTROLS = {
    "sheet": "Sheet",
    "column": "Column",
    "kind": "It holds",
    "dayfirst": "Dates",
    "decimal": "Decimal mark",
    "where": "Filter",
    "omit": "Filter",
    "closed": "Statuses",
    "severities": "Severities",
    "open_where": "The limits count",
    "backlog": "Open at the start",
    "start": "Start of observation",
    "end": "End of observation",
    "unit": "Time unit",
}
# What a control shows for each value of an option. True and False are the values of `dayfirst`.
_CHOICES: dict[str | bool, str] = {
    **dict(KINDS.items()),
    True: "Day first",
    False: "Month first",
    ".": "Point",
    ",": "Comma",
}


def as_controls(text: str) -> str:
    """Return a message with each option that it mentions named as the control on a page."""
    return spelled(text, _control)


def as_flags(text: str) -> str:
    """Return a message with each option that it mentions named as the command's flag."""
    return spelled(text, _flag)


def filter_in_words(where: Mapping[str, Any], omit: Mapping[str, Any]) -> str:
    """Return a filter as a phrase, such as "Issue Type is Bug, and Priority is High or Highest"."""
    return ", and ".join(conditions_in_words(plain_filter(where, str), plain_filter(omit, str)))


def _control(option: Option) -> str:
    """Return words that point to the control for an option, with the suggested choice if there is one."""
    if option.name == "encoding":
        return "saving it as UTF-8"
    if option.name == "columns":
        return "the menus above the columns"
    if option.name in ("closed", "severities"):
        return f"the list “{CONTROLS[option.name]}” on the Data page"
    if option.name == "clock":
        return f"“Measure time by: {option.value}” on the Data page"
    choice = "" if option.value is None else f": {_CHOICES.get(option.value, option.value)}"
    return f"“{CONTROLS[option.name]}{choice}”"


def _flag(option: Option) -> str:
    if option.name == "columns":
        return "--role"
    if isinstance(option.value, str):
        return f"--{option.name} {option.value}"
    name = option.name.replace("_", "-")
    return f"--no-{name}" if option.value is False else f"--{name}"
