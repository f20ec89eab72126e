"""The clues to what kind of failure data a column holds: counts or times, and a running total or its steps."""

from __future__ import annotations

import numpy as np

from ..sequences import finite, never_falls, rises, tends_to_fall
from .clock_clues import has_a_clock
from .failure_clues import is_named_total
from .guess import ANY_ROLE, Candidate, Clue
from .vocabulary import BACKLOG, COUNTING, SAYS_CUMULATIVE, Role

_UNNAMED = (None, Role.OTHER, Role.INDEX)
"""The roles of numbers whose heading does not say what kind of failure data they are."""

# Counts in an interval tend to be small, and times large. These limits between the two are judgements.
_SURELY_COUNTS_BELOW = 10
_LIKELY_GAPS_ABOVE = 50
_LIKELY_COUNTS_BELOW = 100


def _dwindles_to_none(candidate: Candidate) -> bool:
    """Return whether the values are small, tend to fall and include a 0, as the counts of a maturing product do."""
    values = finite(candidate.values)
    if not (values == 0).any() or never_falls(values):
        return False
    return tends_to_fall(values) and values.max() < _LIKELY_COUNTS_BELOW


def _numbered_rows_are_intervals(candidate: Candidate) -> bool:
    """Return whether, in a table with row numbers, a row is likelier to be an interval than one failure."""
    values = candidate.values
    steps = finite(np.diff(values, prepend=0) if never_falls(values) else values)
    largest = steps.max(initial=0)
    others = [other.values for other in candidate.guess.having(None) if other is not candidate]
    # Musa's tables give each failure's number, its gap and its day. The day repeats, but never falls.
    is_beside_days = len(others) == 1 and never_falls(others[0]) and not rises(others[0])
    if is_beside_days and largest > _LIKELY_GAPS_ABOVE:
        return False
    has_covariates = len(others) > 1
    return has_covariates or tends_to_fall(steps) or largest < _SURELY_COUNTS_BELOW


def _is_shaped_like_counts(candidate: Candidate) -> bool:
    if candidate.is_beside(Role.INDEX):
        return _numbered_rows_are_intervals(candidate)
    return _dwindles_to_none(candidate)


COUNT_CLUES = [
    # Each clue outweighs the opposing clues below it, so the first that applies decides. In order, they are:
    # a heading for counts; fractions or a heading for times; the other columns; the prose; the values' shape.
    Clue(100, [Role.COUNTS]),
    Clue(-50, ANY_ROLE, lambda candidate: candidate.role not in _UNNAMED or not candidate.could_be_counts),
    Clue(20, _UNNAMED, lambda numbers: has_a_clock(numbers) or numbers.is_beside(Role.TOTALS)),
    Clue(10, _UNNAMED, lambda numbers: numbers.guess.kind_in_prose in COUNTING),
    Clue(-10, _UNNAMED, lambda numbers: numbers.guess.kind_in_prose in (Role.GAPS, Role.TIMES)),
    Clue(5, [None], lambda numbers: numbers.heading_has(BACKLOG)),
    Clue(1, _UNNAMED, _is_shaped_like_counts),
]
"""Above 0, the column holds counts of failures. Otherwise it holds times or gaps."""


def is_counts_by_convention(candidate: Candidate) -> bool:
    """Return whether a tool defines this column as failures in each interval: SFRAT's "FC" or Rsrat's "fault"."""
    return candidate.declared == "counts" or candidate.heading == "fault"


def is_known_as_steps(candidate: Candidate, steps_kind: Role, total_kind: Role) -> bool:
    """Return whether the column is known to hold steps: the prose says so, or another column is the running total."""
    guess = candidate.guess
    if guess.kind_in_prose is steps_kind or candidate.is_beside(total_kind):
        return True
    return candidate.role is None and guess.running_total_of(candidate) is not None


# Counts can climb by chance, but seldom for long. The next three tests ask for ever longer climbs.


def _keeps_rising(candidate: Candidate) -> bool:
    """Return whether the values climb over at least three rows."""
    return candidate.climbs and finite(candidate.values).size > 2


