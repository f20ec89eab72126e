"""The file that an analysis belongs to."""

from __future__ import annotations

import hashlib
import os
from dataclasses import dataclass, field
from pathlib import Path

NEVER_SAVED = ""
"""A baseline that no analysis has."""


@dataclass
class Home:
    """The file that an analysis was opened from, or last saved to.

    A save changes the home in place, so undo does not take that back. Opening another analysis brings another home.
    All homes compare equal, so that two analyses can be the same wherever they are kept.
    """

    path: Path | None = field(default=None, compare=False)
    on_disk: str | None = field(default=None, compare=False)
    """The file's digest at that moment. None if the file does not hold the analysis, as a data file does not."""
    baseline: str | None = field(default=None, compare=False)
    """The digest of the analysis at that moment, if it is known. An older format's file has another."""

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
    return Path(os.path.abspath(os.path.expanduser(path)))


def digest(content: str | bytes) -> str:
    """Return a fingerprint of a file's content, by which a change to it is noticed."""
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()
