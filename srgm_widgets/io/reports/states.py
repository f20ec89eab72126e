"""Which bugs are closed. The signs are taken in order of authority, and a bug that none vouches for is open.

1. A flag of the export's own, such as `is_open`.
2. The category of the status.
3. The default statuses of a known tracker.
4. Common words, and the dates and resolutions of fixes.

What the user sets goes before them all, and is applied afterwards.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from typing import NamedTuple

import numpy as np

from ...core.base.arrays import Array
from ...core.bugs.fields import Field, key_of, unknown_among
from ..layouts.known import KnownLayout
from ..syntax.patterns import MISSING
from . import vocabulary as says

_CLOSED, _SILENT, _OPEN = 1, 0, -1


class States(NamedTuple):
    closed: Array | None
    """None if the export does not say."""
    disputed: Array | None = None
    """Marks the bugs that count as open because their signs disagree."""
    guessed: tuple[str, ...] = ()
    """The statuses that count as open because nothing vouches for them."""


class StateSigns:
    """What an export says of each bug's state. `columns` are by role, and `has_date` marks the dates of fixes."""

    def __init__(
        self,
        columns: Mapping[str, Field],
        titles: Mapping[str, str],
        layout: KnownLayout | None,
        has_date: Array,
    ) -> None:
        self._columns, self._titles, self._layout, self._has_date = columns, titles, layout, has_date
        self._resolution = self._state("resolution", says.is_closed, says.is_unresolved)
        self._is_marked = has_date | (self._resolution == _CLOSED)
        """Marks the bugs with a date of fixing, or a resolution that is known to close."""

    def states(self, seen_before: Collection[str] | None) -> States:
        """Weigh the signs. A status that was not `seen_before` in an earlier export needs more than dates."""
        flag, category, default = self._by_words("state flag"), self._category(), self._by_default("status")
        by_words, disputed, is_guess = self._by_words_and_dates(seen_before)
        state = _first_to_speak(flag, category, default, by_words)
        # Nothing can dispute a flag, and a tracker documents what the dates of its default statuses mean.
        disputed = np.select(
            [flag != _SILENT, category != _SILENT, default != _SILENT],
            [False, self._against(category), False],
            disputed,
        )
        is_guess &= _first_to_speak(flag, category, default) == _SILENT
        guessed = self._columns["status"].take(np.flatnonzero(is_guess)).values if is_guess.any() else []
        if "resolved" not in self._columns and not state.any() and not self._has_statuses():
            return States(None)
        return States((state == _CLOSED) & ~disputed, disputed if disputed.any() else None, tuple(guessed))

    def _by_words_and_dates(self, seen_before: Collection[str] | None) -> tuple[Array, Array, Array]:
        """Return each bug's state, whether that is disputed, and whether it rests on a guess about its status."""
        word, has_status = self._by_words("status"), self._rows("status", bool)
        looks_fixed = self._is_marked | self._has_own_resolution()
        says_unresolved = self._resolution == _OPEN
        is_fixed_word = (word == _CLOSED) & ~self._rows("status", says.is_dropped)
        share_fixed = self._mean_by_status(looks_fixed)
        # Rejected reports have no fix, so theirs say nothing of whether this team dates its fixes.
        fixes_are_marked = (looks_fixed & ~self._rows("status", says.is_dropped)).any()

        # A known word stands unless the other columns contradict it.
        disputed = (word == _CLOSED) & says_unresolved
        disputed |= is_fixed_word & (share_fixed == 0) & fixes_are_marked
        disputed |= (word == _CLOSED) & (
            self._rows("retest", says.is_fail) | self._rows("retest", says.is_reopened)
        )
        disputed |= (word == _OPEN) & self._has_unexplained_fix()

        # Without a status, the date and the resolution are all that there is.
        state = np.where(has_status, word, np.where(looks_fixed, _CLOSED, self._resolution))
        disputed |= ~has_status & looks_fixed & says_unresolved & ~self._rows("resolution", says.is_reopened)
        state[~has_status & says_unresolved] = _OPEN

        # An unknown word is closed if it is where fixed bugs end up. Any other that has dates may be a failed retest.
        is_unknown = has_status & (word == _SILENT) & self._has_statuses()
        if self._layout and self._layout.dates_close and "resolved" in self._columns:
            return np.where(is_unknown & self._has_date, _CLOSED, state), disputed, np.zeros_like(disputed)
        holds_most_fixes = 2 * self._sum_by_status(looks_fixed) > looks_fixed.sum()
        is_the_end = (
            is_unknown & holds_most_fixes & (share_fixed > 0.5) & ~(is_fixed_word & looks_fixed).any()
        )
        state[is_the_end] = _CLOSED
        disputed |= is_the_end & (~looks_fixed | says_unresolved)
        is_plainly_open = (
            (share_fixed == 0) & (fixes_are_marked | says_unresolved) & ~self._is_new(seen_before)
        )
        return state, disputed, is_unknown & ~is_the_end & ~is_plainly_open

    def _against(self, category: Array) -> Array:
        """Mark the bugs whose status is the name of another category, or that have a fix in an open one."""
        named = np.where(self._rows("status", says.names_a_category), self._by_words("status"), _SILENT)
        return (named == -category) | ((category == _OPEN) & self._has_unexplained_fix())

    def _has_unexplained_fix(self) -> Array:
        """A reopened bug may keep the date of its first fix, and some trackers never clear that."""
        marked = self._resolution == _CLOSED if self._layout and self._layout.keeps_dates else self._is_marked
        is_reopened = self._rows("status", says.is_reopened) | self._rows("resolution", says.is_reopened)
        return marked & ~is_reopened & (self._by_default("status") == _SILENT)

    def _has_own_resolution(self) -> Array:
        """Mark the resolutions in a team's own words. They count only if the column is empty for other bugs."""
        is_filled = self._rows("resolution", lambda value: value.lower() not in MISSING)
        is_filled &= self._resolution != _OPEN
        has_better_sign = "status" in self._columns and self._has_date.any()
        return is_filled & ~is_filled.all() & (not has_better_sign)

    def _has_statuses(self) -> bool:
        """A column "Status" may also hold the results of tests, which are no states of bugs."""
        values = self._columns["status"].values if "status" in self._columns else []
        return not all(says.is_pass(value) or says.is_fail(value) or not value for value in values)

    def _is_new(self, seen_before: Collection[str] | None) -> Array:
        if seen_before is None or "status" not in self._columns:
            return np.zeros_like(self._has_date)
        column = self._columns["status"]
        return column.matches(unknown_among(column.values, [*seen_before]))

    def _category(self) -> Array:
        return _first_to_speak(self._by_default("status category"), self._by_words("status category"))

    def _by_words(self, role: str) -> Array:
        means_closed, means_open = says.states_below(self._titles.get(role, ""))
        return self._state(role, means_closed, means_open)

    def _by_default(self, role: str) -> Array:
        layout = self._layout or KnownLayout("", (), {})
        return self._state(role, layout.is_closed_status, layout.is_open_status)

    def _state(
        self, role: str, means_closed: Callable[[str], bool], means_open: Callable[[str], bool]
    ) -> Array:
        return np.select(
            [self._rows(role, means_open), self._rows(role, means_closed)], [_OPEN, _CLOSED], _SILENT
        )

    def _rows(self, role: str, test: Callable[[str], object]) -> Array:
        """Mark the rows whose cell in the column of this role passes the test."""
        if role not in self._columns:
            return np.zeros_like(self._has_date)
        distinct, codes = self._columns[role].cells
        return np.array([bool(cell and test(cell[0])) for cell in distinct])[codes]

    def _sum_by_status(self, marks: Array) -> Array:
        """Return for each bug how many with its status are marked, however that status is spelt."""
        if "status" not in self._columns:
            return np.full(marks.size, marks.sum())
        distinct, codes = self._columns["status"].cells
        _, statuses = np.unique([key_of("".join(cell)) for cell in distinct], return_inverse=True)
        return np.bincount(statuses[codes], marks)[statuses[codes]]

    def _mean_by_status(self, marks: Array) -> Array:
        return self._sum_by_status(marks) / self._sum_by_status(np.ones_like(marks))


def _first_to_speak(*signs: Array) -> Array:
    return np.select([sign != _SILENT for sign in signs], list(signs), _SILENT)
