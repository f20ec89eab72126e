"""Signs, found without a model, that the end of a test is not like what came before."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import special

from ..base.arrays import Array
from ..base.reuse import once_for_each
from ..concerns.concern import Concern
from ..failures import words
from ..failures.data import FailureCounts, FailureData
from ..wording.text import counted, number
from .bulk_imports import Surge as Surge  # Released pickles look for it here.
from .bulk_imports import late_import, late_import_concern
from .busy_part import busy_part
from .lulls import Lull, recent_lull
from .scatter import scatter_of
from .turning_point import turning_point
from .working_week import working_time

_WINDOWS = np.array([0.005, 0.02, 0.05, 0.1, 0.15, 0.25])
"""The last stretches that are examined, as shares of the test. Each is set beside three times as long before it."""
_SURPRISE = 0.002
"""For each window, so that a constant rate raises a false alarm in under 1% of tests."""
_LEAST_RISE = 2
"""Among thousands of failures, a smaller rise is significant too, but changes no decision."""


class Signs(NamedTuple):
    late_import: Surge | None
    rise: Surge | None
    lull: Lull | None


@once_for_each
def signs_of(data: FailureData) -> Signs:
    return Signs(late_import(data), recent_rise(data), recent_lull(data))


def recent_rise(data: FailureData) -> Surge | None:
    """The last stretch, if it holds clearly more failures than the time before it, and they have not fallen again."""
    rise = _highest_rise(working_time(busy_part(data)).data)
    turn = rise and turning_point(data)
    if rise and turn and (turn.falling or turn.rate_now < _LEAST_RISE * rise.expected / rise.duration):
        return None
    return rise


def _highest_rise(data: FailureData) -> Surge | None:
    times, totals = (np.append(0, values) for values in data.cumulative())

    def last_by(moments: Array) -> Array:
        return np.searchsorted(times, np.maximum(moments, 0) + 1e-12 * data.end, side="right") - 1

    if isinstance(data, FailureCounts):
        # Whole intervals, and the last one alone too.
        starts = times[last_by(np.append(data.end * (1 - _WINDOWS), data.starts[-1]))]
        cuts = np.array([starts, times[last_by(4 * starts - 3 * data.end)]])
    else:
        cuts = data.end * (1 - np.outer([1, 4], _WINDOWS))
    before = last_by(cuts)
    recent, earlier = data.n - totals[before[0]], totals[before[0]] - totals[before[1]]
    duration, span = data.end - cuts[0], data.end - cuts[1]
    if not (span > duration).all():
        return None
    # Given the total of the two stretches, a constant rate makes the split binomial.
    expected = earlier * duration / (span - duration)
    # Where counts scatter, each failure is worth less.
    worth = 1 / (1 + expected * scatter_of(data.until(cuts[0].min())).relative_variance(duration))
    tail = special.betainc(worth * np.maximum(recent, 1), worth * earlier + 1, duration / span)
    pvalues = np.where(recent > 0, tail, 1)
    pvalues[recent < _LEAST_RISE * expected] = 1
    at = int(pvalues.argmin())
    return (
        Surge(int(recent[at]), float(duration[at]), float(expected[at])) if pvalues[at] < _SURPRISE else None
    )


def surge_concerns(data: FailureData, signs: Signs) -> tuple[Concern, ...]:
    """Return the concern about the gravest of the signs, since one may cause another."""
    if signs.late_import:
        return (late_import_concern(signs.late_import),)
    if signs.rise:
        return (_rise_concern(data, signs.rise),)
    return (lull_concern(data, signs.lull),) if signs.lull else ()


def _rise_concern(data: FailureData, rise: Surge) -> Concern:
    earlier = f"about {number(rise.expected, 2)}" if rise.expected else "none"
    return Concern(
        "recent-rise",
        f"Failures have risen lately: the last {words.span(data, rise.duration)} brought "
        f"{counted(rise.failures, 'failure')}, where the rate before would have given {earlier}.",
        "Find out why before you rely on these answers.",
    )


def lull_concern(data: FailureData, lull: Lull) -> Concern:
    seen = f"only {counted(lull.failures, 'failure')}" if lull.failures else "no failure"
    return Concern(
        "sudden-drop",
        f"Failures {'dropped' if lull.failures else 'stopped'} suddenly: {seen} came in the last "
        f"{words.span(data, data.end - lull.start)}, where about {number(lull.due, 2)} were due, as in a "
        "holiday or a pause in testing.",
        "Say whether testing went on as usual, or leave that time out.",
    )
