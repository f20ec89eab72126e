"""The analysis of a dashboard tab as a document: its file, and whether it has unsaved changes."""

from __future__ import annotations

import hashlib
import os
import re
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from ..io.atomic import write_atomically
from ..state import saved
from ..state.store import adopt
from .drafts import Draft

if TYPE_CHECKING:
    from collections.abc import Callable

    from ..panels import Dashboard


class Document:
    """Names of files are relative to the kernel's folder."""

    def __init__(self, file: str | None, open_dashboard: Callable[[str | None], Dashboard]) -> None:
        self.file = file
        # Taken before the dashboard reads the file, so that a change in between counts as a change.
        self._on_disk = _digest_if_sound(file) if file and saved.is_saved_analysis(file) else None
        self.dashboard = open_dashboard(file)
        self._dumped: tuple[int, str] | None = None
        self._baseline = _digest(self._text)

    @property
    def has_home(self) -> bool:
        """Whether `file` holds this analysis, as a data file or a damaged file does not."""
        return self._on_disk is not None

    @property
    def is_dirty(self) -> bool:
        return _digest(self._text) != self._baseline

    @property
    def suggestion(self) -> str:
        """A name to save under."""
        if self.file and self.has_home:
            return self.file
        stem = Path(re.sub(r'[\\/:*?"<>|]', "-", self.dashboard.analysis.data.name or "")).stem
        return (stem.strip(". ") or "analysis") + saved.SUFFIX

    def draft(self) -> Draft:
        unsaved = self._text if self.is_dirty else None
        return Draft(self.file, self.dashboard.tab, self._on_disk, self._baseline, unsaved)

    def resume(self, draft: Draft) -> None:
        if draft.unsaved is not None:
            adopt(self.dashboard.analysis, saved.loads(draft.unsaved, "The unsaved analysis"))
            self._on_disk, self._baseline = draft.on_disk, draft.baseline
        with suppress(ValueError):  # Another version of the package may have other pages.
            self.dashboard.tab = draft.page

    def notice_export(self) -> None:
        """The Export page can write the tab's file too, and that is a save like any other."""
        if self.file and self.has_home and self.is_dirty:
            with suppress(OSError):
                if Path(self.file).read_bytes() == self._text.encode():
                    self._on_disk = self._baseline = _digest(self._text)

    def save(self, file: str, overwrite: bool) -> str:
        """Returns "saved", or what the user must agree to first: that the file "exists" or has "changed"."""
        path = Path(file)
        if not saved.is_saved_analysis(file):
            raise ValueError(f"The name of a saved analysis must end in {saved.SUFFIX}.")
        is_home = self.has_home and path == Path(self.file or "")
        if path.exists():
            if not os.access(path, os.W_OK):
                raise ValueError(f"{file} is read-only.")
            if (found := _digest_if_sound(file)) is None:
                raise ValueError(
                    f"{file} cannot be read as a saved analysis, so it is left as it is. "
                    "Save under another name."
                )
            if not overwrite and not (is_home and found == self._on_disk):
                return "changed" if is_home else "exists"
        write_atomically(path, self._text)
        self.file = path.as_posix()
        self._on_disk = self._baseline = _digest(self._text)
        return "saved"

    @property
    def _text(self) -> str:
        analysis = self.dashboard.analysis
        if self._dumped is None or self._dumped[0] != analysis.revision:
            self._dumped = analysis.revision, saved.dumps(analysis)
        return self._dumped[1]


def _digest(content: str | bytes) -> str:
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()


def _digest_if_sound(file: str) -> str | None:
    try:
        content = Path(file).read_bytes()
        saved.loads(content, file)
    except (OSError, ValueError):
        return None
    return _digest(content)
