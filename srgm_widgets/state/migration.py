"""Older .srgm documents, brought up to the present format."""

from __future__ import annotations

import re
from typing import Any

from .changes import probably_explicit
from .stored import data_from

_OPTION = re.compile(
    r"(?<=[ (])(sheet|column|kind|dayfirst|decimal|where|start|end|unit|encoding)="
    r'(?:"([a-z.,-]+)"|(True|False)|(?![\w"]))'
)


def migrated(document: dict[str, Any]) -> dict[str, Any]:
    for step in (_from_version_1, _from_version_2)[int(document["version"]) - 1 :]:
        document = step(document)
    return document


def _from_version_2(document: dict[str, Any]) -> dict[str, Any]:
    """Version 2 had no table of bugs and no numbers of open ones, and its notes asked no questions."""
    data = dict(document["data"])
    if reading := data["reading"]:
        notes = [{"parts": parts, "question": None, "remedy": None} for parts in reading["assumptions"]]
        data["reading"] = reading | {"assumptions": notes, "settled": [], "file_notes": None}
    unknown = dict.fromkeys(["open", "open_forecast", "open_after", "fixed"])
    return document | {
        "data": data,
        "bugs": None,
        "history": [entry | unknown for entry in document["history"]],
    }


def _from_version_1(document: dict[str, Any]) -> dict[str, Any]:
    """Version 1 had no record of updates, of the reader's options, or of which settings the user gave."""
    data = dict(document["data"])
    if reading := data["reading"]:
        notes = {
            "summary": _parts(reading["summary"]),
            "assumptions": list(map(_parts, reading["assumptions"])),
        }
        data["reading"] = reading | notes | {"options": None, "left_out": None}
    explicit = probably_explicit(document["settings"], data_from(data | {"reading": None}))
    return document | {
        "data": data,
        "typed": sorted(explicit),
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
