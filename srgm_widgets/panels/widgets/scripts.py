"""The scripts and style sheets of the widgets that draw themselves."""

from __future__ import annotations

from importlib.resources import files


def source_of(*paths: str) -> str:
    """Return the text of these files, one after another. Their paths are relative to this folder.

    anywidget takes one module, which cannot import its neighbours. So a script is joined to the scripts it uses.
    """
    return "\n".join(files(__package__).joinpath(path).read_text("utf-8") for path in paths)
