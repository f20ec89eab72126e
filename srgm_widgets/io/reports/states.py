"""Decides which bugs are closed.

The first of these signs that says anything about a bug decides. If no sign says that a bug is closed, it is open.

1. A flag of the export's own, such as `is_open`.
2. The category of the status.
3. The default statuses of a known tracker.
4. Common words, and the dates and resolutions of fixes.

The user's own list of closed statuses overrules every sign. `with_meanings` applies it later.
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
"""What one sign says of a bug. Closed and open are each other's negative."""


class States(NamedTuple):
    """The state of each bug in an export."""

    closed: Array | None
    """Marks the closed bugs. It is None if the export does not say."""
    disputed: Array | None = None
    """Marks the bugs that count as open because their signs disagree."""
    guessed: tuple[str, ...] = ()
    """The unknown statuses that count as open for lack of evidence either way."""


class _Inference(NamedTuple):
    """What common words, dates and resolutions suggest. Each array has an entry for each bug."""

    state: Array
    disputed: Array
    is_guess: Array
    """Marks the bugs whose unknown status is taken for open without evidence."""


class StateSigns:
    """What an export says of each bug's state.

    `columns` and `titles` give each role's cells and heading, and `has_date` marks the bugs that have a date of fixing.
    """

    def __init__(
        self,
        columns: Mapping[str, Field],
        titles: Mapping[str, str],
        layout: KnownLayout | None,
        has_date: Array,
    ) -> None:
        self._columns = columns
        self._titles = titles
        self._layout = layout
        self._has_date = has_date
        self._resolution = self._state("resolution", says.is_closed, says.is_unresolved)
        self._has_fix = has_date | (self._resolution == _CLOSED)
        """Marks the bugs with a date of fixing, or a resolution that is known to close."""

    def states(self, seen_before: Collection[str] | None) -> States:
        """Weigh the signs, and return each bug's state.

        `seen_before` are the statuses of an earlier export, if there was one. An unknown status that is not among
        them is reported as a guess even if none of its bugs has a fix, since the user has not met it before.
        """
        flag = self._by_words("state flag")
        category = _first_to_speak(self._by_default("status category"), self._by_words("status category"))
        default = self._by_default("status")
        inferred = self._by_words_and_dates(seen_before)
        state = _first_to_speak(flag, category, default, inferred.state)
        # A state that comes from a flag, or from a known tracker's default status, is never disputed.
        disputed = np.select(
            [flag != _SILENT, category != _SILENT, default != _SILENT],
            [False, self._contradicts(category), False],
            inferred.disputed,
        )
        is_guess = inferred.is_guess & (_first_to_speak(flag, category, default) == _SILENT)
        guessed = self._columns["status"].take(np.flatnonzero(is_guess)).values if is_guess.any() else []
        if "resolved" not in self._columns and not state.any() and not self._has_statuses():
            return States(None)
        return States((state == _CLOSED) & ~disputed, disputed if disputed.any() else None, tuple(guessed))

    def _by_words_and_dates(self, seen_before: Collection[str] | None) -> _Inference:
        """Infer each bug's state from common words, dates and resolutions. docs/trackers.md tabulates the rules."""
        word = self._by_words("status")
        has_status = self._rows("status", bool)
        is_dropped = self._rows("status", says.is_dropped)
        is_fixed_word = (word == _CLOSED) & ~is_dropped
        says_unresolved = self._resolution == _OPEN
        looks_fixed = self._has_fix | self._has_own_resolution()
        share_fixed = self._mean_by_status(looks_fixed)
        # Rejected reports have no fix, so their dates say nothing of whether this team dates its fixes.
        team_marks_fixes = (looks_fixed & ~is_dropped).any()

        # A known word stands unless the other columns contradict it.
        failed_retest = self._rows("retest", says.is_fail) | self._rows("retest", says.is_reopened)
        disputed = (word == _CLOSED) & (says_unresolved | failed_retest)
        disputed |= is_fixed_word & (share_fixed == 0) & team_marks_fixes
        disputed |= (word == _OPEN) & self._has_unexplained_fix()

        # Without a status, the date and the resolution are all that there is.
        state_without_status = np.where(looks_fixed, _CLOSED, self._resolution)
        state = np.where(has_status, word, state_without_status)
        disputed |= ~has_status & looks_fixed & says_unresolved & ~self._rows("resolution", says.is_reopened)
        state[~has_status & says_unresolved] = _OPEN

        # Some trackers give a date of fixing only to closed bugs, so the date decides for any unknown status.
        is_unknown = has_status & (word == _SILENT) & self._has_statuses()
        if self._layout and self._layout.dates_close and "resolved" in self._columns:
            state = np.where(is_unknown & self._has_date, _CLOSED, state)
            return _Inference(state, disputed, is_guess=np.zeros_like(disputed))

        # An unknown status counts as closed if it holds most of the fixes, most of its bugs are fixed, and no known
        # status for fixed bugs has any. Any other unknown status with fixes may mean a failed retest.
        holds_most_fixes = 2 * self._sum_by_status(looks_fixed) > looks_fixed.sum()
        is_mostly_fixed = share_fixed > 0.5
        known_word_has_fixes = (is_fixed_word & looks_fixed).any()
        is_final_status = is_unknown & holds_most_fixes & is_mostly_fixed & ~known_word_has_fixes
        state[is_final_status] = _CLOSED
        disputed |= is_final_status & (~looks_fixed | says_unresolved)

        # An unknown status without a single fix is plainly open, provided that the export records fixes.
        fix_would_show = team_marks_fixes | says_unresolved
        is_plainly_open = (share_fixed == 0) & fix_would_show & ~self._has_new_status(seen_before)
        return _Inference(state, disputed, is_guess=is_unknown & ~is_final_status & ~is_plainly_open)

    def _contradicts(self, category: Array) -> Array:
        """Mark the bugs whose status contradicts their category, or whose category is open despite a fix."""
        named = np.where(self._rows("status", says.names_a_category), self._by_words("status"), _SILENT)
        return (named == -category) | ((category == _OPEN) & self._has_unexplained_fix())

    def _has_unexplained_fix(self) -> Array:
        """Mark the bugs with a sign of a fix that an open bug should not have.

        A reopened bug may keep the date of its first fix, and some trackers never clear that date.
        """
        keeps_old_dates = self._layout is not None and self._layout.keeps_dates
        has_fix = (self._resolution == _CLOSED) if keeps_old_dates else self._has_fix
        is_reopened = self._rows("status", says.is_reopened) | self._rows("resolution", says.is_reopened)
        return has_fix & ~is_reopened & (self._by_default("status") == _SILENT)

    def _has_own_resolution(self) -> Array:
        """Mark the bugs with a resolution, even in a team's own words, where that is the best sign of a fix."""
        is_filled = self._rows("resolution", lambda value: value.lower() not in MISSING)
        is_filled &= self._resolution != _OPEN
        has_better_sign = "status" in self._columns and self._has_date.any()
        # A column that is filled in for every bug cannot tell the closed ones from the open.
        if has_better_sign or is_filled.all():
            return np.zeros_like(is_filled)
        return is_filled

    def _has_statuses(self) -> bool:
        """Return whether there is a column of statuses. One headed "Status" may hold only results of tests."""
        values = self._columns["status"].values if "status" in self._columns else []
        return not all(says.is_pass(value) or says.is_fail(value) or not value for value in values)

    def _has_new_status(self, seen_before: Collection[str] | None) -> Array:
        """Mark the bugs whose status an earlier export did not have."""
        if seen_before is None or "status" not in self._columns:
            return np.zeros_like(self._has_date)
        column = self._columns["status"]
        return column.matches(unknown_among(column.values, [*seen_before]))

    def _by_words(self, role: str) -> Array:
        """Return open, closed or silent for each bug, going by common words in the column of this role."""
        means_closed, means_open = says.state_tests(self._titles.get(role, ""))
        return self._state(role, means_closed, means_open)

    def _by_default(self, role: str) -> Array:
        """Return open, closed or silent for each bug, going by a known tracker's default statuses."""
        layout = self._layout or KnownLayout("", (), {})
        return self._state(role, layout.is_closed_status, layout.is_open_status)

    def _state(
        self, role: str, means_closed: Callable[[str], bool], means_open: Callable[[str], bool]
    ) -> Array:
        """Return open, closed or silent for each bug, by the column of this role. Open wins if both tests pass."""
        return np.select(
            [self._rows(role, means_open), self._rows(role, means_closed)], [_OPEN, _CLOSED], _SILENT
        )

    def _rows(self, role: str, test: Callable[[str], object]) -> Array:
        """Mark the rows whose cell in the column of this role passes the test."""
        if role not in self._columns:
            return np.zeros_like(self._has_date)
        distinct, codes = self._columns[role].cells
        # A cell is a tuple of the texts in all columns that share a title. Only the first is tested.
        return np.array([bool(cell and test(cell[0])) for cell in distinct])[codes]

    def _sum_by_status(self, marks: Array) -> Array:
        """Return, for each bug, how many bugs with the same status are marked, however that status is spelt."""
        if "status" not in self._columns:
            return np.full(marks.size, marks.sum())
        distinct, codes = self._columns["status"].cells
        _, statuses = np.unique([key_of("".join(cell)) for cell in distinct], return_inverse=True)
        return np.bincount(statuses[codes], marks)[statuses[codes]]

    def _mean_by_status(self, marks: Array) -> Array:
        """Return, for each bug, the marked share of the bugs with the same status."""
        return self._sum_by_status(marks) / self._sum_by_status(np.ones_like(marks))


def _first_to_speak(*signs: Array) -> Array:
    """Return for each bug the first of the signs that is not silent."""
    return np.select([sign != _SILENT for sign in signs], list(signs), _SILENT)
