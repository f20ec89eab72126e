"""The file that an analysis belongs to."""

from __future__ import annotations

import hashlib
import os
from dataclasses import dataclass, field
from pathlib import Path

NEVER_SAVED = ""
"""A value of `Home.baseline` that matches no digest, so that the analysis counts as unsaved."""


@dataclass
class Home:
    """The file that an analysis was opened from, or last saved to.

    A save changes the home in place, so undo does not reverse it. Opening another analysis brings another home.
    All homes compare equal, so that two analyses can be the same wherever they are kept.
    """

    path: Path | None = field(default=None, compare=False)
    on_disk: str | None = field(default=None, compare=False)
    """The file's digest when it was opened or saved. None if it is not a saved analysis, such as a data file."""
    baseline: str | None = field(default=None, compare=False)
    """The digest of the analysis's text when it was opened or saved, if known. It shows unsaved changes.

    It differs from `on_disk` if the file is in an older format.
    """

    def is_at(self, path: str | os.PathLike[str]) -> bool:
        """Return whether the analysis was opened from the saved file at `path`, or last saved to it."""
        if self.path is None or self.on_disk is None:
            return False
        return os.path.realpath(self.path) == os.path.realpath(full_path(path))

    def move_to(self, path: str | os.PathLike[str], text: str) -> None:
        """Record that the analysis has been saved to `path` as `text`."""
        self.path = full_path(path)
        self.on_disk = self.baseline = digest(text)


def full_path(path: str | os.PathLike[str]) -> Path:
    """Return the absolute path, with any ~ expanded."""
    return Path(os.path.abspath(os.path.expanduser(path)))


def digest(content: str | bytes) -> str:
    """Return a fingerprint of a file's content, by which a change to it is noticed."""
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()
