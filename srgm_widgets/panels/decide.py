"""Can we ship on that date?"""

from __future__ import annotations

from collections.abc import Callable
from datetime import date
from functools import partial
from typing import Any

import ipywidgets as w

from ..core.decision.open_bugs import IN_ALL, as_mapping, bug_noun, severities
from ..state.analysis import Analysis
from ..state.parsing import parse_number
from ..state.store import history
from ..state.terms import open_bugs
from ..views.catalogue import view_of
from ..views.checklist import blockers
from ..views.open_bugs import is_long
from ..views.view import View, paragraphs
from .base import Panel
from .widgets.controls import close_all, field, row, text, tick
from .widgets.downloads import report_controls
from .widgets.entry import Entry
from .widgets.plain import Down, Markup
from .widgets.terms import TermsControls
from .widgets.transfer import Upload
from .widgets.view_box import VerdictBox, ViewBox

_OFFERED = 3


class DecidePanel(Panel):
    """A ship date, a requirement and limits on open bugs in, a verdict and its report out; and next week, an update.

    Parameters
    ----------
    source : Analysis, failure data or path, optional
        An analysis to share, data, or a data or .srgm file. Left out, it is the bundled `xie`.
    """

    def _build(self) -> list[Any]:
        analysis, controls = self.analysis, self.controls
        self._terms = TermsControls(analysis, self._attempt)
        controls["whole_history"] = tick("Whole history", lambda whole: self._change(whole_history=whole))
        self._limits = OpenLimitControls(analysis, self._attempt, controls["whole_history"])
        controls["max_open"] = self._limits.in_all
        inputs = Down([self._terms, self._limits.row, self._message])
        self._box, self._updates = VerdictBox(inputs, 260, order="words table charts"), ViewBox()
        controls["none_open"] = self._box.action_buttons.button("none-open")
        self._blockers = Markup()
        controls |= {
            "project": text("Project", "for the report", lambda project: self._change(project=project)),
            "author": text("Author", "", lambda author: self._change(author=author)),
            "notes": field(
                "Notes",
                w.Textarea(rows=1, continuous_update=False),
                lambda notes: self._change(notes=notes),
                "srgm-wide",
            ),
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
        report = row(*(controls[name] for name in ("project", "author", "notes", "report_format", "report")))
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
        for name in ("project", "author", "notes"):
            self.controls[name].show(getattr(analysis, name))
        self.controls["export_end"].reveal(analysis.data.start)
        self._update_row.layout.display = None if analysis.data.reading else "none"

    def _show_open_bugs(self) -> None:
        analysis, controls = self.analysis, self.controls
        self._limits.show()
        table = blockers(analysis)
        controls["whole_history"].show(analysis.whole_history)
        controls["whole_history"].reveal(is_long(analysis))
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


class OpenLimitControls:
    """A box for each of the gravest severities and each that has a limit, and one for all bugs together."""

    def __init__(
        self, analysis: Analysis, attempt: Callable[[Callable[[], object]], object], *beside: Any
    ) -> None:
        self._analysis, self._attempt, self._beside = analysis, attempt, beside
        self.in_all = Entry(partial(self.enter, IN_ALL))
        self.by_severity: dict[str, Entry] = {}
        self.row = row()

    def show(self) -> None:
        named, found = as_mapping(self._analysis.max_open), open_bugs(self._analysis)
        in_all = named.pop(IN_ALL, None)
        offered = severities(self._analysis.data)[:_OFFERED] if found else []
        old = self.by_severity
        self.by_severity = {
            name: old.get(name) or Entry(partial(self.enter, name)) for name in (*offered, *named)
        }
        for name, entry in self.by_severity.items():
            entry.show_entry(named.get(name), f"Most {bug_noun(name)}s open", "no limit")
        self.in_all.show_entry(in_all, "Most bugs open in all", "no limit")
        self.row.children = [*self.by_severity.values(), self.in_all, *self._beside]
        self.row.layout.display = None if found else "none"
        close_all(*(entry for name, entry in old.items() if name not in self.by_severity))

    def enter(self, severity: str, value: Any) -> None:
        """None clears the limit."""

        def change() -> None:
            most = parse_number(value) if isinstance(value, str) else value
            limits = as_mapping(self._analysis.max_open) | {severity: most}
            self._analysis.update(
                max_open={name: limit for name, limit in limits.items() if limit is not None}
            )

        self._attempt(change)
