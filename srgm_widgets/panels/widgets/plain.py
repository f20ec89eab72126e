"""Text and boxes that only the style sheet lays out.

ipywidgets would give each a layout and a style, which are widgets too, and cost as much to send and draw.
"""

from __future__ import annotations

from typing import Any

import ipywidgets as w


class Markup(w.HTML):
    """A piece of HTML."""

    layout = style = None

    def __init__(self, value: str = "", *classes: str) -> None:
        super().__init__(value, _dom_classes=classes)


class Across(w.HBox):
    """Widgets side by side."""

    layout = None

    def __init__(self, children: list[Any], *classes: str) -> None:
        super().__init__(children, _dom_classes=classes)


class Down(w.VBox):
    """Widgets one below another."""

    layout = None

    def __init__(self, children: list[Any], *classes: str) -> None:
        super().__init__(children, _dom_classes=classes)


def set_class(widget: Any, css_class: str, applies: bool) -> None:
    """Add a CSS class to a widget if it applies, and otherwise remove it."""
    if applies:
        widget.add_class(css_class)
    else:
        widget.remove_class(css_class)
