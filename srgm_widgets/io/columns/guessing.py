"""What a column holds when its name does not say. Every guess is reported."""

from __future__ import annotations

import numpy as np

from ...core.arrays import Array
from ...core.messages import Advice, Message, Option, Remedy
from ..notes import Notes, changed_by
from ..sequences import finite, is_running_total, is_whole, mostly_rises, never_falls, rises, tends_to_fall
from ..syntax.words import words
from ..tables.table import Column
from ..values.numbers import NumberParser
from .roles import Roles
from .vocabulary import KINDS, Role, names_a_backlog


class Guesser:
    """`hint` is the kind that the prose above the table mentions."""

    def __init__(self, roles: Roles, numbers: NumberParser, hint: Role | None, notes: Notes) -> None:
        self._roles, self._numbers, self._hint, self._notes = roles, numbers, hint, notes

    def column(self) -> Column | None:
        """The likeliest column of failure data, where none is named as such."""
        roles, peek = self._roles, self._numbers.peek
        unknown = roles.having(None)[:8]
        whole = [column for column in unknown if is_whole(peek(column))]
        clock, time = roles.first(Role.PERIOD, Role.ENDS, Role.LENGTH, Role.CLOCK), roles.first(Role.CLOCK)
        if time and (not whole or (clock is time and (roles.first(Role.INDEX) or not rises(peek(time))))):
            return time
        if clock and (whole or not unknown):
            return whole[0] if whole else clock
        for parts in unknown:
            for totals in unknown:
                if totals is not parts and is_running_total(peek(totals), peek(parts)):
                    others = [column for column in unknown if column not in (parts, totals)]
                    if parts in whole and others and rises(peek(others[0])):
                        roles.update({others[0]: Role.ENDS, totals: Role.TOTALS})
                    else:
                        roles[totals] = Role.TOTALS if self._is_counts(parts) else Role.TIMES
                    return parts
        if len(unknown) > 1 and not roles.first(Role.INDEX):
            return self._beside_a_clock(unknown[0], unknown[1]) or unknown[0]
        return unknown[0] if unknown else None

    def kind(self, column: Column) -> Role:
        values, role = self._numbers.peek(column), self._roles.get(column)
        counts = self._is_counts(column)
        parts, totals = (Role.COUNTS, Role.TOTALS) if counts else (Role.GAPS, Role.TIMES)
        if self._hint is parts or self._roles.first(totals):
            kind = parts
        else:
            cumulative = self._hint is totals or self._looks_cumulative(column, counts=counts)
            kind = totals if cumulative else parts
        if kind is totals:
            if kind is not self._hint and not (role is Role.MOMENT and values.size > 5):
                self._report(column, kind, parts)
        elif never_falls(values):
            self._report(column, kind, totals)
        elif kind is not self._hint:
            clock = self._roles.first(Role.DATES, Role.ENDS, Role.LENGTH, Role.PERIOD, Role.CLOCK)
            could_be_either = role is None and is_whole(values) and not clock
            self._report(column, kind, (Role.GAPS if counts else Role.COUNTS) if could_be_either else None)
        return kind

    def counts_or_totals(self, column: Column) -> Role:
        """For a column such as "Defects", which may be either. "FC" is counts by convention."""
        values = finite(self._numbers.peek(column))
        if names_a_backlog(column.title):
            self._notes.assume(
                f"column {column.name} taken as new failures. If it holds the bugs that are still open, it cannot "
                "show reliability growth: export the number of new ones"
            )
        if self._hint is not Role.COUNTS and not self._roles.first(Role.TOTALS) and values.size > 2:
            climbs = never_falls(values) and values[-1] > values[0]
            beyond_chance = np.unique(values).size > 3 and (values.size > 5 or rises(values))
            by_convention = words(column.title) in ("fc", "fault", "")
            if not climbs and mostly_rises(values):
                row, fall = _first_fall(column, self._numbers.peek(column))
                self._notes.assume(
                    f"column {column.name} was added up, though it rises like a running total. If it is one, "
                    f"correct {column.place} {column.lines[row]}, where it falls {fall}"
                )
            elif climbs and by_convention and beyond_chance:
                totals = Role.TOTALS.value
                note = Message(
                    f"column {column.name} was added up, though it never falls and looks like a running total (",
                    Option("kind", totals),
                    " reads it as one)",
                )
                self._notes.assume(Advice(note, Remedy("Read as a running total", {"kind": totals})))
            elif climbs and not by_convention:
                is_total = self._hint is Role.TOTALS or beyond_chance
                kind, other = (Role.TOTALS, Role.COUNTS) if is_total else (Role.COUNTS, Role.TOTALS)
                self._report(column, kind, other)
                return kind
        return Role.COUNTS

    def _report(self, column: Column, kind: Role, other: Role | None) -> None:
        guess = f"{KINDS[kind].lower()} assumed from the values in column {column.name}"
        if other:
            self._notes.assume(Message(guess, " (", Option("kind", other.value), " is the other reading)"))
        else:
            self._notes.assume(changed_by(guess, "kind"))

    def _looks_cumulative(self, column: Column, *, counts: bool) -> bool:
        values = self._numbers.peek(column)
        if never_falls(values):
            present = finite(values)
            return present.size >= (4 if counts else 2) and present[-1] > present[0]
        if mostly_rises(values) and not values[-1] < 0:
            row, fall = _first_fall(column, values)
            problem = Message(f"the values rise like a running total, but here fall {fall}. Correct that")
            if not counts:  # Gaps do lengthen, but counts do not climb row after row.
                problem += Message(
                    ". Only if each is the time since the failure before, set ", Option("kind", "gaps")
                )
            raise column.error(row, problem)
        return False

    def _is_counts(self, column: Column) -> bool:
        roles, values = self._roles, self._numbers.peek(column)
        if roles.get(column) not in (None, Role.OTHER, Role.INDEX) or not is_whole(values):
            return False
        if roles.first(Role.TOTALS, Role.PERIOD, Role.ENDS, Role.LENGTH, Role.CLOCK, Role.DATES):
            return True
        if self._hint:
            return self._hint in (Role.COUNTS, Role.TOTALS)
        steps = finite(np.diff(values, prepend=0) if never_falls(values) else values)
        if not roles.first(Role.INDEX):
            return bool(
                (steps == 0).any() and tends_to_fall(steps) and steps.max() < 100 and not never_falls(values)
            )
        others = [self._numbers.peek(other) for other in roles.having(None) if other is not column]
        if len(others) == 1 and never_falls(others[0]) and not rises(others[0]) and steps.max(initial=0) > 50:
            return False  # Musa's tables give each failure's number, its gap and its day.
        has_covariates = len(others) > 1
        return has_covariates or tends_to_fall(steps) or steps.max(initial=0) < 10

    def _beside_a_clock(self, left: Column, right: Column) -> Column | None:
        """Of two columns, the one that counts failures, if the other can be the time."""
        peek = self._numbers.peek
        pairs = [(a, b) for a, b in ((left, right), (right, left)) if rises(peek(a)) and is_whole(peek(b))]
        if not pairs:
            return None
        clock, counts = min(pairs, key=lambda pair: not _is_even(peek(pair[0])))
        self._roles[clock] = Role.ENDS
        self._notes.assume(f"column {clock.name} taken as the time")
        return counts


def _first_fall(column: Column, values: Array) -> tuple[int, str]:
    rows = np.flatnonzero(np.isfinite(values))
    step = int((np.diff(values[rows]) < 0).argmax())
    before, row = rows[step : step + 2].tolist()
    return row, f"from {column.cells[before]} to {column.cells[row]}"


def _is_even(values: Array) -> bool:
    return np.unique(np.diff(values)).size == 1
