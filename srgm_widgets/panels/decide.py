"""Can we ship on that date?"""

from __future__ import annotations

from datetime import date
from typing import Any

import ipywidgets as w

from ..state.releases import is_from_a_tracker
from ..state.terms import open_bugs
from ..views.bugs.open_bugs import is_long
from ..views.catalogue import view_of
from ..views.view import View, paragraphs
from .base import Panel
from .widgets.bug_list import BugList
from .widgets.controls import Attempt, field, row
from .widgets.downloads import REPORT_CONTROLS, report_controls
from .widgets.plain import Down, Markup
from .widgets.release_inputs import ReleaseInputs
from .widgets.transfer import Upload
from .widgets.verdict_box import VerdictBox
from .widgets.view_box import ViewBox

_REPORT_SETTINGS = ("project", "author", "notes")


class DecidePanel(Panel):
    """The verdict on a ship date, a requirement and limits on open bugs, with its report and updates from exports.

    Parameters
    ----------
    source : Analysis, failure data or path, optional
        An analysis to share, data, or a data or .srgm file. Left out, it is the bundled `xie`.
    layout : dict or ipywidgets.Layout, optional
        As for any widget.
    """

    _bug_list: BugList

    def _build(self) -> list[Any]:
        analysis = self.analysis
        controls = self.controls
        self._inputs = ReleaseInputs(analysis, self._attempt, self._beside_the_limits)
        self._limits = self._inputs.limits
        self._box = VerdictBox(Down([self._inputs, self._message]), 240)
        self._updates = ViewBox()
        self._bug_list = BugList(analysis, self._attempt)
        controls |= {
            "max_open": self._limits.in_all,
            "inputs": self._inputs.fold.button,
            "none_open": self._box.action_buttons.button("none-open"),
            "bugs": self._bug_list,
            **report_controls(lambda: analysis, self._attempt),
            "export_end": field("The export runs up to (optional)", w.DatePicker(), lambda _: None),
            "update": Upload(self._update, self._refuse_update),
        }
        controls["update"].hint = "or drop it here. It is read with the same filters, and your values stay."
        self._update_outcome = Markup()
        self._update_row = w.VBox(
            [
                _heading("Update from a newer export"),
                row(controls["export_end"], controls["update"]),
                self._update_outcome,
            ]
        )
        self._since = w.VBox([_heading("Since the last update"), self._updates])
        self._bugs = w.VBox([_heading("Open bugs"), self._bug_list, row(self._setting("tracker_url"))])
        report = row(*map(self._setting, _REPORT_SETTINGS), *(controls[name] for name in REPORT_CONTROLS))
        return [self._box, self._since, self._bugs, _heading("Report"), report, self._update_row]

    def _beside_the_limits(self, attempt: Attempt) -> list[Any]:
        """Return the further controls for the row of limits on open bugs."""
        return [self._setting(name, attempt) for name in ("open_where", "whole_history")]

    def _refresh(self) -> None:
        analysis = self.analysis
        view = view_of(analysis, "verdict")
        bugs = open_bugs(analysis)
        self._update_outcome.value = ""
        self._inputs.show()
        self.controls |= self._inputs.terms.controls
        self._box.show(view)
        self._bug_list.show()
        self._bugs.layout.display = self._bug_list.layout.display
        self._since.layout.display = None if analysis.updates else "none"
        if analysis.updates:
            self._updates.show(view_of(analysis, "updates"))
        export = bugs.export if bugs else None
        self._show_settings(
            *_REPORT_SETTINGS,
            whole_history=is_long(analysis),
            open_where=export is not None and bool(export.planning_columns or analysis.open_where),
            tracker_url=export is not None and "id" in export.roles,
        )
        self.controls["report_sections"].reveal(is_from_a_tracker(analysis.data))
        self.controls["export_end"].reveal(analysis.data.start)
        self._update_row.layout.display = None if analysis.data.reading else "none"

    def _show_no_answer(self) -> None:
        self._bugs.layout.display = self._since.layout.display = "none"
        super()._show_no_answer()

    def _views(self) -> list[View]:
        views = [view_of(self.analysis, "verdict")]
        if self.analysis.updates:
            views.append(view_of(self.analysis, "updates"))
        return views

    def _update(self, name: str, content: bytes) -> None:
        """Update the analysis from an uploaded export, and say so if that changed nothing."""
        end: date | None = self.controls["export_end"].value
        before = self.analysis.revision
        options = {"end": end} if end else {}
        self._attempt(lambda: self.analysis.refresh(content, name=name, **options))
        if self.error:
            self._refuse_update(self.error + " Nothing was changed.")
            return
        self.controls["export_end"].show(None)
        if self.analysis.revision == before:
            self._update_outcome.value = paragraphs(
                "srgm-doubt", [f"{name} holds nothing new, so nothing was changed."]
            )

    def _refuse_update(self, reason: str) -> None:
        """Show, beside the upload button, why an update failed. The top of the page may be out of sight."""
        self._complain(reason)
        self._update_outcome.value = self._message.value
        self._message.value = ""


def _heading(words: str) -> Any:
    return Markup(f'<h4 class="srgm-heading">{words}</h4>')
