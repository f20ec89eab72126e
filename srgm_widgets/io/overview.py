"""What there is to choose from in a source, even one that `read` refuses."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass, field

from ..core.base.errors import DataError
from ..core.bugs.fields import Field
from .columns.row_filter import fields_of
from .columns.vocabulary import Role, named_role
from .columns.window_columns import describes_window
from .formats.sources import Readable, Source
from .layouts.series import is_casre
from .syntax.words import words
from .tables.first_rows import FirstRows, preview_of_table, preview_without_table
from .tables.sheets import SheetChooser
from .tables.table import Column, Table

# A menu of filters is of no use beyond these sizes.
_MOST_CATEGORIES = 40
_MOST_COLUMNS = 20
_LONGEST_CATEGORY = 60
_SAMPLED_CELLS = 200
_USUAL_FILTER = re.compile(
    r"(?:\w+ )?(?:type|tracker|resolution|reason|priority|severity|status|state|labels?|components?)"
)
_PROSE = re.compile(r"summary|title|subject|description|body|comments?|notes?")


@dataclass(frozen=True)
class Survey:
    """The sheets, columns and filter values of a source."""

    sheets: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()
    sheet: str | None = None
    """The sheet that the columns are on."""
    groups: dict[str, Field] = field(default_factory=dict, compare=False, repr=False)
    """The columns with few values, which are fit to filter on."""
    first_rows: FirstRows = field(default=FirstRows(), compare=False, repr=False)
    """A preview of the rows, under `columns` if a table was found."""

    @property
    def categories(self) -> dict[str, tuple[str, ...]]:
        """The values of each column in `groups`, without the empty one."""
        return {name: tuple(filter(None, column.values)) for name, column in self.groups.items()}


def survey(
    source: Readable,
    *,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Survey:
    """Return the sheets, columns and filter values that `read` accepts, as far as they can be made out."""
    try:
        opened = Source(source, encoding, decimal)
    except DataError:
        return Survey()
    chooser = SheetChooser(opened)
    with suppress(DataError):
        table, _ = chooser.table(sheet)
        return Survey(opened.sheets, table.names, chooser.sheet, _groups(table), preview_of_table(table))
    return Survey(opened.sheets, sheet=chooser.sheet, first_rows=preview_without_table(opened, chooser.sheet))


def _groups(table: Table) -> dict[str, Field]:
    """Return the fields that are fit to filter on, by name, with the usual ones first."""
    fields = fields_of(table)
    first_with_title = {column.title: column for column in reversed(table.columns)}
    likely = []
    for column in table.columns:
        repeats_a_title = column.title and first_with_title[column.title] is not column
        if not repeats_a_title and _could_group(table, column):
            likely.append(column)
    likely.sort(key=lambda column: not _USUAL_FILTER.fullmatch(words(column.title)))
    offered = [column for column in likely[:_MOST_COLUMNS] if _has_few_values(column, fields[column.name])]
    return {column.name: fields[column.name] for column in offered}


def _could_group(table: Table, column: Column) -> bool:
    """Return whether the column may hold categories, going by its heading and its first cells."""
    if describes_window(column) or _PROSE.fullmatch(words(column.title)):
        return False
    # Numbers are categories only under a heading such as "Severity", or in the last column of a CASRE file.
    is_grade = named_role(column) is Role.OTHER or (is_casre(table) and column is table.columns[-1])
    is_label = column.holds == "text" or (column.holds == "numbers" and is_grade)
    # The limit is generous, since cells that list several values differ more often than the values do.
    return is_label and len(set(column.cells[:_SAMPLED_CELLS])) <= 3 * _MOST_CATEGORIES


def _has_few_values(column: Column, cells: Field) -> bool:
    """Return whether the column has a few short values, which repeat or stand under a usual heading."""
    values = list(filter(None, cells.values))
    repeats = len(values) < sum(map(bool, column.cells)) or cells.holds != "one"
    is_few = 0 < len(values) <= _MOST_CATEGORIES and max(map(len, values)) <= _LONGEST_CATEGORY
    return is_few and bool(repeats or _USUAL_FILTER.fullmatch(words(column.title)))
