"""Show a verdict: the answer, the concerns that colour it, its large figures, its checklist and its actions."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from ...core.concerns.concern import rule_of
from ...views.view import View, row_of_tiles
from .controls import styled
from .note_rows import NoteRows
from .plain import Across, Down, Markup
from .view_box import ViewBox, announced


class VerdictBox(ViewBox):
    """With large figures it is the page of a meeting, on which the checklist stands beside the charts."""

    def _arranged(self, order: str) -> list[Any]:
        self.rows, self._tiles, self._details, self._actions = NoteRows(), Markup(), Markup(), Markup()
        self._first_rows, self._later_rows = Down([self.rows]), Down([])
        beside_the_charts = [
            styled(self._table, "srgm-checklist"),
            self._actions,
            self._details,
            self._later_rows,
            styled(self._doubts_row, "srgm-remarks"),
        ]
        grounds = Across([Down(beside_the_charts, "srgm-criteria"), self._charts_box], "srgm-grounds")
        return [self._words, self._first_rows, self._tiles, grounds]

    def _show_words(self, view: View) -> None:
        assert self.concern_notes
        in_rows = [concern for concern in view.concerns if rule_of(concern).effect != "note"]
        rest = replace(view, concerns=[concern for concern in view.concerns if concern not in in_rows])
        notes = [
            self.concern_notes.note(concern, self.concern_notes.remedies(concern)) for concern in in_rows
        ]
        *of_rows, of_rest = self.action_buttons.offer(
            [*(note.actions for note in notes), self._beside_the_warnings(rest)]
        )
        self._words.value = announced(view.headline_html())
        self._tiles.value = row_of_tiles(view.tiles)
        self._actions.value = view.actions_html()
        self._details.value = announced(view.details_html())
        self.rows.show(notes, of_rows)
        # Doubts are the reason for an amber yes. In any other meeting, they can wait.
        can_wait = bool(view.tiles) and view.status in ("no", "") and all(c.effect != "no" for c in in_rows)
        self._first_rows.children, self._later_rows.children = (
            ([], [self.rows]) if can_wait else ([self.rows], [])
        )
        self._show_warnings(rest, of_rest)
        marks = {f"srgm-{status}": status == view.status for status in ("yes", "amber", "no")}
        for name, applies in (marks | {"srgm-meeting": bool(view.tiles)}).items():
            (self.add_class if applies else self.remove_class)(name)
