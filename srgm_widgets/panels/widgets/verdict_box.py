"""Show a verdict: the answer, the concerns that colour it, its large figures, its checklist and its actions."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from ...core.concerns.concern import rule_of
from ...views.view import View, row_of_tiles
from .controls import styled
from .note_rows import NoteRows
from .plain import Across, Down, Markup, set_class
from .view_box import ViewBox, live_region


class VerdictBox(ViewBox):
    """The widgets of a verdict.

    A verdict with tiles (large figures) is laid out for a release meeting, with the checklist beside the charts.
    """

    def _arranged(self, order: str) -> list[Any]:
        self.rows = NoteRows()
        self._tiles = Markup()
        self._details = Markup()
        self._actions = Markup()
        # The two places where the rows of concerns can stand.
        self._first_rows = Down([self.rows])
        self._later_rows = Down([])
        beside_the_charts = [
            styled(self._table, "srgm-checklist"),
            self._actions,
            self._details,
            self._later_rows,
            styled(self._warnings_row, "srgm-remarks"),
        ]
        grounds = Across([Down(beside_the_charts, "srgm-criteria"), self._charts_box], "srgm-grounds")
        return [self._words, self._first_rows, self._tiles, grounds]

    def _show_words(self, view: View) -> None:
        """Show the verdict's text. A concern that affects the verdict gets a row; the others are listed as remarks."""
        assert self.concern_notes
        in_rows = [concern for concern in view.concerns if rule_of(concern).effect != "note"]
        remarks = replace(view, concerns=[concern for concern in view.concerns if concern not in in_rows])
        notes = [
            self.concern_notes.note(concern, self.concern_notes.remedies(concern)) for concern in in_rows
        ]
        *row_buttons, remark_buttons = self.action_buttons.offer(
            [*(note.actions for note in notes), self._warning_actions(remarks)]
        )
        self._words.value = live_region(view.headline_html())
        self._tiles.value = row_of_tiles(view.tiles)
        self._actions.value = view.actions_html()
        self._details.value = live_region(view.details_html())
        self.rows.show(notes, row_buttons)

        # In a meeting, the concerns come first only where they explain the answer's colour.
        is_meeting = bool(view.tiles)
        is_yes = view.status not in ("no", "")
        forces_no = any(concern.effect == "no" for concern in in_rows)
        rows_come_first = not is_meeting or is_yes or forces_no
        self._first_rows.children = [self.rows] if rows_come_first else []
        self._later_rows.children = [] if rows_come_first else [self.rows]

        self._show_warnings(remarks, remark_buttons)
        for status in ("yes", "amber", "no"):
            set_class(self, f"srgm-{status}", status == view.status)
        set_class(self, "srgm-meeting", is_meeting)
