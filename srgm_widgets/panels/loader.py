"""Bring data in, see how they were read, and choose the part to analyse."""

from __future__ import annotations

import io
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from ..core.bugs.table import Export, export_of
from ..core.concerns.concern import Concern, Remedy
from ..core.exports.filtering import options_of
from ..core.failures import words
from ..io import Survey
from ..state import saved
from ..state.checks import concerns_about
from ..state.remedies import reader_options, settings_changed
from ..views.catalogue import view_of
from ..views.concerns import label_of, not_accepted
from ..views.data.failures import is_example
from ..views.view import View
from .base import Panel
from .widgets.bug_list import BugList
from .widgets.concern_notes import ConcernNotes
from .widgets.controls import button, close_all, row
from .widgets.note_rows import Action, ActionButtons, Note, NoteRows
from .widgets.plain import Down, Markup
from .widgets.reading.analysis_opener import AnalysisOpener
from .widgets.reading.chosen_source import ChosenSource, inheritance_note, mapping_option
from .widgets.reading.data_feed import DataFeed
from .widgets.reading.filter_lists import FilterLists
from .widgets.reading.meaning_lists import MeaningLists
from .widgets.reading.preview import Preview
from .widgets.reading.reading_options import ReadingOptions
from .widgets.reading.source_inputs import SourceInputs
from .widgets.scripts import source_of
from .widgets.view_box import ViewBox
from .widgets.window_controls import WindowControls

