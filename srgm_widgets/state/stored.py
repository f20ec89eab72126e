"""Priors, data, concerns and checkpoints as the JSON values of a .srgm file, and back."""

from __future__ import annotations

import math
from dataclasses import asdict
from datetime import date, datetime
from typing import Any, get_args

from ..core.base.arrays import Array
from ..core.concerns.codes import CODES, Status
from ..core.concerns.concern import Concern, Remedy
from ..core.decision.waivers import Waiver
from ..core.exports.bug_changes import BugChanges
from ..core.failures.data import (
    FailureCounts,
    FailureData,
    FailureTimes,
    Labels,
    labels_of,
    with_open_counts,
)
from ..core.failures.reading import (
    FileNotes,
    Reading,
    settled,
)
from ..core.priors.families import Flat, FromScipy, Gamma, LogNormal, Normal, Prior, Reciprocal
from ..core.wording.messages import Message, Option
from .snapshot import Acceptance, Checkpoint, When

_FAMILIES: dict[str, Any] = {
    "gamma": Gamma,
    "log-normal": LogNormal,
    "normal": Normal,
    "reciprocal": Reciprocal,
    "flat": Flat,
}


def prior_fields(prior: Any) -> dict[str, Any]:
    """Return a prior, or a known value, as JSON values."""
    if not isinstance(prior, Prior):
        return {"family": "known", "value": prior}
    if isinstance(prior, FromScipy):
        name, args, keywords = prior.recipe()
        return {"family": "scipy", "name": name, "args": args, "keywords": keywords}
    family = next(name for name, kind in _FAMILIES.items() if type(prior) is kind)
    return {"family": family} | asdict(prior)  # type: ignore[call-overload]


def prior_from(family: str, **fields: Any) -> Prior | float:
    """Return the prior, or the known value, that `prior_fields` stored."""
    if family == "known":
        return float(fields["value"])
    return FromScipy.from_recipe(**fields) if family == "scipy" else _FAMILIES[family](**fields)


def data_fields(data: FailureData) -> dict[str, Any]:
    """Return failure data as JSON values, without their table of bugs."""
    fields = {
        "kind": data.kind,
        **labels_of(data),
        "start": data.start.isoformat() if data.start else None,
        "reading": _reading_fields(data.reading) if data.reading else None,
    }
    if isinstance(data, FailureTimes):
        return fields | {"end": data.end, "times": data.times.tolist()}
    assert isinstance(data, FailureCounts)
    still_open = data.open_counts
    return fields | {
        "ends": data.ends.tolist(),
        "counts": data.counts.tolist(),
        "covariates": {name: _with_gaps(values) for name, values in data.covariates.items()},
        "open": None if still_open is None else _with_gaps(still_open),
    }


def _with_gaps(values: Array) -> list[float | None]:
    """Return the values with None for each NaN, which JSON lacks."""
    return [None if math.isnan(value) else value for value in values.tolist()]


def data_from(fields: dict[str, Any]) -> FailureData:
    """Return the failure data that `data_fields` stored."""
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
    """Return the checkpoint that `checkpoint_fields` stored. Its times are dates if `data` have a calendar."""
    fields = {"as_of": None, "changes": None, "open_where": ""} | fields  # Older records lack these.

    def when(value: Any) -> When:
        # A time of the wrong kind means that the file is damaged, which `saved.loads` reports for a TypeError.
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
        open=optional("open", int),
        open_after=optional("open_after", int),
        fixed=optional("fixed", int),
        status=optional("status", _status),
        open_where=str(fields["open_where"]),
        as_of=optional("as_of", when),
        changes=optional("changes", _changes_from),
    )


def checkpoint_fields(entry: Checkpoint) -> dict[str, Any]:
    return entry._asdict() | {"changes": entry.changes._asdict() if entry.changes else None}


def _changes_from(fields: dict[str, Any]) -> BugChanges:
    keys = {kind: tuple(map(str, fields[kind])) for kind in ("came", "reopened", "entered", "closed", "left")}
    return BugChanges(
        **keys,
        regraded=tuple((str(key), str(old), str(new)) for key, old, new in fields["regraded"]),
        open_before={severity: int(count) for severity, count in fields["open_before"].items()},
    )


