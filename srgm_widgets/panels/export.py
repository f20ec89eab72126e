"""Take the results away: a report, the saved analysis, the data, or Python."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from html import escape
from pathlib import Path
from typing import Any

import ipywidgets as w

from ..io import write_csv
from ..state import saved
from ..state.analysis import Analysis
from ..state.guarded_save import Conflict, save_guarded
from ..state.home import NEVER_SAVED
from ..state.releases import is_from_a_tracker
from ..state.store import home_of
from ..views.view import View, paragraphs
from .base import Panel
from .part import T
from .widgets.controls import button, field, row, tick
from .widgets.downloads import REPORT_CONTROLS, file_stem, report_controls
from .widgets.plain import Markup
from .widgets.question import Question
from .widgets.transfer import PATHS_ARE_OFF, Download, paths_are_on

_MOST_SHOWN = 200_000
_REPLACE = "Replace"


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
        self._saves_to_its_home = False
        """Whether Save with no name means the file that the analysis came from, as it does in a tab."""
        self._question = Question()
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
            "path": field("Or save it where Jupyter runs, as", w.Text(), lambda _: self._tell("")),
            "save": button("Save", lambda: self._attempt(self._save)),
            "replace": self._question.button(_REPLACE),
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
                *REPORT_CONTROLS,
            ),
            explained(
                "A saved analysis holds the data, model, priors and settings, and opens as you left it.",
                *(("analysis", "path", "save") if paths_are_on() else ("analysis",)),
            ),
            self._question,
            self._status,
            self._message,
            explained("The data, in the layout that SFRAT reads.", "data"),
            self.controls["python"],
            self._script,
        ]

    @property
    def _exported(self) -> Analysis:
        return self.analysis.handout() if self._is_handout else self.analysis

    @property
    def _is_handout(self) -> bool:
        return self.controls["handout"].value and self.analysis.until is not None

    def _refresh(self) -> None:
        self.controls["handout"].reveal(self.analysis.until is not None)
        self.controls["report_sections"].reveal(is_from_a_tracker(self.analysis.data))
        self.controls["path"].input.placeholder = self._usual_path().name
        self._tell("")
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

    def _usual_path(self) -> Path:
        """Return where Save writes if no name is typed."""
        home = home_of(self.analysis)
        if self._saves_to_its_home and home.path and home.on_disk and not self._is_handout:
            return home.path
        return Path(file_stem(self.analysis) + saved.SUFFIX)

    def _save(self, agreed: bool = False) -> None:
        if not paths_are_on():
            raise ValueError(PATHS_ARE_OFF)
        name = self.controls["path"].value.strip() or str(self._usual_path())
        path = Path(name if saved.is_saved_analysis(name) else name + saved.SUFFIX).expanduser()
        self._tell("")
        try:
            self._hand_over(partial(self._write, path, agreed))
        except Conflict as conflict:
            self._ask(conflict)
        else:
            self._tell(f"Saved as {path.resolve()}.")

    def _write(self, path: Path, agreed: bool, exported: Analysis) -> None:
        save_guarded(exported, path, agreed=agreed)
        home = home_of(self.analysis)
        if exported is not self.analysis and home.is_at(path):
            home.baseline = NEVER_SAVED  # A hand-out has taken the place of the whole analysis.

    def _ask(self, conflict: Conflict) -> None:
        if conflict.kind == "gone":
            label, advice = "Save it here again", "Save it here again, or choose another name."
        else:
            label, advice = _REPLACE, "Replacing it loses what it holds. You can choose another name instead."
        self._question.ask(
            f"{conflict} {advice}", {label: lambda: self._attempt(lambda: self._save(agreed=True))}
        )

    def _tell(self, status: str) -> None:
        self._question.withdraw()
        self._status.value = paragraphs("srgm-detail", [status])
