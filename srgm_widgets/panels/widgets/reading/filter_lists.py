"""Every filter at once: a list for each column, with a search box and the number of rows at each value."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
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
from ..scripts import source_of

_MOST_OFFERED = 6
"""How many of a plain table's columns get a list at first. The others are added from the menu."""


class _Lists(anywidget.AnyWidget):
    _esm = source_of("elements.js", "reading/filter_lists.js")
    lists: Any = traitlets.List().tag(sync=True)


class FilterLists(w.VBox):
    """The lists of values to filter by. `on_change` gets the whole new `where` and `omit`."""

    def __init__(self, on_change: Callable[..., object]) -> None:
        self._on_change = on_change
        self._added: list[str] = []
        """The columns that the user has chosen from the menu."""
        self._where: Mapping[str, Any] = {}
        self._omit: Mapping[str, Any] = {}
        self._source: Export | Survey | None = None
        self._heading = Markup()
        self._lists = _Lists()
        self._lists.on_msg(lambda _, message, __: self.pick(**message))
        self.another = menu("Filter on another column", {}, self._add)
        super().__init__([self._heading, self._lists])

    @property
    def lists(self) -> dict[str, dict[str, Any]]:
        """What is on show, by column."""
        return {entry["name"]: entry for entry in self._lists.lists}

    def show(self, where: Mapping[str, Any], omit: Mapping[str, Any], source: Export | Survey | None) -> None:
        """Show the filters in force. With no `source` there are no rows to list, so a sentence states the filters."""
        self._where = where
        self._omit = omit
        self._source = source
        columns = self._columns()
        offered = self._offered_among(columns)
        self._lists.lists = [self._list(name, role) for name, role in offered.items()]
        others = {name: name for name in columns if name not in offered}
        self.another.show(None, {None: "Choose…"} | others)
        self.another.reveal(others)
        self._heading.value = paragraphs("srgm-detail", [self._heading_above(offered)])

    def pick(self, name: str, values: list[str], leave_out: bool = False) -> None:
        """Change a column's filter after a click on the entry for these `values`. For "All", `values` is empty.

        The click ticks or unticks the entry, or brings it back if it was left out. With `leave_out`, or if the
        column's filter only leaves values out, the click leaves the entry out.
        """
        if name not in self.lists:  # The list has gone since the click.
            return
        every = self._columns()[name].values
        wanted, omitted = self._filter_on(name)
        only_leaves_out = bool(omitted) and not wanted
        if not values:
            wanted = omitted = []
        elif _covers(omitted, values):
            omitted = _without(omitted, values, every)
        elif leave_out or only_leaves_out:
            wanted = unknown_among(wanted, values)
            omitted = [*unknown_among(omitted, values), *values]
        elif _covers(wanted, values):
            wanted = _without(wanted, values, every)
        else:
            wanted = [*unknown_among(wanted, values), *values]
        # If every value is ticked, drop the filter, so that a new value in a later export is kept too.
        if len(wanted) > 1 and _covers(wanted, every) and not any(map(is_line, wanted)):
            wanted = []
        self._on_change(
            where=_with_column(self._where, name, wanted), omit=_with_column(self._omit, name, omitted)
        )

    def _filter_on(self, name: str) -> tuple[list[str], list[str]]:
        """Return the values of a column that are wanted, and those that are left out."""
        return as_list(self._where.get(name, ())), as_list(self._omit.get(name, ()))

    def _offered_among(self, columns: Mapping[str, Field]) -> dict[str, str | None]:
        """Return the columns that get a list, each with its role if it has one."""
        offered: dict[str, str | None]
        if isinstance(self._source, Export):
            offered = dict(offered_columns(self._source))
        else:
            varied = [name for name, column in columns.items() if len(column.values) > 1]
            offered = dict.fromkeys(varied[:_MOST_OFFERED])
        for name in (*self._where, *self._omit, *self._added):
            if name in columns:
                offered.setdefault(name, None)
        return offered

    def _heading_above(self, offered: Collection[str]) -> str:
        """Return the sentence above the lists. It states the filters on any columns that have no list."""
        unlisted = filter_in_words(
            {name: values for name, values in self._where.items() if name not in offered},
            {name: values for name, values in self._omit.items() if name not in offered},
        )
        if offered:
            sentence = "pick the rows that count as failures."
            if unlisted:
                sentence += f" They count only where {unlisted}."
        elif unlisted:
            sentence = f"only rows where {unlisted}."
            if not self._source:
                sentence += " To change that, open the export again."
        else:
            return ""
        return f"{CONTROLS['where']}: {sentence}"

    def _columns(self) -> Mapping[str, Field]:
        """Return the columns that can be filtered, by name."""
        if not isinstance(self._source, Export):
            return self._source.groups if self._source else {}
        # A repeated column is one field under several names. Use its first name.
        first_names: dict[Field, str] = {}
        for name, column in self._source.columns.items():
            first_names.setdefault(column, name)
        return {name: column for column, name in first_names.items()}

    def _list(self, name: str, role: str | None) -> dict[str, Any]:
        """Return a column's list, in the form that filter_lists.js takes."""
        rows = self._source.kept_without(name) if isinstance(self._source, Export) else None
        scale = self._source.scale if isinstance(self._source, Export) else None
        wanted, omitted = self._filter_on(name)
        entries = choices(self._columns()[name], wanted, role, rows, omitted, scale)
        if role == "version" and isinstance(self._source, Export):
            entries = busiest_first(entries, self._source, name)
        return {
            "name": name,
            "title": FILTERED_ROLES.get(role or "", name),
            "isFiltered": name in self._where or name in self._omit,
            "omitted": [entry.label for entry in entries if _covers(omitted, entry.values)],
            "choices": [list(entry) for entry in entries],
        }

    def _add(self, name: str | None) -> None:
        if name:
            self._added.append(name)
            self.show(self._where, self._omit, self._source)


def _covers(filter_values: Sequence[str], values: Iterable[str]) -> bool:
    """Return whether a filter for `filter_values` matches all of the `values`."""
    return not unknown_among(values, filter_values)


def _with_column(conditions: Mapping[str, Any], name: str, values: list[str]) -> dict[str, Any] | None:
    """Return `where` or `omit` with new values for a column.

    If `values` is empty, drop the column. If no column is left, return None.
    """
    changed = {**conditions, name: values}
    if not values:
        del changed[name]
    return changed or None


def _without(filter_values: list[str], removed: list[str], every: list[str]) -> list[str]:
    """Return a filter's values without the `removed` ones. `every` lists all the column's values.

    If a removed version belongs to a line such as "3.*", the line is replaced by its remaining versions.
    """
    kept = []
    for value in unknown_among(filter_values, removed):
        loses_a_version = is_line(value) and len(unknown_among(removed, [value])) < len(removed)
        if loses_a_version:
            off_the_line = set(unknown_among(every, [value]))
            on_the_line = [version for version in every if version not in off_the_line]
            kept += unknown_among(on_the_line, removed)
        else:
            kept.append(value)
    return kept
