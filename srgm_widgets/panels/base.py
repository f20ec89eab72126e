"""What all panels share: an analysis to follow, a place for errors, and a static stand-in."""

from __future__ import annotations

from collections.abc import Callable
from importlib.resources import files
from typing import Any, TypeVar

import ipywidgets as w
from IPython.display import HTML

from ..core.wording.messages import message_of
from ..report import Section, static_output
from ..state.analysis import Analysis
from ..state.saved import is_saved_analysis
from ..state.settings import SETTINGS
from ..state.store import collecting_notices
from ..views.options import as_controls
from ..views.view import STYLE, View, paragraphs
from .widgets.concern_notes import ConcernNotes
from .widgets.controls import NumberControl, TimeControl, close_all, styled
from .widgets.plain import Markup
from .widgets.ranges import setting_range
from .widgets.view_box import ViewBox

T = TypeVar("T")

_STYLE = f"<style>{STYLE}{(files(__package__) / 'style.css').read_text('utf-8')}</style>"
_REMEDY_CONTROLS = {
    "recommended": "recommended",
    "as_usual": "as-usual",
    "leave_out": "leave-days-out",
    "use_window": "use-window",
}
"""The remedy that each of these `controls` carries out."""


class Panel(w.VBox):
    """A subclass builds its widgets in `_build`, and brings them up to date in `_refresh`."""

    analysis: Analysis
    controls: dict[str, Any]
    """The inputs, by name. Setting one's `value` acts as the user would."""
    error: str
    """Why the last action was refused; empty if it was not."""
    _box: ViewBox

    def __init__(self, source: Any = None) -> None:
        """`source` is an Analysis to share, failure data, the path of a data or .srgm file, or nothing."""
        self.analysis = _as_analysis(source)
        self.controls, self.error, self._active = {}, "", True
        self._settings: dict[str, NumberControl] = {}
        self._message = Markup()
        super().__init__()
        styled(self, "srgm")
        self.children = [Markup(_STYLE), *self._build()]
        if hasattr(self, "_box"):
            self._offer_remedies()
        self.analysis.observe(self._follow, "revision")
        self._catch_up()

    @property
    def answer(self) -> str:
        """The sentence on show."""
        return self._views()[0].answer

    def section(self) -> Section:
        """What is on show, for your own document: matplotlib figures, a DataFrame and HTML."""
        return Section(self._views()[0])

    def snapshot(self) -> HTML:
        """The panel as it is now, frozen: it stays in the notebook, and needs no kernel."""
        return _Snapshot(static_output(self._views()), repr(self.section()))

    def close(self) -> None:
        """Stop following the analysis, and free the panel's widgets."""
        if getattr(self, "comm", None) is None:
            return
        self.analysis.unobserve(self._follow, "revision")
        parts = *self.children, *self.controls.values(), self.layout
        super().close()
        close_all(*parts)

    def _offer_remedies(self) -> None:
        self._box.concern_notes = ConcernNotes(self.analysis, self._attempt)
        for name, remedy in _REMEDY_CONTROLS.items():
            self.controls[name] = self._box.action_buttons.button(remedy)

    def _build(self) -> list[Any]:
        """The panel's parts, with `_message` among them."""
        raise NotImplementedError

    def _refresh(self) -> None:
        raise NotImplementedError

    def _views(self) -> list[View]:
        assert self._box.view is not None
        return [self._box.view]

    def _attempt(self, action: Callable[[], T]) -> T | None:
        """Run what the user asked for. If it is refused, say why, and show the last good state again."""
        self._complain("")
        try:
            with collecting_notices() as notices:
                result = action()
        except (ValueError, OSError) as error:
            self._catch_up()
            self._complain(message_of(error))
            return None
        if notices:
            self._message.value += f'<div role="status">{paragraphs("srgm-doubt", notices)}</div>'
        return result

    def _change(self, **changes: Any) -> None:
        self._attempt(lambda: self.analysis.update(**changes))

    def _complain(self, text: str) -> None:
        self.error = text
        self._message.value = (
            text and f'<div role="alert">{paragraphs("srgm-error", [as_controls(text)])}</div>'
        )

    def _setting(self, name: str) -> NumberControl:
        """A control that is tied to one of the analysis's settings."""
        kind = TimeControl if SETTINGS[name].time_power == 1 else NumberControl
        self.controls[name] = self._settings[name] = kind(lambda value: self._change(**{name: value}))
        return self._settings[name]

    def _show_settings(self, *visible: str) -> None:
        for name, control in self._settings.items():
            # Filled in first, or its value could arrive on top of what the user has begun to type.
            if name in visible:
                control.show_number(*setting_range(self.analysis, name))
            control.reveal(name in visible)

    def _activate(self, active: bool) -> None:
        """A hidden panel computes nothing until it is shown again."""
        self._active = active
        if active and self._seen != self.analysis.revision:
            self._follow(None)

    def _follow(self, change: Any) -> None:
        if self._active:
            self._complain("")
            self._catch_up()

    def _catch_up(self) -> None:
        self._seen = self.analysis.revision
        try:
            self._refresh()
        except Exception as error:
            # A failing callback shows nothing on the page, and the old numbers would pass for new.
            if hasattr(self, "_box"):
                self._box.show(View("", "There is no answer to show.", answered=False))
            self._complain(f"This panel could not be updated: {error}")
            raise RuntimeError(f"{type(self).__name__} could not be updated") from error

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        static = static_output(self._views())
        # Without a picture, pandoc takes the plain text.
        words = {} if "image/png" in static else {"text/plain": repr(self.section())}
        return super()._repr_mimebundle_(**options) | static | words

    def __repr__(self) -> str:
        return f"<{type(self).__name__}>"


class _Snapshot(HTML):
    def __init__(self, static: dict[str, str], words: str) -> None:
        super().__init__(static["text/html"])
        self._entries = static | {"text/plain": words}

    def _repr_mimebundle_(self, **options: Any) -> dict[str, str]:
        return self._entries


def _as_analysis(source: Any) -> Analysis:
    if isinstance(source, Analysis):
        return source
    return Analysis.load(source) if is_saved_analysis(source) else Analysis(source)
