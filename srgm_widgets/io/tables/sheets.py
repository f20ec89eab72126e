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
"""With this many rows, a dated table is taken for data, and not for a cover sheet's few dates."""


class SheetChooser:
    """Finds a source's table. `sheet` names the sheet last looked at, even if that sheet had no table."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self.sheet: str | None = None

    @within_memory()
    def table(self, sheet: str | int | None) -> tuple[Table, Notes]:
        """Return the table and the notes on finding it. Without a `sheet`, a workbook's likeliest one is read."""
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
        """Put the sheet's name before any `DataError` from the block, if the workbook has several sheets."""
        try:
            yield
        except DataError as error:
            if len(self._source.sheets) < 2:
                raise
            raise DataError(Message(f"Sheet {self.sheet}: ", recased(message_of(error), str.lower))) from None

    def _likeliest_sheet(self) -> tuple[Table, Notes]:
        """Return the table of the first sheet that holds failures, since a cover sheet or notes may come first.

        If no sheet plainly does, take the longest table, preferring those with dates or known columns of numbers.
        """
        tables: dict[str, tuple[Table, Notes]] = {}
        problems = []
        for name in self._source.visible_sheets or self._source.sheets:
            self.sheet = name
            with self.naming_the_sheet():
                grid = self._source.grid(name)
            try:
                with self.naming_the_sheet():
                    table, notes = _table_in(grid)
            except DataError as error:
                problems.append(error)
                # A sheet with a known header is probably the data, so report its error and try no other sheet.
                if len(grid.rows) > 1 and any(map(is_known_heading, grid.rows[0])):
                    raise
                continue
            if _holds_failures(table):
                return table, notes
            tables[name] = table, notes
        if not tables:
            raise problems[0] if problems else DataError("The workbook has no sheet with cells.")
        ranks = {name: (_has_known_values(table), len(table)) for name, (table, _) in tables.items()}
        self.sheet = max(ranks, key=ranks.__getitem__)
        return tables[self.sheet]


def _has_known_values(table: Table) -> bool:
    """Return whether the table has dates, or numbers under a known heading."""
    return any(
        column.holds == "dates" or (column.holds == "numbers" and is_known_heading(column.title))
        for column in table.columns
    )


def _holds_failures(table: Table) -> bool:
    """Return whether the table is plainly the data.

    A cover sheet has a few dates too, but neither numbers of failures nor severities beside them.
    """
    known = [
        column
        for column in table.columns
        if is_known_heading(column.title) and column.holds in ("numbers", "dates")
    ]
    has_numbers = any(
        column.holds == "numbers" and standard_term(column.title) != "row number" for column in known
    )
    describes_bugs = any(re.search("severity|priority", words(column.title)) for column in table.columns)
    return bool(known) and (has_numbers or describes_bugs or len(table) >= _MORE_THAN_A_COVER)


def _table_in(grid: Grid) -> tuple[Table, Notes]:
    return find_table(grid), grid.notes
