"""Can we ship on that date?"""

from __future__ import annotations

from datetime import date
from typing import Any

import ipywidgets as w

from ..state.store import history
from ..views.catalogue import view_of
from ..views.checklist import blockers
from ..views.open_bugs import is_long
from ..views.view import View, paragraphs
from .base import Panel
from .widgets.controls import field, row
from .widgets.downloads import report_controls
from .widgets.open_limits import OpenLimitControls
from .widgets.plain import Down, Markup
from .widgets.terms import TermsControls
from .widgets.transfer import Upload
from .widgets.view_box import VerdictBox, ViewBox

_HEADINGS = ("project", "author", "notes")


class DecidePanel(Panel):
    """A ship date, a requirement and limits on open bugs in, a verdict and its report out; and next week, an update.

    Parameters
    ----------
    source : Analysis, failure data or path, optional
        An analysis to share, data, or a data or .srgm file. Left out, it is the bundled `xie`.
    layout : dict or ipywidgets.Layout, optional
        As for any widget.
    """

    def _build(self) -> list[Any]:
        analysis, controls = self.analysis, self.controls
        self._terms = TermsControls(analysis, self._attempt)
        self._limits = OpenLimitControls(analysis, self._attempt, self._setting("whole_history"))
        controls["max_open"] = self._limits.in_all
        inputs = Down([self._terms, self._limits.row, self._message])
        self._box, self._updates = VerdictBox(inputs, 260, order="words table charts"), ViewBox()
        controls["none_open"] = self._box.action_buttons.button("none-open")
        self._blockers = Markup()
        controls |= {
            **report_controls(lambda: analysis, self._attempt),
            "export_end": field("It runs up to (optional)", w.DatePicker(), lambda _: None),
            "update": Upload(self._update, self._refuse_update),
        }
        controls["update"].hint = "or drop it here. It is read with the same filters, and your values stay."
        self._outcome = Markup()
        self._update_row = w.VBox(
            [
                _heading("Update from a newer export"),
                row(controls["export_end"], controls["update"]),
                self._outcome,
            ]
        )
        self._since = w.VBox([_heading("Since the last update"), self._updates])
        report = row(*map(self._setting, _HEADINGS), controls["report_format"], controls["report"])
        return [self._box, self._blockers, self._since, _heading("Report"), report, self._update_row]

    def _refresh(self) -> None:
        analysis, view = self.analysis, view_of(self.analysis, "verdict")
        self._outcome.value = ""
        self._terms.show()
        self.controls |= self._terms.controls
        self._show_open_bugs()
        self._box.show(view)
        self._since.layout.display = None if history(analysis) else "none"
        if history(analysis):
            self._updates.show(view_of(analysis, "updates"))
        self._show_settings(*_HEADINGS, *(["whole_history"] if is_long(analysis) else []))
        self.controls["export_end"].reveal(analysis.data.start)
        self._update_row.layout.display = None if analysis.data.reading else "none"

    def _show_no_answer(self) -> None:
        self._blockers.value, self._since.layout.display = "", "none"
        super()._show_no_answer()

    def _show_open_bugs(self) -> None:
        self._limits.show()
        table = blockers(self.analysis)
        self._blockers.value = (
            f'<h4 class="srgm-heading">The gravest open bugs</h4>{table.html()}' if table else ""
        )

    def _views(self) -> list[View]:
        return [
            view_of(self.analysis, name)
            for name in ("verdict", "updates")[: 1 + bool(history(self.analysis))]
        ]

    def _update(self, name: str, content: bytes) -> None:
        end: date | None = self.controls["export_end"].value
        before = self.analysis.revision
        self._attempt(lambda: self.analysis.refresh(content, name=name, **({"end": end} if end else {})))
        if self.error:
            self._refuse_update(self.error + " Nothing was changed.")
            return
        self.controls["export_end"].show(None)
        if self.analysis.revision == before:
            self._outcome.value = paragraphs(
                "srgm-doubt", [f"{name} holds nothing new, so nothing was changed."]
            )

    def _refuse_update(self, reason: str) -> None:
        """Beside the button, as the top of the page may be out of sight."""
        self._complain(reason)
        self._outcome.value, self._message.value = self._message.value, ""


def _heading(words: str) -> Any:
    return Markup(f'<h4 class="srgm-heading">{words}</h4>')
