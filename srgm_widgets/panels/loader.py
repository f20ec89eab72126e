"""Bring data in, see how they were read, and choose the part to analyse."""

from __future__ import annotations

import io
from collections import deque
from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import replace
from functools import partial
from importlib.resources import files
from typing import Any

from ..core.bugs.table import Export, export_of
from ..core.concerns.concern import Concern, Remedy
from ..core.exports.continuity import same_record
from ..core.exports.filtering import options_of
from ..core.failures import words
from ..core.failures.data import FailureData
from ..core.forecasters.choice import RECOMMENDED
from ..io import Survey
from ..state import saved
from ..state.adaptation import continues
from ..state.analysis import Analysis
from ..state.checkpoints import advance
from ..state.checks import concerns_about
from ..state.remedies import reader_options, settings_changed
from ..state.terms import stated_terms
from ..views.catalogue import view_of
from ..views.concerns import label_of, standing
from ..views.data.failures import is_example
from ..views.view import View
from .base import Panel
from .widgets.bug_list import BugList
from .widgets.concern_notes import ConcernNotes
from .widgets.controls import close_all, row
from .widgets.note_rows import Action, ActionButtons, Note, NoteRows
from .widgets.plain import Down, Markup
from .widgets.reading.analysis_opener import AnalysisOpener
from .widgets.reading.chosen_source import ChosenSource, inheritance_note
from .widgets.reading.filter_lists import FilterLists
from .widgets.reading.meaning_lists import MeaningLists
from .widgets.reading.preview import Preview
from .widgets.reading.reading_options import ReadingOptions
from .widgets.reading.source_inputs import SourceInputs
from .widgets.view_box import ViewBox
from .widgets.window_controls import WindowControls

_KEPT_READINGS = 8
"""Each may hold an uploaded file."""
_STYLE = f"<style>{(files(__package__) / 'widgets' / 'reading' / 'reading.css').read_text('utf-8')}</style>"
_CONCEALED = "The file's rows and filters are hidden until you tick “Show what came next”."


