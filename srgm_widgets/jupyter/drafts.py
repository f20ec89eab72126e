"""Drafts: the state of each dashboard tab, kept on disk so that a new kernel can restore it."""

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

_KEPT_SECONDS = 90 * 24 * 60 * 60


@dataclass(frozen=True)
class Draft:
    """A tab's file, its page and any unsaved changes."""

    file: str | None
    """The name of the file, as in the tab's title."""
    page: str
    on_disk: str | None
    """The digest of the file when the tab opened or saved it, as in `Home`."""
    baseline: str
    """The digest of the analysis at that moment."""
    unsaved: str | None
    """The analysis as text, if it differs from what was opened or saved."""
    path: str | None = None
    """The full path of `file` when the draft was written. Drafts from release 0.2.0 lack it."""
    handout: bool = False
    """Whether the Export page leaves out what came after the time that the test is rewound to."""


def file_of(tab_id: str) -> Path:
    """Return where a tab's draft is kept. Raises ValueError unless the id is a UUID."""
    return _folder() / f"{UUID(tab_id)}.json"


def read(file: Path) -> Draft:
    """Return the draft in a file. Raises ValueError if it is damaged."""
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
    """Write a draft, in a folder that only this user can read."""
    file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    # Sorting puts "path" before the long "unsaved", so `mentions` finds it even in a truncated file.
    write_atomically(file, json.dumps(asdict(draft), sort_keys=True))


def mentions(file: Path, path: str) -> bool:
    """Return whether the draft in `file` belongs to the file at `path`. This works on a damaged draft too."""
    return f'"path": {json.dumps(path)}'.encode() in file.read_bytes()


def set_aside(file: Path) -> Path:
    """Give a draft a name that is never read, overwritten or cleared away, and return its new path."""
    return file.rename(file.with_suffix(f".{secrets.token_hex(2)}.damaged"))


def recent() -> dict[Path, float]:
    """Return the drafts with the times that they were written, newest first.

    Expired drafts are deleted here, since a tab with no kernel cannot delete its own draft.
    """
    modified_at = {}
    for file in _folder().glob("*.json"):
        with suppress(OSError):
            modified = file.stat().st_mtime
            if time.time() - modified > _KEPT_SECONDS:
                file.unlink()
            else:
                modified_at[file] = modified
    return dict(sorted(modified_at.items(), key=lambda entry: entry[1], reverse=True))


def _folder() -> Path:
    return Path(jupyter_data_dir()) / "srgm-drafts"
