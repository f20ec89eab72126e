"""Files between the browser and the kernel, and whether the page may name the server's files."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import Any

import anywidget
import traitlets

from ...io import MAX_BYTES
from .scripts import source_of

PATHS_ARE_OFF = "This app does not open or save files on its server. Upload and download them instead."


def paths_are_on() -> bool:
    """Return whether the page may open and save files on the server.

    Call this before using a path from the page, since a hidden control still takes messages. The switch is in the
    kernel's environment, which no page can change. A mistyped value counts as off.
    """
    return os.environ.get("SRGM_SERVER_PATHS", "on").strip().lower() == "on"


class Upload(anywidget.AnyWidget):
    """A file chooser that reports a file that is too large. The chooser in ipywidgets fails silently past 10 MiB."""

    _esm = source_of("upload.js")
    max_bytes = traitlets.Int(MAX_BYTES).tag(sync=True)
    hint = traitlets.Unicode(
        f"or drop one here: CSV, Excel, .ods, text, JSON or a saved analysis, up to {MAX_BYTES / 1e6:g} MB."
    ).tag(sync=True)

    def __init__(self, on_file: Callable[[str, bytes], object], on_failure: Callable[[str], object]) -> None:
        super().__init__()
        self._on_file = on_file
        self._on_failure = on_failure
        self._received = bytearray()
        self.on_msg(self._receive)

    def _receive(self, _: Any, piece: dict[str, Any], buffers: list[memoryview]) -> None:
        """Add a piece to the file that is arriving, and pass the file on once it is whole."""
        name = str(piece["name"])
        size = piece["size"]
        if piece["offset"] == 0:
            self._received.clear()
        limit = min(self.max_bytes, MAX_BYTES)  # The page can set the trait.
        arrived = len(self._received)
        is_out_of_order = piece["offset"] != arrived
        is_unreadable = size and not buffers  # The browser could not read the file.
        is_too_long = arrived + sum(map(len, buffers)) > size
        if size > limit:
            self._on_failure(
                f"{name} was not uploaded: it is {size / 1e6:,.0f} MB, and the limit is "
                f"{limit / 1e6:g} MB. Export fewer rows or columns, or counts per day."
            )
        elif is_out_of_order or is_unreadable or is_too_long:
            self._on_failure(f"{name} did not arrive whole. Choose it again.")
        else:
            self._received += b"".join(buffers)
            if len(self._received) == size:
                content = bytes(self._received)
                self._received = bytearray()
                self._on_file(name, content)


class Download(anywidget.AnyWidget):
    """A button that downloads a file, which the kernel makes at each click."""

    _esm = source_of("download.js")
    description = traitlets.Unicode().tag(sync=True)

    def __init__(self, description: str, make: Callable[[], tuple[str, str | bytes] | None]) -> None:
        """`make` returns the file's name and content, or None if it could not be made."""
        super().__init__(description=description)
        self._make = make
        self.on_msg(self._answer)

    def _answer(self, _: Any, message: dict[str, Any], buffers: Any) -> None:
        """Send the file. If it cannot be made, send an empty name, so that the button stops waiting."""
        file = None
        try:
            file = self._make()
        finally:
            name, content = file or ("", "")
            self.send(
                {"request": message["request"], "name": name},
                [content.encode() if isinstance(content, str) else content],
            )