def _rises_beyond_chance(candidate: Candidate) -> bool:
    """Return whether the values climb through four or more levels, and rise at every row or fill six or more rows."""
    values = finite(candidate.values)
    return candidate.climbs and np.unique(values).size > 3 and (values.size > 5 or rises(values))


def _outlasts_a_ramp_up(candidate: Candidate) -> bool:
    """Return whether the values climb for longer than counts do while testing gets under way."""
    values = finite(candidate.values)
    is_long = np.unique(values).size > 6 or values.size > 9
    return is_long and _rises_beyond_chance(candidate) and not is_counts_by_convention(candidate)


def _rises_as_the_prose_says(counts: Candidate) -> bool:
    return counts.guess.kind_in_prose is Role.TOTALS and _keeps_rising(counts) and not counts.declared


def _rises_under_a_fitting_name(candidate: Candidate) -> bool:
    """Return whether the values rise beyond chance, and are named as a total or as the failures' numbers."""
    return _rises_beyond_chance(candidate) and (is_named_total(candidate) or candidate.role is Role.INDEX)


def _balances_as_a_total(candidate: Candidate) -> bool:
    """Return whether the values rise and, taken as a running total, equal the open bugs plus the fixed ones."""
    return _keeps_rising(candidate) and candidate.guess.equals_open_plus_fixed(candidate.values)


def _balances_when_added_up(candidate: Candidate) -> bool:
    """Return whether the running total of the values equals the open bugs plus the fixed ones."""
    return candidate.guess.equals_open_plus_fixed(np.cumsum(candidate.values))


TOTAL_CLUES = [
    # With no other clue the values are counts, and the user is not asked.
    Clue(-2, ANY_ROLE),
    # A column that is known to hold steps is not a running total. This outweighs all the clues below.
    Clue(-30, ANY_ROLE, lambda candidate: is_known_as_steps(candidate, Role.COUNTS, Role.TOTALS)),
    # The prose settles it for unnamed numbers. To overrule a heading for counts, the values must rise too.
    Clue(10, _UNNAMED, lambda numbers: numbers.guess.kind_in_prose is Role.TOTALS),
    Clue(5, [Role.COUNTS], _rises_as_the_prose_says),
    # A longer rise scores more. Three rising rows bring the score to -1: read as counts, but ask the user.
    Clue(1, ANY_ROLE, _keeps_rising),
    # A fourth row brings it to 1: read as a total, but ask. A column named like counts needs a surer rise.
    Clue(2, _UNNAMED, lambda numbers: numbers.climbs and finite(numbers.values).size > 3),
    Clue(2, [Role.COUNTS], _rises_beyond_chance),
    # A long rise, or a rise under a fitting name, gives a clear lead, so no question is asked.
    Clue(4, ANY_ROLE, _outlasts_a_ramp_up),
    Clue(4, [None], lambda numbers: _keeps_rising(numbers) and numbers.heading_has(SAYS_CUMULATIVE)),
    Clue(2, ANY_ROLE, _rises_under_a_fitting_name),
    # A tool's convention takes a rising "FC" back to -1: read as counts, but ask.
    Clue(-2, [Role.COUNTS], is_counts_by_convention),
    # An exact balance with the open and the fixed bugs outweighs any length of rise, either way.
    Clue(8, ANY_ROLE, _balances_as_a_total),
    Clue(-8, ANY_ROLE, _balances_when_added_up),
]
"""Above 0, counts are a running total. The user is asked if the score is less than CLEAR_LEAD from 0."""

TIME_CLUES = [
    # The first clue that applies decides: evidence that the values are gaps, then the prose, then a climb.
    Clue(-30, ANY_ROLE, lambda candidate: is_known_as_steps(candidate, Role.GAPS, Role.TIMES)),
    Clue(10, ANY_ROLE, lambda candidate: candidate.guess.kind_in_prose is Role.TIMES),
    Clue(1, ANY_ROLE, lambda candidate: candidate.climbs),
]
"""Above 0, the values are times since the test began. Otherwise they are gaps between failures."""
