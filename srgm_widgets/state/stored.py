"""Priors, data and checkpoints as the JSON values of a .srgm file, and back."""

from __future__ import annotations

import math
from dataclasses import asdict
from datetime import datetime
from typing import Any

from ..core.base.arrays import Array
from ..core.failures.data import (
    FailureCounts,
    FailureData,
    FailureTimes,
    Labels,
    labels_of,
    open_counts,
    with_open_counts,
)
from ..core.failures.reading import FileNotes, Reading, file_notes, settled_topics, values_left_out
from ..core.priors.families import Flat, FromScipy, Gamma, LogNormal, Normal, Prior, Reciprocal
from ..core.wording.messages import Advice, Doubt, Message, Option, Question, Remedy, remedy_of
from .snapshot import Checkpoint, When

_FAMILIES: dict[str, Any] = {
    "gamma": Gamma,
    "log-normal": LogNormal,
    "normal": Normal,
    "reciprocal": Reciprocal,
    "flat": Flat,
}


def prior_fields(prior: Any) -> dict[str, Any]:
    if not isinstance(prior, Prior):
        return {"family": "known", "value": prior}
    if isinstance(prior, FromScipy):
        return dict(zip(("family", "name", "args", "keywords"), ("scipy", *prior.recipe()), strict=True))
    family = next(name for name, kind in _FAMILIES.items() if type(prior) is kind)
    return {"family": family} | asdict(prior)  # type: ignore[call-overload]


def prior_from(family: str, **fields: Any) -> Prior | float:
    if family == "known":
        return float(fields["value"])
    return FromScipy.from_recipe(**fields) if family == "scipy" else _FAMILIES[family](**fields)


def data_fields(data: FailureData) -> dict[str, Any]:
    fields = {
        "kind": data.kind,
        **labels_of(data),
        "start": data.start and data.start.isoformat(),
        "reading": data.reading and _reading_fields(data.reading),
    }
    if isinstance(data, FailureTimes):
        return fields | {"end": data.end, "times": data.times.tolist()}
    assert isinstance(data, FailureCounts)
    still_open = open_counts(data)
    return fields | {
        "ends": data.ends.tolist(),
        "counts": data.counts.tolist(),
        "covariates": {name: _with_gaps(values) for name, values in data.covariates.items()},
        "open": None if still_open is None else _with_gaps(still_open),
    }


def _with_gaps(values: Array) -> list[float | None]:
    return [None if math.isnan(value) else value for value in values.tolist()]


def data_from(fields: dict[str, Any]) -> FailureData:
    labels = Labels(
        unit=_text(fields["unit"]),
        name=_text(fields["name"]),
        source=_text(fields["source"]),
        start=None if fields["start"] is None else datetime.fromisoformat(fields["start"]),
        reading=None if fields["reading"] is None else _reading_from(fields["reading"]),
    )
    if fields["kind"] == "times":
        return FailureTimes(fields["times"], fields["end"], **labels)
    data = FailureCounts(fields["ends"], fields["counts"], covariates=fields.get("covariates"), **labels)
    return data if fields.get("open") is None else with_open_counts(data, fields["open"])


def checkpoint_from(fields: dict[str, Any], data: FailureData) -> Checkpoint:
    def when(value: Any) -> When:
        if isinstance(value, str) != (data.start is not None):
            raise TypeError
        return datetime.fromisoformat(value) if isinstance(value, str) else float(value)

    def optional(name: str, convert: Any) -> Any:
        return None if fields[name] is None else convert(fields[name])

    def limits(values: Any) -> tuple[float, float, float]:
        lower, median, upper = map(float, values)
        return lower, median, upper

    return Checkpoint(
        source=str(fields["source"]),
        end=when(fields["end"]),
        failures=int(fields["failures"]),
        terms=str(fields["terms"]),
        ship=optional("ship", when),
        ready=optional("ready", bool),
        probability=optional("probability", float),
        earliest=optional("earliest", when),
        forecast=optional("forecast", limits),
        level=float(fields["level"]),
        model=str(fields["model"]),
        update_end=optional("update_end", when),
        came=int(fields["came"]),
        revised=int(fields["revised"]),
        open_forecast=optional("open_forecast", limits),
        **{name: optional(name, int) for name in ("open", "open_after", "fixed")},
    )


def _reading_fields(reading: Reading) -> dict[str, Any]:
    of_file = file_notes(reading)
    return {
        "summary": _note_fields(reading.summary)["parts"],
        "assumptions": list(map(_note_fields, reading.assumptions)),
        **{
            name: getattr(reading, name)
            for name in ("sheet", "sheets", "column", "columns", "kind", "options")
        },
        "left_out": values_left_out(reading),
        "settled": settled_topics(reading),
        "file_notes": of_file
        and {
            "lead": of_file.lead,
            "facts": list(map(_note_fields, of_file.facts)),
            "assumptions": list(map(_note_fields, of_file.assumptions)),
        },
    }


def _reading_from(fields: dict[str, Any]) -> Reading:
    return Reading(
        summary=_message_from(fields["summary"]),
        assumptions=tuple(map(_note_from, fields["assumptions"])),
        sheet=_text(fields["sheet"]),
        sheets=tuple(map(str, fields["sheets"])),
        column=_text(fields["column"]),
        columns=tuple(map(str, fields["columns"])),
        kind=_text(fields["kind"]),
        options=fields["options"],
        _left_out=fields["left_out"],
        _settled=tuple(map(str, fields["settled"])),
        _file_notes=fields["file_notes"] and _file_notes_from(**fields["file_notes"]),
    )


def _file_notes_from(lead: str, facts: list[Any], assumptions: list[Any]) -> FileNotes:
    return FileNotes(str(lead), tuple(map(_note_from, facts)), tuple(map(_note_from, assumptions)))


def _note_fields(note: str) -> dict[str, Any]:
    parts = [part._asdict() if isinstance(part, Option) else part for part in Message(note).parts]
    question, remedy = note.question if isinstance(note, Doubt) else None, remedy_of(note)
    return {
        "parts": parts,
        "question": question and question._asdict(),
        "remedy": remedy and remedy._asdict(),
    }


def _note_from(fields: dict[str, Any]) -> Message:
    note, question, remedy = _message_from(fields["parts"]), fields["question"], fields["remedy"]
    remedy = remedy and Remedy(str(remedy["label"]), dict(remedy["options"]))
    if question:
        return Doubt(note, Question(*(str(question[name]) for name in Question._fields)), remedy)
    return Advice(note, remedy) if remedy else note


def _message_from(parts: list[Any]) -> Message:
    return Message(
        *(part if isinstance(part, str) else Option(str(part["name"]), part["value"]) for part in parts)
    )


def _text(value: Any) -> str | None:
    if value is not None and not isinstance(value, str):
        raise TypeError
    return value
