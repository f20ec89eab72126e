"""Each older format of the .srgm file, as the next one."""

from __future__ import annotations

import re
from typing import Any

from ..core.released.messages import Advice, Doubt, Question, Remedy
from ..core.released.notes import codes_of_topics, concern_of_note
from .changes import probably_explicit
from .stored import concern_fields, data_from, message_from

_OPTION = re.compile(
    r"(?<=[ (])(sheet|column|kind|dayfirst|decimal|where|start|end|unit|encoding)="
    r'(?:"([a-z.,-]+)"|(True|False)|(?![\w"]))'
)


def migrated(document: dict[str, Any]) -> dict[str, Any]:
    """Bring an older document up to the present format."""
    for step in (_from_version_1, _from_version_2, _from_version_3)[int(document["version"]) - 1 :]:
        document = step(document)
    return document


def _from_version_3(document: dict[str, Any]) -> dict[str, Any]:
    """Version 3 had notes without codes, no acceptances or vanished bugs, and no amber in its record of updates."""
    data = dict(document["data"])
    if reading := data["reading"]:
        of_file = reading["file_notes"] and {
            "lead": reading["file_notes"]["lead"],
            "facts": [fact["parts"] for fact in reading["file_notes"]["facts"]],
            "concerns": list(map(_as_concern, reading["file_notes"]["assumptions"])),
        }
        data["reading"] = reading | {
            "concerns": list(map(_as_concern, reading["assumptions"])),
            "settled": codes_of_topics(reading["settled"]),
            "file_notes": of_file,
        }
    history = [entry | {"status": None} for entry in document["history"]]
    return document | {"data": data, "history": history, "accepted": [], "vanished": []}


def _as_concern(fields: dict[str, Any]) -> dict[str, Any]:
    text, question = message_from(fields["parts"]), fields["question"]
    remedy = fields["remedy"] and Remedy(**fields["remedy"])
    note = Doubt(text, Question(**question), remedy) if question else Advice(text, remedy)
    return concern_fields(concern_of_note(note))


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
