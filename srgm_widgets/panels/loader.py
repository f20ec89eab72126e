"""Bring data in, see how they were read, and rewind the test."""

from __future__ import annotations

import io
from dataclasses import replace
from pathlib import Path
from typing import Any

import ipywidgets as w

from .. import datasets
from ..core.data import FailureData, Reading, headline
from ..core.errors import DataError
from ..io import Survey, read, survey, write_csv
from ..state import saved
from ..state.store import adopt
from ..state.traits import Range
from ..views import words
from ..views.catalogue import view_of
from .base import Panel
from .widgets.controls import NumberControl, button, choice, field, menu, row, text
from .widgets.reading_options import ReadingOptions
from .widgets.transfer import Upload
from .widgets.view_box import ViewBox

_SOURCES = {"upload": "Upload a file", "paste": "Paste a table", "path": "Open a path", "example": "Examples"}


class DataLoader(Panel):
    """A failure log from an upload, pasted text, a path or the bundled examples.

    Parameters
    ----------
    source : Analysis, failure data or path, optional
        An analysis to share, data, or a data or .srgm file. Left out, it is the bundled `xie`.
    """

    _loaded: FailureData | None
    """The data as this panel last knew them. If the analysis has others, they came from elsewhere."""
    _source: Any
    _options: dict[str, Any]
    _options_by_sheet: dict[str | None, dict[str, Any]]
    _survey: Survey | None
    _last_reading: Reading | None

    def load(self, source: Any, **options: Any) -> bool:
        """Load anything that `read` takes, with its options, as the panel's controls do.

        Returns whether it worked. If not, `error` says why and the earlier data stay.
        """
        if hasattr(source, "read"):
            content = source.read()
            source = io.StringIO(content) if isinstance(content, str) else content
        self._take(source)
        return self._reload(**options)

    def _build(self) -> list[Any]:
        self._loaded = None
        self._reading = ReadingOptions(self._reload)
        examples = {None: "Choose…"} | {
            name: f"{name}: {headline(datasets.load(name))}" for name in datasets.names()
        }
        self.controls |= self._reading.controls | {
            "source": choice(_SOURCES, self._pick_source),
            "upload": Upload(lambda name, content: self.load(content, name=name), self._refuse),
            "paste": field(
                "Copy the cells or the table, and paste them here",
                w.Textarea(rows=5),
                lambda _: None,
                "srgm-wide",
            ),
            "path": text("A file on the machine that runs Jupyter", "failures.csv", self._open, "srgm-wide"),
            "example": menu(
                "The data sets of the papers", examples, lambda name: name and self.load(datasets.load(name))
            ),
            "until": NumberControl(self._rewind),
        }
        self.controls["read"] = button("Read this", self._read_pasted, button_style="primary")
        self.controls["open"] = button(
            "Open", lambda: self._open(self.controls["path"].value), button_style="primary"
        )
        self._inputs = {
            "upload": w.VBox([self.controls["upload"]], layout={"margin": "0 0 8px"}),
            "paste": row(self.controls["paste"], self.controls["read"]),
            "path": row(self.controls["path"], self.controls["open"]),
            "example": row(self.controls["example"]),
        }
        self._pick_source("upload")
        self._box = ViewBox(row(self.controls["until"]), 230)
        return [self.controls["source"], *self._inputs.values(), self._message, self._reading, self._box]

    def _refresh(self) -> None:
        data = self.analysis.data
        if data is not self._loaded:
            self._loaded = data
            self._take(data)
        self._reading.show(self._options, self._survey, self._last_reading)
        self.controls["end"].input.placeholder = words.date(data, data.end) or f"{data.end:.10g}"
        self.controls["unit"].input.placeholder = data.unit or "such as hours"
        self.controls["example"].show(
            data.name if data.name in datasets.names() and not data.reading else None
        )
        first = (
            data.end / 50
            if data.kind == "times"
            else max(float(data.cumulative()[0][0]) * 1.005, data.end / 50)
        )
        label = f"Rewind the test to this time ({words.unit(data)})"
        self.controls["until"].show_number(
            self.analysis.until or data.end, Range(label, min(first, data.end), data.end, "linear")
        )
        view = view_of(self.analysis, "data")
        if self.analysis.priors:
            view = replace(
                view, details=[*view.details, "Your priors stay in force. Check that they suit these data."]
            )
        self._box.show(view)

    def _take(self, source: Any) -> None:
        self._source, self._options, self._survey, self._last_reading = source, {}, None, None
        self._options_by_sheet = {}

    def _reload(self, **changes: Any) -> bool:
        """A source that fails stays chosen, so that its options can be mended."""
        if "sheet" in changes and self._survey is not None:
            # Each sheet is a table of its own, with its own options.
            self._options_by_sheet[self._survey.sheet] = self._options
            named = {"name": self._options.get("name")}
            self._options = self._options_by_sheet.get(changes["sheet"], named)
            self._survey = self._last_reading = None
        self._options = {
            name: value for name, value in (self._options | changes).items() if value is not None
        }
        self._attempt(self._read)
        if self.error:
            self._refuse(self.error)
        return not self.error

    def _read(self) -> None:
        source, options = self._source, self._options
        if isinstance(source, io.StringIO):
            source, options = source.getvalue() + "\n", {"name": "Pasted data"} | options
        if saved.is_saved_analysis(options.get("name", source)):
            opened = saved.loads(source, options["name"]) if isinstance(source, bytes) else saved.load(source)
            adopt(self.analysis, opened)
            return
        if isinstance(source, FailureData):
            data = _with_options(source, options)
        else:
            if self._survey is None:
                self._survey = survey(source, sheet=options.get("sheet"), encoding=options.get("encoding"))
            data = read(source, **options)
        self._loaded, self._last_reading = data, data.reading
        self.analysis.data = data
        self._catch_up()

    def _refuse(self, reason: str) -> None:
        data = self.analysis.data
        self._complain(reason + f" Still in use: {data.name or 'the earlier data'} ({headline(data)}).")

    def _pick_source(self, chosen: str) -> None:
        for name, box in self._inputs.items():
            box.layout.display = None if name == chosen else "none"

    def _open(self, path: str) -> None:
        if path := path.strip().strip('"'):
            self.load(Path(path))

    def _read_pasted(self) -> None:
        self.load(io.StringIO(self.controls["paste"].value))

    def _rewind(self, time: float) -> None:
        end = self.analysis.data.end
        self._change(until=None if abs(time - end) <= 1e-9 * end else time)


def _with_options(data: FailureData, options: dict[str, Any]) -> FailureData:
    """Data that came from no file get their start, end and unit by the same rules as those that did."""
    if unknown := options.keys() - {"start", "end", "unit", "name"}:
        raise DataError(f"The option {min(unknown)!r} applies only to files.")
    if not options:
        return data
    again = read(write_csv(data).encode(), **options)
    return again.with_labels(name=options.get("name", data.name), source=data.source, reading=data.reading)
