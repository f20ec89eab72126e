"""Show a view: its sentence, then any controls, its charts, its table and its method."""

from __future__ import annotations

from typing import Any

import ipywidgets as w

from ...views.options import as_controls
from ...views.view import View
from .chart.live_chart import LiveChart
from .controls import close_all, styled
from .plain import Across, Markup


class ViewBox(w.VBox):
    children: Any

    def __init__(self, controls: Any = None, height: int = 250, *, order: str = "words charts table") -> None:
        self.view: View | None = None
        self.charts: list[LiveChart] = []
        self._height, self._remedies = height, list[tuple[Any, type]]()
        self._words, self._doubts, self._table, self._method = Markup(), Markup(), Markup(), Markup()
        self._doubts_row = Across([self._doubts], "srgm-doubts")
        self._charts_box = Across([], "srgm-charts")
        parts: dict[str, list[Any]] = {
            "words": [self._words, self._doubts_row],
            "charts": [self._charts_box],
            "table": [self._table],
        }
        # Controls come first, so that a sentence that grows cannot move a slider from under the hand.
        ordered = [part for name in order.split() for part in parts[name]]
        super().__init__([*([controls] if controls else []), *ordered, self._method])

    def offer(self, remedy: Any, kind: type) -> None:
        """Put a button beside the doubts, to be shown while one of this kind stands."""
        self._doubts_row.children += (styled(remedy, "srgm-remedy"),)
        self._remedies.append((remedy, kind))

    def show(self, view: View) -> None:
        self.view = view
        shown = view.reworded(as_controls)
        self._words.value = f'<div aria-live="polite">{shown.words_html()}</div>'
        self._doubts.value = f'<div aria-live="polite">{shown.folded_doubts_html()}</div>'
        for remedy, kind in self._remedies:
            remedy.layout.display = None if any(isinstance(doubt, kind) for doubt in view.doubts) else "none"
        while len(self.charts) < len(view.charts):
            self.charts.append(LiveChart(self._height))
        for live, chart in zip(self.charts, view.charts, strict=False):
            live.show(chart)
        self._charts_box.children = self.charts[: len(view.charts)]
        self._table.value = view.table.html() if view.table else ""
        self._method.value = view.method_html()

    def close(self) -> None:
        close_all(*self.charts)
        super().close()
