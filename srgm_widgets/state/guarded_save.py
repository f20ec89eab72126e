"""Saving without overwriting anything by surprise. Ctrl+S, the Export page and `srgm update` all save this way."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Literal

from ..core.base.errors import DataError
from ..io.lock import locked
from . import saved
from .analysis import Analysis, FilePath
from .home import Home, digest, full_path
from .store import home_of

_FINDINGS = {
    "exists": "exists already",
    "changed": "has changed on disk since this analysis was opened or saved",
    "gone": "has been moved, renamed or deleted since this analysis was opened or saved",
}


class Conflict(ValueError):
    """Raised when a save needs the user's agreement. `kind` says what is the matter with the file."""

    def __init__(self, kind: Literal["exists", "changed", "gone"], path: Path) -> None:
        super().__init__(f"{path.name} {_FINDINGS[kind]}.")
        self.kind = kind


def save_guarded(analysis: Analysis, path: FilePath, *, agreed: bool = False) -> None:
    """Save the analysis, or raise as `about_to_save` does."""
    with about_to_save(analysis, path, agreed=agreed):
        pass


@contextmanager
def about_to_save(analysis: Analysis, path: FilePath, *, agreed: bool = False) -> Iterator[bytes | None]:
    """Check that the file may be replaced, run the block, and then save. No other guarded save comes in between.

    Yields the file's old content, or None. Raises Conflict unless the file is new, is the analysis's own and
    unchanged, or the user has `agreed`. A file that is not a saved analysis is refused even then.
    """
    saved.require_suffix(path)
    file = full_path(path)
    with locked(file):
        old = file.read_bytes() if file.is_file() else None
        conflict = _conflict(home_of(analysis), file, old)
        if conflict and not agreed:
            raise conflict
        yield old
        try:
            analysis.save(file)
        except OSError as error:
            raise OSError(f"Cannot write {os.fspath(path)}: {error.strerror}.") from None


def _conflict(home: Home, file: Path, content: bytes | None) -> Conflict | None:
    """Return the conflict that needs the user's agreement, or None. Raises ValueError if the file must stay."""
    if content is None:
        # The analysis's own file may have been moved. A save here would then leave the moved file out of date.
        return Conflict("gone", file) if home.is_at(file) and not file.exists() else None
    if not os.access(file, os.W_OK):
        raise ValueError(f"{file.name} is read-only.")
    if home.is_at(file) and digest(content) == home.on_disk:
        return None
    try:
        saved.loads(content, file.name)
    except DataError:
        raise ValueError(
            f"{file.name} cannot be read as a saved analysis, so it is left as it is. Save under another name."
        ) from None
    return Conflict("changed" if home.is_at(file) else "exists", file)
