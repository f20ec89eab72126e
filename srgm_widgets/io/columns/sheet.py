"""A table as the guess sees it: each column with its heading, its values and its role so far."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ...core.base.arrays import Array
from ...core.base.errors import DataError
from ..layouts.sheets import declared_roles
from ..sequences import finite, is_running_total, is_whole, never_falls
from ..syntax.headings import FAILURE, RUNNING, names_a_date
from ..syntax.patterns import has_digit
from ..syntax.words import words
from ..tables.table import Column, Table
from ..values.dates import is_serial
from ..values.numbers import NumberParser
from .tallies import balancing_roles
from .vocabulary import BACKLOG, FIXED, REOPENED, SEVERITY, Role, kind_in_prose, named_role
from .window_columns import describes_window

_PANDAS_PERIOD = re.compile(r"\d{4}-\d\d-\d\d/\d{4}-\d\d-\d\d|\d{4}Q\d")
_CALENDAR_PERIOD = re.compile(
    r"(?:week|wk|month|woche)(?: (?:end|start|begin|commenc|of)\w*)?|w [ec]|\w+ (?:ending|ended)"
)
_DECLARED: dict[str | None, Role] = {**{role.value: role for role in Role}, "found": Role.COUNTS}
_Finding = TypeVar("_Finding")
MOST_COMPARED = 8
"""Columns are compared in pairs only among the first few, or a wide table would take too long."""


@dataclass(frozen=True, eq=False)
class Candidate:
    column: Column
    role: Role | None
    """None for numbers whose meaning is not known."""
    sheet: Sheet = field(repr=False)

    @cached_property
    def title(self) -> str:
        return words(self.column.title)

    @property
    def declared(self) -> str | None:
        return self.sheet.declared.get(self.column)

    @cached_property
    def values(self) -> Array:
        """For one of several severities that are read together, the sum of them all."""
        parts = self.sheet.parts if self.column in self.sheet.parts else ()
        peek = self.sheet.numbers.peek
        return np.nansum([*map(peek, parts)], axis=0) if parts else peek(self.column)

    @property
    def is_whole(self) -> bool:
        return is_whole(self.values)

    @property
    def climbs(self) -> bool:
        return never_falls(self.values) and bool(np.ptp(finite(self.values)))

    @property
    def is_constant(self) -> bool:
        cells = self.column.cells
        return len(cells) > 2 and all(cell == cells[0] for cell in cells)

    @property
    def labels_the_rows(self) -> bool:
        """As "B12" names a build. One label for every row names the product instead."""
        if self.role is Role.INDEX:
            return self.title != "unnamed 0"
        cells = self.column.cells
        leads = self.column in self.sheet.table.columns[:2] and self.column.holds == "text"
        return leads and all(map(has_digit, cells)) and len(set(cells)) >= min(2, len(cells))

    def says(self, pattern: str | re.Pattern[str]) -> bool:
        return bool(re.search(pattern, self.title))

    def counts_from(self, *firsts: int) -> bool:
        return any(np.array_equal(self.values, np.arange(self.values.size) + first) for first in firsts)

    def adds_up(self, parts: Candidate) -> bool:
        return parts is not self and is_running_total(self.values, parts.values)


@dataclass(frozen=True, eq=False)
class Sheet:
    """`kind` and `column` are what the user asked for, if anything."""

    table: Table
    numbers: NumberParser
    kind: Role | None
    column: Column | None
    declared: Mapping[Column, str]
    roles: Mapping[Column, Role | None]
    tallies: Mapping[str, str | None]
    """The columns that the user has named as the fixed, reopened or open bugs."""
    parts: tuple[Column, ...] = ()
    """The columns that are read as one, by adding them up."""

    @classmethod
    def by_headings(
        cls,
        table: Table,
        numbers: NumberParser,
        kind: Role | None,
        column: Column | None,
        tallies: Mapping[str, str | None],
    ) -> Sheet:
        declared = declared_roles(table) or balancing_roles(table, numbers)
        roles = {column: _by_heading(column, declared.get(column)) for column in table.columns}
        for name in filter(None, tallies.values()):
            if table.column(name) is column:
                raise DataError(f"Column {name} cannot hold both the new failures and other bugs.")
            roles[table.column(name)] = Role.TEXT  # It is no candidate for anything else.
        return cls(table, numbers, kind, column, declared, roles, tallies)

    def rescored(self, signs: Mapping[Role | None, Iterable[Sign]]) -> Sheet:
        """Each column in the role that scores best. The role that it has already scores 1."""

        def best(c: Candidate) -> Role | None:
            return max((c.role, *signs), key=lambda role: (role is c.role) + score(c, signs.get(role, ())))

        return replace(self, roles={column: best(c) for column, c in self.candidates.items()})

    @cached_property
    def candidates(self) -> dict[Column, Candidate]:
        return {column: Candidate(column, role, self) for column, role in self.roles.items()}

    @cached_property
    def _by_role(self) -> dict[Role | None, list[Candidate]]:
        return {role: [c for c in self.candidates.values() if c.role is role] for role in (None, *Role)}

    @cached_property
    def _findings(self) -> dict[object, Any]:
        return {}

    def once(self, find: Callable[[Sheet], _Finding]) -> _Finding:
        """What `find` says of the whole sheet, worked out once for all of its columns."""
        if find not in self._findings:
            self._findings[find] = find(self)
        return self._findings[find]

    def having(self, *roles: Role | None) -> list[Candidate]:
        return [c for role in roles for c in self._by_role[role]]

    def first(self, *roles: Role | None) -> Candidate | None:
        return next((c for role in roles for c in self._by_role[role]), None)

    def declared_as(self, role: str) -> Candidate | None:
        return next((self.candidates[c] for c, declared in self.declared.items() if declared == role), None)

    @cached_property
    def unknown(self) -> list[Candidate]:
        """The first few columns of numbers whose meaning is not known."""
        return self.having(None)[:MOST_COMPARED]

    def total_of(self, parts: Candidate) -> Candidate | None:
        """Among the `unknown` columns, the running total of `parts`."""
        return next((c for c in self.unknown if parts in self.unknown and c.adds_up(parts)), None)

    @cached_property
    def hint(self) -> Role | None:
        """The kind that the prose above the table mentions."""
        return kind_in_prose("\n".join(self.table.prose))

    @cached_property
    def severities(self) -> list[Candidate]:
        """The counts for each severity, if there are several."""
        found = [c for c in self.having(Role.COUNTS, None, Role.OTHER) if c.says(SEVERITY) and c.is_whole]
        return found if len(found) > 1 else []

    @cached_property
    def fixed(self) -> Candidate | None:
        return self._tally("fixed", FIXED)

    @cached_property
    def reopened(self) -> Candidate | None:
        return self._tally("reopened", REOPENED)

    @cached_property
    def open(self) -> Candidate | None:
        return self._tally("open", BACKLOG)

    def _tally(self, role: str, pattern: re.Pattern[str]) -> Candidate | None:
        numeric = self.having(Role.COUNTS, Role.TOTALS, Role.OTHER, None)
        named = [c for c in numeric if c.declared == role or _counts_bugs(c, pattern)]
        return min(named, key=lambda c: c.declared != role, default=None)

    def balances(self, found: Array) -> bool:
        """Whether the bugs `found` so far are those that are open, and those that were fixed."""
        if not self.open or not self.fixed:
            return False
        fixed = self.fixed.values
        return any(np.array_equal(found, self.open.values + gone) for gone in (fixed, np.cumsum(fixed)))


class Sign(NamedTuple):
    """Evidence about a column that has one of the roles `among`."""

    weight: int
    among: Collection[Role | None]
    test: Callable[[Candidate], object] = lambda _: True


def score(candidate: Candidate, signs: Iterable[Sign]) -> int:
    return sum(sign.weight for sign in signs if candidate.role in sign.among and sign.test(candidate))


def _counts_bugs(c: Candidate, state: re.Pattern[str]) -> bool:
    """Whether the heading names bugs in that state, as "Hours remaining" and "Tests done" do not."""
    rest = rf"{FAILURE}|{RUNNING}|tickets?|number|no|of|count|still|at|end"
    title = c.title.replace("re open", "reopen")
    return bool(state.search(title)) and sum(not re.fullmatch(rest, word) for word in title.split()) == 1


def _by_heading(column: Column, declared: str | None) -> Role | None:
    if describes_window(column):
        return Role.TEXT
    if column.holds == "dates" or _holds_serial_dates(column):
        return Role.DATES
    role = _DECLARED.get(declared) or named_role(column)
    if column.holds == "numbers" or (declared and not column.title):
        return role
    is_period = role in (Role.PERIOD, Role.ENDS) or _PANDAS_PERIOD.fullmatch(column.cells[0])
    return Role.PERIOD if column.holds == "text" and is_period else Role.TEXT


def _holds_serial_dates(column: Column) -> bool:
    named = names_a_date(column.title) or _CALENDAR_PERIOD.fullmatch(words(column.title))
    return column.holds == "numbers" and bool(named) and all(map(is_serial, filter(None, column.cells[:50])))
