"""The controls that overrule how a file was read."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import ipywidgets as w

from ....core.failures.data import Reading
from ....core.wording.messages import Message, Option
from ....io import KINDS, Survey
from ....views.options import CONTROLS
from ..controls import close_all, field, menu, row, text
from ..fold import Fold

_AUTOMATIC = {None: "Automatic"}


class ReadingOptions(w.VBox):
    """`on_change` gets the options of `read` that changed; None means automatic."""

    def __init__(self, on_change: Callable[..., object]) -> None:
        self._on_change, self._survey, self._filter_column = on_change, Survey(), None

        def setter(name: str) -> Callable[[Any], object]:
            return lambda value: on_change(**{name: (value.strip() or None) if name in _TYPED else value})

        orders = {True: "Day first (31/12)", False: "Month first (12/31)"}
        self.controls = {
            "sheet": menu(CONTROLS["sheet"], {}, setter("sheet")),
            "column": menu(CONTROLS["column"], {}, self._pick_column),
            "kind": menu(CONTROLS["kind"], _AUTOMATIC | KINDS, setter("kind")),
            "dayfirst": menu(CONTROLS["dayfirst"], _AUTOMATIC | orders, setter("dayfirst")),
            "decimal": menu(
                CONTROLS["decimal"], _AUTOMATIC | {".": "Point (1.5)", ",": "Comma (1,5)"}, setter("decimal")
            ),
            # Released as controls, so programs may set them. On the page, the lists of values do their work.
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
        close_all(self.controls["filter"], self.controls["values"])  # No box holds them.
        super().close()

    def prepend(self, control: Any) -> None:
        """Put another control at the head of the usual ones."""
        self._usual.children = (control, *self._usual.children)

    def unfold_for(self, messages: Iterable[str]) -> None:
        """Bring into view the controls that `messages` name."""
        named = (part.name for text in messages for part in Message(text).parts if isinstance(part, Option))
        if any(name in _FOLDED for name in named):
            self._more.show(True)
            self._show_fold()

    def show(self, options: Mapping[str, Any], found: Survey | None, reading: Reading | None) -> None:
        """`found` is None for data that did not come from a file, and `reading` if it could not be read."""
        controls, roles = self.controls, options.get("columns")
        self._roles = roles if isinstance(roles, Mapping) else {}
        for name in _TYPED:
            controls[name].show(str(options.get(name, "")))
        for name in ("sheet", "column", "kind", "dayfirst", "decimal"):
            controls[name].reveal(found)
        has_fixes = reading and any(role.endswith("fixed") for role in reading.side_roles.values())
        controls["backlog"].reveal(found and (has_fixes or "backlog" in options))
        if found is None:
            return
        if found is not self._survey:
            self._survey, self._filter_column = found, None
        used = {"sheet": found.sheet} | ({"column": reading.column, "kind": reading.kind} if reading else {})
        for name, values in (("sheet", found.sheets), ("column", found.columns)):
            chosen = used.get(name) or options.get(name)
            controls[name].show(chosen if chosen in values else None, _AUTOMATIC | _named(values))
        controls["sheet"].reveal(len(found.sheets) > 1)
        for name in ("kind", "dayfirst", "decimal"):
            chosen = options.get(name, used.get(name))
            controls[name].show(chosen if chosen in dict(controls[name].input.options).values() else None)
        controls["dayfirst"].reveal(not reading or reading.kind == "dates" or "dayfirst" in options)
        where = options.get("where")
        self._show_filter(where if isinstance(where, Mapping) else {})

    def _show_fold(self) -> None:
        self._folded.layout.display = None if self._more.is_open else "none"

    def _show_filter(self, where: Mapping[str, Any]) -> None:
        categories = self._survey.categories
        column = self._filter_column or next((name for name in where if name in categories), None)
        labels = {name: name + " ✓" * (name in where) for name in categories}
        self.controls["filter"].show(column, {None: "No filter"} | labels)
        self._where, self._filter_column = where, column
        if column:
            kept = where.get(column, categories[column])
            kept = [kept] if isinstance(kept, str) else kept
            self.controls["values"].show(
                [v for v in categories[column] if v in kept], _named(categories[column])
            )

    def _pick_column(self, column: str | None) -> None:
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


_TYPED = ("start", "end", "unit", "backlog")
_FOLDED = ("column", "kind", "dayfirst", "decimal", "start")


def _named(values: tuple[str, ...]) -> dict[str, str]:
    return {value: value for value in values}
