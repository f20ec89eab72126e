"""The check for failures that fell only because testing slowed, which looks like growth."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from ...core.base.arrays import Array
from ...core.concerns.concern import Concern, Remedy, reading_concern
from ...core.failures.data import FailureCounts, FailureData
from ...core.wording.messages import Message, Option
from ..columns.vocabulary import BACKLOG, COUNTDOWN
from ..sequences import tends_to_fall
from ..syntax.headings import standard_term
from ..syntax.words import words

_FEWEST_INTERVALS = 4
"""Each half of the test needs two intervals to be compared."""
_GROWTH_BELOW = -1.645
"""The Laplace statistic below which growth is significant at 5%, one-sided."""
# These shares are judgements, meant to keep the ordinary ups and downs of effort from raising a concern.
_REDUCED_PACE = 0.6  # Pace is effort per unit of time. This is a share of the first half's pace.
_LULL_PACE = 0.4  # A share of the first half's median pace.
_COLLAPSED_RATE = 0.5  # A share of the failure rate just before the lull.
_RECENT_INTERVALS = 3  # How many intervals count as just before the lull.


class _Series(NamedTuple):
    """The intervals whose effort is known."""

    effort: Array
    lengths: Array
    counts: Array


def falling_effort(data: FailureData) -> Concern | None:
    """Return a concern if a column that may hold the test effort fell with the failures."""
    if not isinstance(data, FailureCounts):
        return None
    lengths = np.diff(data.ends, prepend=0)
    for name, effort in data.covariates.items():
        known = effort >= 0
        if not _could_be_effort(name, effort) or known.sum() < _FEWEST_INTERVALS or not effort[known].any():
            continue
        series = _Series(effort[known], lengths[known], data.counts[known])
        is_effort = standard_term(name) == "time" or re.search(r"effort|spent|test|\brun|execut", words(name))
        # Finding failures takes effort, so a column that is 0 in an interval with failures is not the effort.
        if not is_effort and ((effort == 0) & (data.counts > 0)).any():
            continue
        if _explains_the_fall(series) or (is_effort and _fell_lately(series)):
            return reading_concern(
                "effort-fell",
                f"the effort in column {name} fell with the failures, so the growth may not be real",
                Message(Option("clock", name), " allows for that"),
                Remedy("use-clock", {"clock": name}, name),
            )
    return None


def _could_be_effort(name: str, values: Array) -> bool:
    """Return whether the covariate is named like effort, or at least not like anything else."""
    title = words(name)
    if (COUNTDOWN.search(title) and tends_to_fall(values)) or BACKLOG.search(title):
        return False
    return standard_term(name) in (None, "time") or bool(re.search("effort|spent", title))


def _explains_the_fall(series: _Series) -> bool:
    """Return whether effort was much lower in the second half, and growth shows over time but not over effort."""
    effort, lengths, counts = series
    half = effort.size // 2
    early_pace = effort[:half].sum() / lengths[:half].sum()
    late_pace = effort[-half:].sum() / lengths[-half:].sum()
    if not late_pace < _REDUCED_PACE * early_pace:
        return False
    return _laplace(counts, lengths) < _GROWTH_BELOW and _laplace(counts, effort) > _GROWTH_BELOW


def _fell_lately(series: _Series) -> bool:
    """Return whether the test ends in an unusual lull of effort, in which the failure rate collapsed too.

    This matters even if there was real growth before the lull, since the present rate rests on the last few intervals.
    """
    effort, lengths, counts = series
    pace = effort / lengths
    busy = np.flatnonzero(pace >= _LULL_PACE * np.median(pace[: pace.size // 2]))
    lull_start = busy[-1] + 1
    # A lull like the earlier ones, such as a weekend, is part of the usual pace. So is a single slow
    # last interval, unless it had no effort at all.
    usual_lull = np.diff(busy).max(initial=1) - 1
    if pace[-1]:
        usual_lull = max(usual_lull, 1)
    if pace.size - lull_start <= usual_lull:
        return False
    before = slice(max(lull_start - _RECENT_INTERVALS, 0), lull_start)
    rate_before = counts[before].sum() / lengths[before].sum()
    rate_in_lull = counts[lull_start:].sum() / lengths[lull_start:].sum()
    return bool(rate_in_lull < _COLLAPSED_RATE * rate_before)


def _laplace(counts: Array, exposure: Array) -> float:
    """Return Laplace's statistic for failures expected in proportion to `exposure`: negative if they thin out."""
    shares = exposure / exposure.sum()
    # The middle of each interval, on a scale from -1/2 to 1/2. With no trend, the failures' places sum to about 0.
    places = np.cumsum(shares) - shares / 2 - 0.5
    variance = counts.sum() * (shares @ places**2)
    return float(counts @ places / np.sqrt(variance)) if variance > 0 else 0.0
