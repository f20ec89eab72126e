"""Tallies: the columns beside the failure counts that count the bugs fixed, reopened and still open."""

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
"""The roles that the option `columns` of `read` can give a tally, each with its name on a page."""
_MOST_BALANCED = 6
"""The number of columns that `balancing_roles` looks at. It tries every ordered triple, so this must be small."""
_FEWEST_ROWS = 4
"""Fewer rows could balance by chance."""


class Tally(NamedTuple):
    """A column of fixed, reopened or open bugs."""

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
    overruled = {role.removeprefix("cumulative-") for role in given}
    # Once the user names a tally, drop a guessed column of open bugs, which would take precedence over the fixes.
    if any(given.values()):
        overruled.add("open")
    tallies = {
        state: Tally(column)
        for state, column in guessed.items()
        if state not in overruled and column.name not in given.values()
    }
    # Of two roles for the same bugs, such as "fixed" and "cumulative-fixed", the later one wins.
    for role, name in given.items():
        if name:
            state = role.removeprefix("cumulative-")
            tallies[state] = Tally(table.column(name), is_total=role.startswith("cumulative-"))
    return tallies


def balancing_roles(table: Table, numbers: NumberParser) -> dict[Column, str]:
    """Return the columns of found, fixed and open bugs, recognised by their values, or {} if no three balance.

    Three columns balance if, from row to row, open changes by found minus fixed. This works in any language.
    """
    # A much wider table is likelier to be a list of reports than a summary of counts.
    has_few_columns = 3 <= len(table.columns) <= 2 * _MOST_BALANCED
    if len(table) < _FEWEST_ROWS or not has_few_columns:
        return {}
    numeric = [column for column in table.columns if column.holds == "numbers" and column.title]
    numeric = numeric[:_MOST_BALANCED]
    named_as_counts = [column for column in numeric if named_role(column) in COUNTING]
    if len(named_as_counts) == 1:  # The headings are understood, so they decide.
        return {}
    for found, fixed, still_open in permutations(numeric, 3):
        n_found, n_fixed, n_open = map(numbers.peek, (found, fixed, still_open))
        all_vary = np.ptp(n_found) and np.ptp(n_fixed) and np.ptp(n_open)
        if all_vary and np.array_equal(np.diff(n_open), (n_found - n_fixed)[1:]):
            return {found: "found", fixed: "fixed", still_open: "open"}
    return {}
