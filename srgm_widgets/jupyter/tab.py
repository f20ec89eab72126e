"""A dashboard tab: it keeps a draft of its document, takes that up again, and offers those of other tabs."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any

import ipywidgets as w

from ..panels.in_a_tab import stop_long_work
from ..panels.widgets.controls import button, close_all, styled
from ..panels.widgets.plain import Across, Markup
from ..state import saved
from ..views.view import paragraphs
from . import drafts
from .document import Document

_NO_DRAFT = "This tab's unsaved changes have been restored or discarded elsewhere, or have expired."
_NEWER_FILE = "{} has been saved by something else since these changes were begun, perhaps with newer data."


class Tab:
    def __init__(self, tab_id: str, file: str | None, options: dict[str, Any], was_dirty: bool) -> None:
        """`file` and `was_dirty` are what the page remembers. The draft, if there is one, knows better."""
        self._draft_file, self.notices = drafts.file_of(tab_id), w.VBox()
        self._kept: drafts.Draft | None = None
        self._open_sessions: Sequence[str] = ()
        self._offer: Any = None
        self._warning: Any = None
        draft, unsaved, news = None, None, ""
        try:
            draft = drafts.read(self._draft_file)
            file = _whereabouts(draft, file)
            unsaved = None if draft.unsaved is None else saved.loads(draft.unsaved, "The draft")
        except (FileNotFoundError, NotADirectoryError):
            news = _NO_DRAFT if was_dirty else ""
        except (OSError, ValueError) as error:
            news = _set_aside(self._draft_file, error)
        if file and unsaved is None and not os.path.exists(file):
            # The example must not stand in for it.
            raise FileNotFoundError(f"{file} has been moved, renamed or deleted. {news}".strip())
        self.document = Document(file, options)
        dashboard = self.document.dashboard
        if draft and unsaved is not None:
            self.document.resume(draft, unsaved)
            if self.document.has_changed_since(draft):
                news = f"{_NEWER_FILE.format(file)} This tab has your unsaved changes, and not that version."
        elif draft and self.document.is_read:  # Or else the Data page must stay, to say why not.
            self.document.turn_to(draft)
        # Undoing the opening would leave the example in the file's tab.
        dashboard.analysis.forget_undo()
        self._offers_are_for = self.document.home.path
        dashboard.children = [self.notices, *dashboard.children]
        if news:
            self._tell(news)

    def status(self) -> dict[str, Any]:
        """Bring the draft up to date, and describe the document."""
        document, warning = self.document, None
        if document.home.path != self._offers_are_for:
            self.offer_drafts(self._open_sessions)
        # Another tab may have taken the draft while this one was still open.
        if (draft := document.draft()) != self._kept or not os.path.exists(self._draft_file):
            try:
                drafts.write(self._draft_file, draft)
                self._kept = draft
            except OSError as error:
                warning = f"Unsaved changes will not outlive the kernel: {error.strerror}."
        return {
            "file": document.file,
            "hasHome": document.has_home,
            "dirty": draft.unsaved is not None,
            "suggestion": document.suggestion,
            "warning": warning,
        }

    def stop_long_work(self) -> None:
        stop_long_work(self.document.dashboard)

    def discard(self) -> None:
        self._draft_file.unlink(missing_ok=True)

    def offer_drafts(self, open_sessions: Sequence[str] = ()) -> None:
        """Offer the newest unsaved changes that another tab has left of this file.

        Work that has no file goes to a tab that has none, unless its own tab is among the `open_sessions`.
        """
        self._open_sessions, self._offers_are_for = open_sessions, self.document.home.path
        self._withdraw_offer()
        for file, changed in drafts.recent().items():
            if file == self._draft_file or (self._is_open(file) and not self.document.file):
                continue
            with suppress(OSError):
                try:
                    if self.document.lacks(drafts.read(file)):
                        return self._make_offer(file, datetime.fromtimestamp(changed))
                except ValueError as error:
                    if (path := self.document.path) and drafts.mentions(file, path):
                        self._tell(_set_aside(file, error))

    def _is_open(self, draft_file: Path) -> bool:
        """Return whether a page is showing the draft's tab. Only that tab may then remove the draft."""
        return any(draft_file.stem in session for session in self._open_sessions)

    def _make_offer(self, file: Path, changed: datetime) -> None:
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
        self._offer = self._tell(text, actions, "Not now")

    def _restore(self, file: Path, agreed: bool = False) -> None:
        try:
            draft = drafts.read(file)  # Again, since its tab may have gone on working.
            if draft.unsaved is None or not self.document.lacks(draft):
                raise FileNotFoundError
            if not agreed and (losses := self._losses_by_restoring(draft)):
                # The offer stays above, so the new button is not where Restore was pressed.
                self._withdraw(self._warning)
                self._warning = self._tell(
                    losses, {"Restore anyway": partial(self._restore, file, True)}, "Cancel"
                )
                return
            self.document.resume(draft, saved.loads(draft.unsaved, "The draft"))
        except FileNotFoundError:
            self._tell("The other tab has saved or discarded those changes meanwhile.")
        except (OSError, ValueError) as error:
            self._tell(_set_aside(file, error))
        else:
            is_safe_here = not self.status()["warning"]
            if is_safe_here and not self._is_open(file):
                file.unlink(missing_ok=True)
        self._withdraw_offer()

    def _losses_by_restoring(self, draft: drafts.Draft) -> str:
        losses = []
        if self.document.is_dirty:
            losses.append("Restoring replaces the unsaved changes in this tab.")
        if self.document.has_changed_since(draft):
            losses.append(f"{_NEWER_FILE.format(self.document.file)} Restoring shows the older version.")
        return " ".join(losses)

    def _withdraw_offer(self) -> None:
        self._withdraw(self._offer)
        self._withdraw(self._warning)

    def _tell(
        self, text: str, actions: dict[str, Callable[[], None]] | None = None, close: str = "OK"
    ) -> Any:
        notice = Across([], "srgm-doubts", "srgm-draft")
        buttons = (actions or {}) | {close: lambda: self._withdraw(notice)}
        words = Markup(f'<div role="alert">{paragraphs("srgm-doubt", [text])}</div>')
        notice.children = [
            words,
            *(styled(button(label, action), "srgm-remedy") for label, action in buttons.items()),
        ]
        self.notices.children += (notice,)
        return notice

    def _withdraw(self, notice: Any) -> None:
        self.notices.children = [other for other in self.notices.children if other is not notice]
        close_all(notice)


def _whereabouts(draft: drafts.Draft, remembered: str | None) -> str | None:
    """Return the tab's file: the one that the page and the draft both name, or else where the draft last saw it.

    So a folder that is renamed outside Jupyter is followed, unless it is hidden, and likely to be the trash.
    """
    if draft.file is None or (draft.file == remembered and os.path.exists(draft.file)):
        return draft.file
    if draft.path and os.path.exists(draft.path):
        with suppress(ValueError):  # It is on another drive.
            found = Path(os.path.relpath(draft.path))
            if not any(part.startswith(".") and part != ".." for part in found.parent.parts):
                return found.as_posix()
    return remembered or draft.file


def _set_aside(file: Path, reason: Exception) -> str:
    with suppress(OSError):
        file = drafts.set_aside(file)
    return f"Unsaved changes, if there were any, could not be brought back. {reason} It is kept as {file}."
