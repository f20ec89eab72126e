"""The .srgm file: an analysis as readable JSON. Loading one runs no code."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from datetime import date, datetime
from pathlib import Path
from typing import Any

from .._version import __version__
from ..core.base.errors import DataError
from ..core.bugs.table import export_of
from ..core.decision.open_bugs import checked_limits
from ..core.exports.open_scope import checked_scope
from ..core.failures.data import FailureData, last_moment, with_bugs
from ..io.atomic import write_atomically
from .analysis import Analysis, FilePath, from_snapshot
from .home import digest, full_path
from .migrations import migrated
from .settings import SETTINGS
from .snapshot import FORECASTER, Snapshot
from .store import home_of, snapshot
from .stored import (
    acceptance_fields,
    acceptance_from,
    checkpoint_fields,
    checkpoint_from,
    data_fields,
    data_from,
    prior_fields,
    prior_from,
    waiver_from,
)
from .stored_bugs import bugs_text, export_from

SUFFIX = ".srgm"
_FORMAT = "srgm-analysis"
_VERSION = 4


def save(analysis: Analysis, path: FilePath) -> Path:
    """Write the analysis to `path`, which becomes its home. Any file there is replaced."""
    require_suffix(path)
    text = dumps(analysis)
    write_atomically(path, text)
    home_of(analysis).move_to(path, text)
    return Path(path)


def load(path: FilePath) -> Analysis:
    """Open the analysis at `path`, which becomes its home."""
    try:
        content = Path(path).expanduser().read_bytes()
    except OSError as error:
        raise DataError(f"Cannot open {Path(path).name}: {error.strerror}.") from None
    analysis = loads(content, Path(path).name)
    home = home_of(analysis)
    home.path, home.on_disk = full_path(path), digest(content)
    return analysis


def require_suffix(path: FilePath) -> None:
    """Refuse a name that does not end in .srgm, so that no slip of the hand overwrites a data file."""
    if Path(path).suffix.lower() != SUFFIX:
        raise ValueError(f"The name of a saved analysis must end in {SUFFIX}, unlike {Path(path).name!r}.")


def is_saved_analysis(source: object) -> bool:
    return isinstance(source, str | Path) and str(source).lower().endswith(SUFFIX)


def dumps(analysis: Analysis) -> str:
    """Return the text of the analysis's .srgm file."""
    state = snapshot(analysis)
    document = {
        "format": _FORMAT,
        "version": _VERSION,
        "written_by": f"srgm_widgets {__version__}",
        **_forecaster_fields(state.settings),
        "pinned": _forecaster_fields(state.pinned) if state.pinned else None,
        "settings": {
            name: state.settings[name] for name in sorted(state.settings.keys() - {"data", *FORECASTER})
        },
        "typed": sorted(state.explicit),
        "history": list(map(checkpoint_fields, state.history)),
        "accepted": list(map(acceptance_fields, state.accepted)),
        "vanished": state.vanished,
        "waivers": [waiver._asdict() for waiver in state.waivers],
        "data": data_fields(analysis.data),
    }
    text = json.dumps(
        document, indent=2, ensure_ascii=False, allow_nan=False, default=lambda day: day.isoformat()
    )
    # Put each list of numbers on one line. The pattern cannot match inside a string, as JSON escapes line breaks.
    text = re.sub(r"\[\n[-+\d.e,\s]+\]", lambda numbers: json.dumps(json.loads(numbers[0])), text)
    # Reopen the JSON object, to add the table of bugs as its last entry.
    return text.removesuffix("\n}") + f',\n  "bugs": {_bugs_entry(analysis)}\n}}\n'


def _bugs_entry(analysis: Analysis) -> str:
    """Return the JSON text of the table of bugs. It is laid out apart from the rest, since it is long and is cached."""
    data = analysis.data
    if data.bugs is None:
        return "null"
    rewound_to = None if analysis.until is None else last_moment(data.until(analysis.until))
    return bugs_text(export_of(data.bugs), rewound_to, tuple(analysis.open_where or ()))


def loads(content: str | bytes, name: str) -> Analysis:
    """Return the analysis in the text of a .srgm file. `name` is the file's name, for error messages."""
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
        if version not in range(1, _VERSION + 1):
            raise ValueError("it has no valid format version.")
        return from_snapshot(_snapshot_from(migrated(document)))
    except KeyError as error:
        raise DataError(f"{name} is damaged: the entry {error} is missing or unknown.") from None
    except (TypeError, AttributeError, OverflowError):
        raise DataError(f"{name} is damaged: an entry holds the wrong kind of value.") from None
    except ValueError as error:
        raise DataError(f"{name} cannot be opened: {error}") from None


def _snapshot_from(document: dict[str, Any]) -> Snapshot:
    """Return the state in a document of the present format. Every value is checked as if the user had typed it."""
    data = _with_rows(data_from(document["data"]), document["bugs"])
    settings = {**document["settings"], "data": data}
    if isinstance(ship := settings.get("ship"), str):
        has_time_of_day = "T" in ship
        settings["ship"] = datetime.fromisoformat(ship) if has_time_of_day else date.fromisoformat(ship)
    about_bugs = _checked_settings_about_bugs(settings, data)
    settings = {name: value for name, value in settings.items() if name not in about_bugs}

    # Building an analysis is what checks the other settings.
    state = snapshot(Analysis(**settings | _forecaster_from(document)))
    pinned = None
    if document["pinned"]:
        under_pin = Analysis(**settings | _forecaster_from(document["pinned"]))
        pinned = {name: getattr(under_pin, name) for name in FORECASTER}
    return Snapshot(
        settings={**state.settings, **about_bugs},
        explicit=state.explicit.union(about_bugs).intersection(document["typed"]),
        pinned=pinned,
        history=tuple(checkpoint_from(entry, data) for entry in document["history"]),
        accepted=tuple(acceptance_from(**entry) for entry in document["accepted"]),
        vanished=tuple(map(str, document["vanished"])),
        waivers=tuple(waiver_from(**entry) for entry in document.get("waivers", ())),
    )


def _checked_settings_about_bugs(settings: Mapping[str, Any], data: FailureData) -> dict[str, Any]:
    """Check and return the stored limits, ship dates and scope.

    A severity, release or fix version that a user types must occur in the data. A stored one is exempt, since it may
    be missing from this week's export.
    """
    limits = SETTINGS["max_open"].checked(settings.get("max_open"))
    checked_limits(limits, data, limits)
    shipped = SETTINGS["shipped"].checked(settings.get("shipped"))
    scope = settings.get("open_where")
    return {"max_open": limits, "shipped": shipped, "open_where": checked_scope(scope, data, scope)}


def _with_rows(data: FailureData, bugs: dict[str, Any] | None) -> FailureData:
    """Return the data with their stored table of bugs, if they have one."""
    if bugs is None:
        return data
    export = export_from(bugs)
    if data.start is None or export.kept.sum() != data.n:
        raise ValueError("its table of bugs does not agree with its failures.")
    return with_bugs(data, export)


def _forecaster_fields(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Return the model, the robust option and the priors as JSON values."""
    priors = {name: prior_fields(prior) for name, prior in settings["priors"].items()}
    return {"model": settings["model"], "robust": settings["robust"], "priors": priors}


def _forecaster_from(fields: dict[str, Any]) -> dict[str, Any]:
    """Return the settings that `_forecaster_fields` stored."""
    priors = {name: prior_from(**prior) for name, prior in fields["priors"].items()}
    return {"model": fields["model"], "robust": fields["robust"], "priors": priors}
