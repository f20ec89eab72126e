"""Older .srgm documents, brought up to the present format."""

from __future__ import annotations

import re
from typing import Any

from .changes import probably_typed
from .stored import data_from

_OPTION = re.compile(
    r"(?<=[ (])(sheet|column|kind|dayfirst|decimal|where|start|end|unit|encoding)="
    r'(?:"([a-z.,-]+)"|(True|False)|(?![\w"]))'
)


def from_version_1(document: dict[str, Any]) -> dict[str, Any]:
    """Version 1 had no record of updates, of the reader's options, or of which settings the user gave."""
    data = dict(document["data"])
    if reading := data["reading"]:
        notes = {
            "summary": _parts(reading["summary"]),
            "assumptions": list(map(_parts, reading["assumptions"])),
        }
        data["reading"] = reading | notes | {"options": None, "left_out": None}
    typed = probably_typed(document["settings"], data_from(data))
    return document | {
        "data": data,
        "typed": sorted(typed),
        "history": [],
        "pinned": document.get("pinned"),
    }


def _parts(note: object) -> list[Any]:
    """A note was text alone, with its options as Python writes them."""
    first, *pieces = _OPTION.split(str(note))
    parts: list[Any] = [first]
    for name, word, flag, rest in zip(*[iter(pieces)] * 4, strict=True):
        parts += [{"name": name, "value": flag == "True" if flag else word}, rest]
    return parts
