"""The reader names its options as Python does. Elsewhere they are controls, or flags."""

from __future__ import annotations

import re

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
_CHOICES = {**KINDS, "True": "Day first", "False": "Month first", ".": "Point", ",": "Comma"}
_OPTION = re.compile(rf'(?<=[ (])({"|".join(CONTROLS)}|encoding)=(?:"([a-z.,-]+)"|(True|False)|(?![\w"]))')


def as_controls(text: str) -> str:
    def control(found: re.Match[str]) -> str:
        if found[1] not in CONTROLS:
            return "saving it as UTF-8"
        choice = _CHOICES.get(found[2] or found[3])
        return f"“{CONTROLS[found[1]]}{f': {choice}' if choice else ''}”"

    return _OPTION.sub(control, text.replace("Set encoding=.", "Save it as UTF-8."))


def as_flags(text: str) -> str:
    def flag(found: re.Match[str]) -> str:
        return f"--{'no-' * (found[3] == 'False')}{found[1]} {found[2] or ''}".rstrip()

    return _OPTION.sub(flag, text)
