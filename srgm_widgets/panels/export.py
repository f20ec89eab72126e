"""Take the results away: a report, the saved analysis, the data, or Python."""

from __future__ import annotations

from collections.abc import Callable
from html import escape
from pathlib import Path
from typing import Any

import ipywidgets as w

from ..io import write_csv
from ..state import saved
from ..state.analysis import Analysis
from ..views.view import View, paragraphs
from .base import Panel
from .part import T
from .widgets.controls import button, field, row, tick
from .widgets.downloads import file_stem, report_controls
from .widgets.plain import Markup
from .widgets.transfer import PATHS_ARE_OFF, Download, paths_are_on

_MOST_SHOWN = 200_000


class ExportPanel(Panel):
    """Download the report, the analysis or the data; save the analysis; show it as Python.

    Parameters
    ----------
    source : Analysis, failure data or path, optional
        An analysis to share, data, or a data or .srgm file. Left out, it is the bundled `xie`.
    layout : dict or ipywidgets.Layout, optional
        As for any widget.
    """

    def _build(self) -> list[Any]:
        self._on_saved: Callable[[], None] = lambda: None
        self.controls |= {
            "handout": tick(
                "Make a hand-out: leave out all that came after the time it is rewound to",
                lambda _: self._follow(None),
            ),
            **report_controls(lambda: self._exported, self._attempt),
            "analysis": self._download(
                "Download the analysis", saved.SUFFIX, lambda: self._hand_over(saved.dumps)
            ),
            "data": self._download(
                "Download the data as CSV", "-data.csv", lambda: write_csv(self._exported.data)
            ),
            "path": field("Or save it where Jupyter runs, as", w.Text(), lambda _: self._ask_again(False)),
            "save": button("Save", lambda: self._attempt(self._save)),
            "python": tick("Show as Python", lambda _: self._follow(None)),
        }
        self._status, self._script = Markup(), Markup()

        def explained(text: str, *controls: str) -> Any:
            parts = [
                Markup(paragraphs("srgm-detail", [text])),
                row(*(self.controls[name] for name in controls)),
            ]
            return w.VBox(parts, layout={"margin": "0 0 14px"})

        return [
            row(self.controls["handout"]),
            explained(
                "The report as HTML opens anywhere and prints on A4. As Markdown, it is zipped with its charts.",
                "report_format",
                "report",
            ),
            explained(
                "A saved analysis holds the data, model, priors and settings, and opens as you left it.",
                *(("analysis", "path", "save") if paths_are_on() else ("analysis",)),
            ),
            self._status,
            self._message,
            explained("The data, in the layout that SFRAT reads.", "data"),
            self.controls["python"],
            self._script,
        ]

    @property
    def _exported(self) -> Analysis:
        wanted = self.controls["handout"].value and self.analysis.until is not None
        return self.analysis.handout() if wanted else self.analysis

    def _refresh(self) -> None:
        self.controls["handout"].reveal(self.analysis.until is not None)
        self.controls["path"].input.placeholder = file_stem(self.analysis) + saved.SUFFIX
        self._ask_again(False)
        self._script.value = ""
        if self.controls["python"].value:
            try:
                script = self._exported.as_python()
            except ValueError as error:
                script = f"# {error}"
            if len(script) > _MOST_SHOWN:
                script = "# These data are too long to show. Save the analysis, and use srgm.Analysis.load."
            self._script.value = f'<pre class="srgm-script">{escape(script)}</pre>'

    def _views(self) -> list[View]:
        return [
            View("Export", "With a running kernel, this panel offers the report, the analysis and the data.")
        ]

    def _download(self, description: str, ending: str, make: Callable[[], str]) -> Download:
        return Download(
            description, lambda: self._attempt(lambda: (file_stem(self.analysis) + ending, make()))
        )

    def _hand_over(self, write: Callable[[Analysis], T]) -> T:
        written = write(exported := self._exported)
        if exported is self.analysis:  # A hand-out leaves some of the work out.
            self._on_saved()
        return written

    def _save(self) -> None:
        if not paths_are_on():
            raise ValueError(PATHS_ARE_OFF)
        name = self.controls["path"].value.strip() or file_stem(self.analysis)
        path = Path(name if saved.is_saved_analysis(name) else name + saved.SUFFIX).expanduser()
        if path.exists() and self.controls["save"].description == "Save":
            self._ask_again(True, f"{path.name} exists already. Press Replace, or choose another name.")
        else:
            self._hand_over(lambda analysis: analysis.save(path))
            self._ask_again(False, f"Saved as {path.resolve()}.")

    def _ask_again(self, asking: bool, status: str = "") -> None:
        self.controls["save"].description = "Replace" if asking else "Save"
        self._status.value = paragraphs("srgm-doubt" if asking else "srgm-detail", [status])
