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
"""The last stretches to examine, as shares of the test. Each is compared with an earlier period three times as long."""
_HIGHEST_PVALUE = 0.002
"""The significance level for each window. With it, a constant rate raises a false alarm in under 1% of logs."""
_LEAST_RISE = 2
"""The rate must have doubled. Among thousands of failures a smaller rise is significant, but changes no decision."""


class Signs(NamedTuple):
    """The three ways in which the end of a test may break with what came before. Each is None if it is absent."""

    late_import: Surge | None
    rise: Surge | None
    lull: Lull | None


@once_for_each
def signs_of(data: FailureData) -> Signs:
    """Look for each of the three signs at the end of the test."""
    return Signs(late_import(data), recent_rise(data), recent_lull(data))


def recent_rise(data: FailureData) -> Surge | None:
    """Return a clear rise in failures at the end of the test. Return None if there is none, or it has passed."""
    rise = _clearest_rise(working_time(busy_part(data)).data)
    if rise is None:
        return None
    turn = turning_point(data)
    if turn is None:
        return rise
    has_passed = turn.falling or turn.rate_now < _LEAST_RISE * rise.expected / rise.duration
    return None if has_passed else rise


def _clearest_rise(data: FailureData) -> Surge | None:
    """Compare each last stretch with the period before it, and return the most significant rise, if there is one."""
    times, totals = data.cumulative()
    times = np.append(0, times)
    totals = np.append(0, totals)

    def last_index_by(moments: Array) -> Array:
        """Return the index of the last of the `times` at or before each moment, allowing for rounding."""
        return np.searchsorted(times, np.maximum(moments, 0) + 1e-12 * data.end, side="right") - 1

    # The earlier period is three times as long as the recent one, so it starts four such lengths before the end.
    if isinstance(data, FailureCounts):
        # Both periods are made of whole intervals, and the last interval alone is tried too.
        recent_starts = times[last_index_by(np.append(data.end * (1 - _WINDOWS), data.starts[-1]))]
        earlier_starts = times[last_index_by(4 * recent_starts - 3 * data.end)]
    else:
        recent_starts = data.end * (1 - _WINDOWS)
        earlier_starts = data.end * (1 - 4 * _WINDOWS)
    total_before_recent = totals[last_index_by(recent_starts)]
    recent = data.n - total_before_recent
    earlier = total_before_recent - totals[last_index_by(earlier_starts)]
    duration = data.end - recent_starts
    both_durations = data.end - earlier_starts
    if not (both_durations > duration).all():
        return None
    expected = earlier * duration / (both_durations - duration)

    # Where counts scatter, each failure is worth less as evidence.
    scatter = scatter_of(data.until(recent_starts.min()))
    worth = 1 / (1 + expected * scatter.relative_variance(duration))
    # Given the total of the two periods, a constant rate makes the split binomial. This is its upper tail.
    tail = special.betainc(worth * np.maximum(recent, 1), worth * earlier + 1, duration / both_durations)
    pvalues = np.where(recent > 0, tail, 1)
    pvalues[recent < _LEAST_RISE * expected] = 1
    best = int(pvalues.argmin())
    if pvalues[best] < _HIGHEST_PVALUE:
        return Surge(int(recent[best]), float(duration[best]), float(expected[best]))
    return None


def surge_concerns(data: FailureData, signs: Signs) -> tuple[Concern, ...]:
    """Return a concern about only the most serious of the signs, since one may cause another."""
    if signs.late_import:
        return (late_import_concern(signs.late_import),)
    if signs.rise:
        return (_rise_concern(data, signs.rise),)
    if signs.lull:
        return (lull_concern(data, signs.lull),)
    return ()


def _rise_concern(data: FailureData, rise: Surge) -> Concern:
    earlier = f"about {number(rise.expected, 2)}" if rise.expected else "none"
    return Concern(
        "recent-rise",
        f"Failures have risen lately: {counted(rise.failures, 'failure')} came in the last "
        f"{_readable_span(data, rise.duration)}, where the earlier rate would have given {earlier}.",
        "Find out why before you rely on these answers.",
    )


def _readable_span(data: FailureData, duration: float) -> str:
    """Write a duration, with a fraction of a day in hours: "7.56 hours", and not "0.315 days"."""
    if data.unit == "days" and duration < 1:
        hours = number(24 * duration)
        return "hour" if hours == "1" else f"{hours} hours"
    return words.span(data, duration)


def lull_concern(data: FailureData, lull: Lull) -> Concern:
    seen = f"only {counted(lull.failures, 'failure')}" if lull.failures else "no failure"
    dropped = "dropped" if lull.failures else "stopped"
    return Concern(
        "sudden-drop",
        f"Failures {dropped} suddenly: {seen} came in the last "
        f"{_readable_span(data, data.end - lull.start)}, where about {number(lull.due, 2)} were expected. "
        "That looks like a holiday or a pause in testing.",
        "Say whether testing went on as usual, or leave that time out.",
    )
