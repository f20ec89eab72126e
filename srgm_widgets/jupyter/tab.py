"""A dashboard tab: it keeps a draft of its document, takes that up again, and offers those of other tabs."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from ..state import saved
from ..state.analysis import Analysis
from . import drafts
from .document import Document
from .notices import Notices

_NO_DRAFT = "This tab's unsaved changes have been restored or discarded elsewhere, or have expired."
_NEWER_FILE = "{} has been saved by something else since these changes were begun, perhaps with newer data."


class _Recovery(NamedTuple):
    """What a tab finds of its own earlier state when its kernel starts."""

    file: str | None
    draft: drafts.Draft | None
    unsaved: Analysis | None
    notice: str
    """What to tell the user if something could not be brought back; otherwise empty."""


class Tab:
    """A dashboard tab's document, with its draft and its notices."""

    def __init__(self, tab_id: str, file: str | None, options: dict[str, Any], was_dirty: bool) -> None:
        """Open the tab. `file` and `was_dirty` are what the page remembers, and a draft overrules them."""
        self.notices = Notices()
        self._draft_file = drafts.file_of(tab_id)
        self._written_draft: drafts.Draft | None = None
        self._open_sessions: Sequence[str] = ()
        self._offer: Any = None
        """The notice that offers another tab's draft."""
        self._warning: Any = None
        """The notice that says what restoring that draft would lose."""

        file, draft, unsaved, notice = _recover(self._draft_file, file, was_dirty)
        if file and unsaved is None and not os.path.exists(file):
            # The example must not stand in for the missing file.
            raise FileNotFoundError(f"{file} has been moved, renamed or deleted. {notice}".strip())
        self.document = Document(file, options)
        if draft and unsaved is not None:
            self.document.resume(draft, unsaved)
            if self.document.has_changed_since(draft):
                notice = (
                    f"{_NEWER_FILE.format(file)} This tab has your unsaved changes, and not that version."
                )
        elif draft and self.document.is_read:  # An unread file stays on the Data page, which says why.
            self.document.turn_to(draft)

        dashboard = self.document.dashboard
        # The dashboard started on the example data, which Undo must not bring back.
        dashboard.analysis.forget_undo()
        self._offers_are_for = self.document.home.path
        dashboard.children = [self.notices, *dashboard.children]
        if notice:
            self.notices.tell(notice)

    def status(self) -> dict[str, Any]:
        """Bring the draft up to date, and return what the page must know of the document."""
        document = self.document
        if document.home.path != self._offers_are_for:
            self.offer_drafts(self._open_sessions)
        draft = document.draft()
        warning = self._write_draft(draft)
        return {
            "file": document.file,
            "hasHome": document.has_home,
            "dirty": draft.unsaved is not None,
            "suggestion": document.suggestion,
            "warning": warning,
        }

    def discard(self) -> None:
        """Delete the tab's draft."""
        self._draft_file.unlink(missing_ok=True)

    def offer_drafts(self, open_sessions: Sequence[str] = ()) -> None:
        """Offer the newest unsaved changes that another tab has left of this file.

        A tab with no file is offered the drafts that have no file, except those of tabs in `open_sessions`.
        """
        self._open_sessions = open_sessions
        self._offers_are_for = self.document.home.path
        self._withdraw_offer()
        for file, modified in drafts.recent().items():
            if file == self._draft_file:
                continue
            if self._is_open(file) and not self.document.file:
                continue
            with suppress(OSError):
                try:
                    if self.document.lacks(drafts.read(file)):
                        self._make_offer(file, datetime.fromtimestamp(modified))
                        return
                except ValueError as error:
                    self._report_damaged_draft(file, error)

    def _report_damaged_draft(self, draft_file: Path, error: ValueError) -> None:
        """Set another tab's damaged draft aside, and say so, if it was a draft of this tab's file."""
        path = self.document.path
        if path and drafts.mentions(draft_file, path):
            self.notices.tell(_set_aside(draft_file, error))

    def _write_draft(self, draft: drafts.Draft) -> str | None:
        """Write the draft unless it is on disk already. Return a warning if it cannot be written."""
        # Another tab may have taken the file while this one was still open.
        if draft == self._written_draft and os.path.exists(self._draft_file):
            return None
        try:
            drafts.write(self._draft_file, draft)
        except OSError as error:
            return f"No draft could be written ({error.strerror}), so unsaved changes will be lost if the kernel stops."
        self._written_draft = draft
        return None

    def _is_open(self, draft_file: Path) -> bool:
        """Return whether a page is showing the draft's tab. Only that tab may then remove the draft."""
        return any(draft_file.stem in session for session in self._open_sessions)

    def _make_offer(self, file: Path, changed: datetime) -> None:
        """Show the notice that offers another tab's draft."""

        def discard() -> None:
            file.unlink(missing_ok=True)
            self.offer_drafts(self._open_sessions)

        what = f"changes to {Path(self.document.file).name}" if self.document.file else "work"
        when = f"{changed.day} {changed:%B %Y at %H:%M}"
        actions: dict[str, Callable[[], None]] = {"Restore": partial(self._restore, file)}
        if self._is_open(file):
            text = f"Another tab, which is still open, made unsaved {what} on {when}."
        else:
            text = f"Another tab left unsaved {what} on {when}."
            actions["Discard"] = discard
        self._offer = self.notices.tell(text, actions, dismiss="Not now")

    def _restore(self, file: Path, agreed: bool = False) -> None:
        """Take on another tab's draft. Unless the user has `agreed`, ask first if that would lose anything."""
        try:
            draft = drafts.read(file)  # Again, since its tab may have gone on working.
            if draft.unsaved is None or not self.document.lacks(draft):
                raise FileNotFoundError
            losses = "" if agreed else self._losses_by_restoring(draft)
            if losses:
                # The offer stays above, so the new button is not where Restore was pressed.
                self.notices.withdraw(self._warning)
                actions = {"Restore anyway": partial(self._restore, file, agreed=True)}
                self._warning = self.notices.tell(losses, actions, dismiss="Cancel")
                return
            self.document.resume(draft, saved.loads(draft.unsaved, "The draft"))
        except FileNotFoundError:
            self.notices.tell("The other tab has saved or discarded those changes meanwhile.")
        except (OSError, ValueError) as error:
            self.notices.tell(_set_aside(file, error))
        else:
            is_safe_here = not self.status()["warning"]
            if is_safe_here and not self._is_open(file):
                file.unlink(missing_ok=True)
        self._withdraw_offer()

    def _losses_by_restoring(self, draft: drafts.Draft) -> str:
        """Return sentences on what restoring the draft would lose; empty if nothing."""
        losses = []
        if self.document.is_dirty:
            losses.append("Restoring replaces the unsaved changes in this tab.")
        if self.document.has_changed_since(draft):
            losses.append(f"{_NEWER_FILE.format(self.document.file)} Restoring shows the older version.")
        return " ".join(losses)

    def _withdraw_offer(self) -> None:
        self.notices.withdraw(self._offer)
        self.notices.withdraw(self._warning)


