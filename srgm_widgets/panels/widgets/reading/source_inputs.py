"""The four ways in: an upload, pasted text, a path, or a bundled example."""

from __future__ import annotations

import io
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import ipywidgets as w

from .... import datasets
from ....core.failures import words
from ..controls import button, choice, field, menu, row, text
from ..plain import Down
from ..transfer import PATHS_ARE_OFF, Upload, paths_are_on

_SOURCES = {"upload": "Upload a file", "paste": "Paste a table", "path": "Open a path", "example": "Examples"}


class _FileVersion(NamedTuple):
    """A file's path, time and size, by which a rewritten file is recognised."""

    path: str
    modified_ns: int
    size: int


class SourceInputs(Down):
    """A choice of how to bring data in, above the inputs for the chosen way.

    `on_source` gets the way (a key of `_SOURCES`), the source and any upload's name. It returns whether reading worked.
    `on_failure` is told why an upload did not arrive, and `complain` why a path may not be opened.
    """

    def __init__(
        self,
        on_source: Callable[[str, Any, str | None], bool],
        on_failure: Callable[[str], object],
        complain: Callable[[str], object],
    ) -> None:
        self._on_source = on_source
        self._complain = complain
        self._opened: _FileVersion | None = None
        """The file that was last opened by its path, while its data are in use."""
        examples = {name: _title_of_example(name) for name in datasets.names()}
        sources = {name: label for name, label in _SOURCES.items() if name != "path" or paths_are_on()}
        paste_label = "Copy the cells or the table, and paste them here"
        self.controls: dict[str, Any] = {
            "source": choice(sources, self._pick),
            "upload": Upload(lambda name, content: self._pass_on("upload", content, name), on_failure),
            "paste": field(paste_label, w.Textarea(rows=5), lambda _: None, "srgm-wide"),
            "read": button("Read this", self._read_pasted, button_style="primary"),
            "path": text("A file on the machine that runs Jupyter", "failures.csv", self._open, "srgm-wide"),
            "open": button("Open", lambda: self._open(self.controls["path"].value), button_style="primary"),
            "example": menu("The bundled data sets", {None: "Choose…"} | examples, self._load_example),
        }
        self._rows = {
            "upload": w.VBox([self.controls["upload"]], layout={"margin": "0 0 8px"}),
            "paste": row(self.controls["paste"], self.controls["read"]),
            "path": row(self.controls["path"], self.controls["open"]),
            "example": row(self.controls["example"]),
        }
        super().__init__([self.controls["source"], *self._rows.values()])
        self._pick("upload")

    def forget_path(self) -> None:
        """Let the last path be opened again, since other data are in use now."""
        self._opened = None

    def _pick(self, chosen: str) -> None:
        for name, box in self._rows.items():
            box.layout.display = None if name == chosen else "none"

    def _pass_on(self, way: str, source: Any, name: str | None = None) -> bool:
        self.forget_path()
        return self._on_source(way, source, name)

    def _load_example(self, name: str | None) -> None:
        if name:
            self._pass_on("example", datasets.load(name))

    def _read_pasted(self) -> None:
        self._pass_on("paste", io.StringIO(self.controls["paste"].value))

    def _open(self, typed: str) -> None:
        if not paths_are_on():
            self._complain(PATHS_ARE_OFF)
            return
        path = typed.strip().strip('"')  # Windows copies a path with quotes around it.
        if not path:
            return
        # Clicking Open straight from the box calls this twice: for leaving the box, and for the click.
        # Skip the second call, which would treat the file as a newer export of itself.
        version = _version(path)
        if version is not None and version == self._opened:
            return
        if self._pass_on("path", Path(path)):
            self._opened = version


def _title_of_example(name: str) -> str:
    """Describe a bundled data set without its number of failures, which a class may be about to forecast."""
    data = datasets.load(name)
    kind = "failure times" if data.kind == "times" else "counts"
    return f"{name}: {kind} over {words.span(data, data.end)}"


def _version(path: str) -> _FileVersion | None:
    """Return the present version of a file, or None if it cannot be found."""
    try:
        status = os.stat(os.path.expanduser(path))
    except (OSError, ValueError):
        return None
    return _FileVersion(path, status.st_mtime_ns, status.st_size)
