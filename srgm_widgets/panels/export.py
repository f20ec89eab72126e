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

_LONGEST_SCRIPT = 200_000
"""In characters. The script may hold all the data, and a very long script would slow the page."""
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
        """Whether Save with no name means the file that the analysis came from, as in a JupyterLab tab."""
        self._question = Question()
        self.controls |= {
            "handout": tick(
                "Make a hand-out: leave out everything after the time that the test is rewound to",
                lambda _: self._follow(None),
            ),
            **report_controls(lambda: self._exported, self._attempt),
            "analysis": self._download(
                "Download the analysis", saved.SUFFIX, lambda: self._hand_over(saved.dumps)
            ),
            "data": self._download(
                "Download the data as CSV", "-data.csv", lambda: write_csv(self._exported.data)
            ),
            "path": field("Or save it where Jupyter runs, as", w.Text(), lambda _: self._show_status("")),
            "save": button("Save", lambda: self._attempt(self._save)),
            "replace": self._question.button(_REPLACE),
            "python": tick("Show as Python", lambda _: self._follow(None)),
        }
        self._status = Markup()
        self._script = Markup()
        saving_controls = ["analysis"]
        if paths_are_on():
            saving_controls += ["path", "save"]
        return [
            row(self.controls["handout"]),
            self._captioned(
                "The report as HTML opens anywhere and prints on A4. As Markdown, it is zipped with its charts.",
                *REPORT_CONTROLS,
            ),
            self._captioned(
                "A saved analysis holds the data, model, priors and settings, and opens as you left it.",
                *saving_controls,
            ),
            self._question,
            self._status,
            self._message,
            self._captioned("The data as CSV, which the reliability tool SFRAT can read too.", "data"),
            self.controls["python"],
            self._script,
        ]

    def _captioned(self, caption: str, *names: str) -> Any:
        """Return a row of the named controls, below a sentence that explains them."""
        controls = row(*(self.controls[name] for name in names))
        return w.VBox([Markup(paragraphs("srgm-detail", [caption])), controls], layout={"margin": "0 0 14px"})

    def _join_dashboard(self, on_saved: Callable[[], None], saves_to_its_home: bool) -> None:
        """Call `on_saved` whenever the whole analysis is saved or downloaded, and choose where Save writes."""
        self._on_saved = on_saved
        self._saves_to_its_home = saves_to_its_home
        self._catch_up()

    @property
    def _exported(self) -> Analysis:
        """The analysis or, if the hand-out is ticked, a copy whose data end where the test is rewound to."""
        return self.analysis.handout() if self._is_handout else self.analysis

    @property
    def _is_handout(self) -> bool:
        return self.controls["handout"].value and self.analysis.until is not None

    def _refresh(self) -> None:
        self.controls["handout"].reveal(self.analysis.until is not None)
        self.controls["report_sections"].reveal(is_from_a_tracker(self.analysis.data))
        self.controls["path"].input.placeholder = self._usual_path().name
        self._show_status("")
        self._script.value = ""
        if self.controls["python"].value:
            self._script.value = f'<pre class="srgm-script">{escape(self._python())}</pre>'

    def _python(self) -> str:
        """Return the analysis as a script, or a comment that says why it cannot be shown."""
        try:
            script = self._exported.as_python()
        except ValueError as error:
            script = f"# {error}"
        if len(script) > _LONGEST_SCRIPT:
            return "# These data are too long to show. Save the analysis, and use srgm.Analysis.load."
        return script

    def _views(self) -> list[View]:
        return [
            View("Export", "With a running kernel, this panel offers the report, the analysis and the data.")
        ]

    def _download(self, description: str, ending: str, make_content: Callable[[], str]) -> Download:
        """Return a button that downloads a file, whose name is that of the data with this `ending`."""

        def make_file() -> tuple[str, str]:
            return file_stem(self.analysis) + ending, make_content()

        return Download(description, lambda: self._attempt(make_file))

    def _hand_over(self, write: Callable[[Analysis], T]) -> T:
        """Call `write` on the exported analysis, and return its result. Mark the work as saved."""
        exported = self._exported
        written = write(exported)
        if exported is self.analysis:  # A hand-out omits some of the work, so it does not count.
            self._on_saved()
        return written

    def _usual_path(self) -> Path:
        """Return where Save writes if no name is typed."""
        home = home_of(self.analysis)
        if self._saves_to_its_home and home.path and home.on_disk and not self._is_handout:
            return home.path
        return Path(file_stem(self.analysis) + saved.SUFFIX)

    def _save(self, agreed: bool = False) -> None:
        """Save under the typed name. Unless the user has `agreed`, ask first if that could lose anything."""
        if not paths_are_on():
            raise ValueError(PATHS_ARE_OFF)
        name = self.controls["path"].value.strip() or str(self._usual_path())
        if not saved.is_saved_analysis(name):
            name += saved.SUFFIX
        path = Path(name).expanduser()
        self._show_status("")
        try:
            self._hand_over(partial(self._write, path, agreed))
        except Conflict as conflict:
            self._ask(conflict)
        else:
            self._show_status(f"Saved as {path.resolve()}.")

    def _write(self, path: Path, agreed: bool, exported: Analysis) -> None:
        save_guarded(exported, path, agreed=agreed)
        home = home_of(self.analysis)
        if exported is not self.analysis and home.is_at(path):
            home.baseline = NEVER_SAVED  # A hand-out has overwritten the analysis's own file.

    def _ask(self, conflict: Conflict) -> None:
        """Ask whether to save in spite of the conflict."""
        if conflict.kind == "gone":
            label = "Save it here again"
            advice = "Save it here again, or choose another name."
        else:
            label = _REPLACE
            advice = "Replacing it loses what it holds. You can choose another name instead."
        save_anyway = partial(self._save, agreed=True)
        self._question.ask(f"{conflict} {advice}", {label: partial(self._attempt, save_anyway)})

    def _show_status(self, status: str) -> None:
        self._question.withdraw()
        self._status.value = paragraphs("srgm-detail", [status])
