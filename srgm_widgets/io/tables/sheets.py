"""Chooses the sheet of a workbook, and names it in errors."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager

from ...core.base.errors import DataError
from ...core.wording.messages import Message, message_of
from ..formats.grid import Grid
from ..formats.sources import Source
from ..limits import within_memory
from ..notes import Notes, quoted, recased
from ..syntax.headings import is_known_heading, standard_term
from ..syntax.words import words
from .detection import find_table
from .table import Table, position

_MORE_THAN_A_COVER = 10


class SheetChooser:
    """Finds a source's table. `sheet` is the one last looked at, even if it had no table."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self.sheet: str | None = None

    @within_memory()
    def table(self, sheet: str | int | None) -> tuple[Table, Notes]:
        source = self._source
        if not source.is_workbook:
            if sheet not in (None, 0):
                raise DataError(f"There is no sheet {quoted(sheet)}: this is not a workbook.")
            return _table_in(source.grid())
        if sheet is None:
            return self._likeliest_sheet()
        self.sheet = source.sheets[position(source.sheets, sheet, "sheet")]
        with self.naming_the_sheet():
            return _table_in(source.grid(self.sheet))

    @contextmanager
    def naming_the_sheet(self) -> Iterator[None]:
        try:
            yield
        except DataError as error:
            if len(self._source.sheets) < 2:
                raise
            raise DataError(Message(f"Sheet {self.sheet}: ", recased(message_of(error), str.lower))) from None

    def _likeliest_sheet(self) -> tuple[Table, Notes]:
        """The first sheet with a known column of values, since a cover sheet or notes may come first."""
        found: dict[str, tuple[Table, Notes]] = {}
        problems = []
        for name in self._source.visible_sheets or self._source.sheets:
            self.sheet = name
            with self.naming_the_sheet():
                grid = self._source.grid(name)
            try:
                with self.naming_the_sheet():
                    table, _ = found[name] = _table_in(grid)
            except DataError as error:
                problems.append(error)
                if len(grid.rows) > 1 and any(map(is_known_heading, grid.rows[0])):
                    raise
                continue
            if _holds_failures(table):
                return found[name]
        if not found:
            raise problems[0] if problems else DataError("The workbook has no sheet with cells.")
        self.sheet = max(found, key=lambda name: (_has_known_values(found[name][0]), len(found[name][0])))
        return found[self.sheet]


def _has_known_values(table: Table) -> bool:
    return any(
        c.holds == "dates" or (c.holds == "numbers" and is_known_heading(c.title)) for c in table.columns
    )


def _holds_failures(table: Table) -> bool:
    """A cover sheet has a few dates too, but neither numbers of failures nor severities beside them."""
    known = [c for c in table.columns if is_known_heading(c.title) and c.holds in ("numbers", "dates")]
    has_numbers = any(c.holds == "numbers" and standard_term(c.title) != "row number" for c in known)
    describes_bugs = any(re.search("severity|priority", words(c.title)) for c in table.columns)
    return bool(known) and (has_numbers or describes_bugs or len(table) >= _MORE_THAN_A_COVER)


def _table_in(grid: Grid) -> tuple[Table, Notes]:
    return find_table(grid), grid.notes
