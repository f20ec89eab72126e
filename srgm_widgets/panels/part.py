"""What every public widget shares: its style, a place for errors, a static stand-in, and a way to close."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from importlib.resources import files
from typing import Any, TypeVar

import ipywidgets as w
import traitlets
from IPython.display import HTML

from ..core.wording.messages import message_of
from ..report import Section, static_output
from ..state.store import collecting_notices
from ..views.options import as_controls
from ..views.view import STYLE, View, paragraphs
from .widgets.announcing import Announcing
from .widgets.controls import close_all, styled
from .widgets.page_watch import PageWatch
from .widgets.plain import Markup

T = TypeVar("T")

_STYLE = f"<style>{STYLE}{(files(__package__) / 'style.css').read_text('utf-8')}</style>"


class Part(Announcing, w.VBox):
    """The base of every public widget. A subclass gives its widgets to `_lay_out`, with `_message` among them."""

    error = traitlets.Unicode(help="Why the last action was refused; empty if it was not.")
    children: Sequence[Any]

    def __init__(self, layout: Any = None) -> None:
        self._message = Markup()
        self._style = Markup(_STYLE)
        self._watch = PageWatch()
        self._owns_layout = not isinstance(layout, w.Layout)
        options = {} if layout is None else {"layout": layout}
        super().__init__(**options)
        styled(self, "srgm")

    def snapshot(self) -> HTML:
        """Return the widget as it is now, frozen: it stays in the notebook, and needs no kernel."""
        self._await_result()
        views = self._static_views()
        return _Snapshot(static_output(views), repr(Section(views[0])))

    def close(self) -> None:
        """Free the widget, and all that it is made of."""
        if getattr(self, "comm", None) is None:
            return
        parts = [*self.children, self._style, self._watch, self._message]
        if self._owns_layout:  # A Layout of the user's may serve other widgets too.
            parts.append(self.layout)
        super().close()
        close_all(*parts)

    def _lay_out(self, *parts: Any) -> None:
        self.children = [self._style, self._watch, *parts]

    def _static_views(self) -> list[View]:
        """Return the views that stand in for the widget where there is no kernel."""
        raise NotImplementedError

    def _show_last_good_state(self) -> None:
        """Put the values in force back in the inputs, after a change has been refused."""
        raise NotImplementedError

    def _attempt(self, action: Callable[[], T]) -> T | None:
        """Run what the user asked for. If it is refused, say why, and show the last good state again."""
        self._complain("")
        try:
            with collecting_notices() as notices:
                result = action()
        except (ValueError, OSError) as error:
            self._show_last_good_state()
            self._complain(message_of(error))
            return None
        if notices:
            self._message.value += f'<div role="status">{paragraphs("srgm-doubt", notices)}</div>'
        return result

    def _complain(self, text: str) -> None:
        """Show an error, and put it in `error`. Empty text clears both."""
        if text:
            self._message.value = f'<div role="alert">{paragraphs("srgm-error", [as_controls(text)])}</div>'
        else:
            self._message.value = ""
        self.error = text

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        views = self._static_views()
        static = static_output(views)
        bundle = super()._repr_mimebundle_(**options) | static
        if "image/png" not in static:  # Without a picture, pandoc takes the plain text.
            bundle["text/plain"] = repr(Section(views[0]))
        return bundle

    def __repr__(self) -> str:
        return f"<{type(self).__name__}>"


class _Snapshot(HTML):
    """A widget's static output, with its words as the plain text."""

    def __init__(self, static: dict[str, str], words: str) -> None:
        super().__init__(static["text/html"])
        self._entries = static | {"text/plain": words}

    def _repr_mimebundle_(self, **options: Any) -> dict[str, str]:
        return self._entries
