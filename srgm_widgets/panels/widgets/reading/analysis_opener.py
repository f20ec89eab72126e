"""Opening a saved analysis in place of the one on show."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from ....state import saved
from ....state.analysis import Analysis
from ....state.guarded_save import Conflict, save_guarded
from ....state.store import adopt, home_of
from ..controls import Attempt
from ..question import Question
from ..transfer import paths_are_on


class AnalysisOpener:
    """`attempt` runs an action, and shows why if it is refused."""

    def __init__(self, analysis: Analysis, attempt: Attempt) -> None:
        self._analysis, self._attempt = analysis, attempt
        self.question = Question()
        self.would_lose_changes: Callable[[], bool] = lambda: False
        self._last_opened: tuple[Path | None, str | None, int] | None = None

    def open(self, source: Any, name: str | None, may_ask: bool) -> None:
        """Open the file at a path, or the bytes of an upload. Raises DataError if it is no saved analysis."""
        opened = saved.loads(source, str(name)) if isinstance(source, bytes) else saved.load(source)
        if self._is_just_opened(opened):
            return  # Leaving the path's box for the Open button asks twice.
        if may_ask and self.would_lose_changes():
            self._ask(opened, name or Path(source).name)
        else:
            self._take(opened)

    def _is_just_opened(self, opened: Analysis) -> bool:
        return home_of(opened).path is not None and self._stamp(opened) == self._last_opened

    def _stamp(self, opened: Analysis) -> tuple[Path | None, str | None, int]:
        home = home_of(opened)
        return home.path, home.on_disk, self._analysis.revision

    def _take(self, opened: Analysis) -> None:
        adopt(self._analysis, opened)
        self._last_opened = self._stamp(opened)

    def _ask(self, opened: Analysis, name: str) -> None:
        home, new_path = home_of(self._analysis), home_of(opened).path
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
