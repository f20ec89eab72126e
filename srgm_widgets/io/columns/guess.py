"""The working guess at what a table's columns hold, and the clues by which a column is scored.

The guess starts from the headings. `choice.py` revises it by the clues in the `*_clues.py` files, and decides.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ...core.base.arrays import Array
from ...core.base.errors import DataError
from ..layouts.series import declared_roles
from ..sequences import could_be_counts, finite, is_running_total, never_falls
from ..syntax.headings import FAILURE, RUNNING, names_a_date
from ..syntax.patterns import has_digit
from ..syntax.words import words
from ..tables.table import Column, Table
from ..values.dates import is_serial_date
from ..values.numbers import NumberParser
from .tallies import balancing_roles
from .vocabulary import BACKLOG, FIXED, REOPENED, SEVERITY, Role, kind_in_prose, named_role
from .window_columns import describes_window

MOST_COMPARED = 8
"""Columns are compared in pairs only among the first few, or a wide table would take too long."""
ANY_ROLE = (None, *Role)

_PANDAS_PERIOD = re.compile(r"\d{4}-\d\d-\d\d/\d{4}-\d\d-\d\d|\d{4}Q\d")
"""A week or a quarter as pandas writes it: "2025-03-03/2025-03-09" or "2025Q1"."""
_CALENDAR_PERIOD = re.compile(
    r"(?:week|wk|month|woche)(?: (?:end|start|begin|commenc|of)\w*)?|w [ec]|\w+ (?:ending|ended)"
)
"""Headings such as "Week ending" or "w/c", which may stand above dates without saying "date"."""
_TALLY_FILLER = re.compile(rf"{FAILURE}|{RUNNING}|tickets?|number|no|of|count|still|at|end")
"""The words that may stand beside "fixed", "reopened" or "open" in the heading of a count of bugs."""
_DECLARED_ROLES: dict[str | None, Role] = {**{role.value: role for role in Role}, "found": Role.COUNTS}
_SAMPLED_CELLS = 50
_Result = TypeVar("_Result")


@dataclass(frozen=True, eq=False)
class Candidate:
    """A column, with the role that it has in one guess."""

    column: Column
    role: Role | None
    """None for numbers whose meaning is not known."""
    guess: RoleGuess = field(repr=False)

    @cached_property
    def heading(self) -> str:
        """The column's title as lower-case words, without punctuation."""
        return words(self.column.title)

    @property
    def declared(self) -> str | None:
        """The role that a known layout gives the column, if any."""
        return self.guess.declared.get(self.column)

    @cached_property
    def values(self) -> Array:
        """The cells as numbers, or NaN. If this is one of the `summed` severities, the sum of them all."""
        peek = self.guess.numbers.peek
        if self.column in self.guess.summed:
            return np.nansum([peek(column) for column in self.guess.summed], axis=0)
        return peek(self.column)

    @property
    def could_be_counts(self) -> bool:
        """Whether the values are whole numbers, none of them negative."""
        return could_be_counts(self.values)

    @property
    def climbs(self) -> bool:
        """Whether the values never fall, and rise at least once."""
        return never_falls(self.values) and bool(np.ptp(finite(self.values)))

    @property
    def is_constant(self) -> bool:
        """Whether every cell is the same. That takes three rows, since two may be equal by chance."""
        cells = self.column.cells
        return len(cells) > 2 and all(cell == cells[0] for cell in cells)

    @property
    def has_short_title(self) -> bool:
        """Whether the title is as short as the tools' own abbreviations, such as "T", "IF" and "CFC"."""
        return len(self.column.title) < 4

    @property
    def labels_the_rows(self) -> bool:
        """Whether the column numbers the rows, or gives each row a label such as the build "B12"."""
        if self.role is Role.INDEX:
            return self.heading != "unnamed 0"  # The index that pandas adds says nothing about the test.
        is_leading_text = self.column in self.guess.table.columns[:2] and self.column.holds == "text"
        cells = self.column.cells
        if not is_leading_text or not all(map(has_digit, cells)):
            return False
        # The same label on every row names the product, not the row.
        return len(cells) < 2 or len(set(cells)) > 1

    def heading_has(self, pattern: str | re.Pattern[str]) -> bool:
        """Return whether the regular expression matches anywhere in `heading`."""
        return bool(re.search(pattern, self.heading))

    def is_beside(self, *roles: Role) -> bool:
        """Return whether the table has a column in any of the roles. This column counts too."""
        return self.guess.first(*roles) is not None

    def counts_up_from(self, *firsts: int) -> bool:
        """Return whether the values go up one by one, starting at any of `firsts`."""
        return any(np.array_equal(self.values, np.arange(self.values.size) + first) for first in firsts)

    def is_running_total_of(self, other: Candidate) -> bool:
        return other is not self and is_running_total(self.values, other.values)


