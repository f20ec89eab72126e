"""The analysis of a dashboard tab as a document: its file, and whether it has unsaved changes."""

from __future__ import annotations

import hashlib
import os
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..io.atomic import write_atomically
from ..panels import DataLoader
from ..panels.dashboard import opened_without_code
from ..state import saved
from ..state.analysis import Analysis
from ..state.store import adopt
from .drafts import Draft


class Document:
    """Names of files are relative to the kernel's folder."""

    def __init__(self, file: str | None, options: dict[str, Any]) -> None:
        """`options` are the reader's."""
        self.file, self._folder, is_saved = file, Path.cwd(), saved.is_saved_analysis(file)
        # Taken before the dashboard reads the file, so that a change in between counts as a change.
        self._on_disk = _digest_if_sound(file) if file and is_saved else None
        dashboard = opened_without_code(self._folder / file if file else None, **{} if is_saved else options)
        self.dashboard = dashboard
        self.is_read = dashboard.tab != "data" or not dashboard.panel(DataLoader).error
        self._dumped: tuple[int, str] | None = None
        self._baseline = _digest(self._text)

    @property
    def path(self) -> str | None:
        """The file's name in full. The kernel's folder moves with it when that is renamed."""
        try:
            self._folder = Path.cwd()
        except FileNotFoundError:
            with suppress(OSError):  # It was deleted and perhaps made again, as git does.
                os.chdir(self._folder)
        return self.file and os.path.normpath(self._folder / self.file)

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
            return self.file if Path(self.file).parent.is_dir() else Path(self.file).name
        stem = Path(re.sub(r'[\\/:*?"<>|]', "-", self.dashboard.analysis.data.name or "")).stem
        return (stem.strip(". ") or "analysis") + saved.SUFFIX

    def draft(self) -> Draft:
        unsaved = self._text if self.is_dirty else None
        return Draft(self.file, self.dashboard.tab, self._on_disk, self._baseline, unsaved, self.path)

    def lacks(self, draft: Draft) -> bool:
        """Whether another tab's draft holds changes to this file that are not here."""
        if draft.unsaved in (None, self._text):
            return False
        if not (draft.file and (path := self.path)):
            return draft.file == self.file
        if draft.path and os.path.exists(draft.path):
            return os.path.samefile(draft.path, path)
        # The file has moved since, so it is known by its content.
        return (draft.on_disk or draft.baseline) == (self._on_disk or self._baseline)

    def resume(self, draft: Draft, unsaved: Analysis) -> None:
        adopt(self.dashboard.analysis, unsaved)
        self._on_disk, self._baseline = draft.on_disk, draft.baseline
        self.turn_to(draft.page)

    def turn_to(self, page: str) -> None:
        with suppress(ValueError):  # Another version of the package may have other pages.
            self.dashboard.tab = page

    def count_as_unsaved(self) -> None:
        """The file may have gone with its folder, so the draft must hold the analysis."""
        self._baseline = ""

    def notice_export(self) -> None:
        """The Export page can write the tab's file too, and that is a save like any other."""
        if self.file and self.has_home and self.is_dirty and _digest(self._text) != self._on_disk:
            with suppress(OSError):
                if Path(self.file).read_bytes() == self._text.encode():
                    self._on_disk = self._baseline = _digest(self._text)

    def save(self, file: str, overwrite: bool) -> str:
        """Returns "saved", or what the user must agree to first: the file "exists", has "changed" or is "gone"."""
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
        elif is_home and not overwrite:
            return "gone"  # If it was moved, a new file here would leave the real one as it was.
        try:
            write_atomically(path, self._text)
        except OSError as error:
            raise OSError(f"Cannot write {file}: {error.strerror}.") from None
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