def _recover(draft_file: Path, remembered_file: str | None, was_dirty: bool) -> _Recovery:
    """Read a tab's own draft, as far as it can be read. A damaged one is set aside."""
    file = remembered_file
    draft = unsaved = None
    notice = ""
    try:
        draft = drafts.read(draft_file)
        file = _whereabouts(draft, remembered_file)
        if draft.unsaved is not None:
            unsaved = saved.loads(draft.unsaved, "The draft")
    except (FileNotFoundError, NotADirectoryError):
        if was_dirty:
            notice = _NO_DRAFT
    except (OSError, ValueError) as error:
        notice = _set_aside(draft_file, error)
    return _Recovery(file, draft, unsaved, notice)


def _whereabouts(draft: drafts.Draft, remembered: str | None) -> str | None:
    """Return the name of the tab's file. `remembered` is the name that the page has for it.

    If the draft's relative name, `file`, is out of date, its full `path` is used, which follows a folder that was
    renamed outside Jupyter. A path in a hidden folder is ignored, since that is probably the trash.
    """
    if draft.file is None or (draft.file == remembered and os.path.exists(draft.file)):
        return draft.file
    if draft.path and os.path.exists(draft.path):
        with suppress(ValueError):  # It is on another drive.
            moved = Path(os.path.relpath(draft.path))
            is_hidden = any(part.startswith(".") and part != ".." for part in moved.parent.parts)
            if not is_hidden:
                return moved.as_posix()
    return remembered or draft.file


def _set_aside(file: Path, reason: Exception) -> str:
    """Rename a draft that cannot be read, and return the notice that tells the user so."""
    with suppress(OSError):
        file = drafts.set_aside(file)
    return f"Unsaved changes, if there were any, could not be brought back. {reason} The draft is kept as {file}."
