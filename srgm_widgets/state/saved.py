"""The .srgm file: an analysis as readable JSON. Loading one runs no code."""

from __future__ import annotations

import json
import re
from dataclasses import asdict
from datetime import datetime
from pathlib import Path
from typing import Any

from .._version import __version__
from ..core.data import FailureCounts, FailureData, FailureTimes, Labels, Reading, labels_of
from ..core.errors import DataError
from ..core.messages import Message, Option
from ..core.priors import Flat, FromScipy, Gamma, LogNormal, Normal, Prior, Reciprocal
from ..io.atomic import write_atomically
from .analysis import Analysis, FilePath, restore, state_of

SUFFIX = ".srgm"
_FORMAT = "srgm-analysis"
_VERSION = 1
_STORED_OPTION = re.compile(
    r"(?<=[ (])(sheet|column|kind|dayfirst|decimal|where|start|end|unit|encoding)="
    r'(?:"([a-z.,-]+)"|(True|False)|(?![\w"]))'
)
_FAMILIES: dict[str, Any] = {
    "gamma": Gamma,
    "log-normal": LogNormal,
    "normal": Normal,
    "reciprocal": Reciprocal,
    "flat": Flat,
}


def save(analysis: Analysis, path: FilePath) -> Path:
    if Path(path).suffix.lower() != SUFFIX:
        # The rule also keeps a data file from being overwritten by a slip of the hand.
        raise ValueError(f"The name of a saved analysis must end in {SUFFIX}, unlike {Path(path).name!r}.")
    write_atomically(path, dumps(analysis))
    return Path(path)


def load(path: FilePath) -> Analysis:
    try:
        content = Path(path).read_bytes()
    except OSError as error:
        raise DataError(f"Cannot open {Path(path).name}: {error.strerror}.") from None
    return loads(content, Path(path).name)


def is_saved_analysis(source: object) -> bool:
    return isinstance(source, str | Path) and str(source).lower().endswith(SUFFIX)


def dumps(analysis: Analysis) -> str:
    state = state_of(analysis)
    document = {
        "format": _FORMAT,
        "version": _VERSION,
        "written_by": f"srgm_widgets {__version__}",
        **_beliefs(analysis),
        "pinned": analysis.pinned and _beliefs(analysis.pinned),
        "settings": {
            name: state[name] for name in sorted(state.keys() - {"data", "model", "priors", "robust"})
        },
        "data": _data_fields(analysis.data),
    }
    text = json.dumps(document, indent=2, ensure_ascii=False, allow_nan=False)
    # A list of numbers reads better on one line. No string can match, as strings hold no raw line break.
    return re.sub(r"\[\n[-+\d.e,\s]+\]", lambda found: json.dumps(json.loads(found[0])), text) + "\n"


def loads(content: str | bytes, name: str) -> Analysis:
    try:
        document = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise DataError(
            f"{name} is damaged, or is not a saved analysis: it is not valid JSON ({error})."
        ) from None
    if not isinstance(document, dict) or document.get("format") != _FORMAT:
        raise DataError(f"{name} is not a saved analysis. If it holds failure data, open it as a data file.")
    version = document.get("version")
    if isinstance(version, int) and version > _VERSION:
        raise DataError(
            f"{name} was saved in format version {version}, and this srgm_widgets reads up to version "
            f"{_VERSION}. Upgrade srgm_widgets to open it."
        )
    try:
        if version != _VERSION:
            raise ValueError("it has no valid format version.")
        common = {**document["settings"], "data": _data_from(document["data"])}
        pinned = document.get("pinned") and Analysis(**common | _beliefs_from(document["pinned"]))
        return restore(common | _beliefs_from(document), pinned or None)
    except KeyError as error:
        raise DataError(f"{name} is damaged: the entry {error} is missing or unknown.") from None
    except (TypeError, AttributeError, OverflowError):
        raise DataError(f"{name} is damaged: an entry holds the wrong kind of value.") from None
    except ValueError as error:
        raise DataError(f"{name} cannot be opened: {error}") from None


def _beliefs(analysis: Analysis) -> dict[str, Any]:
    priors = {name: _prior_fields(prior) for name, prior in analysis.priors.items()}
    return {"model": analysis.model, "robust": analysis.robust, "priors": priors}


def _beliefs_from(fields: dict[str, Any]) -> dict[str, Any]:
    priors = {name: _prior_from(**prior) for name, prior in fields["priors"].items()}
    return {"model": fields["model"], "robust": fields["robust"], "priors": priors}


def _prior_fields(prior: Any) -> dict[str, Any]:
    if not isinstance(prior, Prior):
        return {"family": "known", "value": prior}
    if isinstance(prior, FromScipy):
        return dict(zip(("family", "name", "args", "keywords"), ("scipy", *prior.recipe()), strict=True))
    family = next(name for name, kind in _FAMILIES.items() if type(prior) is kind)
    return {"family": family} | asdict(prior)  # type: ignore[call-overload]


def _prior_from(family: str, **fields: Any) -> Prior | float:
    if family == "known":
        return float(fields["value"])
    return FromScipy.from_recipe(**fields) if family == "scipy" else _FAMILIES[family](**fields)


def _data_fields(data: FailureData) -> dict[str, Any]:
    fields = {
        "kind": data.kind,
        **labels_of(data),
        "start": data.start and data.start.isoformat(),
        "reading": data.reading and asdict(data.reading),
    }
    if isinstance(data, FailureTimes):
        return fields | {"end": data.end, "times": data.times.tolist()}
    assert isinstance(data, FailureCounts)
    return fields | {"ends": data.ends.tolist(), "counts": data.counts.tolist()}


def _data_from(fields: dict[str, Any]) -> FailureData:
    labels = Labels(
        unit=_text(fields["unit"]),
        name=_text(fields["name"]),
        source=_text(fields["source"]),
        start=None if fields["start"] is None else datetime.fromisoformat(fields["start"]),
        reading=None if fields["reading"] is None else _reading_from(fields["reading"]),
    )
    if fields["kind"] == "times":
        return FailureTimes(fields["times"], fields["end"], **labels)
    return FailureCounts(fields["ends"], fields["counts"], **labels)


def _reading_from(fields: dict[str, Any]) -> Reading:
    lists = {name: tuple(map(str, fields[name])) for name in ("sheets", "columns")}
    assumptions = tuple(map(_message_from, fields["assumptions"]))
    texts = {name: _text(fields[name]) for name in ("sheet", "column", "kind")}
    kept = {name: fields.get(name) for name in ("options", "_left_out")}
    return Reading(_message_from(fields["summary"]), assumptions, **lists, **texts, **kept)  # type: ignore[arg-type]


def _message_from(stored: object) -> Message:
    """Format 1 stores a note as text alone, with its options as Python writes them."""
    pieces = _STORED_OPTION.split(str(stored))
    parts: list[str | Option] = [pieces[0]]
    for name, word, flag, rest in zip(*[iter(pieces[1:])] * 4, strict=True):
        parts += [Option(name, flag == "True" if flag else word), rest]
    return Message(*parts)


def _text(value: Any) -> str | None:
    if value is not None and not isinstance(value, str):
        raise TypeError
    return value
