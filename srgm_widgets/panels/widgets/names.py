"""Names for screen readers, which ipywidgets cannot give to a slider or a group of buttons."""

from __future__ import annotations

from importlib.resources import files

import anywidget
import traitlets


class AccessibleName(anywidget.AnyWidget):
    """Unseen itself, it names the inputs in the box that holds it."""

    _esm = (files(__package__) / "names.js").read_text("utf-8")
    name = traitlets.Unicode().tag(sync=True)
    reading = traitlets.Unicode().tag(sync=True)
    """What a slider stands at. It would otherwise announce its position along the track."""

    def __init__(self, name: str) -> None:
        super().__init__(name=name, layout={"display": "none"})