def waiver_from(key: str, reason: str, by: str, day: str, severity: str, releases: list[str]) -> Waiver:
    return Waiver(
        str(key), str(reason), str(by), date.fromisoformat(day), str(severity), tuple(map(str, releases))
    )


def _status(value: Any) -> str:
    """Return a verdict's stored status. Raises TypeError, as for any damaged entry, if it is unknown."""
    if value not in get_args(Status):
        raise TypeError
    return str(value)


def acceptance_fields(acceptance: Acceptance) -> dict[str, Any]:
    return {"code": acceptance.code, "facts": sorted(acceptance.facts), "day": acceptance.day.isoformat()}


def acceptance_from(code: str, facts: list[str], day: str) -> Acceptance:
    return Acceptance(str(code), frozenset(map(str, facts)), date.fromisoformat(day))


def _reading_fields(reading: Reading) -> dict[str, Any]:
    """Return a reading as JSON values."""
    return {
        "summary": _parts(reading.summary),
        "concerns": list(map(concern_fields, reading.concerns)),
        "sheet": reading.sheet,
        "sheets": reading.sheets,
        "column": reading.column,
        "columns": reading.columns,
        "kind": reading.kind,
        "options": reading.options,
        "left_out": reading.values_left_out,
        "settled": reading.settled,
        "file_notes": _file_notes_fields(reading.file_notes) if reading.file_notes else None,
    }


def _file_notes_fields(notes: FileNotes) -> dict[str, Any]:
    return {
        "lead": notes.lead,
        "facts": list(map(_parts, notes.facts)),
        "concerns": list(map(concern_fields, notes.concerns)),
    }


def _reading_from(fields: dict[str, Any]) -> Reading:
    """Return the reading that `_reading_fields` stored."""
    reading = Reading(
        summary=message_from(fields["summary"]),
        sheet=_text(fields["sheet"]),
        sheets=tuple(map(str, fields["sheets"])),
        column=_text(fields["column"]),
        columns=tuple(map(str, fields["columns"])),
        kind=_text(fields["kind"]),
        options=fields["options"],
        _left_out=fields["left_out"],
        _file_notes=_file_notes_from(**fields["file_notes"]) if fields["file_notes"] else None,
        _concerns=tuple(map(_concern_from, fields["concerns"])),
    )
    return settled(reading, map(str, fields["settled"]))


def _file_notes_from(lead: str, facts: list[Any], concerns: list[Any]) -> FileNotes:
    return FileNotes(str(lead), tuple(map(message_from, facts)), tuple(map(_concern_from, concerns)))


def concern_fields(concern: Concern) -> dict[str, Any]:
    return {
        "code": concern.code,
        "finding": _parts(concern.finding),
        "advice": _parts(concern.advice),
        "remedies": [remedy._asdict() for remedy in concern.remedies],
        "facts": concern.facts,
        "bugs": concern.bugs,
    }


def _concern_from(fields: dict[str, Any]) -> Concern:
    """Return the concern that `concern_fields` stored. Raises KeyError if its code is unknown."""
    if fields["code"] not in CODES:
        raise KeyError(fields["code"])
    remedies = (
        Remedy(str(remedy["name"]), dict(remedy["changes"]), str(remedy["subject"]))
        for remedy in fields["remedies"]
    )
    finding, advice = message_from(fields["finding"]), message_from(fields["advice"])
    facts, bugs = tuple(map(str, fields["facts"])), tuple(map(str, fields.get("bugs", ())))
    return Concern(fields["code"], finding, advice, tuple(remedies), facts, bugs=bugs)


def _parts(text: str) -> list[Any]:
    """Return a message as a list of its words and the options that it names."""
    return [part._asdict() if isinstance(part, Option) else part for part in Message(text).parts]


def message_from(parts: list[Any]) -> Message:
    """Return the message that `_parts` stored."""
    return Message(
        *(part if isinstance(part, str) else Option(str(part["name"]), part["value"]) for part in parts)
    )


def _text(value: Any) -> str | None:
    """Return stored text, or None. Raises TypeError for anything else."""
    if value is not None and not isinstance(value, str):
        raise TypeError
    return value
