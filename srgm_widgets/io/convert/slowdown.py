"""Failures that fell only because testing slowed look like growth."""

from __future__ import annotations

import re

import numpy as np

from ...core.base.arrays import Array
from ...core.concerns.concern import Concern, Remedy, reading_concern
from ...core.failures.data import FailureCounts, FailureData
from ...core.wording.messages import Message, Option
from ..columns.vocabulary import BACKLOG, COUNTDOWN
from ..sequences import tends_to_fall
from ..syntax.headings import standard_term
from ..syntax.words import words


def falling_effort(data: FailureData) -> Concern | None:
    """Return a concern if a column that may hold the test effort fell with the failures."""
    if not isinstance(data, FailureCounts):
        return None
    lengths = np.diff(data.ends, prepend=0)
    for name, effort in data.covariates.items():
        known = effort >= 0
        if not _could_be_effort(name, effort) or known.sum() < 4 or not effort[known].any():
            continue
        record = effort[known], lengths[known], data.counts[known]
        is_effort = standard_term(name) == "time" or re.search(r"effort|spent|test|\brun|execut", words(name))
        # Failures are not found without effort, so a column that is 0 beside some counts something else.
        if not is_effort and ((effort == 0) & (data.counts > 0)).any():
            continue
        if _explains_the_fall(*record) or (is_effort and _fell_lately(*record)):
            return reading_concern(
                "effort-fell",
                f"the effort in column {name} fell with the failures, so the growth may not be real",
                Message(Option("clock", name), " allows for that"),
                Remedy("use-clock", {"clock": name}, name),
            )
    return None


def _could_be_effort(name: str, values: Array) -> bool:
    title = words(name)
    if (COUNTDOWN.search(title) and tends_to_fall(values)) or BACKLOG.search(title):
        return False
    return standard_term(name) in (None, "time") or bool(re.search("effort|spent", title))


def _explains_the_fall(effort: Array, lengths: Array, counts: Array) -> bool:
    half = effort.size // 2
    fell = effort[-half:].sum() / lengths[-half:].sum() < 0.6 * effort[:half].sum() / lengths[:half].sum()
    return bool(fell and _trend(counts, lengths) < -1.645 < _trend(counts, effort))


def _fell_lately(effort: Array, lengths: Array, counts: Array) -> bool:
    """Real growth before it is no excuse: the present rate rests on the last few intervals."""
    pace = effort / lengths
    busy = np.flatnonzero(pace >= 0.4 * np.median(pace[: pace.size // 2]))
    usual, longest_lull = busy[-1] + 1, np.diff(busy).max(initial=1) - 1
    # A lull like the earlier ones, such as a weekend, is part of the usual pace.
    if pace.size - usual <= max(longest_lull, 1 if pace[-1] else 0):
        return False
    before, after = (
        counts[part].sum() / lengths[part].sum()
        for part in (slice(max(usual - 3, 0), usual), slice(usual, None))
    )
    return bool(after < 0.5 * before)


def _trend(counts: Array, exposure: Array) -> float:
    """Laplace's statistic, for failures expected in proportion to `exposure`. It is negative if they thin out."""
    shares = exposure / exposure.sum()
    places = np.cumsum(shares) - shares / 2 - 0.5
    variance = counts.sum() * (shares @ places**2)
    return float(counts @ places / np.sqrt(variance)) if variance > 0 else 0.0