@dataclass(frozen=True, eq=False)
class RoleGuess:
    """The role that each column of a table is thought to have so far."""

    table: Table
    numbers: NumberParser
    asked_kind: Role | None
    """The user's option `kind`."""
    asked_column: Column | None
    """The user's option `column`."""
    asked_tallies: Mapping[str, str | None]
    """The columns that the user has named as the fixed, reopened or open bugs, by role."""
    declared: Mapping[Column, str]
    """The roles given by a known layout such as SFRAT's, or else by `balancing_roles`."""
    roles: Mapping[Column, Role | None]
    summed: tuple[Column, ...] = ()
    """The columns of severities that are read as one, by adding them up."""

    @classmethod
    def from_headings(
        cls,
        table: Table,
        numbers: NumberParser,
        asked_kind: Role | None,
        asked_column: Column | None,
        asked_tallies: Mapping[str, str | None],
    ) -> RoleGuess:
        """Return the first guess, which goes by known layouts, headings and the type of the cells."""
        declared = declared_roles(table) or balancing_roles(table, numbers)
        roles = {column: _role_by_heading(column, declared.get(column)) for column in table.columns}
        for name in asked_tallies.values():
            if not name:
                continue
            tally = table.column(name)
            if tally is asked_column:
                raise DataError(f"Column {name} cannot hold both the new failures and other bugs.")
            roles[tally] = Role.TEXT  # As text, it is not considered for the failures.
        return cls(table, numbers, asked_kind, asked_column, asked_tallies, declared, roles)

    def revised(self, clues_by_role: Mapping[Role | None, Iterable[Clue]]) -> RoleGuess:
        """Return a guess with each column in the role whose clues score highest.

        A column's present role has a head start of 1 and wins a tie, so another role must score 2 to replace it.
        """

        def best_role(candidate: Candidate) -> Role | None:
            def role_score(role: Role | None) -> int:
                head_start = 1 if role is candidate.role else 0
                return head_start + score(candidate, clues_by_role.get(role, ()))

            return max((candidate.role, *clues_by_role), key=role_score)

        roles = {column: best_role(candidate) for column, candidate in self.candidates.items()}
        return replace(self, roles=roles)

    @cached_property
    def candidates(self) -> dict[Column, Candidate]:
        return {column: Candidate(column, role, self) for column, role in self.roles.items()}

    @cached_property
    def _by_role(self) -> dict[Role | None, list[Candidate]]:
        by_role: dict[Role | None, list[Candidate]] = {role: [] for role in ANY_ROLE}
        for candidate in self.candidates.values():
            by_role[candidate.role].append(candidate)
        return by_role

    @cached_property
    def _results(self) -> dict[object, Any]:
        return {}

    def cached(self, function: Callable[[RoleGuess], _Result]) -> _Result:
        """Return `function(self)`, worked out only once however many columns ask for it."""
        if function not in self._results:
            self._results[function] = function(self)
        return self._results[function]

    def having(self, *roles: Role | None) -> list[Candidate]:
        """Return the columns in any of the roles, in the order of `roles` and then from left to right."""
        return [candidate for role in roles for candidate in self._by_role[role]]

    def first(self, *roles: Role | None) -> Candidate | None:
        """Return the first of `having(*roles)`, or None."""
        for role in roles:
            if self._by_role[role]:
                return self._by_role[role][0]
        return None

    def declared_as(self, role: str) -> Candidate | None:
        """Return the first column to which a known layout gives `role`, or None."""
        for column, declared in self.declared.items():
            if declared == role:
                return self.candidates[column]
        return None

    @cached_property
    def unknown(self) -> list[Candidate]:
        """The first few columns of numbers whose meaning is not known."""
        return self.having(None)[:MOST_COMPARED]

    def running_total_of(self, steps: Candidate) -> Candidate | None:
        """Return the column that is the running total of `steps`, or None. Both columns must be among `unknown`."""
        if steps not in self.unknown:
            return None
        return next((total for total in self.unknown if total.is_running_total_of(steps)), None)

    @cached_property
    def kind_in_prose(self) -> Role | None:
        """The kind that the prose above the table mentions."""
        return kind_in_prose("\n".join(self.table.prose))

    @cached_property
    def severities(self) -> list[Candidate]:
        """The columns that each count the bugs of one severity. Empty unless there are at least two."""
        numeric = self.having(Role.COUNTS, None, Role.OTHER)
        severities = [other for other in numeric if other.heading_has(SEVERITY) and other.could_be_counts]
        return severities if len(severities) > 1 else []

    @cached_property
    def fixed(self) -> Candidate | None:
        """The column that counts the bugs fixed."""
        return self._tally("fixed", FIXED)

    @cached_property
    def reopened(self) -> Candidate | None:
        """The column that counts the bugs reopened."""
        return self._tally("reopened", REOPENED)

    @cached_property
    def open(self) -> Candidate | None:
        """The column that counts the bugs still open."""
        return self._tally("open", BACKLOG)

    def _tally(self, role: str, state: re.Pattern[str]) -> Candidate | None:
        """Return the column that is declared to have `role`, or else the first whose heading names bugs in `state`."""
        numeric = self.having(Role.COUNTS, Role.TOTALS, Role.OTHER, None)
        for candidate in numeric:
            if candidate.declared == role:
                return candidate
        return next((candidate for candidate in numeric if _names_bugs_in(state, candidate.heading)), None)

    def equals_open_plus_fixed(self, found_so_far: Array) -> bool:
        """Return whether the bugs found up to each row are the open ones plus those fixed by then."""
        if not self.open or not self.fixed:
            return False
        # The fixes may be given as a running total, or for each interval.
        readings = (self.fixed.values, np.cumsum(self.fixed.values))
        return any(np.array_equal(found_so_far, self.open.values + fixed) for fixed in readings)


