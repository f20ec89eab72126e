"""What all panels share: an analysis to follow, an answer, and controls for its settings."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from ..report import Section
from ..state.analysis import Analysis
from ..state.saved import is_saved_analysis
from ..views.bugs.selection import filter_scope
from ..views.data.failures import data_in_use
from ..views.view import View, paragraphs
from .part import Part
from .widgets.announcing import Announced
from .widgets.bug_list import BugList
from .widgets.concern_notes import ConcernNotes
from .widgets.controls import Attempt, Control, close_all
from .widgets.editors import Editor, editor_for
from .widgets.plain import Markup
from .widgets.view_box import ViewBox

_REMEDY_CONTROLS = {
    "recommended": "recommended",
    "as_usual": "as-usual",
    "leave_out": "leave-days-out",
    "use_window": "use-window",
}
"""The remedy buttons that a panel lists in `controls`: each key there, with the name of its remedy."""


class Following(Part):
    """A part that follows an analysis. It builds its widgets in `_build`, and updates them in `_refresh`."""

    analysis: Analysis
    _active: bool
    """False while the part is on a hidden page."""
    _revision_on_show: int | None
    """The revision of the analysis that the widgets show. None if the last refresh did not finish."""

    def __init__(self, source: Any, layout: Any) -> None:
        self.analysis = as_analysis(source)
        self._active = True
        super().__init__(layout)
        self._lay_out(*self._assemble())
        self.analysis.observe(self._hear_of_change, "revision")
        try:
            self._catch_up()
        except BaseException:
            self.close()  # The caller never gets this part, so could not stop it following.
            raise

    def close(self) -> None:
        """Stop following the analysis, and free the widgets."""
        if getattr(self, "comm", None) is not None:
            self.analysis.unobserve(self._hear_of_change, "revision")
        super().close()

    def _assemble(self) -> list[Any]:
        """Return the widgets to lay out. A subclass may override this to add to the widgets from `_build`."""
        return self._build()

    def _build(self) -> list[Any]:
        """Return the widgets, with `_message` among them."""
        raise NotImplementedError

    def _refresh(self) -> None:
        """Update the widgets from the analysis."""
        raise NotImplementedError

    def _change(self, **changes: Any) -> None:
        """Change settings of the analysis, or show why that is refused."""
        self._attempt(lambda: self.analysis.update(**changes))

    def _activate(self, active: bool) -> None:
        """Start or stop keeping up to date. A hidden panel computes nothing until it is shown again."""
        self._active = active
        if active and self._revision_on_show != self.analysis.revision:
            self._follow(None)

    def _hear_of_change(self, change: Any) -> None:
        with self._showing_any_interrupt():
            self._follow(change)

    def _follow(self, change: Any) -> None:
        """Clear the last error and refresh, unless the part is hidden."""
        if self._active:
            self._complain("")
            self._catch_up()

    def _show_last_good_state(self) -> None:
        self._catch_up()

    def _catch_up(self) -> None:
        """Refresh now, even if the part is hidden."""
        self._revision_on_show = self.analysis.revision
        with self._holding_announcements(), self._showing_any_failure():
            self._refresh()

    @contextmanager
    def _showing_any_failure(self) -> Iterator[None]:
        """If the block fails, remove the old answer, which would pass for current, and show the error.

        Jupyter itself shows nothing of an error in a widget's callback.
        """
        try:
            with self._showing_any_interrupt():
                yield
        except Exception as error:
            self._revision_on_show = None
            self._show_no_answer()
            self._complain(f"This panel could not be updated: {error}")
            raise RuntimeError(f"{type(self).__name__} could not be updated") from error

    @contextmanager
    def _showing_any_interrupt(self) -> Iterator[None]:
        """If the block is interrupted, say so on the page, and raise the interrupt again."""
        try:
            yield
        except KeyboardInterrupt:
            self._revision_on_show = None
            self._show_interruption()
            raise

    def _show_interruption(self) -> None:
        self._show_no_answer()
        self._complain(
            "This panel was interrupted. It tries again when you change a setting, or return to its page."
        )

    def _show_no_answer(self) -> None:
        """Take away whatever is out of date after a refresh that did not finish."""


class Panel(Following):
    """An answer, with the controls that it depends on."""

    answer = Announced(read_only=True, help="The sentence on show.")
    controls: dict[str, Any]
    """The inputs, by name. Setting one's `value` acts as the user would."""
    _box: ViewBox
    _bug_list: BugList | None = None
    _names_its_data = True
    """Whether the panel says which data it is about. False where something else on the page says so."""

    def __init__(self, source: Any = None, *, layout: Any = None) -> None:
        """`source` is an Analysis to share, failure data, the path of a data or .srgm file, or nothing."""
        self.controls = {}
        self._editors: dict[str, Editor] = {}
        self._data_name = Markup("", "srgm-data-name")
        super().__init__(source, layout)

    def section(self) -> Section:
        """Return what is on show, for your own document: matplotlib figures, a DataFrame and HTML."""
        self._await_result()
        return Section(self._views()[0])

    def close(self) -> None:
        """Stop following the analysis, and free the panel's widgets."""
        super().close()
        close_all(*getattr(self, "controls", {}).values())

    def _assemble(self) -> list[Any]:
        parts = self._build()
        if hasattr(self, "_box"):
            self._box.concern_notes = ConcernNotes(self.analysis, self._attempt)
            if self._bug_list is not None:
                self._box.concern_notes.open_list = self._bug_list.show_keys
            self._box.listeners.append(self._announce)
            for name, remedy in _REMEDY_CONTROLS.items():
                self.controls[name] = self._box.action_buttons.button(remedy)
        return [self._data_name, *parts]

    def _catch_up(self) -> None:
        self._name_data(self._names_its_data)
        super()._catch_up()
        for control in self.controls.values():
            if isinstance(control, Control):
                control.on_refusal = self._complain

    def _name_data(self, wanted: bool) -> None:
        """Show or hide the lines that say which data the panel is about."""
        self._names_its_data = wanted
        lines = [data_in_use(self.analysis), filter_scope(self.analysis.observed)] if wanted else []
        self._data_name.value = paragraphs("srgm-detail", lines)

    def _show_no_answer(self) -> None:
        if hasattr(self, "_box"):
            self._box.show(View("", "There is no answer to show.", answered=False))

    def _current_answer(self) -> str:
        return self._views()[0].answer

    def _views(self) -> list[View]:
        """Return the views on show. The first gives the panel's answer."""
        assert self._box.view is not None
        return [self._box.view]

    def _static_views(self) -> list[View]:
        first, *others = self._views()
        if self._names_its_data:
            scopes = [f"{data_in_use(self.analysis)}.", filter_scope(self.analysis.observed), first.scope]
            distinct_scopes = dict.fromkeys(scope for scope in scopes if scope)
            first = replace(first, scope=" ".join(distinct_scopes))
        return [first, *others]

    def _setting(self, name: str, attempt: Attempt | None = None) -> Any:
        """Return the control for one of the analysis's settings, which `_show_settings` keeps up to date."""
        self._editors[name] = editor_for(self.analysis, name, attempt or self._attempt)
        self.controls[name] = self._editors[name].widget
        return self.controls[name]

    def _show_settings(self, *always: str, **only_if: object) -> None:
        """Update the settings' controls. Show those in `always` and those true in `only_if`, and hide the rest."""
        for name, editor in self._editors.items():
            editor.show(visible=name in always or bool(only_if.get(name)))


def as_analysis(source: Any) -> Analysis:
    """Return `source` as an analysis: itself, the saved analysis that it names, or a new analysis of its data."""
    if isinstance(source, Analysis):
        return source
    return Analysis.load(source) if is_saved_analysis(source) else Analysis(source)
