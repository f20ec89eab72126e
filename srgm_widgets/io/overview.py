"""What there is to choose from in a source, even one that `read` refuses."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field

from ..core.errors import DataError
from .columns.categories import categories
from .formats.sources import Readable, Source
from .tables.sheets import SheetChooser


@dataclass(frozen=True)
class Survey:
    sheets: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()
    categories: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """For each column that is fit to filter on, its distinct values."""
    sheet: str | None = None
    """The sheet that the columns are on."""


def survey(source: Readable, *, sheet: str | int | None = None, encoding: str | None = None) -> Survey:
    """The sheets, columns and filter values that `read` accepts, as far as they can be made out."""
    try:
        opened = Source(source, encoding, None)
    except DataError:
        return Survey()
    chooser = SheetChooser(opened)
    with suppress(DataError):
        table, _ = chooser.table(sheet)
        return Survey(opened.sheets, table.names, categories(table), chooser.sheet)
    return Survey(opened.sheets, sheet=chooser.sheet)
