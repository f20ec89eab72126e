"""Can we ship on that date?"""

from __future__ import annotations

from dataclasses import replace
from datetime import date
from typing import Any

import ipywidgets as w

from ..core.predict.verdict import colour
from ..state.analysis import stated_requirement
from ..state.store import history
from ..views.catalogue import view_of
from ..views.view import View, paragraphs
from .base import Panel
from .widgets.controls import field, row, text
from .widgets.downloads import download
from .widgets.terms import TermsControls
from .widgets.transfer import Upload
from .widgets.view_box import ViewBox


class DecidePanel(Panel):
    """A ship date and a requirement in, a verdict and its report out; and next week, an update.

    Parameters
    ----------
    source : Analysis, failure data or path, optional
        An analysis to share, data, or a data or .srgm file. Left out, it is the bundled `xie`.
    """

    def _build(self) -> list[Any]:
        analysis, controls = self.analysis, self.controls
        self._terms = TermsControls(analysis, self._attempt)
        self._box, self._updates = ViewBox(w.VBox([self._terms, self._message]), 260), ViewBox()
        controls |= {
            "project": text("Project", "for the report", lambda project: self._change(project=project)),
            "author": text("Author", "", lambda author: self._change(author=author)),
            "notes": field(
                "Notes",
                w.Textarea(rows=1, continuous_update=False),
                lambda notes: self._change(notes=notes),
                "srgm-wide",
            ),
            "report": download(
                analysis, "Download the report", "-report.html", lambda: str(analysis.report()), self._attempt
            ),
            "export_end": field("It runs up to (optional)", w.DatePicker(), lambda _: None),
            "update": Upload(self._update, self._refuse_update),
        }
        controls["update"].hint = "or drop it here. It is read with the same filters, and your values stay."
        self._outcome = w.HTML()
        self._update_row = w.VBox(
            [
                _heading("Update from a newer export"),
                row(controls["export_end"], controls["update"]),
                self._outcome,
            ]
        )
        self._since = w.VBox([_heading("Since the last update"), self._updates])
        report = row(*(controls[name] for name in ("project", "author", "notes", "report")))
        return [self._box, self._since, _heading("Report"), report, self._update_row]

    def _refresh(self) -> None:
        analysis, view = self.analysis, view_of(self.analysis, "verdict")
        self._outcome.value = ""
        self._terms.show()
        self.controls |= self._terms.controls
        decided = bool(stated_requirement(analysis)) and view.answered
        shown = colour(analysis.verdict) if decided else ""
        advice = ["Answer the questions on the Data page to settle that."] * (shown == "amber")
        self._box.show(replace(view, details=[*advice, *view.details]))
        for name in ("yes", "amber", "no"):
            (self._box.add_class if name == shown else self._box.remove_class)(f"srgm-{name}")
        self._since.layout.display = None if history(analysis) else "none"
        if history(analysis):
            self._updates.show(view_of(analysis, "updates"))
        for name in ("project", "author", "notes"):
            self.controls[name].show(getattr(analysis, name))
        self.controls["export_end"].reveal(analysis.data.start)
        self._update_row.layout.display = None if analysis.data.reading else "none"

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
    return w.HTML(f'<h4 class="srgm-heading">{words}</h4>')
