"""The analysis of a dashboard tab as a document: its file, and whether it has unsaved changes."""

from __future__ import annotations

import os
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..panels import DataLoader
from ..panels.dashboard import opened_without_code
from ..panels.in_a_tab import makes_a_handout, show_the_file, tick_handout, treat_as_document
from ..state import saved
from ..state.analysis import Analysis
from ..state.guarded_save import Conflict, save_guarded
from ..state.home import NEVER_SAVED, Home, digest, full_path
from ..state.store import adopt, cached, home_of
from .drafts import Draft


class Document:
    """Names of files are relative to the folder in the tab's title, where the kernel starts."""

    def __init__(self, file: str | None, options: dict[str, Any]) -> None:
        """`options` are the reader's."""
        self._folder = Path.cwd()
        path = self._path_of(file)
        dashboard = opened_without_code(path, **{} if saved.is_saved_analysis(file) else options)
        self.dashboard = dashboard
        self.is_read = dashboard.tab != "data" or not dashboard.panel(DataLoader).error
        self.home.path, self.home.baseline = path, digest(self._text)
        dashboard.analysis.observe(self._notice_another_analysis, "revision")
        treat_as_document(dashboard, lambda: self.is_dirty)

    @property
    def home(self) -> Home:
        return home_of(self.dashboard.analysis)

    @property
    def file(self) -> str | None:
        """The file that the tab's title names."""
        if self.home.path is None:
            return None
        with suppress(ValueError):  # It is on another drive.
            return Path(os.path.relpath(self.home.path, self._folder)).as_posix()
        return self.home.path.as_posix()

    @property
    def path(self) -> str | None:
        """Where the file is now, in full, even if its folder has been renamed outside Jupyter."""
        folder = self._present_folder()
        return self.file and os.path.normpath(folder / self.file)

    @property
    def has_home(self) -> bool:
        """Whether `file` holds this analysis, as a data file or a damaged file does not."""
        return self.home.on_disk is not None

    @property
    def is_dirty(self) -> bool:
        return digest(self._text) != self.home.baseline

    @property
    def suggestion(self) -> str:
        """A name to save under."""
        if self.file and self.has_home:
            return self.file if Path(self.file).parent.is_dir() else Path(self.file).name
        stem = Path(re.sub(r'[\\/:*?"<>|]', "-", self.dashboard.analysis.data.name or "")).stem
        return (stem.strip(". ") or "analysis") + saved.SUFFIX

    def draft(self) -> Draft:
        return Draft(
            file=self.file,
            page=self.dashboard.tab,
            on_disk=self.home.on_disk,
            baseline=self.home.baseline or NEVER_SAVED,
            unsaved=self._text if self.is_dirty else None,
            path=self.path,
            handout=makes_a_handout(self.dashboard),
        )

    def lacks(self, draft: Draft) -> bool:
        """Return whether another tab's draft holds changes to this file that are not here."""
        if draft.unsaved in (None, self._text):
            return False
        if not (draft.file and (path := self.path)):
            return draft.file == self.file
        if draft.path and os.path.exists(draft.path):
            return os.path.exists(path) and os.path.samefile(draft.path, path)
        # The file has moved since, so it is known by its content.
        return (draft.on_disk or draft.baseline) == (self.home.on_disk or self.home.baseline)

    def has_changed_since(self, draft: Draft) -> bool:
        """Return whether the file has been saved by something else since the draft's tab opened or saved it."""
        if draft.on_disk is None or self.path is None:
            return False
        with suppress(OSError):
            return digest(Path(self.path).read_bytes()) != draft.on_disk
        return False

    def resume(self, draft: Draft, unsaved: Analysis) -> None:
        """Show a draft's analysis. It is tied to the file as the draft knew it, so that a save asks about a newer."""
        self.home.on_disk, self.home.baseline = draft.on_disk, draft.baseline
        adopt(self.dashboard.analysis, unsaved, keep_home=True)
        self.turn_to(draft)

    def turn_to(self, draft: Draft) -> None:
        """Open the draft's page, and tick what it had ticked."""
        if draft.handout:
            tick_handout(self.dashboard)
        with suppress(ValueError):  # Another version of the package may have other pages.
            self.dashboard.tab = draft.page

    def follow(self, file: str | None) -> None:
        """Take the new name of a file that was renamed in Jupyter, perhaps along with the kernel's folder."""
        self._folder = self._present_folder()
        self.home.path = self._path_of(file)
        show_the_file(self.dashboard)

    def count_as_unsaved(self) -> None:
        """Have the draft hold the analysis, since the file may have gone with its folder."""
        self.home.baseline = NEVER_SAVED

    def save(self, file: str, overwrite: bool) -> str:
        """Return "saved", or what the user must agree to first: the file "exists", has "changed" or is "gone"."""
        is_in_its_folder = self._present_folder() == self._folder
        # An error then names the file as the user did.
        path = Path(file) if is_in_its_folder and self._folder.is_dir() else self._folder / file
        try:
            save_guarded(self.dashboard.analysis, path, agreed=overwrite)
        except Conflict as conflict:
            return conflict.kind
        show_the_file(self.dashboard)
        return "saved"

    def _path_of(self, file: str | None) -> Path | None:
        return full_path(self._folder / file) if file else None

    def _present_folder(self) -> Path:
        """Return to the title's folder, or else return where that has gone.

        A process moves with its folder when that is renamed, and another may have taken its place.
        """
        with suppress(OSError):
            os.chdir(self._folder)
        with suppress(FileNotFoundError):
            return Path.cwd()
        return self._folder

    def _notice_another_analysis(self, change: Any) -> None:
        """Start afresh with an analysis that the Data page has opened. An upload is in no file on this machine."""
        if self.home.baseline is None:
            self.home.baseline = digest(self._text) if self.has_home else NEVER_SAVED
            self.dashboard.analysis.forget_undo()
            show_the_file(self.dashboard)

    @property
    def _text(self) -> str:
        analysis = self.dashboard.analysis
        return cached(analysis, "saved text", analysis.revision, lambda: saved.dumps(analysis))
