"""Steps that turn each older format of the .srgm file into the next one."""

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
"""An option in a note of version 1: kind="gaps", dayfirst=True, or a bare end=. It captures name, word and flag."""


def migrated(document: dict[str, Any]) -> dict[str, Any]:
    """Bring an older document up to the present format."""
    steps = {1: _from_version_1, 2: _from_version_2, 3: _from_version_3}
    for version, step in steps.items():
        if version >= document["version"]:
            document = step(document)
    return document


def _from_version_3(document: dict[str, Any]) -> dict[str, Any]:
    """Turn version 3 into 4: give the notes their codes, and add the acceptances and the vanished bugs, both empty.

    Version 3's record of updates did not tell an amber yes from a green one, so each status is unknown.
    """
    data = dict(document["data"])
    if reading := data["reading"]:
        of_file = reading["file_notes"]
        if of_file:
            of_file = {
                "lead": of_file["lead"],
                "facts": [fact["parts"] for fact in of_file["facts"]],
                "concerns": list(map(_as_concern, of_file["assumptions"])),
            }
        data["reading"] = reading | {
            "concerns": list(map(_as_concern, reading["assumptions"])),
            "settled": codes_of_topics(reading["settled"]),
            "file_notes": of_file,
        }
    history = [entry | {"status": None} for entry in document["history"]]
    return document | {"data": data, "history": history, "accepted": [], "vanished": []}


def _as_concern(fields: dict[str, Any]) -> dict[str, Any]:
    """Return a note of version 3 as the fields of a concern."""
    text, question = message_from(fields["parts"]), fields["question"]
    remedy = Remedy(**fields["remedy"]) if fields["remedy"] else None
    note = Doubt(text, Question(**question), remedy) if question else Advice(text, remedy)
    return concern_fields(concern_of_note(note))


def _from_version_2(document: dict[str, Any]) -> dict[str, Any]:
    """Turn version 2 into 3, which added the table of bugs, the numbers of open ones, and questions to the notes."""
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
    """Turn version 1 into 2, which added the record of updates, the reader's options and which settings were given."""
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
    """Split a note of version 1, which was text alone, into its words and the options that it names."""
    text = str(note)
    parts: list[Any] = []
    position = 0
    for option in _OPTION.finditer(text):
        name, word, flag = option.groups()
        value = flag == "True" if flag else word
        parts += [text[position : option.start()], {"name": name, "value": value}]
        position = option.end()
    return [*parts, text[position:]]
