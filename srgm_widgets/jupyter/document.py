"""The analysis of a dashboard tab as a document: its file, and whether it has unsaved changes."""

from __future__ import annotations

import os
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..panels import DataLoader
from ..panels.tab_dashboard import TabDashboard
from ..state import saved
from ..state.analysis import Analysis
from ..state.guarded_save import Conflict, save_guarded
from ..state.home import NEVER_SAVED, Home, digest, full_path
from ..state.store import adopt, cached, home_of
from .drafts import Draft

_FORBIDDEN_IN_NAMES = re.compile(r'[\\/:*?"<>|]')
"""The characters that Windows does not allow in the name of a file."""


class Document:
    """A tab's dashboard, and the file that it stands for.

    Names of files are relative to the folder in the tab's title, where the kernel starts.
    """

    def __init__(self, file: str | None, options: dict[str, Any]) -> None:
        """Open `file`, or the example if `file` is None. `options` go to `read`; a saved analysis ignores them."""
        self._folder = Path.cwd()
        path = self._path_of(file)
        if saved.is_saved_analysis(file):
            options = {}
        dashboard = self.dashboard = TabDashboard(path, **options)
        self.is_read = dashboard.tab != "data" or not dashboard.panel(DataLoader).error
        """Whether the file could be read."""
        self.home.path = path
        self.home.baseline = digest(self._text)
        dashboard.analysis.observe(self._notice_another_analysis, "revision")
        dashboard.has_unsaved_changes = lambda: self.is_dirty

    @property
    def home(self) -> Home:
        return home_of(self.dashboard.analysis)

    @property
    def file(self) -> str | None:
        """The file that the tab's title names."""
        if self.home.path is None:
            return None
        with suppress(ValueError):  # The file is on another drive, so it has no relative path.
            return Path(os.path.relpath(self.home.path, self._folder)).as_posix()
        return self.home.path.as_posix()

    @property
    def path(self) -> str | None:
        """Where the file is now, in full, even if its folder has been renamed outside Jupyter."""
        folder = self._present_folder()
        return os.path.normpath(folder / self.file) if self.file else None

    @property
    def has_home(self) -> bool:
        """Whether `file` is a saved copy of this analysis. False for a data file or a damaged file."""
        return self.home.on_disk is not None

    @property
    def is_dirty(self) -> bool:
        """Whether the analysis has changed since it was opened or saved."""
        return digest(self._text) != self.home.baseline

    @property
    def suggestion(self) -> str:
        """A name to save under."""
        if self.file and self.has_home:
            return self.file if Path(self.file).parent.is_dir() else Path(self.file).name
        name = _FORBIDDEN_IN_NAMES.sub("-", self.dashboard.analysis.data.name or "")
        stem = Path(name).stem.strip(". ")
        return (stem or "analysis") + saved.SUFFIX

    def draft(self) -> Draft:
        """Return the tab's present state, from which a new kernel could restore it."""
        return Draft(
            file=self.file,
            page=self.dashboard.tab,
            on_disk=self.home.on_disk,
            baseline=self.home.baseline or NEVER_SAVED,
            unsaved=self._text if self.is_dirty else None,
            path=self.path,
            handout=self.dashboard.makes_a_handout,
        )

    def lacks(self, draft: Draft) -> bool:
        """Return whether another tab's draft is of the same file, and has unsaved changes that this tab lacks."""
        if draft.unsaved in (None, self._text):
            return False
        if not draft.file:
            return draft.file == self.file
        path = self.path
        if not path:
            return False
        if draft.path and os.path.exists(draft.path):
            return os.path.exists(path) and os.path.samefile(draft.path, path)
        # The draft's path is missing or out of date, so recognise the file by its digest.
        return (draft.on_disk or draft.baseline) == (self.home.on_disk or self.home.baseline)

    def has_changed_since(self, draft: Draft) -> bool:
        """Return whether the file has been saved by something else since the draft's tab opened or saved it."""
        if draft.on_disk is None or self.path is None:
            return False
        with suppress(OSError):
            return digest(Path(self.path).read_bytes()) != draft.on_disk
        return False

    def resume(self, draft: Draft, unsaved: Analysis) -> None:
        """Show a draft's unsaved analysis.

        The draft's digest of the file is restored too, so that a save asks first if the file has changed since.
        """
        self.home.on_disk = draft.on_disk
        self.home.baseline = draft.baseline
        adopt(self.dashboard.analysis, unsaved, keep_home=True)
        self.turn_to(draft)

    def turn_to(self, draft: Draft) -> None:
        """Open the page that the draft was on, and tick the hand-out if the draft had it ticked."""
        if draft.handout:
            self.dashboard.tick_handout()
        with suppress(ValueError):  # Another version of the package may have other pages.
            self.dashboard.tab = draft.page

    def follow(self, file: str | None) -> None:
        """Take the new name of a file that was renamed in Jupyter, perhaps along with the kernel's folder."""
        self._folder = self._present_folder()
        self.home.path = self._path_of(file)
        self.dashboard.show_change_of_file()

    def count_as_unsaved(self) -> None:
        """Mark the analysis as unsaved, so that the draft holds a copy. Used when the tab's folder has vanished."""
        self.home.baseline = NEVER_SAVED

    def save(self, file: str, overwrite: bool) -> str:
        """Save the analysis as `file`.

        Return "saved", or the conflict that stopped the save: the file "exists", has "changed" or is "gone".
        `overwrite` means that the user has agreed to save despite any conflict.
        """
        try:
            save_guarded(self.dashboard.analysis, self._way_to_folder() / file, agreed=overwrite)
        except Conflict as conflict:
            return conflict.kind
        self.dashboard.show_change_of_file()
        return "saved"

    def _way_to_folder(self) -> Path:
        """Return the folder in the tab's title, or "." if the kernel is in that folder.

        With ".", an error message names a file just as the user typed it.
        """
        is_inside = self._present_folder() == self._folder and self._folder.is_dir()
        return Path() if is_inside else self._folder

    def _path_of(self, file: str | None) -> Path | None:
        return full_path(self._folder / file) if file else None

    def _present_folder(self) -> Path:
        """Change to the title's folder if it still exists, and return the folder that the kernel is then in.

        A process moves with its folder when that is renamed, and another folder may have taken the old name.
        """
        with suppress(OSError):
            os.chdir(self._folder)
        with suppress(FileNotFoundError):
            return Path.cwd()
        return self._folder

    def _notice_another_analysis(self, change: Any) -> None:
        """If the Data page has opened another saved analysis, record its baseline and clear the undo history.

        A newly opened analysis is recognised by having no baseline. An uploaded one counts as never saved, since it
        is in no file on this machine.
        """
        if self.home.baseline is None:
            self.home.baseline = digest(self._text) if self.has_home else NEVER_SAVED
            self.dashboard.analysis.forget_undo()
            self.dashboard.show_change_of_file()

    @property
    def _text(self) -> str:
        """The analysis as it would be saved."""
        analysis = self.dashboard.analysis
        return cached(analysis, "saved text", analysis.revision, lambda: saved.dumps(analysis))
