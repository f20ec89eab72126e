"""The columns beside a sheet's counts that tell how many bugs are open: those fixed, reopened and still open."""

from __future__ import annotations

import re
from collections.abc import Mapping
from itertools import permutations
from typing import NamedTuple

import numpy as np

from ..syntax.headings import RUNNING
from ..syntax.words import words
from ..tables.table import Column, Table
from ..values.numbers import NumberParser
from .vocabulary import COUNTING, named_role

TALLY_ROLES = {
    "fixed": "Fixed in each interval",
    "cumulative-fixed": "Running total of fixes",
    "reopened": "Reopened in each interval",
    "cumulative-reopened": "Running total of reopened",
    "open": "Bugs still open",
}
"""The roles that the option `columns` of `read` can give them, each with its name on a page."""
_MOST_COMPARED, _FEWEST_ROWS = 6, 4


class Tally(NamedTuple):
    column: Column
    is_total: bool | None = None
    """Whether it is a running total, if the user has said."""

    @property
    def is_named_a_total(self) -> bool:
        return bool(re.search(rf"\b{RUNNING}\b", words(self.column.title)))


def chosen_tallies(
    guessed: Mapping[str, Column], given: Mapping[str, str | None], table: Table
) -> dict[str, Tally]:
    """Return the tallies as "fixed", "reopened" and "open". What the user has `given` replaces a guess."""
    named = {role.removeprefix("cumulative-") for role in given}
    # A column of open bugs would overrule the fixes that the user has pointed to.
    if any(given.values()):
        named.add("open")
    tallies = {
        what: Tally(column)
        for what, column in guessed.items()
        if what not in named and column.name not in given.values()
    }
    # Of two roles for the same bugs, such as "fixed" and "cumulative-fixed", the later one stands.
    for role, name in given.items():
        if name:
            tallies[role.removeprefix("cumulative-")] = Tally(
                table.column(name), role.startswith("cumulative-")
            )
    return tallies


def balancing_roles(table: Table, numbers: NumberParser) -> dict[Column, str]:
    """Find the found, fixed and open bugs in any language: each row's open ones follow from the other two."""
    if len(table) < _FEWEST_ROWS or not 3 <= len(table.columns) <= 2 * _MOST_COMPARED:
        return {}
    numeric = [column for column in table.columns if column.holds == "numbers" and column.title][
        :_MOST_COMPARED
    ]
    if sum(named_role(column) in COUNTING for column in numeric) == 1:  # Then the headings are understood.
        return {}
    for found, fixed, still_open in permutations(numeric, 3):
        new, gone, left = map(numbers.peek, (found, fixed, still_open))
        all_vary = np.ptp(new) and np.ptp(gone) and np.ptp(left)
        balances = np.array_equal(np.diff(left), (new - gone)[1:])
        if all_vary and balances:
            return {found: "found", fixed: "fixed", still_open: "open"}
    return {}
