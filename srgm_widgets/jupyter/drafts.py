"""What a dashboard tab must have to carry on after its kernel has gone."""

from __future__ import annotations

import json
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


def read(tab_id: str) -> Draft | None:
    try:
        return Draft(**json.loads(_path(tab_id).read_bytes()))
    except (OSError, ValueError, TypeError):
        return None


def write(tab_id: str, draft: Draft) -> None:
    _folder().mkdir(mode=0o700, parents=True, exist_ok=True)
    write_atomically(_path(tab_id), json.dumps(asdict(draft)))


def remove(tab_id: str) -> None:
    _path(tab_id).unlink(missing_ok=True)


def remove_abandoned() -> None:
    """A tab that goes while it has no kernel cannot remove its own draft."""
    for file in _folder().glob("*.json"):
        with suppress(OSError):
            if time.time() - file.stat().st_mtime > _KEPT_SECONDS:
                file.unlink()


def _folder() -> Path:
    return Path(jupyter_data_dir()) / "srgm-drafts"


def _path(tab_id: str) -> Path:
    return _folder() / f"{UUID(tab_id)}.json"