class DataLoader(Panel):
    """A failure log from an upload, pasted text, a path or the bundled examples.

    Parameters
    ----------
    source : Analysis, failure data or path, optional
        An analysis to share, data, or a data or .srgm file. Left out, it is the bundled `xie`.
    layout : dict or ipywidgets.Layout, optional
        As for any widget.
    """

    _loaded: FailureData | None
    """The data as this panel last knew them. If the analysis has others, they came from elsewhere."""
    _chosen: ChosenSource
    _names_its_data = False

    def load(self, source: Any, **options: Any) -> bool:
        """Load anything that `read` takes, with its options.

        Returns whether it worked. If not, `error` says why and the earlier data stay. Only the
        options given here apply: those of the data in use are not kept, as they are for an upload.
        """
        if hasattr(source, "read"):
            content = source.read()
            source = io.StringIO(content) if isinstance(content, str) else content
        return self._start_on(ChosenSource(source), options, without_code=False)

    def close(self) -> None:
        """Stop following the analysis, and free the panel's widgets."""
        if hasattr(self, "_buttons"):
            self._buttons.close()
        super().close()

    def _start_on(self, chosen: ChosenSource, options: dict[str, Any], *, without_code: bool) -> bool:
        if saved.is_saved_analysis(options.get("name", chosen.source)):
            return self._open_analysis(chosen.source, options.get("name"), may_ask=False)
        self._chosen, self._without_code = chosen, without_code
        self._sources.forget_path()
        return self._reload(**options)

    def _build(self) -> list[Any]:
        self._loaded, self._without_code = None, False
        self._opener = AnalysisOpener(self.analysis, self._attempt)
        self._onward = row()
        self._readings = deque[tuple[FailureData, ChosenSource, bool]](maxlen=_KEPT_READINGS)
        self._reading = ReadingOptions(self._reload)
        self._notes, self._preview = NoteRows(), Preview(self._reload_or_undo)
        self._buttons, self._concern_notes = ActionButtons(), ConcernNotes(self.analysis, self._attempt)
        self._concern_notes.open_list = self._list_bugs
        self._listed = Down([])
        self._filters = FilterLists(self._filter)
        self._meanings = MeaningLists(self._reload_or_undo)
        self._reading.beside(self._filters.another)
        self._sources = SourceInputs(self._receive, self._refuse, self._complain)
        self.controls |= self._reading.controls | self._sources.controls
        self._window = WindowControls(self.analysis, self._attempt)
        self.controls |= self._window.controls
        self._box = ViewBox(self._window, 210, order="charts words table")
        return [
            Markup(_STYLE),
            self._sources,
            self._opener.question,
            self._message,
            self._notes,
            self._listed,
            self._preview,
            self._filters,
            self._meanings,
            self._onward,
            self._reading,
            self._box,
        ]

    def _refresh(self) -> None:
        data = self.analysis.data
        self._opener.question.withdraw()
        self._close_list()
        if data is not self._loaded:
            self._follow_data(data)
            self._sources.forget_path()
        chosen = self._chosen
        # The number of rows and the filters' counts both tell of what came next. They go
        # before the test is rewound, or the slider would jump from under the hand.
        hidden = not self.analysis.reveal
        rows = export_of(chosen.data.bugs) if chosen.data and chosen.data.bugs is not None else chosen.survey
        conceals = bool(hidden and rows and chosen.data is data)
        notes = self._notes_to_show()
        if conceals:
            notes.append(Note(_CONCEALED, tone="plain"))
        self._notes.show(notes, self._buttons.offer(note.actions for note in notes))
        self._preview.show(None if conceals else chosen.survey, chosen.data, chosen.options)
        self._onward.layout.display = None if data.reading and self._onward.children else "none"
        self._filters.show(*(({}, {}, None) if conceals else (*self._conditions(rows), rows)))
        self._meanings.show(rows if isinstance(rows, Export) and not conceals else None)
        self._reading.show(chosen.options, chosen.survey, chosen.reading)
        self.controls["end"].input.placeholder = words.date(data, data.end) or f"{data.end:.10g}"
        self.controls["unit"].input.placeholder = data.unit or "such as hours"
        self.controls["example"].show(data.name if is_example(data) else None)
        self._window.show()
        view, window = (view_of(self.analysis, name) for name in ("data", "window"))
        view = replace(
            view, details=[*view.details, *window.details], charts=window.charts, method=window.method
        )
        if self.analysis.priors:
            view = replace(
                view, details=[*view.details, "Your priors stay in force. Check that they suit these data."]
            )
        self._box.show(replace(view, concerns=()))  # They stand above, with their buttons.

    def _conditions(self, rows: Export | Survey | None) -> tuple[Mapping[str, Any], Mapping[str, Any]]:
        """Return the `where` and the `omit` of the rows on show."""
        if isinstance(rows, Export):
            return rows.where, rows.omit
        options = self._chosen.options if rows else options_of(self.analysis.data)
        where, omit = (options.get(name) for name in ("where", "omit"))
        return where if isinstance(where, Mapping) else {}, omit if isinstance(omit, Mapping) else {}

    def _views(self) -> list[View]:
        return [replace(view, concerns=concerns_about(self.analysis)) for view in super()._views()]

    def _follow_data(self, data: FailureData) -> None:
        """Take on data that were set elsewhere, keeping their file if it is still at hand."""
        for known, source, without_code in reversed(self._readings):
            # They are the same after an undo, and all but the same when a doubt has been settled.
            if known is data or (known.reading and _is_same_reading(known, data)):
                self._loaded, self._chosen, self._without_code = data, copy(source), without_code
                self._chosen.keep(data)
                return
        self._loaded, self._chosen, self._without_code = data, ChosenSource(data), False

    def _notes_to_show(self) -> list[Note]:
        """While another file is being mended, the notes on the data in use are left out."""
        chosen, notes = self._chosen, []
        is_read = chosen.data is self.analysis.data
        if chosen.inherits:
            notes.append(inheritance_note(is_read, self._read_afresh))
        if is_read or chosen.survey is None:
            for concern in standing(concerns_about(self.analysis)):
                note = self._concern_notes.note(concern, self._remedies(concern))
                notes.append(note if is_read else note._replace(actions=()))
        return notes

    def _remedies(self, concern: Concern) -> list[Action]:
        if not self._chosen.survey:
            return self._concern_notes.remedies(concern)
        return [
            Action(remedy.name, label_of(remedy), partial(self._apply, remedy)) for remedy in concern.remedies
        ]

    def _list_bugs(self, keys: Sequence[str]) -> None:
        """List a concern's bugs below the notes, until the next change."""
        self._close_list()
        self._listed.children = [bugs := BugList(self.analysis, self._attempt)]
        bugs.show_keys(keys)

    def _close_list(self) -> None:
        shown, self._listed.children = self._listed.children, ()
        close_all(*shown)

    def _apply(self, remedy: Remedy) -> None:
        """Carry out a remedy by reading the file again, so that it stays at hand."""
        options = reader_options(remedy)
        if options:
            self._filter(**options)
        if (settings := settings_changed(remedy)) and not (options and self.error):
            self._change(**settings)

    def _remember(self, data: FailureData) -> FailureData:
        self._loaded = data
        self._readings.append((data, copy(self._chosen), self._without_code))
        return data

    def _receive(self, way: str, source: Any, name: str | None) -> bool:
        if way == "example":
            return self.load(source)
        if saved.is_saved_analysis(name or source):
            self._open_analysis(source, name)
            return False  # So the same path can be opened again, to go back to what is in the file.
        # A file may be a newer export of the data in use.
        earlier = None if way == "paste" else self.analysis.data
        is_read = self._start_on(
            ChosenSource(source, earlier), {"name": name} if name else {}, without_code=True
        )
        return is_read and self._chosen.reading is not None

    def _open_analysis(self, source: Any, name: str | None, may_ask: bool = True) -> bool:
        """Open a saved analysis. It never becomes the chosen source, which a change of option would open again."""
        self._attempt(lambda: self._opener.open(source, name, may_ask))
        if self.error:
            self._refuse(self.error)
        return not self.error

    def _read_afresh(self) -> None:
        self._start_on(
            ChosenSource(self._chosen.source), {"name": self._chosen.options.get("name")}, without_code=True
        )

    def _filter(self, **changes: Any) -> None:
        """What is left out here was still tested, so the quiet time stays."""
        chosen, before = self._chosen, self._chosen.keeps_quiet_time
        chosen.keeps_quiet_time = True
        if not self._reload_or_undo(**changes) and chosen.data:
            chosen.keeps_quiet_time = before

    def _reload_or_undo(self, **changes: Any) -> bool:
        chosen = self._chosen
        before = {name: chosen.options.get(name) for name in changes}
        if not self._reload(**changes) and chosen.data:
            chosen.restore(before)
            self._catch_up()
        return not self.error

    def _reload(self, **changes: Any) -> bool:
        self._chosen.change(changes)
        self._attempt(self._read)
        if self.error:
            self._reading.unfold_for([self.error])
            self._refuse(self.error)
        return not self.error

    def _read(self) -> None:
        is_first_reading = self._chosen.data is None
        data = self._remember(self._chosen.read())
        if not self._without_code:
            self.analysis.data = data
        elif is_first_reading and stated_terms(self.analysis) and continues(self.analysis.data, data):
            advance(self.analysis, data)
        else:
            _take_own_data(self.analysis, data)
        self._reading.unfold_for(data.reading.assumptions if data.reading else ())
        self._catch_up()

    def _refuse(self, reason: str) -> None:
        data = self.analysis.data
        self._complain(reason + f" Still in use: {data.name or 'the earlier data'} ({data.headline}).")


def _is_same_reading(one: FailureData, other: FailureData) -> bool:
    """Whether both came from the same file, read with the same options."""
    summaries = [data.reading and data.reading.summary for data in (one, other)]
    is_alike = (
        one.name == other.name and summaries[0] == summaries[1] and options_of(one) == options_of(other)
    )
    return is_alike and one.bugs is other.bugs and same_record(one, other)


def _take_own_data(analysis: Analysis, data: FailureData) -> None:
    """Data that were opened without code start on the recommended forecast, unless the user has chosen otherwise."""
    chosen = analysis.is_explicit("model") or analysis.priors or analysis.robust
    analysis.update(data=data, **({} if chosen or not data.n else {"model": RECOMMENDED}))
