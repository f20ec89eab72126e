"""What there is to choose from in a source, even one that `read` refuses."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from ..core.errors import DataError
from .columns.categories import categories, usefulness
from .columns.row_filter import holds_lists, row_counts, unknown_among
from .formats.sources import Readable, Source
from .syntax.cells import as_cell
from .tables.first_rows import FirstRows, of_table, without_table
from .tables.sheets import SheetChooser


@dataclass(frozen=True)
class FilterColumn:
    name: str
    counts: Mapping[str, int]
    """The number of rows with each value. An empty cell has the value ""."""
    kept: tuple[str, ...]
    holds_lists: bool
    """Whether a row may have several values, and is kept for any one."""

    def keeping(self, wanted: Any) -> FilterColumn:
        """Under a filter. A value that it names stays on offer even if no row has it this week."""
        several = isinstance(wanted, Iterable) and not isinstance(wanted, str)
        values = [as_cell(value) for value in (wanted if several else [wanted])]
        counts = {**self.counts, **dict.fromkeys(unknown_among(values, self.counts), 0)}
        dropped = unknown_among(counts, values)
        return replace(self, counts=counts, kept=tuple(value for value in counts if value not in dropped))


@dataclass(frozen=True)
class Survey:
    sheets: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()
    categories: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """For each column that is fit to filter on, its distinct values."""
    sheet: str | None = None
    """The sheet that the columns are on."""
    filter_columns: tuple[FilterColumn, ...] = ()
    """The columns of `categories`, unfiltered."""
    first_rows: FirstRows = field(default=FirstRows(), compare=False, repr=False)
    """Under `columns`, if there are any."""

    def filters(self, where: Mapping[str, Any]) -> list[FilterColumn]:
        """The columns that `where` names or that are worth filtering on, the most useful first."""
        offered = [
            column.keeping(where[column.name]) if column.name in where else column
            for column in self.filter_columns
            if column.name in where or (len(column.counts) > 1 and usefulness(column.name) is not None)
        ]
        return sorted(offered, key=lambda column: usefulness(column.name) or 0)


def survey(
    source: Readable,
    *,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Survey:
    """The sheets, columns and filter values that `read` accepts, as far as they can be made out."""
    try:
        opened = Source(source, encoding, decimal)
    except DataError:
        return Survey()
    chooser = SheetChooser(opened)
    with suppress(DataError):
        table, _ = chooser.table(sheet)
        found = categories(table)
        counted = {column: row_counts(table, column) for column in map(table.column, found)}
        filters = (FilterColumn(c.name, rows, tuple(rows), holds_lists(c)) for c, rows in counted.items())
        return Survey(opened.sheets, table.names, found, chooser.sheet, tuple(filters), of_table(table))
    return Survey(opened.sheets, sheet=chooser.sheet, first_rows=without_table(opened, chooser.sheet))