_STYLE = f"<style>{source_of('reading/reading.css')}</style>"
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

    _names_its_data = False

    def load(self, source: Any, **options: Any) -> bool:
        """Load anything that `read` takes, with its options.

        Returns whether it worked. If not, `error` says why and the earlier data stay. Only the
        options given here apply. Unlike an upload, this does not keep the options of the data in use.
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

    @property
    def _chosen(self) -> ChosenSource:
        return self._feed.chosen

    def _join_dashboard(self, go_on: Callable[[], object], would_lose_changes: Callable[[], bool]) -> None:
        """Add the button that leads to the verdict, and ask before a saved analysis replaces unsaved work."""
        self.controls["decide"] = button("Next: decide", go_on, button_style="primary")
        self._onward.children = [self.controls["decide"]]
        self._opener.would_lose_changes = would_lose_changes
        self._catch_up()

    def _start_on(self, chosen: ChosenSource, options: dict[str, Any], *, without_code: bool) -> bool:
        """Read another source, or open it if it is a saved analysis. Return whether that worked.

        `without_code` means that the user opened the source on a page, and not from Python.
        """
        if saved.is_saved_analysis(options.get("name", chosen.source)):
            return self._open_analysis(chosen.source, options.get("name"), may_ask=False)
        self._feed.choose(chosen, without_code=without_code)
        self._sources.forget_path()
        return self._reload(**options)

    def _build(self) -> list[Any]:
        self._feed = DataFeed(self.analysis)
        self._sources = SourceInputs(self._receive, self._refuse, self._complain)
        self._opener = AnalysisOpener(self.analysis, self._attempt)

        self._notes = NoteRows()
        self._buttons = ActionButtons()
        self._concern_notes = ConcernNotes(self.analysis, self._attempt)
        self._concern_notes.open_list = self._list_bugs
        self._listed = Down([])

        self._preview = Preview(self._reload_or_undo)
        self._filters = FilterLists(self._filter)
        self._meanings = MeaningLists(self._reload_or_undo)
        self._onward = row()
        self._reading = ReadingOptions(self._reload)
        self._reading.prepend(self._filters.another)

        self._window = WindowControls(self.analysis, self._attempt)
        self._box = ViewBox(self._window, 210, order="charts words table")
        self.controls |= self._reading.controls | self._sources.controls | self._window.controls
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
        if self._feed.follow_analysis():
            self._sources.forget_path()
        self._show_file()
        self._onward.layout.display = None if data.reading and self._onward.children else "none"
        self._reading.show(self._chosen.options, self._chosen.survey, self._chosen.reading)
        self.controls["end"].input.placeholder = words.date(data, data.end) or f"{data.end:.10g}"
        self.controls["unit"].input.placeholder = data.unit or "such as hours"
        self.controls["example"].show(data.name if is_example(data) else None)
        self._window.show()
        self._box.show(self._view_of_data())

    def _show_file(self) -> None:
        """Show the notes on the chosen file, its first rows, its filters, and its statuses and severities."""
        chosen = self._chosen
        bugs = chosen.data.bugs if chosen.data else None
        rows = chosen.survey if bugs is None else export_of(bugs)
        # The number of rows and the filters' counts would give away what came next. Hide them even
        # before the test is rewound, or the page would shift while the user drags the window's slider.
        conceals = not self.analysis.reveal and bool(rows) and chosen.data is self.analysis.data

        notes = self._notes_to_show()
        if conceals:
            notes.append(Note(_CONCEALED, tone="plain"))
        self._notes.show(notes, self._buttons.offer(note.actions for note in notes))

        if conceals:
            self._preview.show(None, chosen.data, chosen.options)
            self._filters.show({}, {}, None)
            self._meanings.show(None)
        else:
            self._preview.show(chosen.survey, chosen.data, chosen.options)
            self._show_filters(rows)
            self._meanings.show(rows if isinstance(rows, Export) else None)

    def _show_filters(self, rows: Export | Survey | None) -> None:
        if isinstance(rows, Export):
            self._filters.show(rows.where, rows.omit, rows)
            return
        options = self._chosen.options if rows else options_of(self.analysis.data)
        self._filters.show(mapping_option(options, "where"), mapping_option(options, "omit"), rows)

    def _view_of_data(self) -> View:
        """Return the view of the data, with the window's chart. It omits the concerns, which the notes above show."""
        view = view_of(self.analysis, "data")
        window = view_of(self.analysis, "window")
        details = [*view.details, *window.details]
        if self.analysis.priors:
            details.append("Your priors stay in force. Check that they suit these data.")
        return replace(view, details=details, charts=window.charts, method=window.method, concerns=())

    def _views(self) -> list[View]:
        return [replace(view, concerns=concerns_about(self.analysis)) for view in super()._views()]

    def _notes_to_show(self) -> list[Note]:
        """Return the notes to show. Omit the concerns about the data in use while a chosen file fails to read."""
        chosen = self._chosen
        notes = []
        is_read = chosen.data is self.analysis.data
        if chosen.inherits:
            notes.append(inheritance_note(is_read, self._read_afresh))
        if is_read or chosen.survey is None:
            for concern in not_accepted(concerns_about(self.analysis)):
                note = self._concern_notes.note(concern, self._remedies(concern))
                notes.append(note if is_read else note._replace(actions=()))
        return notes

    def _remedies(self, concern: Concern) -> list[Action]:
        """Return the actions that remedy a concern. Remedies that reread the file are offered only if it is at hand."""
        if not self._chosen.survey:
            return self._concern_notes.remedies(concern)
        return [
            Action(remedy.name, label_of(remedy), partial(self._apply, remedy)) for remedy in concern.remedies
        ]

    def _list_bugs(self, keys: Sequence[str]) -> None:
        """List a concern's bugs below the notes, until the next change."""
        self._close_list()
        bugs = BugList(self.analysis, self._attempt)
        self._listed.children = [bugs]
        bugs.show_keys(keys)

    def _close_list(self) -> None:
        shown = self._listed.children
        self._listed.children = ()
        close_all(*shown)

    def _apply(self, remedy: Remedy) -> None:
        """Carry out a remedy. Its reader options are applied by rereading the chosen file, which stays chosen."""
        options = reader_options(remedy)
        if options:
            self._filter(**options)
            if self.error:
                return
        if settings := settings_changed(remedy):
            self._change(**settings)

    def _receive(self, way: str, source: Any, name: str | None) -> bool:
        """Take a source from the inputs, and return whether a file was read from it."""
        if way == "example":
            return self.load(source)
        if saved.is_saved_analysis(name or source):
            self._open_analysis(source, name)
            return False  # Lets the user open the same path again, to revert to the saved file.
        # A file may be a newer export of the data in use, and so inherit their options.
        earlier = None if way == "paste" else self.analysis.data
        options = {"name": name} if name else {}
        is_read = self._start_on(ChosenSource(source, earlier), options, without_code=True)
        return is_read and self._chosen.reading is not None

    def _open_analysis(self, source: Any, name: str | None, may_ask: bool = True) -> bool:
        """Open a saved analysis, and return whether that worked.

        It never becomes the chosen source, or each change of a reader's option would open it again.
        """
        self._attempt(lambda: self._opener.open(source, name, may_ask))
        if self.error:
            self._refuse(self.error)
        return not self.error

    def _read_afresh(self) -> None:
        """Read the chosen file without the options that it took from the earlier data."""
        options = {"name": self._chosen.options.get("name")}
        self._start_on(ChosenSource(self._chosen.source), options, without_code=True)

    def _filter(self, **changes: Any) -> None:
        """Read again with other filters, without shortening the test: the rows left out show that testing went on."""
        chosen = self._chosen
        before = chosen.keeps_quiet_time
        chosen.keeps_quiet_time = True
        if not self._reload_or_undo(**changes) and chosen.data:
            chosen.keeps_quiet_time = before

    def _reload_or_undo(self, **changes: Any) -> bool:
        """Read again with changed options, and return whether that worked.

        If it fails on a source that could be read before, put the earlier options back.
        """
        chosen = self._chosen
        before = {name: chosen.options.get(name) for name in changes}
        if not self._reload(**changes) and chosen.data:
            chosen.restore(before)
            self._catch_up()
        return not self.error

    def _reload(self, **changes: Any) -> bool:
        """Read again with changed options, and return whether that worked. The options stay either way."""
        self._chosen.change(changes)
        self._attempt(self._read)
        if self.error:
            self._reading.unfold_for([self.error])
            self._refuse(self.error)
        return not self.error

    def _read(self) -> None:
        data = self._feed.read()
        self._reading.unfold_for(data.reading.assumptions if data.reading else ())
        self._catch_up()

    def _refuse(self, reason: str) -> None:
        """Say why a source was not read, and which data stay in use."""
        data = self.analysis.data
        self._complain(reason + f" Still in use: {data.name or 'the earlier data'} ({data.headline}).")
