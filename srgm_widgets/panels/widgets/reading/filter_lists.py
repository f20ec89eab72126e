"""Every filter at once: a list for each column, with a search box and the number of rows at each value."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from importlib.resources import files
from typing import Any

import anywidget
import ipywidgets as w
import traitlets

from ....core.bugs.fields import Field, unknown_among
from ....core.bugs.filters import as_list
from ....core.bugs.table import Export
from ....core.bugs.versions import is_line
from ....io import Survey
from ....views.bugs.selection import FILTERED_ROLES, busiest_first, choices, offered_columns
from ....views.options import CONTROLS, filter_in_words
from ....views.view import paragraphs
from ..controls import menu
from ..plain import Markup

_MOST_OFFERED = 6
"""Of a sheet's columns. The others are added from the menu."""


class _Lists(anywidget.AnyWidget):
    _esm = (files(__package__) / "filter_lists.js").read_text("utf-8")
    lists: Any = traitlets.List().tag(sync=True)


class FilterLists(w.VBox):
    """`on_change` gets the whole new `where` and `omit`."""

    def __init__(self, on_change: Callable[..., object]) -> None:
        self._on_change, self._added = on_change, list[str]()
        self._where: Mapping[str, Any] = {}
        self._omit: Mapping[str, Any] = {}
        self._source: Export | Survey | None = None
        self._heading, self._lists = Markup(), _Lists()
        self._lists.on_msg(lambda _, message, __: self.pick(**message))
        self.another = menu("Filter on another column", {}, self._add)
        super().__init__([self._heading, self._lists])

    @property
    def lists(self) -> dict[str, dict[str, Any]]:
        """What is on show, by column."""
        return {entry["name"]: entry for entry in self._lists.lists}

    def show(self, where: Mapping[str, Any], omit: Mapping[str, Any], source: Export | Survey | None) -> None:
        """With no `source` the rows are not at hand, so the filters can only be told."""
        self._where, self._omit, self._source = where, omit, source
        columns = self._columns()
        if isinstance(source, Export):
            offered = offered_columns(source)
        else:
            offered = dict.fromkeys(
                [name for name in columns if len(columns[name].values) > 1][:_MOST_OFFERED]
            )
        offered |= {
            name: None for name in (*where, *omit, *self._added) if name in columns and name not in offered
        }
        self._lists.lists = [self._list(name, role) for name, role in offered.items()]
        others = {name: name for name in columns if name not in offered}
        self.another.show(None, {None: "Choose…"} | others)
        self.another.reveal(others)
        told = filter_in_words(
            *({name: given[name] for name in given if name not in offered} for given in (where, omit))
        )
        if offered:
            heading = f"pick the rows that count as failures{told and '. They count only where ' + told}."
        else:
            heading = told and f"only rows where {told}." + " To change that, open the export again." * (
                not source
            )
        self._heading.value = paragraphs("srgm-detail", [heading and f"{CONTROLS['where']}: {heading}"])

    def pick(self, name: str, values: list[str], leave_out: bool = False) -> None:
        """A click on an entry ticks or unticks it, or brings it back if it was left out. "All" has no `values`."""
        if name not in self.lists:  # The list has gone since the click.
            return
        every = self._columns()[name].values
        wanted, omitted = (as_list(given.get(name, ())) for given in (self._where, self._omit))
        if not values:
            wanted = omitted = []
        elif not unknown_among(values, omitted):
            omitted = _without(omitted, values, every)
        elif leave_out or (omitted and not wanted):
            wanted, omitted = unknown_among(wanted, values), [*unknown_among(omitted, values), *values]
        elif not unknown_among(values, wanted):
            wanted = _without(wanted, values, every)
        else:
            wanted = [*unknown_among(wanted, values), *values]
        # With everything ticked there is no filter, so a value that is new next week is kept too.
        if len(wanted) > 1 and not unknown_among(every, wanted) and not any(map(is_line, wanted)):
            wanted = []
        self._on_change(
            where=_with_column(self._where, name, wanted), omit=_with_column(self._omit, name, omitted)
        )

    def _columns(self) -> Mapping[str, Field]:
        if isinstance(self._source, Export):
            # A repeated column is one field under several names.
            names = {column: name for name, column in reversed([*self._source.columns.items()])}
            return {name: column for name, column in self._source.columns.items() if names[column] == name}
        return self._source.groups if self._source else {}

    def _list(self, name: str, role: str | None) -> dict[str, Any]:
        rows = self._source.kept_without(name) if isinstance(self._source, Export) else None
        scale = self._source.scale if isinstance(self._source, Export) else None
        wanted, omitted = (as_list(given.get(name, ())) for given in (self._where, self._omit))
        entries = choices(self._columns()[name], wanted, role, rows, omitted, scale)
        if role == "version" and isinstance(self._source, Export):
            entries = busiest_first(entries, self._source, name)
        return {
            "name": name,
            "title": FILTERED_ROLES.get(role or "", name),
            "isFiltered": name in self._where or name in self._omit,
            "omitted": [entry.label for entry in entries if not unknown_among(entry.values, omitted)],
            "choices": [list(entry) for entry in entries],
        }

    def _add(self, name: str | None) -> None:
        if name:
            self._added.append(name)
            self.show(self._where, self._omit, self._source)


def _with_column(conditions: Mapping[str, Any], name: str, values: list[str]) -> dict[str, Any] | None:
    changed = {**conditions, name: values}
    return {column: given for column, given in changed.items() if column != name or values} or None


def _without(wanted: list[str], values: list[str], every: list[str]) -> list[str]:
    """A line that loses one of its versions gives way to the others."""
    kept = []
    for value in unknown_among(wanted, values):
        if is_line(value) and len(unknown_among(values, [value])) < len(values):
            outside = set(unknown_among(every, [value]))
            kept += unknown_among([version for version in every if version not in outside], values)
        else:
            kept.append(value)
    return kept
