"""A table's layout: which column holds the failures, what kind of data they are, and what the other columns hold."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from ..syntax.headings import PERIOD
from ..syntax.words import UNITS, words
from ..tables.table import Column
from .tallies import Tally
from .vocabulary import Role

_START = re.compile(
    rf"(?:{PERIOD} )?(?:starts?|begin|from|von)(?: time| of {PERIOD})?(?: (?:{'|'.join(UNITS)}))?"
)
"""A heading such as "From", "Interval start" or "Start time (h)"."""


class Roles(dict[Column, Role | None]):
    """The role of each column. None marks numbers whose meaning is not known."""

    def having(self, *roles: Role | None) -> list[Column]:
        """Return the columns in any of the roles, in the order of `roles` and then from left to right."""
        return [column for role in roles for column in self if self[column] is role]

    def first(self, *roles: Role | None) -> Column | None:
        """Return the first of `having(*roles)`, or None."""
        return next(iter(self.having(*roles)), None)

    @cached_property
    def interval_starts(self) -> Column | None:
        """The column of numbers that says where each interval begins."""
        for column in self:
            if column.holds == "numbers" and _START.fullmatch(words(column.title)):
                return column
        return None


@dataclass(frozen=True)
class Layout:
    """How to read a table as failure data."""

    kind: Role
    column: Column
    """The column that holds the failures."""
    roles: Roles
    clock: Column | None = None
    """For counts, the column that says when each interval was. Its role is ENDS, LENGTH, PERIOD or DATES."""
    indicator: Column | None = None
    """The column that marks the times that ended in a failure."""
    censors: bool = False
    """Whether the `indicator` is reversed, so that 1 marks a censored time and 0 a failure."""
    parts: tuple[Column, ...] = ()
    """The counts of each severity, if they are to be added up. `column` is the first of them."""
    tallies: Mapping[str, Tally] = field(default_factory=dict)
    """For counts, any columns of fixed, reopened and open bugs, under the keys "fixed", "reopened" and "open"."""
