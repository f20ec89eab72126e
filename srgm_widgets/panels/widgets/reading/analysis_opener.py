"""Opening a saved analysis in place of the one on show."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from ....state import saved
from ....state.analysis import Analysis
from ....state.guarded_save import Conflict, save_guarded
from ....state.store import adopt, home_of
from ..controls import Attempt
from ..question import Question
from ..transfer import paths_are_on


class _Opening(NamedTuple):
    """A file as it was when it was opened, and the revision of the analysis on show."""

    path: Path | None
    digest: str | None
    revision: int


class AnalysisOpener:
    """An opener of saved analyses, which asks first if that would lose unsaved changes."""

    def __init__(self, analysis: Analysis, attempt: Attempt) -> None:
        self._analysis = analysis
        self._attempt = attempt
        self.question = Question()
        self.would_lose_changes: Callable[[], bool] = lambda: False
        self._last_opened: _Opening | None = None

    def open(self, source: Any, name: str | None, may_ask: bool) -> None:
        """Open the file at a path, or the bytes of an upload. Raises DataError if it is not a saved analysis."""
        opened = saved.loads(source, str(name)) if isinstance(source, bytes) else saved.load(source)
        if self._is_just_opened(opened):
            return  # Clicking Open straight from the path's box calls this twice.
        if may_ask and self.would_lose_changes():
            self._ask(opened, name or Path(source).name)
        else:
            self._take(opened)

    def _is_just_opened(self, opened: Analysis) -> bool:
        """Return whether the same file was opened last, and neither it nor the analysis has changed since."""
        return home_of(opened).path is not None and self._opening_of(opened) == self._last_opened

    def _opening_of(self, opened: Analysis) -> _Opening:
        home = home_of(opened)
        return _Opening(home.path, home.on_disk, self._analysis.revision)

    def _take(self, opened: Analysis) -> None:
        adopt(self._analysis, opened)
        self._last_opened = self._opening_of(opened)

    def _ask(self, opened: Analysis, name: str) -> None:
        """Ask whether to drop the unsaved changes, and offer to save them if the analysis has a file."""
        home = home_of(self._analysis)
        new_path = home_of(opened).path
        answers = {"Open without saving": partial(self._take, opened)}
        if new_path and home.is_at(new_path):
            text = f"Opening {name} again drops your unsaved changes, and shows what is in the file now."
        else:
            text = f"{name} will take the place of this analysis, which has unsaved changes."
            if home.path and home.on_disk and paths_are_on():
                text += f" Save them in {home.path.name} first?"
                answers = {"Save and open": partial(self._save_and_take, home.path, opened), **answers}
            else:
                text += " To keep them, cancel, and save or download it on the Export page."
        self.question.ask(text, {label: partial(self._attempt, action) for label, action in answers.items()})

    def _save_and_take(self, path: Path, opened: Analysis) -> None:
        try:
            save_guarded(self._analysis, path)
        except Conflict as conflict:
            raise ValueError(
                f"{conflict} Nothing was saved or opened. Save on the Export page first."
            ) from None
        self._take(opened)
