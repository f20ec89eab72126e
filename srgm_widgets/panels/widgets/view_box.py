"""Show a view: any controls, then its sentence, its concerns, its charts, its table and its method."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import ipywidgets as w

from ...core.concerns.concern import rule_of
from ...views.concerns import standing
from ...views.view import View
from .chart.live_chart import LiveChart
from .concern_notes import ConcernNotes
from .controls import close_all
from .note_rows import Action, ActionButtons
from .plain import Across, Markup


class ViewBox(w.VBox):
    children: Any

    def __init__(self, controls: Any = None, height: int = 250, *, order: str = "words charts table") -> None:
        self.view: View | None = None
        self.charts: list[LiveChart] = []
        self.concern_notes: ConcernNotes | None = None
        """A panel sets this, to have the remedies of the concerns offered as buttons."""
        self.action_buttons = ActionButtons()
        self.listeners: list[Callable[[], object]] = []
        """Each is called when a view has been shown."""
        self._height = height
        self._words, self._doubts, self._table, self._method = Markup(), Markup(), Markup(), Markup()
        self._doubts_row = Across([self._doubts], "srgm-doubts")
        self._charts_box = Across([], "srgm-charts")
        # Controls come first, so that a sentence that grows cannot move a slider from under the hand.
        super().__init__([*([controls] if controls else []), *self._arranged(order), self._method])

    def show(self, view: View) -> None:
        self.view = view
        self._show_words(view)
        while len(self.charts) < len(view.charts):
            self.charts.append(LiveChart(self._height))
        for live, chart in zip(self.charts, view.charts, strict=False):
            live.show(chart)
        self._charts_box.children = self.charts[: len(view.charts)]
        self._table.value = view.table.html() if view.table else ""
        self._method.value = view.method_html()
        for listener in self.listeners:
            listener()

    def close(self) -> None:
        close_all(*self.charts)
        self.action_buttons.close()
        close_all(self._table)  # It need not be among the children.
        super().close()

    def _arranged(self, order: str) -> list[Any]:
        parts: dict[str, list[Any]] = {
            "words": [self._words, self._doubts_row],
            "charts": [self._charts_box],
            "table": [self._table],
        }
        return [part for name in order.split() for part in parts[name]]

    def _show_words(self, view: View) -> None:
        self._words.value = announced(view.answer_html() + view.details_html())
        (buttons,) = self.action_buttons.offer([self._beside_the_warnings(view)])
        self._show_warnings(view, buttons)

    def _show_warnings(self, view: View, buttons: list[Any]) -> None:
        self._doubts.value = announced(view.folded_warnings_html())
        self._doubts_row.children = [self._doubts, *buttons]

    def _beside_the_warnings(self, view: View) -> list[Action]:
        """Return the remedies of the warnings. Those that read the file in another way are on the Data page."""
        concerns = (concern for concern in standing(view.concerns) if not rule_of(concern).of_reading)
        notes = self.concern_notes
        if notes is None:
            return []
        return [
            action for concern in concerns for action in (*notes.remedies(concern), *notes.listing(concern))
        ]


def announced(html: str) -> str:
    return f'<div aria-live="polite">{html}</div>'
