"""The declaration of a known layout, and how a table is matched to one."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache

from ..syntax.words import words
from ..tables.table import Column, Table


@dataclass(frozen=True)
class KnownLayout:
    """The headings and conventions of one tool's tables.

    Headings match whatever their case and punctuation. A "|" separates alternative spellings, the best first.
    """

    name: str
    required: tuple[str, ...]
    """The headings that identify the layout. A table must have every one."""
    roles: Mapping[str, str]
    """The heading of each role. A table need not have them all."""
    page_sizes: tuple[int, ...] = ()
    """The numbers of records at which an export or a reply is cut off."""
    open_statuses: str = ""
    closed_statuses: str = ""
    """The tracker's default open and closed statuses, separated by "|". Needed where the general word lists fail."""
    dates_close: bool = False
    """Whether a bug has a date of fixing exactly when the tracker counts its status as closed."""
    keeps_dates: bool = False
    """Whether a bug keeps its date of fixing when it is opened again."""
    mixes_scales: bool = False
    """Whether the tracker documents its numbered and named severities as one scale."""

    def is_open_status(self, status: str) -> bool:
        return _is_among(status, self.open_statuses)

    def is_closed_status(self, status: str) -> bool:
        return _is_among(status, self.closed_statuses)

    def columns_in(self, table: Table) -> dict[str, Column]:
        """Return the column of each role that `table` has."""
        titled = _by_title(table)
        columns = {role: _find(heading, titled) for role, heading in self.roles.items()}
        return {role: column for role, column in columns.items() if column}


def recognise(table: Table, layouts: Iterable[KnownLayout]) -> KnownLayout | None:
    """Return the first of `layouts` whose required headings `table` has, or None."""
    titled = _by_title(table)
    for layout in layouts:
        if all(_find(heading, titled) for heading in layout.required):
            return layout
    return None


def _is_among(text: str, spellings: str) -> bool:
    return bool(spellings) and words(text) in _spelled(spellings)


@cache
def _spelled(spellings: str) -> frozenset[str]:
    return frozenset(map(words, spellings.split("|")))


def _by_title(table: Table) -> dict[str, Column]:
    """Return the columns by the words of their titles. Of several with one title, the first is kept."""
    return {words(column.title): column for column in reversed(table.columns)}


def _find(heading: str, titled: Mapping[str, Column]) -> Column | None:
    """Return the column with the best of the spellings in `heading`, or None."""
    return next((titled[title] for title in map(words, heading.split("|")) if title in titled), None)
