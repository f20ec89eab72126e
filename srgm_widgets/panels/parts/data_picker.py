"""Failure data, as an input."""

from __future__ import annotations

from functools import partial
from typing import Any

from ...core.concerns.concern import Concern, pressing, rule_of
from ...core.failures.data import FailureData
from ...core.failures.reading import settled, unsettled
from ...core.wording.messages import names_an_option
from ...state import saved
from ...state.changes import as_data
from ...state.remedies import reader_options
from ...views.bugs.selection import filter_scope
from ...views.concerns import label_of, question_on
from ...views.data.failures import is_example, name_and_size
from ...views.view import View, paragraphs
from ..widgets.note_rows import Action, ActionButtons, Note, NoteRows
from ..widgets.plain import Markup
from ..widgets.reading.chosen_source import ChosenSource, inheritance_note
from ..widgets.reading.reading_options import ReadingOptions
from ..widgets.reading.source_inputs import SourceInputs
from .own_value import OwnValue

_EMPTY = "No data yet."


class DataPicker(OwnValue):
    """A small loader: an upload, pasted text, a path or a bundled example.

    It asks when it is unsure how to read a file. A file that cannot be read leaves `value` as it was. A newer export
    keeps the filters of the previous export. To choose filters and see the columns, use `DataLoader`.

    Parameters
    ----------
    value : failure data, optional
        The data to start with, the name of an example, or anything that `read` takes. Left out, it starts empty.
    layout : dict or ipywidgets.Layout, optional
        As for any widget.

    Attributes
    ----------
    value : failure data or None
        A trait.
    error : str
        Why the last file could not be read; empty if it could.
    controls : dict
        The inputs, by name, such as `paste` and the button `read`.

    Examples
    --------
    >>> picker = srgm.DataPicker()
    >>> picker.controls["example"].value = "ntds"
    >>> picker.value.n
    34
    """

    def __init__(self, value: Any = None, *, layout: Any = None) -> None:
        self._value = self._checked(value)
        self._chosen = ChosenSource(self._value)
        super().__init__(layout)
        self._sources = SourceInputs(self._receive, self._complain, self._complain)
        self._options = ReadingOptions(self._reload)
        self.controls = self._sources.controls
        self._in_use = Markup()
        self._notes = NoteRows()
        self._buttons = ActionButtons()
        self._lay_out(self._sources, self._message, self._options, self._in_use, self._notes)
        self._show_last_good_state()

    def close(self) -> None:
        """Free the widget, and all that it is made of."""
        if hasattr(self, "_buttons"):
            self._buttons.close()
        super().close()

    def _checked(self, value: Any) -> FailureData | None:
        if saved.is_saved_analysis(value):
            return saved.load(value).data
        return None if value is None else as_data(value)

    def _request(self, name: str, value: Any) -> None:
        super()._request(name, value)
        # Data that were assigned to `value` replace the chosen source.
        if self._value is not self._chosen.data and not self.error:
            self._chosen = ChosenSource(self._value)
            self._sources.forget_path()

    def _receive(self, way: str, source: Any, name: str | None) -> bool:
        """Take a source from the inputs, and return whether it could be read."""
        # A file may be a newer export of the data in use, and so inherit their options.
        self._chosen = ChosenSource(source, self._value if way in ("upload", "path") else None)
        return self._reload(name=name) if name else self._reload()

    def _read_afresh(self) -> None:
        """Read the chosen file without the options that it took from the earlier data."""
        name = self._chosen.options.get("name")
        self._chosen = ChosenSource(self._chosen.source)
        self._reload(name=name)

    def _reload(self, **changes: Any) -> bool:
        """Read the chosen source with changed options, and return whether that worked."""
        self._chosen.change(changes)
        self._attempt(lambda: self._adopt(self._read()))
        # The reader's options stay out of sight, until a file needs one of them.
        needs_option = bool(self.error) and self._chosen.survey is not None and names_an_option(self.error)
        self._options.layout.display = None if needs_option else "none"
        if needs_option:
            self._options.show(self._chosen.options, self._chosen.survey, None)
            self._options.unfold_for([self.error])
        return not self.error

    def _read(self) -> FailureData:
        """Return the data of the chosen source, which may be a saved analysis."""
        source = self._chosen.source
        name = self._chosen.options.get("name")
        if isinstance(source, bytes) and saved.is_saved_analysis(name):
            return self._chosen.keep(saved.loads(source, str(name)).data)
        if saved.is_saved_analysis(source):
            return self._chosen.keep(saved.load(source).data)
        if isinstance(source, FailureData) and not self._chosen.options:
            return source
        return self._chosen.read()

    def _show_last_good_state(self) -> None:
        data = self._value
        self._options.layout.display = "none"
        self.controls["example"].show(data.name if data and is_example(data) else None)
        in_use = paragraphs("srgm-detail srgm-in-use", [self._headline()])
        in_use += paragraphs("srgm-detail", self._scope())
        self._in_use.value = f'<div role="status">{in_use}</div>'
        notes = list(map(self._note, self._concerns()))
        if self._chosen.inherits:
            notes.insert(0, inheritance_note(self._chosen.data is data, self._read_afresh))
        self._notes.show(notes, self._buttons.offer(note.actions for note in notes))

    def _headline(self) -> str:
        return _EMPTY if self._value is None else name_and_size(self._value, self._value)

    def _scope(self) -> list[str]:
        return [] if self._value is None else [filter_scope(self._value)]

    def _concerns(self) -> list[Concern]:
        """Return the reader's concerns that are not settled, the pressing ones first."""
        concerns = unsettled(self._value.reading if self._value else None)
        first = pressing(concerns)
        return first + [concern for concern in concerns if concern not in first]

    def _note(self, concern: Concern) -> Note:
        """Return a concern's note, with the actions that need no analysis: reading again, and confirming."""
        has_file = self._chosen.survey is not None and self._chosen.data is self._value
        actions = [
            Action(remedy.name, label_of(remedy), partial(self._mend, reader_options(remedy)))
            for remedy in concern.remedies
            if has_file and reader_options(remedy)
        ]
        if concern.effect == "note":
            return Note(concern.finding, actions, "plain")
        question = question_on(concern, self._value.reading)
        # Only an acceptance for the whole log can be stored with the data. Any other needs an analysis.
        if rule_of(concern).accepted_for == "this log":
            actions.append(
                Action(f"accept {concern.code}", question.confirmation, partial(self._settle, concern.code))
            )
        return Note(concern.finding, actions, question=question.text)

    def _mend(self, options: dict[str, Any]) -> None:
        """Read the file again with a remedy's options."""
        self._chosen.keeps_quiet_time = True  # A filter must not shorten the test.
        self._reload(**options)

    def _settle(self, code: str) -> None:
        """Mark a doubt about the reading as settled."""
        confirmed = self._value.with_labels(reading=settled(self._value.reading, [code]))
        if self._chosen.data is self._value:
            self._chosen.keep(confirmed)
        self._attempt(lambda: self._adopt(confirmed))

    def _static_views(self) -> list[View]:
        return [View("The data", self._headline(), self._scope(), concerns=self._concerns())]
