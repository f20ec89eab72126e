"""The reader names its options as Python does. Elsewhere they are controls, or flags."""

from __future__ import annotations

from ..core.messages import Option, spelled
from ..io import KINDS

CONTROLS = {
    "sheet": "Sheet",
    "column": "Column",
    "kind": "It holds",
    "dayfirst": "Dates",
    "decimal": "Decimal mark",
    "where": "Keep only rows by",
    "start": "Start of observation",
    "end": "End of observation",
    "unit": "Time unit",
}
_CHOICES: dict[str | bool, str] = {
    **dict(KINDS.items()),
    True: "Day first",
    False: "Month first",
    ".": "Point",
    ",": "Comma",
}


def as_controls(text: str) -> str:
    return spelled(text, _control)


def as_flags(text: str) -> str:
    return spelled(text, _flag)


def _control(option: Option) -> str:
    if option.name == "encoding":
        return "saving it as UTF-8"
    choice = "" if option.value is None else f": {_CHOICES.get(option.value, option.value)}"
    return f"“{CONTROLS[option.name]}{choice}”"


def _flag(option: Option) -> str:
    if isinstance(option.value, str):
        return f"--{option.name} {option.value}"
    return f"--{'no-' * (option.value is False)}{option.name}"