class Clue(NamedTuple):
    """A piece of evidence: a column that has one of the `roles` and passes the `test` scores `weight`.

    Weights are judgements, not measurements. The comment above each clue says what it must outrank.
    """

    weight: int
    roles: Collection[Role | None]
    test: Callable[[Candidate], object] = lambda _: True


def score(candidate: Candidate, clues: Iterable[Clue]) -> int:
    """Return the total weight of the clues that apply to the column."""
    return sum(clue.weight for clue in clues if candidate.role in clue.roles and clue.test(candidate))


def _names_bugs_in(state: re.Pattern[str], heading: str) -> bool:
    """Return whether the heading counts bugs in `state`. "Bugs remaining" does, but "Hours remaining" does not."""
    heading = heading.replace("re open", "reopen")
    if not state.search(heading):
        return False
    telling_words = [word for word in heading.split() if not _TALLY_FILLER.fullmatch(word)]
    return len(telling_words) == 1  # The word for the state must be the only one left.


def _role_by_heading(column: Column, declared: str | None) -> Role | None:
    """Return the role that a known layout or the heading gives, as far as the type of the cells allows it."""
    if describes_window(column):
        return Role.TEXT
    if column.holds == "dates" or _holds_serial_dates(column):
        return Role.DATES
    role = _DECLARED_ROLES.get(declared) or named_role(column)
    is_declared_by_position = declared and not column.title
    if column.holds == "numbers" or is_declared_by_position:
        return role
    is_period = role in (Role.PERIOD, Role.ENDS) or _PANDAS_PERIOD.fullmatch(column.cells[0])
    return Role.PERIOD if column.holds == "text" and is_period else Role.TEXT


def _holds_serial_dates(column: Column) -> bool:
    """Return whether the column is named like dates, and holds numbers that stand for dates, as Excel's do."""
    is_named_like_dates = names_a_date(column.title) or _CALENDAR_PERIOD.fullmatch(words(column.title))
    if column.holds != "numbers" or not is_named_like_dates:
        return False
    return all(is_serial_date(cell) for cell in column.cells[:_SAMPLED_CELLS] if cell)
