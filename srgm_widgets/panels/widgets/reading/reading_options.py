"""The controls that overrule how a file was read."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

import ipywidgets as w

from ....core.failures.data import Reading
from ....core.wording.messages import Message, Option
from ....io import KINDS, Survey
from ....views.options import CONTROLS
from ..controls import close_all, field, menu, row, text
from ..fold import Fold
from .chosen_source import mapping_option

_AUTOMATIC = {None: "Automatic"}

_TYPED = ("start", "end", "unit", "backlog")
"""The options that have a text box."""
_FOLDED = ("column", "kind", "dayfirst", "decimal", "start")
"""The options under “More options”."""


class ReadingOptions(w.VBox):
    """The controls for the options of `read`. `on_change` gets the changed options; None means automatic."""

    def __init__(self, on_change: Callable[..., object]) -> None:
        self._on_change = on_change
        self._survey = Survey()
        self._filter_column: str | None = None
        """The column whose values the control `values` lists."""

        def setter(name: str) -> Callable[[Any], object]:
            return partial(self._set, name)

        orders = {True: "Day first (31/12)", False: "Month first (12/31)"}
        self.controls = {
            "sheet": menu(CONTROLS["sheet"], {}, setter("sheet")),
            "column": menu(CONTROLS["column"], {}, self._pick_column),
            "kind": menu(CONTROLS["kind"], _AUTOMATIC | KINDS, setter("kind")),
            "dayfirst": menu(CONTROLS["dayfirst"], _AUTOMATIC | orders, setter("dayfirst")),
            "decimal": menu(
                CONTROLS["decimal"], _AUTOMATIC | {".": "Point (1.5)", ",": "Comma (1,5)"}, setter("decimal")
            ),
            # These two are not on the page, where `FilterLists` does their work. Programs may still set them.
            "filter": menu(CONTROLS["where"], {}, self._pick_filter),
            "values": field("with these values", w.SelectMultiple(rows=4), self._pick_values),
            "start": text(CONTROLS["start"], "a date or number", setter("start")),
            "end": text(CONTROLS["end"], "", setter("end")),
            "unit": text(CONTROLS["unit"], "such as hours", setter("unit")),
            "backlog": text(CONTROLS["backlog"], "0 bugs", setter("backlog")),
        }
        self._more = Fold("More options", self._show_fold)
        self._folded = row(*(self.controls[name] for name in _FOLDED))
        self._usual = row(
            *(self.controls[name] for name in ("sheet", "end", "unit", "backlog")), self._more.button
        )
        super().__init__([self._usual, self._folded])
        self._show_fold()

    def close(self) -> None:
        close_all(self.controls["filter"], self.controls["values"])  # They are not among the children.
        super().close()

    def prepend(self, control: Any) -> None:
        """Put another control first in the row that is always on show."""
        self._usual.children = (control, *self._usual.children)

    def unfold_for(self, messages: Iterable[str]) -> None:
        """Open “More options” if any of the `messages` names an option that is folded away there."""
        if any(map(_names_a_folded_option, messages)):
            self._more.show(True)
            self._show_fold()

    def show(self, options: Mapping[str, Any], survey: Survey | None, reading: Reading | None) -> None:
        """Show the options. `survey` is None if there is no file. `reading` is None if reading failed."""
        controls = self.controls
        self._roles = mapping_option(options, "columns")
        for name in _TYPED:
            controls[name].show(str(options.get(name, "")))
        for name in ("sheet", "column", "kind", "dayfirst", "decimal"):
            controls[name].reveal(survey)
        has_fixes = reading is not None and any(
            role.endswith("fixed") for role in reading.side_roles.values()
        )
        controls["backlog"].reveal(survey and (has_fixes or "backlog" in options))
        if survey is None:
            return
        if survey is not self._survey:
            self._survey = survey
            self._filter_column = None
        self._show_menus(options, reading)
        self._show_filter(mapping_option(options, "where"))

    def _show_menus(self, options: Mapping[str, Any], reading: Reading | None) -> None:
        """Set the menus that apply only to a file, from the options and from what the reader chose."""
        controls = self.controls
        survey = self._survey
        used = {"sheet": survey.sheet}
        if reading:
            used |= {"column": reading.column, "kind": reading.kind}
        for name, values in (("sheet", survey.sheets), ("column", survey.columns)):
            chosen = used.get(name) or options.get(name)
            controls[name].show(chosen if chosen in values else None, _AUTOMATIC | _named(values))
        controls["sheet"].reveal(len(survey.sheets) > 1)
        for name in ("kind", "dayfirst", "decimal"):
            chosen = options.get(name, used.get(name))
            offered = [value for _, value in controls[name].input.options]
            controls[name].show(chosen if chosen in offered else None)
        controls["dayfirst"].reveal(not reading or reading.kind == "dates" or "dayfirst" in options)

    def _set(self, name: str, value: Any) -> None:
        if name in _TYPED:
            value = value.strip() or None
        self._on_change(**{name: value})

    def _show_fold(self) -> None:
        self._folded.layout.display = None if self._more.is_open else "none"

    def _show_filter(self, where: Mapping[str, Any]) -> None:
        """Set the controls `filter` and `values`, which only programs use."""
        categories = self._survey.categories
        column = self._filter_column or next((name for name in where if name in categories), None)
        labels = {name: f"{name} ✓" if name in where else name for name in categories}
        self.controls["filter"].show(column, {None: "No filter"} | labels)
        self._where = where
        self._filter_column = column
        if column:
            kept = where.get(column, categories[column])
            kept = [kept] if isinstance(kept, str) else kept
            self.controls["values"].show(
                [value for value in categories[column] if value in kept], _named(categories[column])
            )

    def _pick_column(self, column: str | None) -> None:
        """Read the failures from this column, in place of any column with the role "created"."""
        roles = {role: name for role, name in self._roles.items() if role != "created"}
        self._on_change(column=column, kind=None, columns=roles or None)

    def _pick_filter(self, column: Any) -> None:
        self._filter_column = column
        if column is None:
            self._on_change(where=None)
        else:
            self._show_filter(self._where)

    def _pick_values(self, values: tuple[str, ...]) -> None:
        self._on_change(where={**self._where, self._filter_column: list(values)})


def _names_a_folded_option(message: str) -> bool:
    return any(isinstance(part, Option) and part.name in _FOLDED for part in Message(message).parts)


def _named(values: tuple[str, ...]) -> dict[str, str]:
    """Return options for a menu in which each value is its own label."""
    return {value: value for value in values}
