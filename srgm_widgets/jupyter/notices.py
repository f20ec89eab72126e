"""The notices at the top of a dashboard tab."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import ipywidgets as w

from ..panels.widgets.controls import button, close_all, styled
from ..panels.widgets.plain import Across, Markup
from ..views.view import paragraphs


class Notices(w.VBox):
    """A stack of alerts with buttons. Unlike a `Question`, a notice stays while one of its actions runs."""

    children: Any

    def tell(
        self, text: str, actions: Mapping[str, Callable[[], object]] | None = None, dismiss: str = "OK"
    ) -> Any:
        """Add a notice, and return it. It has a button for each action, and a `dismiss` button that removes it."""
        notice = Across([], "srgm-doubts", "srgm-draft")
        all_actions = {**(actions or {}), dismiss: lambda: self.withdraw(notice)}
        buttons = [styled(button(label, action), "srgm-remedy") for label, action in all_actions.items()]
        sentence = Markup(f'<div role="alert">{paragraphs("srgm-doubt", [text])}</div>')
        notice.children = [sentence, *buttons]
        self.children += (notice,)
        return notice

    def withdraw(self, notice: Any) -> None:
        """Remove a notice. Do nothing if `notice` is None or has been removed already."""
        self.children = [other for other in self.children if other is not notice]
        close_all(notice)
