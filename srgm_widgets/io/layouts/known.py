"""What a declaration says, and how a table is matched to one."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from ..syntax.words import words
from ..tables.table import Column, Table


@dataclass(frozen=True)
class KnownLayout:
    """Headings match whatever their case and punctuation. A bar parts the spellings of one, the best first."""

    name: str
    signs: tuple[str, ...]
    """The headings that a table must all have."""
    roles: Mapping[str, str]
    """The heading of each role. A table need not have them all."""
    page_sizes: tuple[int, ...] = ()
    """The numbers of records at which an export or a reply is cut off."""

    def columns_in(self, table: Table) -> dict[str, Column]:
        """The column of each role that `table` has."""
        titled = _by_title(table)
        return {role: column for role, heading in self.roles.items() if (column := _find(heading, titled))}


def recognise(table: Table, layouts: Iterable[KnownLayout]) -> KnownLayout | None:
    """The first of `layouts` whose signs `table` has."""
    titled = _by_title(table)
    return next((layout for layout in layouts if all(_find(sign, titled) for sign in layout.signs)), None)


def _by_title(table: Table) -> dict[str, Column]:
    return {words(column.title): column for column in reversed(table.columns)}


def _find(heading: str, titled: Mapping[str, Column]) -> Column | None:
    return next((titled[title] for title in map(words, heading.split("|")) if title in titled), None)
