"""Every filter at once: a group of check boxes for each column, with the number of rows at each."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import ipywidgets as w

from ....io import FilterColumn, Survey
from ....views.options import CONTROLS, filter_in_words
from ....views.view import paragraphs
from ..controls import Control, close_all, menu, styled, tick
from ..fold import Fold

_MOST_GROUPS = 6
"""A tracker's full export has dozens of columns to filter on. Those beyond this many fold away."""
_FEW_VALUES = 5


class FilterBoxes(w.VBox):
    """`on_change` gets the whole new `where`, and `on_refusal` the reason why a click changed nothing."""

    def __init__(
        self, on_change: Callable[[dict[str, Any] | None], object], on_refusal: Callable[[str], object]
    ) -> None:
        self._on_change, self._on_refusal = on_change, on_refusal
        self._where: Mapping[str, Any] = {}
        self._survey: Survey | None = None
        self.groups: dict[str, _Group] = {}
        self._heading, self._box = w.HTML(), styled(w.HBox(), "srgm-filters")
        self._more = Fold("More filters", lambda: self.show(self._where, self._survey))
        super().__init__([self._heading, self._box, self._more.button])

    def show(self, where: Mapping[str, Any], found: Survey | None) -> None:
        """Without a survey the file is not at hand, so its filters can only be told."""
        self._where, self._survey = where, found
        columns = found.filters(where) if found else []
        first = [c for place, c in enumerate(columns) if place < _MOST_GROUPS or c.name in where]
        self._more.button.layout.display = None if len(first) < len(columns) else "none"
        self._show_groups(columns if self._more.is_open else first)
        told = filter_in_words({name: kept for name, kept in where.items() if name not in self.groups})
        if columns:
            heading = f"only ticked rows count as failures{told and ', and only where ' + told}."
        else:
            heading = told and f"only rows where {told}." + " To change that, open the export again." * (
                not found
            )
        self._heading.value = paragraphs("srgm-detail", [heading and f"{CONTROLS['where']}: {heading}"])

    def _show_groups(self, columns: Sequence[FilterColumn]) -> None:
        old, self.groups = self.groups, {}
        for column in columns:
            # A group that stays is kept, so that the box just clicked keeps the focus.
            stays = column.name in old and old[column.name].column.counts == column.counts
            self.groups[column.name] = old.pop(column.name) if stays else _Group(column, self._keep)
            self.groups[column.name].show(column)
        self._box.children = list(self.groups.values())
        close_all(*old.values())

    def _keep(self, column: FilterColumn, values: list[str]) -> None:
        if not values:
            self.show(self._where, self._survey)
            self._on_refusal(f"That would leave no rows. Tick another box under {column.name} first.")
            return
        where = {**self._where, column.name: values}
        if len(values) == len(column.counts):
            del where[column.name]  # So a value that is new next week is kept too.
        self._on_change(where or None)


class _Group(w.VBox):
    def __init__(self, column: FilterColumn, keep: Callable[[FilterColumn, list[str]], object]) -> None:
        self.column, self._keep = column, keep
        names = {value: value or "(empty)" for value in column.counts}
        self.boxes = {value: self._tick(name, column.counts[value]) for value, name in names.items()}
        title = column.name + " (any of these)" * column.holds_lists
        parts = [w.HTML(paragraphs("srgm-filter-name", [title]))]
        parts.append(styled(w.VBox(list(self.boxes.values())), "srgm-filter-values"))
        if len(names) > _FEW_VALUES:
            singles = {(value,): f"Only {name}" for value, name in names.items()}
            self.shortcut = menu("", {None: "Tick…", tuple(names): "All"} | singles, self._picked)
            self.shortcut.input.tooltip = f"Tick all of {column.name}, or only one"
            self.shortcut.show(None)
            parts.append(self.shortcut)
        super().__init__(parts)
        styled(self, "srgm-filter")

    def show(self, column: FilterColumn) -> None:
        self.column = column
        for value, box in self.boxes.items():
            box.show(value in column.kept)

    def _tick(self, name: str, rows: int) -> Control:
        return tick(f"{name} ({rows:,})", self._ticked, f"{self.column.name}: {name}")

    def _ticked(self, _: bool) -> None:
        self._keep(self.column, [value for value, box in self.boxes.items() if box.value])

    def _picked(self, values: tuple[str, ...] | None) -> None:
        if values:
            self.shortcut.show(None)
            self._keep(self.column, list(values))
