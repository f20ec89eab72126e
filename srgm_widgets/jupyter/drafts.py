"""What a dashboard tab must have to carry on after its kernel has gone."""

from __future__ import annotations

import json
import secrets
import time
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from uuid import UUID

from jupyter_core.paths import jupyter_data_dir

from ..io.atomic import write_atomically

_KEPT_SECONDS = 90 * 86400


@dataclass(frozen=True)
class Draft:
    file: str | None
    page: str
    on_disk: str | None
    baseline: str
    unsaved: str | None
    """The analysis as text, if it differs from what was opened or saved."""
    path: str | None = None
    """Where `file` was, in full. The drafts of release 0.2.0 do not say."""
    handout: bool = False
    """Whether the Export page leaves out what came after the time that the test is rewound to."""


def file_of(tab_id: str) -> Path:
    return _folder() / f"{UUID(tab_id)}.json"


def read(file: Path) -> Draft:
    try:
        fields = json.loads(file.read_bytes())
        draft = Draft(**fields)
        texts = (value for name, value in fields.items() if name != "handout")
        if all(isinstance(text, str | None) for text in texts) and isinstance(draft.handout, bool):
            return draft
    except (ValueError, TypeError, RecursionError):
        pass
    raise ValueError("The draft is damaged, or is from a newer srgm_widgets.")


def write(file: Path, draft: Draft) -> None:
    file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    # Sorted, the path comes before the long analysis, where `mentions` finds it even if the end is lost.
    write_atomically(file, json.dumps(asdict(draft), sort_keys=True))


def mentions(file: Path, path: str) -> bool:
    """Whether a draft that cannot be read was of the file at `path`."""
    return f'"path": {json.dumps(path)}'.encode() in file.read_bytes()


def set_aside(file: Path) -> Path:
    """Under a name that is never read, overwritten or cleared away."""
    return file.rename(file.with_suffix(f".{secrets.token_hex(2)}.damaged"))


def recent() -> dict[Path, float]:
    """The drafts and their times, newest first. Old ones go, since a tab with no kernel cannot remove its own."""
    found = {}
    for file in _folder().glob("*.json"):
        with suppress(OSError):
            if time.time() - (changed := file.stat().st_mtime) > _KEPT_SECONDS:
                file.unlink()
            else:
                found[file] = changed
    return dict(sorted(found.items(), key=lambda entry: -entry[1]))


def _folder() -> Path:
    return Path(jupyter_data_dir()) / "srgm-drafts"
