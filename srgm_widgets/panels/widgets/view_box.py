"""Show a view: any controls, then its sentence, its concerns, its charts, its table and its method."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import ipywidgets as w

from ...core.concerns.concern import rule_of
from ...views.concerns import not_accepted
from ...views.view import View
from .chart.live_chart import LiveChart
from .concern_notes import ConcernNotes
from .controls import close_all
from .note_rows import Action, ActionButtons
from .plain import Across, Markup


class ViewBox(w.VBox):
    """The widgets of one view, below any `controls`.

    `height` is that of a chart, in pixels. `order` lists the "words", "charts" and "table" from the top down.
    """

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
        self._words = Markup()
        self._doubts = Markup()
        self._table = Markup()
        self._method = Markup()
        self._warnings_row = Across([self._doubts], "srgm-doubts")
        self._charts_box = Across([], "srgm-charts")
        # Controls come first, so that a sentence that grows cannot move a slider during a drag.
        children = [controls] if controls else []
        super().__init__([*children, *self._arranged(order), self._method])

    def show(self, view: View) -> None:
        """Show a view. The last view's charts are reused, so that their marks move."""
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
        close_all(self._table)  # `order` may have left the table out of the children.
        super().close()

    def _arranged(self, order: str) -> list[Any]:
        """Return the widgets of the view, from the top down."""
        parts: dict[str, list[Any]] = {
            "words": [self._words, self._warnings_row],
            "charts": [self._charts_box],
            "table": [self._table],
        }
        return [part for name in order.split() for part in parts[name]]

    def _show_words(self, view: View) -> None:
        self._words.value = live_region(view.answer_html() + view.details_html())
        (buttons,) = self.action_buttons.offer([self._warning_actions(view)])
        self._show_warnings(view, buttons)

    def _show_warnings(self, view: View, buttons: list[Any]) -> None:
        self._doubts.value = live_region(view.folded_warnings_html())
        self._warnings_row.children = [self._doubts, *buttons]

    def _warning_actions(self, view: View) -> list[Action]:
        """Return the actions beside the warnings. Concerns about the reading have their actions on the Data page."""
        if self.concern_notes is None:
            return []
        actions = []
        for concern in not_accepted(view.concerns):
            if not rule_of(concern).of_reading:
                actions += self.concern_notes.remedies(concern)
                actions += self.concern_notes.listing(concern)
        return actions


def live_region(html: str) -> str:
    """Wrap HTML so that a screen reader speaks it when it changes."""
    return f'<div aria-live="polite">{html}</div>'
